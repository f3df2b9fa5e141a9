"""Titles, joined from their parts."""

import re

from graphsvc.derive.mapping.values.markup import plain
from graphsvc.derive.mapping.values.text import folded
from graphsvc.model.values import Text, Title

_ARTICLE = re.compile(r"^\W*(?:the|an?)\s+(?=\S)", re.I)
_BINDS_TO_NEXT_WORD = ("'", "’", "-")


def join(main: Text, non_sort: str, subtitles: list[str], parts: list[str]) -> Title:
    """The pattern is "nonSort title: subtitle. Part number. Part name"."""
    title = main.value
    for subtitle in map(plain, subtitles):
        if not title.endswith(f": {subtitle}"):
            title = title.rstrip(" :")
            title += (" " if title.endswith(("?", "!")) else ": ") + subtitle.lstrip(": ")
    for part in map(plain, parts):
        title += (" " if title.endswith((".", "?", "!")) else ". ") + part
    if not non_sort:
        return Title(Text(title, main.language), folded(_ARTICLE.sub("", title)))
    article = non_sort if non_sort.endswith(_BINDS_TO_NEXT_WORD) else non_sort + " "
    if title.lower().startswith(article.lower()):
        article, title = title[: len(article)], title[len(article) :]
    return Title(Text(article + title, main.language), folded(title))
