"""The API pages: every name in the `__all__` of the package and of its public subpackages."""

import dataclasses
import importlib
import inspect
import re
import sys
from types import ModuleType
from typing import Any

import clockest

_MEMBERS = "   :members:\n   :inherited-members: ValueError, UserWarning, tuple, dict, Mapping\n"


def public() -> dict[str, dict[str, Any]]:
    """The public objects by name, for each public module."""
    top = {name: getattr(clockest, name) for name in clockest.__all__}
    modules = [value for value in top.values() if isinstance(value, ModuleType)]
    return {
        "clockest": {name: value for name, value in top.items() if value not in modules},
        **{module.__name__: {name: getattr(module, name) for name in module.__all__} for module in modules},
    }


def _results_named_by(thing: Any) -> list[type]:
    """The classes of result in a function's return type, or in the types of a class's public members."""
    if inspect.isclass(thing):
        members = (
            getattr(m, "fget", getattr(m, "func", m))
            for n, m in vars(thing).items()
            if n[0] != "_" or n == "__getitem__"
        )
        hints = [hint for name, hint in inspect.get_annotations(thing).items() if name[0] != "_"]
        hints += [inspect.get_annotations(m).get("return") for m in members if inspect.isfunction(m)]
    else:
        hints = [inspect.get_annotations(thing).get("return")]
    scope = vars(sys.modules[thing.__module__])
    found = (scope.get(word) for word in dict.fromkeys(re.findall(r"\w+", str(hints))))
    ours = (one for one in found if inspect.isclass(one) and one.__module__.startswith("clockest."))
    return [one for one in ours if one.__name__[0] != "_"]


def results(named: list[Any]) -> list[type]:
    """What the public names lead to that has no public name of its own."""
    reached = list(named)
    for thing in reached:
        reached += [result for result in _results_named_by(thing) if result not in reached]
    return reached[len(named) :]


def _entry(name: str, thing: Any, paths: dict[Any, str], built: bool = True) -> str:
    if inspect.isclass(thing):
        fields = dataclasses.fields(thing) if dataclasses.is_dataclass(thing) else ()
        listed = ", ".join(f"`{field.name}`" for field in fields if field.name[0] != "_")
        return f".. autoclass:: {name}{'' if built else '()'}\n{_MEMBERS}" + (
            f"\n   Fields: {listed}.\n" if listed else ""
        )
    returned = ", ".join(f":class:`~{paths[result]}`" for result in _results_named_by(thing))
    return f".. autofunction:: {name}\n" + (f"\n   :returns: {returned}\n" if returned else "")


def _page(title: str, about: str, entries: list[str]) -> str:
    return "\n\n".join([f"{title}\n{'=' * len(title)}", about, *entries])


def pages() -> dict[str, str]:
    modules = public()
    paths = {
        thing: f"{module}.{name}" for module in reversed(modules) for name, thing in modules[module].items()
    }
    unnamed = {result: f"{result.__module__}.{result.__name__}" for result in results(list(paths))}
    paths |= unnamed
    made = {}
    for module, things in modules.items():
        about = f".. module:: {module}\n\n{inspect.getdoc(importlib.import_module(module))}"
        made[f"api/{module}.rst"] = _page(module, about, [_entry(n, t, paths) for n, t in things.items()])
    made["api/results.rst"] = _page(
        "What the functions return",
        "These are made by the functions, never imported or built by hand. Their fields and methods are public.",
        [
            f".. currentmodule:: {r.__module__}\n\n{_entry(r.__name__, r, paths, built=False)}"
            for r in unnamed
        ],
    )
    return made
