"""The page of commands, from the application that `clockest` runs."""

import inspect
import re
from typing import Any

import typer

from clockest.cli.app import build_app
from tools.executed import ROOT

Row = tuple[str, str]


def _row(parameter: Any) -> Row:
    """How an argument or option is written, and what it does."""
    if parameter.param_type_name == "argument":
        written = parameter.metavar or parameter.name.upper() + "..." * (parameter.nargs != 1)
    elif parameter.is_flag:
        written = " / ".join([*parameter.opts, *parameter.secondary_opts])
    else:
        written = f"{', '.join(parameter.opts)} {parameter.metavar or parameter.name.upper()}"
    text, default = _flags_as_code(parameter.help or ""), parameter.default
    if default is True:
        default = parameter.opts[0]
    silent = default is None or default is False or default in ("", (), []) or "default" in text
    return written, text + ("" if silent else f" Default: `{default}`.")


def _flags_as_code(text: str) -> str:
    return re.sub(r"(?<![`\w-])--[a-z][a-z0-9-]*", r"`\g<0>`", text)


def _listed(rows: list[Row]) -> str:
    return "\n".join(f"`{written}`\n: {' '.join(meaning.split())}\n" for written, meaning in rows)


def pages() -> dict[str, str]:
    application: Any = typer.main.get_command(build_app())
    rows = {name: [_row(p) for p in command.params] for name, command in application.commands.items()}
    shared = [row for row in rows["predict"] if sum(row in own for own in rows.values()) > len(rows) / 2]
    parts = [(ROOT / "docs" / "commands.md").read_text()]
    for name, command in application.commands.items():
        parts += [f"## clockest {name}", _flags_as_code(inspect.cleandoc(command.help))]
        parts += [_listed([row for row in rows[name] if row not in shared])]
        own = {written.split()[0] for written, _ in rows[name]}
        if lacking := [f"`{flag}`" for written, _ in shared if (flag := written.split()[0]) not in own]:
            parts += [f"Of the shared options it does not take {', '.join(lacking)}."]
    return {"commands.md": "\n\n".join([*parts, "## Shared options", _listed(shared)])}
