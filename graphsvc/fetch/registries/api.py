"""What the APIs of Crossref and OpenAlex have in common: lists by a filter, and single look-ups."""

import time
from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple
from urllib.parse import quote, urlencode

from msgspec import DecodeError, Raw, json

from graphsvc.fetch.client import Client, Response
from graphsvc.fetch.failures import FetchError
from graphsvc.fetch.visit import Host, Visit, refusal
from graphsvc.read.credentials import public
from graphsvc.read.documents import AnswerDocument, Fault, Origin
from graphsvc.read.registries import answers_in
from graphsvc.settings import Settings

MOST_VALUES = 100  # in one filter
_LONGEST_FILTER = 7000  # bytes; OpenAlex refuses a request line of more than 8,190
_LONGEST_WAIT = 120  # seconds; after that, a later run goes on
_MOST_REFUSED = 5  # single keys in a row; then it is not the keys that are wrong
_JSON = {"Accept": "application/json"}
_NOT_UNDERSTOOD = "400", "414"


class Reply(NamedTuple):
    """The reply to one batch of keys. A key that is in no answer's list is unknown."""

    asked: Sequence[str]
    answers: list[tuple[AnswerDocument, list[str]]]  # each with the keys that it is the reply to
    faults: list[Fault]

    @classmethod
    def to_a_list(
        cls, keys: Sequence[str], answers: list[AnswerDocument], faults: list[Fault]
    ) -> "Reply":
        """Each answer in a filtered list is the reply to those of the keys that it has."""
        return cls(keys, [(a, [k for k in a.answer.keys if k in keys]) for a in answers], faults)

    @classmethod
    def to_a_look_up(
        cls, keys: Sequence[str], answers: list[AnswerDocument], faults: list[Fault]
    ) -> "Reply":
        """What a look-up gives is the reply to its key, even if it has another one now."""
        return cls(keys, [(answer, [*keys]) for answer in answers], faults)


class RegistryApi(ABC):
    """One connection to a registry. Its methods raise FetchError, or Paused."""

    name: str
    filter_syntax: str  # a key with one of these characters has to be looked up by itself

    def __init__(self, settings: Settings, address: str) -> None:
        self._settings, self._host = settings, Host()
        self._root = public(address).partition("?")[0].rstrip("/")
        self._refused: list[str] = []  # the keys of the last questions, if none was understood
        self._client = Client(settings, [address], address)
        delay, attempts = settings.harvest_delay, settings.harvest_attempts
        self._visit = Visit(
            self._client,
            delay,
            attempts,
            self._host,
            longest_wait=_LONGEST_WAIT,
            observe=self._observe,
        )

    def close(self) -> None:
        self._client.close()

    def replies(self, keys: Sequence[str]) -> Iterator[Reply]:
        """Ask about these keys, in as few requests as the registry allows."""
        for kind in dict.fromkeys(key.partition(":")[0] for key in keys):
            own = [key for key in keys if key.startswith(f"{kind}:")]
            for batch in self._batches(own):
                yield from self._replies_to(batch)

    @abstractmethod
    def _ask(self, keys: Sequence[str]) -> Reply:
        """Ask about one batch of keys of one kind."""

    @abstractmethod
    def _pause_after(self, response: Response) -> float:
        """The seconds until the next request."""

    def _observe(self, response: Response) -> None:
        self._host.free_at = time.monotonic() + self._pause_after(response)

    def _fits_a_filter(self, key: str) -> bool:
        return set(key).isdisjoint(self.filter_syntax)

    def _batches(self, keys: Iterable[str]) -> Iterator[list[str]]:
        batch, length = list[str](), 0
        for key in keys:
            size = len(quote(key, "/:")) + len("%7C")
            if not self._fits_a_filter(key):
                yield [key]
                continue
            if batch and (len(batch) == MOST_VALUES or length + size > _LONGEST_FILTER):
                yield batch
                batch, length = [], 0
            batch.append(key)
            length += size
        if batch:
            yield batch

    def _replies_to(self, keys: Sequence[str]) -> Iterator[Reply]:
        """A batch that is not understood is halved, so that one odd key costs only itself."""
        try:
            yield self._ask(keys)
        except FetchError as error:
            if error.code not in _NOT_UNDERSTOOD:
                raise
            if len(keys) == 1:
                self._refused.append(keys[0])
                if len(self._refused) >= _MOST_REFUSED:
                    raise
                reason = f"{self.name} did not understand the question about {keys[0]!r}"
                yield Reply(keys, [], [Fault(Origin(self._root), reason)])
                return
            half = len(keys) // 2
            yield from self._replies_to(keys[:half])
            yield from self._replies_to(keys[half:])
        else:
            self._refused.clear()

    def _get(
        self, path: str, arguments: Mapping[str, object], *names: str, may_be_unknown: bool = False
    ) -> dict[str, Raw]:
        """The JSON object that has the last of these names, and to which the others lead.

        It is empty if the path is unknown.
        """

        def interpret(response: Response) -> dict[str, Raw]:
            if response.status == 404 and may_be_unknown:
                return {}
            try:
                if response.status == 200:
                    fields = json.decode(response.body, type=dict[str, Raw])
                    for name in names[:-1]:
                        fields = json.decode(fields[name], type=dict[str, Raw])
                    if names[-1] in fields:
                        return fields
            except (DecodeError, KeyError):
                pass
            raise refusal(response, f"an answer of {self.name}'s")

        query = f"?{urlencode(arguments, safe='/:,*', quote_via=quote)}" if arguments else ""
        return self._visit.ask(f"{self._root}/{quote(path, '/:')}{query}", interpret, headers=_JSON)

    def _read(self, content: bytes | Raw) -> tuple[list[AnswerDocument], list[Fault]]:
        found = list(answers_in(Origin(self._root), bytes(content)))
        answers = [one for one in found if isinstance(one, AnswerDocument)]
        return answers, [one for one in found if isinstance(one, Fault)]
