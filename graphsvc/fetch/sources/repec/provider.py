"""A RePEc archive: ReDIF files in folders that can be listed."""

import re
from collections.abc import Iterator, Sequence
from html import unescape
from urllib.parse import urljoin

from graphsvc.archive.harvests import Cursor, Trouble
from graphsvc.fetch.client import Response
from graphsvc.fetch.failures import FetchError
from graphsvc.fetch.sources.kind import Location
from graphsvc.fetch.sources.provider import Batch, Introduction, OneFormat
from graphsvc.fetch.visit import Visit, refusal
from graphsvc.read import redif
from graphsvc.read.documents import BrokenRecord, Document, Fault, Notice, Record, RepecTemplate
from graphsvc.read.encoding import to_ascii_compatible

MOST_FILES = 20_000  # files and folders, in one series
_DEEPEST = 3
_LINK = re.compile(r"""<a\s[^<>]*?href\s*=\s*["']?([^"'\s<>]+)""", re.I)
_REDIF_FILE = re.compile(r".*\.(?:rdf|redif)", re.I)


def find_archive(response: Response, visit: Visit) -> Location | None:
    """Find an archive's folder and handle, from that folder, its parent, or its template."""
    here = response.url.partition("?")[0]
    folder = (
        here.rpartition("/")[0] + "/" if _REDIF_FILE.fullmatch(here) else here.rstrip("/") + "/"
    )
    links = _links(response._replace(url=folder))
    below = [link for link in links if re.fullmatch(r"[a-z]{3}/", link.removeprefix(folder))]
    codes = re.findall(r"/([a-z]{3})arch\.(?:rdf|redif)\b", " ".join([here, *links]), re.I)
    guesses = [(folder, code) for code in codes[:1]] + [
        (place, place[-4:-1])
        for place in (folder, *(below if len(below) == 1 else []))
        if re.search("/[A-Za-z]{3}/$", place)
    ]
    for place, code in dict.fromkeys(guesses):
        try:
            RepecProvider(place, visit).introduce(handle := f"RePEc:{code.lower()}", [])
            return Location(place, handle)
        except FetchError:
            continue
    return None


class RepecProvider(OneFormat):
    """Harvests a RePEc archive. Its handle serves as the prefix, and its series as the sets."""

    def __init__(self, base_url: str, visit: Visit) -> None:
        super().__init__(base_url, visit)
        self._own: list[RepecTemplate] = []

    def introduce(self, prefix: str, sets: Sequence[str]) -> Introduction:
        self._prefix = prefix
        self._own = [template for template in self._templates("arch") if template.handle == prefix]
        if not self._own:
            raise FetchError(f"there is no archive template with the handle {prefix}")
        return Introduction(name=self._own[0].fields.get("name", ""))

    def batches(self, spec: str, since: str, cursor: Cursor) -> Iterator[Batch]:
        series = {t.handle[10:]: t for t in self._templates("seri") if t.handle[10:]}
        yield Batch(other_documents=[*self._own, *series.values()])
        failures = []
        for code in [spec.rpartition(":")[2].lower()] if spec else series:
            waiting = [folder := f"{self._base_url}{code}/"]
            seen = set(waiting)
            for address in waiting:
                try:
                    if not address.endswith("/"):
                        yield Batch(self._records(address))
                    elif address.count("/") < folder.count("/") + _DEEPEST:
                        found = [a for a in self._visit.ask(address, _listing) if a not in seen]
                        seen.update(found)
                        waiting += found
                except FetchError as error:
                    failures.append(f"{address}: {error}")
                if len(waiting) > MOST_FILES:
                    raise FetchError(f"{folder} has more than {MOST_FILES:,} files")
        if failures:
            self.troubles += [Trouble(failure, failed=True) for failure in failures[1:]]
            raise FetchError(failures[0])

    def sample(self, spec: str, since: str) -> Iterator[Record | BrokenRecord]:
        return (record for batch in self.batches(spec, since, Cursor()) for record in batch.records)

    def fetch_missed(self, identifiers: Sequence[str]) -> Iterator[Batch]:
        return iter(())

    def fetch_unlisted(self, identifiers: Sequence[str]) -> Iterator[Record | BrokenRecord]:
        return iter(())

    def _templates(self, name: str) -> list[RepecTemplate]:
        stem = f"{self._base_url}{self._prefix[6:]}{name}"
        try:
            documents = self._read(f"{stem}.rdf")
        except FetchError as error:
            if error.code != "404":
                raise
            documents = self._read(f"{stem}.redif")
        found = (document for document in documents if isinstance(document, RepecTemplate))
        return [template for template in found if template.handle[:9] == self._prefix]

    def _records(self, address: str) -> list[Record | BrokenRecord]:
        records: list[Record | BrokenRecord] = []
        for found in self._read(address):
            if isinstance(found, Record) and found.envelope.key != self._prefix:
                message = f"{found.origin}: skipped, as the handle is of another archive"
                self.troubles.append(Trouble(message, record=found.header.identifier))
            elif isinstance(found, Record):
                records.append(found)
            elif isinstance(found, Notice):
                self.troubles.append(Trouble(f"{found.origin}: {found.message}"))
        return records

    def _read(self, address: str) -> list[Document]:
        def interpret(response: Response) -> list[Document]:
            if response.status != 200 or response.body.lstrip().startswith(b"<"):
                raise refusal(response, "ReDIF")
            return list(
                redif.read(address, to_ascii_compatible([response.body])[0], self._base_url)
            )

        documents = self._visit.ask(address, interpret)
        faults = (document for document in documents if isinstance(document, Fault))
        self.troubles += [Trouble(f"{fault.origin}: {fault.reason}") for fault in faults]
        return documents


def _listing(response: Response) -> list[str]:
    if response.status != 200:
        raise refusal(response, "a list of files")
    return [link for link in _links(response) if link.endswith("/") or _REDIF_FILE.fullmatch(link)]


def _links(response: Response) -> list[str]:
    """The page's links that lead below its own address."""
    links = []
    for target in _LINK.findall(response.body.decode(errors="replace")):
        try:
            links.append(urljoin(response.url, unescape(target)))
        except ValueError:
            continue
    below = (link for link in links if link.startswith(response.url) and link != response.url)
    return [link for link in dict.fromkeys(below) if not re.search(r"[?#]|%2e|%2f", link, re.I)]
