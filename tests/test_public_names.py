"""The public names, signatures and flags are permanent, so they are pinned.

After adding one on purpose, run `python tests/test_public_names.py` and review the change to the list.
"""

import dataclasses
import importlib
import inspect
import pkgutil
import re
from functools import cached_property
from pathlib import Path

import typer.main

import clockest as ce
from clockest.base.display import Shown
from clockest.cli.app import build_app

PINNED = Path(__file__).with_name("public_names.txt")


def public_objects():
    for prefix, package in [("", ce), *((f"{name}.", getattr(ce, name)) for name in ce._SUBPACKAGES)]:
        for name in package.__all__:
            if not inspect.ismodule(found := getattr(package, name)):
                yield prefix + name, found


def result_types():
    """Users never name these, but they rely on their fields."""
    for module in pkgutil.walk_packages(ce.__path__, "clockest."):
        if not module.name.endswith(("__main__", "_modidx")):
            importlib.import_module(module.name)
    named, pending = [found for _, found in public_objects()], [Shown]
    while pending:
        pending += (kind := pending.pop()).__subclasses__()
        if kind not in named and kind.__module__.startswith("clockest.") and not inspect.isabstract(kind):
            yield f"result {kind.__name__}", kind


def signature(function):
    parameters = [p for p in inspect.signature(function).parameters.values() if not p.name.startswith("_")]
    return re.sub(
        r" at 0x\w+", "", str(inspect.Signature([p.replace(annotation=p.empty) for p in parameters]))
    )


def members(kind):
    fields = [field.name for field in dataclasses.fields(kind)] if dataclasses.is_dataclass(kind) else []
    own = {
        name: member
        for base in kind.__mro__[::-1]
        if base.__module__.startswith("clockest")
        for name, member in vars(base).items()
    }
    return {
        name: member for name, member in (dict.fromkeys(fields) | own).items() if not name.startswith("_")
    }


def surface():
    for name, found in [*public_objects(), *result_types()]:
        made_by_users = not name.startswith("result") and not (
            inspect.isclass(found) and issubclass(found, Exception)
        )
        yield name + (signature(found) if made_by_users else "")
        for member in members(found) if inspect.isclass(found) else ():
            yield f"{name}.{member}" + (
                signature(m) if inspect.isroutine(m := getattr(found, member, None)) and callable(m) else ""
            )
    for name, command in typer.main.get_command(build_app()).commands.items():
        yield f"clockest {name} " + " ".join(
            sorted(flag for p in command.params for flag in (*p.opts, *p.secondary_opts))
        )


def test_the_public_surface_is_as_pinned():
    assert sorted(set(surface())) == PINNED.read_text().splitlines()


def test_everything_public_has_a_docstring():
    bare = [name for name, found in public_objects() if not inspect.getdoc(found)]
    for name, kind in [*public_objects(), *result_types()]:
        for member, found in (members(kind) if inspect.isclass(kind) else {}).items():
            if (
                inspect.isroutine(found) or isinstance(found, property | cached_property)
            ) and not inspect.getdoc(getattr(kind, member)):
                bare.append(f"{name}.{member}")
    assert bare == []


if __name__ == "__main__":
    PINNED.write_text("\n".join(sorted(set(surface()))) + "\n")
