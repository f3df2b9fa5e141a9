"""The entries of a list in RIS."""

import re
import string
from collections.abc import Iterator
from itertools import product

from graphsvc.read.publication_lists.entries import BadEntry, Entry, Value

_TAG = re.compile(r"^ *([A-Z][A-Z0-9])(?: {1,2}-|  \u2013)(?: |$)", re.M)
_START = re.compile(r"^ *TY {0,2}- ?", re.M)
_END = re.compile(r"^ER  -.*", re.M)
_TAGS = {
    a + b: a + b for a, b in product(string.ascii_uppercase, string.ascii_uppercase + string.digits)
}
# In these, a line without a tag is one more value. In the others it goes on with the text.
_ONE_A_LINE = ["AU", "A1", "A2", "A3", "A4", "ED", "KW", "UR", "SN", "N1", "AD", "L1"]
_DATES = ("PY", "Y1", "DA")


def entries(text: str) -> Iterator[Entry | BadEntry]:
    """Each entry is parsed alone, as rispy gives no lines and drops an entry that has no end."""
    import rispy

    parser = rispy.RisParser(
        mapping=_TAGS, list_tags=_ONE_A_LINE, delimiter_tags_mapping={}, enforce_list_tags=False
    )
    before, *pieces = _START.split(text.replace("\xa0", " "))
    line = before.count("\n") + 1
    for number, piece in enumerate(pieces, 1):
        own, *rest = _END.split(whole := _TAG.sub(r"\1  - ", f"TY  - {piece}"), maxsplit=1)
        if not rest and number == len(pieces):
            yield BadEntry(line, "the entry is cut off: it has no ER line", whole)
        else:
            yield _entry(line, parser.parse(own.rstrip() + "\nER  - \n")[0])
        if rest and (stray := _TAG.search(rest[0])):
            at = line + own.count("\n") + rest[0].count("\n", 0, stray.start())
            yield BadEntry(at, "the entry does not start with a TY line", rest[0])
        line += piece.count("\n")


def _entry(line: int, parsed: dict[str, str | list[str]]) -> Entry:
    fields: list[tuple[str, Value]] = [
        (tag, value.rstrip("/") if tag in _DATES else value)
        for tag, values in parsed.items()
        for value in ([values] if isinstance(values, str) else values)
    ]
    key = parsed.get("ID") or parsed.get("AN") or ""
    return Entry(line, "ris", str(fields[0][1]).upper(), str(key), fields[1:])
