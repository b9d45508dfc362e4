"""Everything public has a docstring that states its units. autodoc leaves out whatever has none."""

import inspect
import re
from functools import cached_property

from tools.site import api

UNITS = re.compile(
    r"\b(?:[Ss]econds|SI|Hz|hertz|1/s|rad/s|fractional|units?|samples)\b|Hz[²³]|s²|\(s\)|\bin s\b"
)
# These hold no quantity that has a unit, or only hold objects that state their own.
NO_QUANTITY = {"ClockestError", "ClockestWarning", "Summary", "NoiseModel", "ModelTest", "Residuals"}
NO_QUANTITY |= {"Backtests", "Predictions"}


def public_things():
    named = [thing for names in api.public().values() for thing in names.values()]
    return list(dict.fromkeys([*named, *api.results(named)]))


def methods_of(thing):
    """A class's public methods and properties, with those that it inherits from our own classes."""
    ours = [base for base in getattr(thing, "__mro__", ()) if base.__module__.startswith("clockest.")]
    found = {name: getattr(thing, name, None) for base in ours for name in vars(base) if name[0] != "_"}
    return {
        n: m for n, m in found.items() if inspect.isroutine(m) or isinstance(m, property | cached_property)
    }


def own_docstring(thing):
    """A dataclass that has none is given its signature."""
    return "" if (thing.__doc__ or "").startswith(f"{thing.__name__}(") else thing.__doc__ or ""


def test_everything_public_has_a_docstring():
    bare = [thing.__name__ for thing in public_things() if not own_docstring(thing)]
    for thing in public_things():
        bare += [
            f"{thing.__name__}.{n}" for n, method in methods_of(thing).items() if not inspect.getdoc(method)
        ]
    assert bare == []


def test_every_function_and_class_states_its_units():
    """A class's statement serves for its methods."""
    silent = {thing.__name__ for thing in public_things() if not UNITS.search(own_docstring(thing))}
    assert silent - NO_QUANTITY == set()
