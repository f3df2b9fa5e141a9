"""An OAI-PMH 2.0 repository."""

from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from contextlib import suppress
from copy import deepcopy
from functools import partial
from itertools import islice
from urllib.parse import quote, urlencode

from graphsvc.archive.harvests import Cursor, Trial, Trouble
from graphsvc.derive.mapping.formats import AvailableFormat
from graphsvc.derive.mapping.mapper import Mapper
from graphsvc.derive.mapping.values.dates import sortable
from graphsvc.fetch.failures import FetchError, Incomplete
from graphsvc.fetch.sources.oai_pmh.format_trial import MOST_TRIED, Sample, try_formats
from graphsvc.fetch.sources.oai_pmh.lists import Listing
from graphsvc.fetch.sources.oai_pmh.responses import Page, interpret
from graphsvc.fetch.sources.provider import Batch, Introduction, records_in
from graphsvc.fetch.visit import Visit
from graphsvc.read import oai
from graphsvc.read.documents import BrokenRecord, Origin, Record
from graphsvc.read.parsing import text_of

_MOST_SET_PAGES = 100
_MOST_PAGES_TRIED, _ATTEMPTS_IN_A_TRIAL = 5, 3
_MOST_FAILURES_IN_A_ROW = 100


class OaiProvider:
    """Harvests over OAI-PMH. `known` returns the archived items' datestamps, when needed."""

    def __init__(
        self, base_url: str, visit: Visit, mapper: Mapper, known: Callable[[], dict[str, str]]
    ) -> None:
        self.troubles: list[Trouble] = []
        self.missed: list[str] = []
        self._base_url, self._visit, self._known = base_url, visit, known
        self._mapper, self._prefix = mapper, ""
        self._offers: list[AvailableFormat] = []
        self._to_the_second = False

    def introduce(self, prefix: str, sets: Sequence[str]) -> Introduction:
        page = self._ask("Identify")
        self._to_the_second = "T" in "".join(page.texts("{*}granularity"))
        self._offers = self._list_formats(prefix)
        self._check_sets(sets)
        return Introduction(
            sortable(oai.Envelope.from_xml(page.root).response_date),
            " ".join(page.texts("{*}repositoryName")),
            page.texts("{*}adminEmail"),
            [] if page.content is None else oai.rights_of(page.content),
            sortable("".join(page.texts("{*}earliestDatestamp"))),
        )

    def readable(self) -> list[str]:
        return [offer.prefix for offer in self._offers]

    def try_formats(self, sets: Sequence[str]) -> list[Trial]:
        if len(self._offers) == 1:
            return [Trial(self._offers[0].prefix)]
        return try_formats(self._offers, partial(self._sample_of, sets), self._one_in, self._mapper)

    def use(self, prefix: str) -> Sequence[str]:
        """Use this format, and return its sets. CERIF is served in sets; a CRIS may lack some."""
        self._prefix = prefix
        needed = next((offer.sets for offer in self._offers if offer.prefix == prefix), ())
        known = self.set_names() if needed else None
        return needed if known is None else [spec for spec in needed if spec in known]

    def set_names(self) -> dict[str, str] | None:
        try:
            return {spec: name for names, _ in self._sets() for spec, name in names.items()}
        except FetchError:
            return None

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

    def fetch_missed(self, identifiers: Iterable[str]) -> Iterator[Batch]:
        failures = 0
        for identifier in identifiers:
            try:
                batch = self._get(identifier, attempts=2)
            except FetchError as error:
                if error.code != "idDoesNotExist":
                    self.missed.append(identifier)
                self.troubles.append(Trouble(f"GetRecord failed: {error}", record=identifier))
                if (failures := failures + 1) >= _MOST_FAILURES_IN_A_ROW:
                    raise
            else:
                failures = 0
                yield batch

    def fetch_unlisted(self, identifiers: Iterable[str]) -> Iterator[Record | BrokenRecord]:
        for identifier in identifiers:
            with suppress(FetchError):  # servers say in many ways that they do not have a record
                yield from self._get(identifier, attempts=1).records

    def _get(self, identifier: str, attempts: int) -> Batch:
        page = self._ask("GetRecord", attempts, identifier=identifier, metadataPrefix=self._prefix)
        return Batch([record for _, record in self._records(page)])

    def _one_by_one(
        self, spec: str, since: str, received: set[str], reached: Cursor
    ) -> Generator[Batch, None, int]:
        """Fall back on ListIdentifiers and GetRecord, and return how many records were requested.

        In ListRecords, one record that the server cannot write fails its whole page.
        """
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
        yield from self.fetch_missed(wanted)
        return len(wanted)

    def _headers(self, page: Page) -> list[tuple[str, Record]]:
        """The page's headers as records without metadata, which is also the form of a deletion."""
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
        # Every repository must accept days; some claim to accept seconds but do not.
        starts = [since, since[:10]] if self._to_the_second else [since[:10]]
        for start in starts if since else ():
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

    def _list_formats(self, declared: str) -> list[AvailableFormat]:
        try:
            page = self._ask("ListMetadataFormats", 2)
        except FetchError:
            if declared:
                return []
            raise
        offered = {
            text_of(format.findtext("{*}metadataPrefix", "")): text_of(
                format.findtext("{*}metadataNamespace", "")
            )
            for format in page.root.iter("{*}metadataFormat")
        }
        offers = self._mapper.formats.readable(offered)
        has = f"it has {', '.join(offered)[:200]!r}"
        if declared and declared not in offered:
            message = f"the repository does not offer the prefix {declared!r}; {has}"
            self.troubles.append(Trouble(message))
        if not declared and not offers:
            raise FetchError(f"the repository does not offer a format that can be read; {has}")
        return offers

    def _sets(self) -> Iterator[tuple[dict[str, str], bool]]:
        """Each page of sets, with their names, and whether it is the last."""

        def ask(token: str) -> Page:
            return self._ask("ListSets", 2, **{"resumptionToken": token} if token else {})

        def members(page: Page) -> list[tuple[str, tuple[str, str]]]:
            found = (
                (text_of(one.findtext("{*}setSpec", "")), text_of(one.findtext("{*}setName", "")))
                for one in page.root.iter("{*}set")
            )
            return [(spec, (spec, name)) for spec, name in found]

        for named, cursor in islice(Listing(ask, members).pages(Cursor()), _MOST_SET_PAGES):
            yield dict(named), not cursor.token

    def _check_sets(self, declared: Sequence[str]) -> None:
        """Warn of sets that do not exist: a misspelt set gives no error, only no records."""
        unknown = set(declared)
        with suppress(FetchError):
            for names, is_last in self._sets() if unknown else ():
                unknown -= names.keys()
                if not unknown or is_last:
                    self.troubles += [
                        Trouble(f"the repository has no set {s!r}") for s in sorted(unknown)
                    ]
                    return

    def _sample_of(self, sets: Sequence[str], offer: AvailableFormat) -> Sample:
        """Records from the first pages of the first set that has any."""
        found: list[Record | BrokenRecord] = []
        announced = None
        for spec in (sets or offer.sets[:1] or [""])[:_MOST_PAGES_TRIED]:
            arguments = {"metadataPrefix": offer.prefix} | ({"set": spec} if spec else {})
            for _ in range(_MOST_PAGES_TRIED):
                page = self._ask("ListRecords", _ATTEMPTS_IN_A_TRIAL, **arguments)
                records = records_in(page.documents, self._base_url, [])
                found += (record for record in records if not record.header.deleted)
                announced = page.announced or (None if page.token else announced or len(records))
                if found or not page.token:
                    break
                arguments = {"resumptionToken": page.token}
            if found:
                break
        return Sample(found[:MOST_TRIED], announced)

    def _one_in(self, offer: AvailableFormat, identifier: str) -> list[Record | BrokenRecord]:
        page = self._ask("GetRecord", 1, identifier=identifier, metadataPrefix=offer.prefix)
        return records_in(page.documents, self._base_url, [])

    def _ask(self, verb: str, attempts: int | None = None, /, **arguments: str) -> Page:
        url = request_url(self._base_url, verb=verb, **arguments)
        return self._visit.ask(url, partial(interpret, verb), attempts)


def request_url(base_url: str, /, **arguments: str) -> str:
    return f"{base_url}{'&' if '?' in base_url else '?'}{urlencode(arguments, quote_via=quote)}"


def _may_be_new(header: oai.Header, known: dict[str, str], since: str) -> bool:
    """Whether a record may have changed. A whole-day datestamp can hide a change on that day."""
    stamp = sortable(header.datestamp)
    return known.get(header.identifier) != stamp or ("T" not in header.datestamp and bool(since))
