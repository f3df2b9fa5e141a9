"""Gives a staff list in UTF-8, by the settings, its letters, its country or the records."""

import re
from collections.abc import Collection
from functools import partial
from pathlib import PurePosixPath
from urllib.parse import urlsplit

from graphsvc.archive.database import Archive
from graphsvc.derive.mapping.mapper import load_mapper
from graphsvc.derive.mapping.values.text import folded
from graphsvc.read import code_pages
from graphsvc.read.documents import StaffDocument
from graphsvc.read.staff_lists import StaffLists
from graphsvc.runs.writer import admin_files_in_force
from graphsvc.settings import Settings
from graphsvc.system.errors import Unusable

_WORD = re.compile(r"[^\W\d_]+")


def in_unicode(document: StaffDocument, settings: Settings, archive: Archive | None) -> bytes:
    """A list that is in Unicode already, or is a workbook, stays as it is."""
    source, content = document.origin.source, document.received
    if not code_pages.is_in_a_code_page(content):
        return content
    stated = (page for end, page in settings.staff_encodings.items() if _is_called(source, end))
    if not (page := next(stated, "")):
        country = _country(document, settings, archive)
        found = code_pages.likeliest(content, country, partial(_on_records, archive))
        page, *others = found
        if others:
            readings = " or ".join(f"{word!r} in windows-{own[2:]}" for own, word in found.items())
            name = PurePosixPath(urlsplit(source).path).name
            raise Unusable(
                f"its code page is in doubt, as it reads {readings}; save it as UTF-8, or put"
                f' the right one under [staff_encodings] in graphsvc.toml: "{name}" = "windows-..."'
            )
    return content.decode(page, "replace").encode()


def _is_called(source: str, name: str) -> bool:
    return any(f"/{own}".endswith(f"/{name}") for own in (source, source.partition("?")[0]))


def _country(document: StaffDocument, settings: Settings, archive: Archive | None) -> str:
    """The one that the list gives, or else that of the institution that it names."""
    table = StaffLists(settings.staff_headings).read("", document.received)
    cells = table.rows[0].cells if table and table.rows else {}
    if len(country := cells.get("Country", "")) == 2:
        return country.upper()
    known = [(own.institution, own.country) for own in settings.repositories.values()]
    if archive:
        known += [(source.institution, source.country) for source in archive.sources.all()]
        for file in admin_files_in_force(archive, load_mapper(settings.data)).values():
            about = file.institution.values
            countries = [str(code) for name, code in about.statements if name == "gs:country"]
            known += [(name.value, code) for name in about.all("name") for code in countries]
    named = cells.get("Institution", "").encode("cp1252", "ignore")
    readings = {folded(named.decode(page, "ignore")) for page in code_pages.code_pages()}
    return next((code for name, code in known if code and folded(name) in readings), "")


def _on_records(archive: Archive | None, words: Collection[str]) -> set[str]:
    """This reads every record, which is why it is the last resort."""
    wanted, found = set(words), set[str]()

    def note(xml: bytes) -> bool:
        found.update(() if xml.isascii() else wanted.intersection(_WORD.findall(xml.decode())))
        return False

    if archive:
        archive.records.with_a_version(note)
    return found
