"""Fetches from every repository at once. Only the caller's thread touches the archive's writer."""

import json
import queue
import threading
from collections import defaultdict
from collections.abc import Iterator, Mapping
from contextlib import closing, suppress
from copy import deepcopy
from typing import NamedTuple
from urllib.parse import urlsplit

from graphsvc.archive import database
from graphsvc.archive.harvests import HarvestState, Sweep, Trouble
from graphsvc.derive.mapping.mapper import Mapper
from graphsvc.fetch.client import Client
from graphsvc.fetch.sources.provider import Batch
from graphsvc.fetch.visit import Host, Visit
from graphsvc.read import oai
from graphsvc.runs.harvest.recognition import has_moved
from graphsvc.runs.harvest.sweep import Sweeper
from graphsvc.runs.harvest.targets import Target
from graphsvc.settings import Settings
from graphsvc.system import clock

LULL = 5.0  # seconds without a page
_PAGES_WAITING = 8


class Job(NamedTuple):
    target: Target
    state: HarvestState
    full: bool
    mapper: Mapper  # for trying formats


class Arrived(NamedTuple):
    key: str
    state: HarvestState
    batch: Batch


class Ended(NamedTuple):
    key: str
    state: HarvestState
    completed: Sweep | None


def fetch_all(
    jobs: Mapping[str, Job], settings: Settings, run: int
) -> Iterator[Arrived | Ended | None]:
    """Yield pages as they arrive, `Ended` for each repository, and None after every lull."""
    events: queue.Queue[Arrived | Ended] = queue.Queue(_PAGES_WAITING)
    stop = threading.Event()
    hosts: dict[str, Host] = defaultdict(Host)

    def work(job: Job, host: Host) -> None:
        for event in _harvest(job, settings, run, host, stop):
            while not stop.is_set():
                with suppress(queue.Full):
                    events.put(event, timeout=1)
                    break

    for job in jobs.values():
        host = hosts[urlsplit(job.target.base_url).netloc]
        threading.Thread(target=work, args=(job, host), daemon=True).start()
    running = len(jobs)
    try:
        while running:
            try:
                event = events.get(timeout=LULL)
            except queue.Empty:
                yield None
            else:
                running -= isinstance(event, Ended)
                yield event
    finally:
        stop.set()


def _harvest(
    job: Job, settings: Settings, run: int, host: Host, stop: threading.Event
) -> Iterator[Arrived | Ended]:
    target, state = job.target, job.state

    def known() -> dict[str, str]:
        """The archived datestamps; none if the format has changed, so that all is fetched again."""
        with database.reading(settings.data) as archive:
            is_new = state.plan and json.loads(state.plan)[0] != state.prefix
            return {} if is_new else archive.presence.stamps(target.key)

    def unseen(sweep: int) -> list[str]:
        with database.reading(settings.data) as archive:
            return archive.presence.unseen(target.key, sweep)

    own_delay = settings.of_repository(oai.repository_key(target.base_url)).delay
    delay = settings.harvest_delay if own_delay is None else own_delay
    try:
        about = target.private or target.base_url
        with closing(Client(settings, target.sources, about)) as client:
            visit = Visit(client, delay, settings.harvest_attempts, host, target.quiet_hours, stop)
            sweeper = Sweeper(
                target, state, target.provider(visit, job.mapper, known), run, job.full, unseen
            )
            for batch in sweeper.batches():
                yield Arrived(target.key, deepcopy(state), batch)
    except Exception as error:  # noqa: BLE001, so that the other repositories are not held up
        state.last_attempt = clock.stamp()
        state.troubles = [Trouble(f"{type(error).__name__}: {error}", failed=True)]
        yield Ended(target.key, state, None)
        return
    if visit.moved_to:
        moved = has_moved(target.base_url, oai.base_url(visit.moved_to))
        state.troubles.append(Trouble(f"the repository {moved}"))
    yield Ended(target.key, state, sweeper.completed)
