"""The public names, signatures and flags are permanent, so they are pinned.

After adding one on purpose, run `PYTHONPATH=. python tests/test_public_names.py` and review the change to the list.
"""

import ast
import dataclasses
import inspect
import re
from pathlib import Path

import typer.main

import clockest as ce
from clockest.cli.app import build_app
from tools.site import api

PINNED = Path(__file__).with_name("public_names.txt")


MADE_BY_USERS = (
    ce.NoiseModel,
    ce.Record,
    ce.Ensemble,
    ce.Estimate,
    ce.Event,
    ce.Prediction,
    ce.Tracker,
    Exception,
)


def is_result(found):
    return inspect.isclass(found) and not issubclass(found, MADE_BY_USERS)


def public_objects():
    for prefix, package in [("", ce), *((f"{name}.", getattr(ce, name)) for name in ce._SUBPACKAGES)]:
        for name in package.__all__:
            if not inspect.ismodule(found := getattr(package, name)) and (prefix or not is_result(found)):
                yield prefix + name, found


def result_types():
    """Users never make these, but they rely on their fields."""
    for kind in api.results([found for _, found in public_objects()]):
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


def test_every_result_can_be_imported():
    of_the_package = api.results([found for name, found in public_objects() if "." not in name])
    homes = ce, ce.invariant, ce.recursive
    assert [
        kind
        for kind in of_the_package
        if all(getattr(home, kind.__name__, None) is not kind for home in homes)
    ] == []


def test_the_stub_gives_each_name_from_its_home():
    stub = ast.parse(Path(ce.__file__).with_suffix(".pyi").read_text())
    imports = [node for node in stub.body if isinstance(node, ast.ImportFrom)]
    homes = {
        alias.asname: node.module for node in imports for alias in node.names if alias.asname == alias.name
    }
    assert homes == {name: f"clockest.{home}" for name, home in ce._HOMES.items()} | dict.fromkeys(
        ce._SUBPACKAGES
    )


if __name__ == "__main__":
    PINNED.write_text("\n".join(sorted(set(surface()))) + "\n")
