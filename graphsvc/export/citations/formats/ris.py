"""References as RIS, in UTF-8."""

from collections.abc import Iterable, Iterator

from graphsvc.export.citations.csl import Reference, inverted
from graphsvc.model.formats import Format

FORMAT = Format("ris", "RIS", ("application/x-research-info-systems",))

_TYPES = {
    "article-journal": "JOUR",
    "book": "BOOK",
    "chapter": "CHAP",
    "thesis": "THES",
    "report": "RPRT",
    "paper-conference": "CPAPER",
    "speech": "SLIDE",
    "manuscript": "MANSCPT",
    "patent": "PAT",
    "map": "MAP",
    "dataset": "DATA",
    "software": "COMP",
    "graphic": "ART",
    "motion_picture": "VIDEO",
}
_TAGS = {
    "id": "ID",
    "title": "TI",
    "container-title": "T2",
    "collection-title": "T3",
    "genre": "M3",
    "volume": "VL",
    "issue": "IS",
    "number": "M1",
    "edition": "ET",
    "publisher": "PB",
    "publisher-place": "CY",
    "language": "LA",
    "DOI": "DO",
    "URL": "UR",
    "abstract": "AB",
    "note": "N1",
}


def write(references: Iterable[Reference]) -> str:
    """The references as RIS. Each value is put on one line, so that none can be read as a tag."""
    return "".join(
        "".join(f"{tag}  - {' '.join(value.split())}\r\n" for tag, value in _tags(one) if value)
        + "ER  - \r\n\r\n"
        for one in references
    )


def _tags(reference: Reference) -> Iterator[tuple[str, str]]:
    yield "TY", _TYPES.get(reference["type"], "GEN")
    for role, tag in (("author", "AU"), ("editor", "A2"), ("translator", "A4")):
        yield from ((tag, inverted(name)) for name in reference.get(role, ()))
    if "issued" in reference:
        yield "PY", str(reference["issued"]["date-parts"][0][0])
    yield from ((tag, reference.get(field, "")) for field, tag in _TAGS.items())
    yield from zip(("SP", "EP"), reference.get("page", "").split("-", 1), strict=False)
    yield "SN", reference.get("ISBN") or reference.get("ISSN", "")
    yield from (("KW", keyword) for keyword in reference.get("keyword", "").split("; "))
