"""Writes commands.md from the commands' own help. A test fails while that page is out of date.

python docs/write_commands.py
"""

import inspect
from collections.abc import Iterator
from pathlib import Path

import click

from graphsvc.cli import main

PAGE = Path(__file__).with_name("commands.md")
_INTRODUCTION = """\
# Commands

This page is made from what `graphsvc COMMAND --help` prints, by `docs/write_commands.py`. The
[reference](reference.md) has the exit statuses, and the settings that commands take as flags.
"""


def page() -> str:
    sections = ("\n\n".join(_section(name, command)) for name, command in main.commands.items())
    return "\n".join([_INTRODUCTION, *(f"{section}\n" for section in sections)])


def _section(name: str, command: click.Command) -> Iterator[str]:
    context = click.Context(command, info_name=f"graphsvc {name}")
    yield f"## {name}"
    yield f"`{context.command_path} {' '.join(command.collect_usage_pieces(context))}`"
    for paragraph in inspect.cleandoc(command.help or "").split("\n\n"):
        is_laid_out = paragraph.startswith("\b")
        yield f"```{paragraph[1:]}\n```" if is_laid_out else paragraph
    if command.epilog:
        yield command.epilog
    options = [option for option in command.params if isinstance(option, click.Option)]
    helps = (option.get_help_record(context) for option in options if option.expose_value)
    if rows := [f"| `{_cell(flag)}` | {_cell(text)} |" for flag, text in filter(None, helps)]:
        yield "\n".join(["| Option | Meaning |", "|---|---|", *rows])
    if settings := [f"`{option.opts[0]}`" for option in options if not option.expose_value]:
        yield f"Settings: {', '.join(settings)}."


def _cell(text: str) -> str:
    return " ".join(text.replace("|", r"\|").split())


if __name__ == "__main__":
    PAGE.write_text(page(), "utf-8")
