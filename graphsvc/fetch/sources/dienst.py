"""A repository that speaks the Open Archives subset of Dienst, from before OAI-PMH."""

from collections.abc import Iterator, Sequence
from functools import partial
from urllib.parse import quote

from graphsvc.archive.harvests import Cursor, Trouble
from graphsvc.derive.mapping.mapper import Mapper
from graphsvc.fetch.client import Response
from graphsvc.fetch.failures import FetchError
from graphsvc.fetch.sources.kind import KnownDatestamps, Location, SourceKind
from graphsvc.fetch.sources.provider import Batch, Introduction, OneFormat, Provider, records_in
from graphsvc.fetch.visit import Visit, refusal
from graphsvc.read import oai
from graphsvc.read.documents import BrokenRecord, Document, Fault, Record
from graphsvc.read.parsing import Element, local_name, parse_bytes
from graphsvc.read.recognition import read
from graphsvc.system.errors import Unusable

_VERSIONS = {"List-Meta-Formats": "1.0", "List-Partitions": "2.0", "List-Contents": "4.0"}


class Dienst(SourceKind):
    name = "dienst"

    def locate(self, address: str, response: Response, visit: Visit) -> Location | None:
        start = oai.base_url(address).partition("?")[0].partition("/Dienst")[0]
        base_url = start.rstrip("/") + "/Dienst"
        DienstProvider(base_url, visit, "oams").introduce("", [])
        return Location(base_url)

    def provider(
        self, base_url: str, visit: Visit, mapper: Mapper, known: KnownDatestamps
    ) -> Provider:
        return DienstProvider(base_url, visit, "oams")


class DienstProvider(OneFormat):
    """Harvests over Dienst. Partitions serve as sets; there is no paging or notice of deletions."""

    def introduce(self, prefix: str, sets: Sequence[str]) -> Introduction:
        self._prefix = prefix or "oams"
        offered = [
            f.get("name") for f in self._describe("List-Meta-Formats").iter("{*}meta-format")
        ]
        if self._prefix not in offered:
            self.troubles.append(Trouble(f"the repository does not offer {self._prefix!r}"))
        if sets:
            known = set(map(_spec, self._describe("List-Partitions").iter("{*}partition")))
            unknown = sorted(set(sets) - known)
            self.troubles += [Trouble(f"the repository has no partition {s!r}") for s in unknown]
        return Introduction()

    def batches(self, spec: str, since: str, cursor: Cursor) -> Iterator[Batch]:
        arguments = {"meta-format": self._prefix, "partitionspec": spec, "file-after": since[:10]}
        query = "&".join(f"{k}={quote(v, safe=';')}" for k, v in arguments.items() if v)
        documents = self._visit.ask(f"{self._url('List-Contents')}?{query}", _contents)
        yield Batch(records_in(documents, self._base_url, self.troubles))

    def sample(self, spec: str, since: str) -> Iterator[Record | BrokenRecord]:
        return (record for batch in self.batches(spec, since, Cursor()) for record in batch.records)

    def fetch_missed(self, identifiers: Sequence[str]) -> Iterator[Batch]:
        return iter(())

    def fetch_unlisted(self, identifiers: Sequence[str]) -> Iterator[Record | BrokenRecord]:
        return iter(())  # one list without pages cannot have skipped any

    def _describe(self, verb: str) -> Element:
        return self._visit.ask(self._url(verb), partial(_root, verb))

    def _url(self, verb: str) -> str:
        return f"{self._base_url}/Repository/{_VERSIONS[verb]}/{verb}"


def _root(verb: str, response: Response) -> Element:
    try:
        root = parse_bytes(response.body)[0]
    except Unusable:
        raise refusal(response, "Dienst") from None
    if response.status != 200 or local_name(root) != verb:
        raise refusal(response, "Dienst")
    return root


def _contents(response: Response) -> list[Document]:
    if response.status != 200 or b"<List-Contents" not in response.body[:4096]:
        raise refusal(response, "Dienst")
    documents = list(read(response.url, [response.body]))
    for found in documents:
        if isinstance(found, Fault):
            raise FetchError(f"the response is cut off or damaged: {found.reason}", transient=True)
    return documents


def _spec(partition: Element) -> str:
    path = [partition, *partition.iterancestors("{*}partition")]
    return ";".join(step.get("name", "") for step in reversed(path))
