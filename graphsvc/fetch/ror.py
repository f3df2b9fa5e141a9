"""Finds ROR's newest dump at Zenodo, and fetches it."""

import json
from contextlib import closing

from graphsvc.fetch.client import Client, Response
from graphsvc.fetch.visit import Visit, refusal
from graphsvc.read.documents import Origin, RorDump
from graphsvc.settings import Settings

_JSON, _ANYTHING = {"Accept": "application/json"}, {"Accept": "*/*"}


def newest_dump(settings: Settings, listing: str, known: str, attempts: int) -> RorDump | None:
    """None if the newest is the one at the address `known`."""
    with closing(Client(settings, [listing], listing)) as client:
        visit = Visit(client, settings.harvest_delay, attempts, longest_wait=30)
        address = visit.ask(listing, _address_in, headers=_JSON)
        if address == known:
            return None
        return RorDump(Origin(address), visit.ask(address, _zip_in, headers=_ANYTHING))


def _address_in(response: Response) -> str:
    try:
        return str(json.loads(response.body)["hits"]["hits"][0]["files"][-1]["links"]["self"])
    except (ValueError, LookupError, TypeError, RecursionError):
        raise refusal(response, "Zenodo's list of ROR's dumps") from None


def _zip_in(response: Response) -> bytes:
    if response.status != 200 or not response.body.startswith(b"PK"):
        raise refusal(response, "a zip")
    return response.body
