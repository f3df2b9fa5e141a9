"""An OAI-PMH 2.0 repository."""

from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from contextlib import suppress
from copy import deepcopy
from functools import partial
from itertools import islice
from urllib.parse import quote, urlencode

from graphsvc.archive.harvests import Cursor, Trouble
from graphsvc.fetching.failures import FetchError, Incomplete
from graphsvc.fetching.oai_lists import Listing
from graphsvc.fetching.oai_responses import Page, interpret
from graphsvc.fetching.provider import Batch, Introduction, records_in
from graphsvc.fetching.visit import Visit
from graphsvc.mapping.values.dates import sortable
from graphsvc.namespaces import XML_PREFIXES
from graphsvc.sources import oai
from graphsvc.sources.documents import BrokenRecord, Origin, Record
from graphsvc.sources.parsing import text_of

# Richest first. Each is a prefix, or the namespace of a format under any prefix.
_FORMATS = (
    "didl", "nl_didl", XML_PREFIXES["didl"], "mods", XML_PREFIXES["mods"],
    "qdc", "oai_qdc", "oai_dcterms", "oai_dc",
)  # fmt: skip
_MOST_SET_PAGES = 100
_MOST_FAILURES_IN_A_ROW = 100


class OaiProvider:
    """`known` gives the datestamps of the items that the archive has, should they be needed."""

    def __init__(self, base_url: str, visit: Visit, known: Callable[[], dict[str, str]]) -> None:
        self.troubles: list[Trouble] = []
        self.missed: list[str] = []
        self._base_url, self._visit, self._known = base_url, visit, known
        self._prefix = "didl"
        self._to_the_second = False

    def introduce(self, prefix: str, sets: Sequence[str]) -> Introduction:
        page = self._ask("Identify")
        self._to_the_second = "T" in "".join(page.texts("{*}granularity"))
        self._prefix = self._choose_prefix(prefix)
        self._check_sets(sets)
        return Introduction(
            self._prefix,
            sortable(oai.Envelope.from_xml(page.root).response_date),
            " ".join(page.texts("{*}repositoryName")),
            page.texts("{*}adminEmail"),
            [] if page.content is None else oai.rights_of(page.content),
        )

    def batches(self, spec: str, since: str, cursor: Cursor) -> Iterator[Batch]:
        received: set[str] = set()
        try:
            for batch in self._by_list(spec, since, cursor):
                received.update(record.header.identifier for record in batch.records)
                cursor = batch.cursor or cursor
                yield batch
        except FetchError as failure:
            if failure.code in ("cannotDisseminateFormat", "noSetHierarchy"):
                raise
            try:
                fetched = yield from self._one_by_one(spec, since, received, cursor)
            except FetchError:
                raise failure from None
            if fetched or not isinstance(failure, Incomplete):
                self.troubles.append(
                    Trouble(f"ListRecords failed, so GetRecord was used: {failure}")
                )

    def sample(self, spec: str, since: str) -> Iterator[Record | BrokenRecord]:
        return (
            record for batch in self._by_list(spec, since, Cursor()) for record in batch.records
        )

    def _by_list(self, spec: str, since: str, cursor: Cursor) -> Iterator[Batch]:
        listing = Listing(partial(self._list, "ListRecords", spec, since), self._records)
        return (Batch(records, cursor=after) for records, after in listing.pages(cursor))

    def again(self, identifiers: Iterable[str]) -> Iterator[Batch]:
        failures = 0
        for identifier in identifiers:
            try:
                batch = self._get(identifier, attempts=2)
            except FetchError as error:
                self.missed += [identifier] * (error.code != "idDoesNotExist")
                self.troubles.append(Trouble(f"GetRecord failed: {error}", record=identifier))
                if (failures := failures + 1) >= _MOST_FAILURES_IN_A_ROW:
                    raise
            else:
                failures = 0
                yield batch

    def still_there(self, identifiers: Iterable[str]) -> Iterator[Record | BrokenRecord]:
        for identifier in identifiers:
            with suppress(FetchError):  # servers say in many ways that they do not have a record
                yield from self._get(identifier, attempts=1).records

    def _get(self, identifier: str, attempts: int) -> Batch:
        page = self._ask("GetRecord", attempts, identifier=identifier, metadataPrefix=self._prefix)
        return Batch([record for _, record in self._records(page)])

    def _one_by_one(
        self, spec: str, since: str, received: set[str], reached: Cursor
    ) -> Generator[Batch, None, int]:
        """One record that the server cannot write fails its whole page; this way, only itself."""
        ask = partial(self._list, "ListIdentifiers", spec, since)
        pages = Listing(ask, self._headers, may_run_dry=True).pages(Cursor())
        listed = {record.header.identifier: record for page, _ in pages for record in page}
        if len(listed) < max(reached.announced or 0, reached.received):
            raise Incomplete("ListIdentifiers gives fewer than ListRecords")
        others = [record for identifier, record in listed.items() if identifier not in received]
        yield Batch([record for record in others if record.header.deleted], list(listed), Cursor())
        known = self._known()
        wanted = [
            r.header.identifier
            for r in others
            if not r.header.deleted and _may_be_new(r.header, known, since)
        ]
        yield from self.again(wanted)
        return len(wanted)

    def _headers(self, page: Page) -> list[tuple[str, Record]]:
        """Each as a record without metadata, which is all that a deletion is."""
        envelope = oai.Envelope(self._base_url, oai.Envelope.from_xml(page.root).response_date)
        found = []
        for header in list(page.root.iter("{*}header")):
            element = header.makeelement(oai.RECORD_TAGS[0], nsmap={None: oai.NAMESPACE})
            element.append(deepcopy(header))
            record = Record(
                Origin(self._base_url), envelope, oai.Header.from_xml(element), element, [], b""
            )
            found.append((record.header.identifier, record))
        return found

    def _list(self, verb: str, spec: str, since: str, token: str) -> Page:
        if token:
            return self._ask(verb, resumptionToken=token)
        arguments = {"metadataPrefix": self._prefix} | ({"set": spec} if spec else {})
        # Every repository must take days, and some that say they take seconds do not.
        for start in [since] * self._to_the_second + [since[:10]] if since else []:
            try:
                return self._ask(verb, None, **arguments, **{"from": start})
            except FetchError as error:
                if error.code not in ("badArgument", "400", "422"):
                    raise
        if since:
            self.troubles.append(Trouble("the repository takes no 'from', so all of it was listed"))
        return self._ask(verb, None, **arguments)

    def _records(self, page: Page) -> list[tuple[str, Record | BrokenRecord]]:
        records = records_in(page.documents, self._base_url, self.troubles)
        return [(record.header.identifier, record) for record in records]

    def _choose_prefix(self, declared: str) -> str:
        try:
            page = self._ask("ListMetadataFormats", 2)
        except FetchError:
            if declared:
                return declared
            raise
        offered = {
            text_of(format.findtext("{*}metadataPrefix", "")): text_of(
                format.findtext("{*}metadataNamespace", "")
            )
            for format in page.root.iter("{*}metadataFormat")
        }
        choices = (p for wanted in _FORMATS for p, space in offered.items() if wanted in (p, space))
        prefix = declared or next(choices, "")
        if prefix not in offered:
            lacking = f"the prefix {prefix!r}" if prefix else "a format that can be read"
            message = (
                f"the repository does not offer {lacking}; it has {', '.join(offered)[:200]!r}"
            )
            if not prefix:
                raise FetchError(message)
            self.troubles.append(Trouble(message))
        return prefix

    def _check_sets(self, declared: Sequence[str]) -> None:
        """A misspelt set gives no error, only no records."""
        unknown = set(declared)

        def ask(token: str) -> Page:
            return self._ask("ListSets", 2, **{"resumptionToken": token} if token else {})

        listing = Listing(ask, lambda page: [(s, s) for s in page.texts("{*}set/{*}setSpec")])
        with suppress(FetchError):
            for specs, cursor in islice(listing.pages(Cursor()), _MOST_SET_PAGES * bool(unknown)):
                unknown.difference_update(specs)
                if not unknown or not cursor.token:
                    self.troubles += [
                        Trouble(f"the repository has no set {s!r}") for s in sorted(unknown)
                    ]
                    return

    def _ask(self, verb: str, attempts: int | None = None, /, **arguments: str) -> Page:
        url = request_url(self._base_url, verb=verb, **arguments)
        return self._visit.ask(url, partial(interpret, verb), attempts)


def request_url(base_url: str, /, **arguments: str) -> str:
    return f"{base_url}{'&' if '?' in base_url else '?'}{urlencode(arguments, quote_via=quote)}"


def _may_be_new(header: oai.Header, known: dict[str, str], since: str) -> bool:
    """With datestamps of whole days, a record may have changed again on the day it was fetched."""
    stamp = sortable(header.datestamp)
    return known.get(header.identifier) != stamp or ("T" not in header.datestamp and bool(since))
