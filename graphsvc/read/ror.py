"""Reads ROR's data dump: a zip with one JSON array of organisations, in schema 2."""

import io
import json
import re
import zipfile
import zlib
from collections.abc import Iterator
from typing import IO, Any

from graphsvc.model.iris import doi_link
from graphsvc.model.organisations import ROR, Organisation
from graphsvc.read.parsing import NOT_IN_XML
from graphsvc.system.errors import Unusable

MOST_BYTES, _MOST_UNPACKED_BYTES, _LONGEST_RECORD = 500_000_000, 4_000_000_000, 2_000_000
_MEMBER = re.compile(r"(?:^|/)[^./][^/]*ror-data[^/]*\.json$|^ror-data[^/]*\.json$")
_BETWEEN = re.compile(r"[\s,\[]*")
_ID = re.compile(rf"{re.escape(ROR)}0[a-z0-9]{{8}}")
_decode = json.JSONDecoder().raw_decode


def is_dump(start: bytes) -> bool:
    """Whether a file begins as a zip of ROR's does, with a member that has its name."""
    return start.startswith(b"PK\x03\x04") and b"ror-data" in start[:300]


def organisations(content: bytes) -> Iterator[Organisation | Unusable]:
    """Each organisation, or what is wrong with its record. Raises if the whole is unusable."""
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            members = [m for m in archive.infolist() if _MEMBER.search(m.filename)]
            if not members:
                raise Unusable("the zip has no JSON file of ROR's")
            member = max(members, key=lambda m: "schema_v2" in m.filename)
            if member.file_size > _MOST_UNPACKED_BYTES:
                raise Unusable(f"it unpacks to more than {_MOST_UNPACKED_BYTES:,} bytes")
            with io.TextIOWrapper(archive.open(member), "utf-8-sig") as text:
                for number, record in enumerate(_records(text), 1):
                    yield _checked(number, record)
    except (zipfile.BadZipFile, zlib.error, EOFError, ValueError, RuntimeError) as error:
        raise Unusable(f"ROR's dump is damaged: {error}") from None


def _records(text: IO[str]) -> Iterator[Any]:
    """The array's values one by one, as all of them together would take gigabytes."""
    pending, at = "", 0
    while True:
        if len(pending) - at < _LONGEST_RECORD:
            pending, at = pending[at:] + text.read(2 * _LONGEST_RECORD), 0
        at = between.end() if (between := _BETWEEN.match(pending, at)) else at
        if pending.startswith("]", at):
            return
        record, at = _decode(pending, at)
        yield record


def _checked(number: int, record: Any) -> Organisation | Unusable:
    if isinstance(record, dict) and "name" in record and "names" not in record:
        raise Unusable("this dump has only ROR's schema 1; take release 1.45 or a later one")
    try:
        return _organisation(record)
    except (AttributeError, LookupError, TypeError, ValueError) as error:
        return Unusable(f"organisation {number} is left out: {type(error).__name__} {error}")


def _organisation(record: dict[str, Any]) -> Organisation:
    if not _ID.fullmatch(record["id"]):
        raise ValueError("its id is no ROR ID")
    listed = sorted(record["names"], key=lambda name: "ror_display" not in name["types"])
    names = [(_text(name["value"]), name["types"] == ["acronym"]) for name in listed]
    place = (record.get("locations") or [{}])[0].get("geonames_details") or {}

    def ids(kind: str, form: str) -> list[str]:
        own = (id for id in record.get("external_ids") or () if id["type"] == kind)
        values = (value for id in own for value in (id.get("preferred"), *id["all"]))
        return [value for value in dict.fromkeys(values) if re.fullmatch(form, value or "")]

    def related(kind: str) -> tuple[str, ...]:
        own = (one["id"] for one in record.get("relationships") or () if one["type"] == kind)
        return tuple(sorted(filter(_ID.fullmatch, own)))

    return Organisation(
        id=record["id"],
        name=names[0][0],
        country=_text(place.get("country_code")),
        city=_text(place.get("name")),
        sectors=tuple(sorted(map(_text, record.get("types") or ()))),
        wikidata="".join(ids("wikidata", r"Q\d+")[:1]),
        parents=related("parent"),
        successors=related("successor"),
        status=_text(record.get("status")) or "active",
        other_names=tuple(name for name, is_acronym in names[1:] if not is_acronym),
        acronyms=tuple(name for name, is_acronym in names[1:] if is_acronym),
        funder_dois=tuple(doi_link(f"10.13039/{id}") for id in ids("fundref", r"\d+")),
    )


def _text(value: str | None) -> str:
    return " ".join(NOT_IN_XML.sub(" ", value or "").split())
