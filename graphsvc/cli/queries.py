"""How a query and its parameters are given on the command line."""

import os
import re
import sys
from pathlib import Path

import click

param_option = click.option(
    "-p", "--param", "params", multiple=True, metavar="NAME=VALUE", help="For a named query."
)


def query_given_as(text: str) -> str | Path:
    """A query's name or text; its file; or for -, what standard input has."""
    if text == "-":
        return sys.stdin.read().removeprefix("\ufeff")
    is_file = os.path.isfile(text) and not re.fullmatch(r"[\w-]+", text)  # noqa: PTH113, for any text
    return Path(text) if is_file else text


def parameters(given: tuple[str, ...]) -> dict[str, str]:
    if not all("=" in param for param in given):
        raise click.UsageError("give each --param as NAME=VALUE")
    return dict(param.split("=", 1) for param in given)
