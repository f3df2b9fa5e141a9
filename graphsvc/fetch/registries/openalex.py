"""OpenAlex's API, which gives each caller a daily budget."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import timedelta
from typing import TypeVar
from urllib.parse import quote

from msgspec import DecodeError, Raw, Struct, json

from graphsvc.fetch.client import Response
from graphsvc.fetch.failures import FetchError, Paused
from graphsvc.fetch.registries.api import MOST_VALUES, RegistryApi, Reply
from graphsvc.model.registries import DOI, OAI, OPENALEX, OPENALEX_ID
from graphsvc.read.documents import AnswerDocument, Fault
from graphsvc.read.registries.openalex import FIELDS, key_of
from graphsvc.settings import Settings
from graphsvc.system import clock

_A_SECOND, _A_SECOND_WITH_A_KEY = 10, 30  # requests
_MOST_WITHOUT_A_KEY = 10_000  # works in one list
_SELECTED = {"select": ",".join(FIELDS)}
# By default a list leaves out data sets, and works that only one repository has.
_LISTED = {"per_page": MOST_VALUES, "corpus": "all", **_SELECTED}
_GET_A_KEY = "; a free key in the setting openalex_key gives ten times as much"


T = TypeVar("T")


class _Location(Struct):
    id: str
    work_id: str | None = None


class _Meta(Struct):
    count: int = 0
    next_cursor: str | None = None


class OpenAlex(RegistryApi):
    name, filter_syntax = OPENALEX, ",|+"

    def __init__(self, settings: Settings, address: str) -> None:
        if key := settings.openalex_key:  # the client sends it to this host alone, and masks it
            address += f"{'&' if '?' in address else '/?'}api_key={quote(key, '')}"
        super().__init__(settings, address)

    def works_of(self, ror: str, since: int | None) -> Iterator[AnswerDocument | Fault]:
        """The works on which an author gives this organisation, from a year on."""
        filter = f"authorships.institutions.ror:{ror}"
        filter += f",from_publication_date:{since}-01-01" if since else ""
        has_key, seen = bool(self._settings.openalex_key), 0
        place: dict[str, str | int] = {"cursor": "*"} if has_key else {"page": 1}
        while True:
            found = self._get("works", {"filter": filter, **place, **_LISTED}, "results")
            meta = _decoded(found.get("meta", b"{}"), _Meta)
            if meta.count > _MOST_WITHOUT_A_KEY and not has_key:
                raise FetchError(
                    f"it has {meta.count:,} such works, and lists at most {_MOST_WITHOUT_A_KEY:,}"
                    " without a key; set openalex_key, or begin at a later year"
                )
            answers, faults = self._read(found["results"])
            yield from answers
            yield from faults
            seen += len(answers) + len(faults)
            if seen >= meta.count or not (answers or faults) or (has_key and not meta.next_cursor):
                return
            place = (
                {"cursor": meta.next_cursor or ""} if has_key else {"page": int(place["page"]) + 1}
            )

    def _ask(self, keys: Sequence[str]) -> Reply:
        if keys[0].startswith(OAI):
            return self._by_oai_identifier(keys)
        if not self._fits_a_filter(keys[0]):
            answers, faults = self._one(f"https://doi.org/{keys[0].removeprefix(DOI)}")
            return Reply.to_a_look_up(keys, answers, faults)
        answers, faults = self._listed(DOI + "|".join(key.removeprefix(DOI) for key in keys))
        return Reply.to_a_list(keys, answers, faults)

    def _by_oai_identifier(self, keys: Sequence[str]) -> Reply:
        if self._fits_a_filter(keys[0]):
            filter = "native_id:" + "|".join(key.removeprefix(OAI) for key in keys)
            found = self._get("locations", {"filter": filter, "per_page": MOST_VALUES}, "results")
            locations = _decoded(found["results"], list[_Location])
        else:
            found = self._get(f"locations/{keys[0]}", {}, "id", may_be_unknown=True)
            locations = [_decoded(json.encode(found), _Location)] if found else []
        keys_by_work = defaultdict(list)
        for location in locations:
            if location.id in keys and (work := key_of(location.work_id or "")):
                keys_by_work[work].append(location.id)
        ids = "|".join(work.removeprefix(OPENALEX_ID) for work in keys_by_work)
        answers, faults = self._listed(f"ids.openalex:{ids}") if ids else ([], [])
        return Reply(keys, [(answer, keys_by_work[answer.answer.id]) for answer in answers], faults)

    def _listed(self, filter: str) -> tuple[list[AnswerDocument], list[Fault]]:
        """A work whose authors or locations the list has cut is fetched whole, which is free."""
        answers, faults = self._read(
            self._get("works", {"filter": filter, **_LISTED}, "results")["results"]
        )
        for number, listed in enumerate(answers):
            if listed.answer.is_cut:
                whole, _ = self._one(listed.answer.id.removeprefix(OPENALEX_ID))
                answers[number] = next(iter(whole), listed)
        return answers, faults

    def _one(self, name: str) -> tuple[list[AnswerDocument], list[Fault]]:
        found = self._get(f"works/{name}", _SELECTED, "id", may_be_unknown=True)
        return self._read(json.encode(found) if found else b"[]")

    def _pause_after(self, response: Response) -> float:
        is_spent = response.headers.get("X-RateLimit-Remaining") == "0"
        if response.status == 429 and (is_spent or b"daily_budget" in response.body[:2000]):
            seconds = response.headers.get("X-RateLimit-Reset") or response.headers.get(
                "Retry-After", ""
            )
            wait = timedelta(
                seconds=int(seconds) if re.fullmatch("[0-9]{1,5}", seconds) else 86_400
            )
            advice = "" if self._settings.openalex_key else _GET_A_KEY
            until = clock.stamp(clock.now() + wait)
            raise Paused(f"the daily budget is spent until {until}{advice}", until)
        return 1 / (_A_SECOND_WITH_A_KEY if self._settings.openalex_key else _A_SECOND)


def _decoded(content: bytes | Raw, kind: type[T]) -> T:
    try:
        return json.decode(content, type=kind)
    except DecodeError as error:
        raise FetchError(f"the answer is not one of OpenAlex's: {error}") from None
