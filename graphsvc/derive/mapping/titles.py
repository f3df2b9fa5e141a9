"""The titles of an item or a venue, from the fields that its rules found."""

from graphsvc.derive.mapping.reader import Values
from graphsvc.derive.mapping.values.titles import join
from graphsvc.model.values import Text, Title


def titles_of(values: Values, with_parts: bool = True) -> list[Title]:
    """The titles, each joined from the parts in its own element. The first is the main one."""
    found: list[Title] = []
    for title in values.all("titles"):
        main = title.first("main")
        subtitles = title.all("subtitles") + ([] if found else values.all("subtitle"))
        parts = title.all("parts") if with_parts else []
        if not main and (subtitles or parts):
            main = Text((subtitles or parts)[0])
            subtitles, parts = (subtitles[1:], parts) if subtitles else ([], parts[1:])
        if main:
            found.append(join(main, title.first("non sort", ""), subtitles, parts))
    return found
