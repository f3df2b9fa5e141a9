"""Titles, joined from their parts."""

import html
import re
from typing import NamedTuple

from graphsvc.mapping.values.base import Text
from graphsvc.mapping.values.text import folded

_ARTICLE = re.compile(r"^\W*(?:the|an?)\s+(?=\S)", re.I)
_TAG = re.compile(r"</?[A-Za-z][A-Za-z0-9]*(?:\s[^<>]*)?/?>")
_BINDS_TO_NEXT_WORD = ("'", "’", "-")


class Title(NamedTuple):
    text: Text
    sort_key: str


def join(main: Text, non_sort: str, subtitles: list[str], parts: list[str]) -> Title:
    """The pattern is "nonSort title: subtitle. Part number. Part name"."""
    title = main.value
    for subtitle in subtitles:
        if not title.endswith(f": {subtitle}"):
            title = title.rstrip(" :")
            title += (" " if title.endswith(("?", "!")) else ": ") + subtitle.lstrip(": ")
    for part in parts:
        title += (" " if title.endswith((".", "?", "!")) else ". ") + part
    if not non_sort:
        return Title(Text(title, main.language), folded(_ARTICLE.sub("", _without_html(title))))
    article = non_sort if non_sort.endswith(_BINDS_TO_NEXT_WORD) else non_sort + " "
    if title.lower().startswith(article.lower()):
        article, title = title[: len(article)], title[len(article) :]
    return Title(Text(article + title, main.language), folded(_without_html(title)))


def _without_html(title: str) -> str:
    return html.unescape(_TAG.sub("", title))
