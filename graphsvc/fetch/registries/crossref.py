"""Crossref's REST API. The operator's e-mail address selects its polite pool."""

import re
from collections.abc import Sequence

from graphsvc.fetch.client import Response
from graphsvc.fetch.registries.api import RegistryApi, Reply
from graphsvc.model.registries import CROSSREF, DOI
from graphsvc.settings import Settings

_SLOWEST = 60  # seconds between requests


class Crossref(RegistryApi):
    name, filter_syntax = CROSSREF, ","

    def __init__(self, settings: Settings, address: str) -> None:
        super().__init__(settings, address)
        self._polite = {"mailto": settings.operator_email} if settings.operator_email else {}

    def _ask(self, keys: Sequence[str]) -> Reply:
        if self._fits_a_filter(keys[0]):
            asked = {"filter": ",".join(keys), "rows": len(keys), **self._polite}
            answers, faults = self._read(self._get("works", asked, "message", "items")["items"])
            return Reply.to_a_list(keys, answers, faults)
        path = f"works/{keys[0].removeprefix(DOI)}"
        found = self._get(path, self._polite, "message", may_be_unknown=True)
        answers, faults = self._read(found.get("message", b"[]"))
        return Reply.to_a_look_up(keys, answers, faults)

    def _pause_after(self, response: Response) -> float:
        limit, interval = (
            response.headers.get(f"x-rate-limit-{n}", "") for n in ("limit", "interval")
        )
        if found := re.fullmatch(r"([1-9][0-9]{0,5}) ([0-9]{1,5})s", f"{limit} {interval}"):
            return min(int(found[2]) / int(found[1]), _SLOWEST)
        return self._settings.harvest_delay
