"""The lists in `mappings/words.toml`, most of which are for use in regular expressions."""

from functools import cache

from graphsvc.settings import read_toml
from graphsvc.system import bundled

FILE_NAMES = "words", "organisation-words", "code-page-words"  # these cannot be overridden


def any_of(name: str) -> str:
    """A pattern that matches any entry of a list."""
    return f"(?:{'|'.join(_lists()[name])})"


def entries(name: str) -> list[str]:
    return _lists()[name]


@cache
def _lists() -> dict[str, list[str]]:
    return read_toml(bundled.MAPPINGS / "words.toml")
