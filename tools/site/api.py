"""The API pages: every name in the `__all__` of the package and of its public subpackages."""

import dataclasses
import importlib
import inspect
import re
import sys
from types import ModuleType
from typing import Any

import clockest

# The top-level page has a heading before each of these names.
_HEADINGS = {
    "predict": "Analyses",
    "read": "Reading and writing",
    "Record": "Records and results",
    "NoiseModel": "Noise models",
    "predictor": "Optimal weights",
    "ClockestError": "Errors",
}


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


def _class_entry(name: str, kind: type, paths: dict[Any, str]) -> str:
    """What it inherits from another class of these pages is a link, and what it inherits from Python is left out."""
    listed = [base for base in kind.__mro__[1:] if base in paths]
    elsewhere = [
        base.__name__ for base in kind.__mro__[1:] if base in listed or "clockest" not in base.__module__
    ]
    lines = [f".. autoclass:: {name}", ":members:", f":inherited-members: {', '.join(elsewhere)}", ""]
    if dataclasses.is_dataclass(kind):
        fields = ", ".join(f"`{field.name}`" for field in dataclasses.fields(kind) if field.name[0] != "_")
        lines += [f"Fields: {fields}."] * bool(fields)
    if listed:
        lines += [
            f"It also has the members of {' and '.join(f':class:`~{paths[base]}`' for base in listed)}."
        ]
    return "\n   ".join(lines) + "\n"


def _entry(name: str, thing: Any, paths: dict[Any, str]) -> str:
    if inspect.isclass(thing):
        return _class_entry(name, thing, paths)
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
        entries = []
        for name, thing in things.items():
            if module == "clockest" and name in _HEADINGS:
                entries.append(f"{_HEADINGS[name]}\n{'-' * len(_HEADINGS[name])}")
            entry = _entry(name, thing, paths)
            if inspect.isclass(thing) and paths[thing].rpartition(".")[0] != module:
                # Sphinx indexes a class only once, so its second name gets its anchor by hand.
                anchor = f'.. raw:: html\n\n   <span id="{module}.{name}"></span>\n\n'
                entry = anchor + entry.replace("\n", "\n   :no-index:\n", 1)
            entries.append(entry)
        made[f"api/{module}.rst"] = _page(module, about, entries)
    made["api/results.rst"] = _page(
        "What the functions return",
        "These are made by the functions, never imported or built by hand. Their fields and methods are public.",
        [
            f".. currentmodule:: {r.__module__}\n\n{_class_entry(f'{r.__name__}()', r, paths)}"
            for r in unnamed
        ],
    )
    return made
