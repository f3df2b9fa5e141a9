"""One full-text run: finds the files that are due, downloads them, and archives their text."""

import hashlib
import math
import queue
import threading
from collections import defaultdict
from collections.abc import Iterator
from concurrent.futures import Executor, Future
from contextlib import closing
from dataclasses import replace
from datetime import timedelta
from functools import partial
from typing import NamedTuple
from urllib.parse import urlsplit

import langcodes
from pyoxigraph import NamedNode

from graphsvc.archive.texts import FileState
from graphsvc.fetch.client import Response
from graphsvc.fetch.failures import FetchError, Paused
from graphsvc.read.problems import Problem, Summary
from graphsvc.runs.fulltext.downloads import Downloader, Hosts
from graphsvc.runs.fulltext.extraction import Extraction, extract, workers
from graphsvc.runs.fulltext.extractors import Job
from graphsvc.runs.publishing.publish import publish, up_to_date
from graphsvc.runs.writer import Writer
from graphsvc.settings import Settings
from graphsvc.store.graph.object_files import files_of
from graphsvc.store.graph.view import View
from graphsvc.store.snapshot.snapshot import Snapshot
from graphsvc.system import clock
from graphsvc.system.errors import GraphsvcError

_HOSTS_AT_ONCE = 8
_AFTER_A_FAILURE = timedelta(days=1)
_TESSERACT_NAMES = {"zho": "chi_sim", "nob": "nor", "nno": "nor"}


class Wanted(NamedTuple):
    url: str
    media_type: str
    language: str
    stated: str  # the file's modification date, according to the record


class FetchedFile(NamedTuple):
    url: str
    state: FileState
    text: str | None  # None means keep the stored text


def fulltext(writer: Writer, recheck: bool) -> Summary:
    snapshot = up_to_date(writer)
    texts, summary = writer.archive.texts, Summary()
    wanted, known = {f.url: f for f in _open_files(snapshot)}, texts.states()
    del snapshot  # so that the snapshot can be removed once it is replaced
    for url in known.keys() - wanted.keys():
        summary.deleted += texts.drop(url)
    due = [
        (file, known.get(url) or FileState())
        for url, file in wanted.items()
        if recheck or url not in known or _is_due(file, known[url], writer.settings)
    ]
    summary.unchanged = len(wanted) - len(due)
    with workers(writer.settings.scheduler) as (executor, size):
        outcomes = _Round(writer.settings, executor, size).outcomes(due)
        for done, (url, state, text) in enumerate(outcomes, 1):
            had_text = texts.put(url, state, text)
            writer.archive.commit()
            if state.problem:
                summary.note(problem_of(url, state))
            summary.added += bool(text) and not had_text
            summary.changed += bool(text) and had_text
            summary.unchanged += text is None and not state.problem
            writer.progress("Files", done, len(due))
    writer.archive.remember("fulltext", clock.stamp())
    publish(writer)
    return summary


def problem_of(url: str, state: FileState) -> Problem:
    return Problem(url, "", state.problem, state.severity == "refused", state.severity == "failed")


def _open_files(snapshot: Snapshot) -> Iterator[Wanted]:
    for deposit in (deposit for work in snapshot.catalog.works.all() for deposit in work.deposits):
        view = View(snapshot)
        item = view.node(f"item/{deposit.item}")
        for file in files_of(view, item):
            if file.access.is_open and not file.media_type.startswith(
                ("audio/", "video/", "image/")
            ):
                stated = view.text(NamedNode(file.url), "dcterms:modified")
                yield Wanted(file.url, file.media_type, view.text(item, "dcterms:language"), stated)


def _is_due(file: Wanted, state: FileState, settings: Settings) -> bool:
    has_failed = state.severity == "failed" or state.is_substitute
    pause = _AFTER_A_FAILURE if has_failed else settings.full_harvest_every
    is_old = clock.now() >= clock.moment(state.checked) + pause
    return is_old or state.is_provisional or file.stated != state.stated


class _Round:
    """Threads download, the executor extracts, and only the caller touches the archive."""

    def __init__(self, settings: Settings, executor: Executor, size: int) -> None:
        self._settings, self._executor, self._hosts = settings, executor, Hosts()
        self._room = threading.Semaphore(2 * size)  # for files that wait in memory
        self._outcomes: queue.Queue[FetchedFile] = queue.Queue()
        self._stop = threading.Event()

    def outcomes(self, due: list[tuple[Wanted, FileState]]) -> Iterator[FetchedFile]:
        by_host = defaultdict(list)
        for file, state in due:
            by_host[urlsplit(file.url).netloc].append((file, state))
        waiting = queue.SimpleQueue[list[tuple[Wanted, FileState]]]()
        for files in [*sorted(by_host.values(), key=len, reverse=True), *[[]] * _HOSTS_AT_ONCE]:
            waiting.put(files)
        for _ in range(min(_HOSTS_AT_ONCE, len(by_host))):
            threading.Thread(target=self._download, args=(waiting,), daemon=True).start()
        try:
            for _ in due:
                yield self._outcomes.get()
        finally:
            self._stop.set()

    def _download(self, waiting: "queue.SimpleQueue[list[tuple[Wanted, FileState]]]") -> None:
        with closing(Downloader(self._settings, self._hosts, self._stop)) as downloader:
            while files := waiting.get():
                away: Exception | None = None
                for file, known in files:
                    if self._stop.is_set():
                        return
                    try:
                        if away:
                            raise away
                        self._fetch(downloader, file, known)
                    except Exception as error:  # noqa: BLE001, or the round would wait for ever
                        away = error if isinstance(error, Paused) else None
                        self._outcomes.put(_failed(file, known, error))

    def _fetch(self, downloader: Downloader, file: Wanted, known: FileState) -> None:
        is_published = not known.is_provisional and known.severity != "refused"
        response = downloader.get(file.url, known.validators if is_published else {})
        checksum = hashlib.sha256(response.body).hexdigest()
        state = FileState(clock.stamp(), file.stated, checksum, validators=_validators(response))
        if (
            is_published
            and known.checksum
            and (response.status == 304 or checksum == known.checksum)
        ):
            same = replace(
                known, checked=state.checked, stated=file.stated, problem="", severity=""
            )
            self._outcomes.put(FetchedFile(file.url, same, None))
            return
        settings = self._settings
        job = Job(
            file.media_type,
            _for_tesseract(file.language),
            settings.fulltext_pages,
            int(settings.fulltext_memory * 1e6),
            math.ceil(settings.fulltext_timeout),
        )
        self._room.acquire()
        try:
            future = self._executor.submit(extract, response.body, job)
        except BaseException:
            self._room.release()
            raise
        future.add_done_callback(partial(self._extracted, file.url, state))

    def _extracted(self, url: str, state: FileState, future: Future[Extraction]) -> None:
        self._room.release()
        if future.cancelled() or future.exception():
            found = Extraction(problem="its worker was lost, or failed", is_provisional=True)
        else:
            found = future.result()
        severity = ("warning" if found.is_provisional else "refused") if found.problem else ""
        about = {name: value for name, value in found._asdict().items() if name != "text"}
        text = None if found.is_provisional and not found.text else found.text
        self._outcomes.put(FetchedFile(url, replace(state, severity=severity, **about), text))


def _failed(file: Wanted, known: FileState, error: Exception) -> FetchedFile:
    """The outcome of a failed download. The text is dropped only if the host withholds the file."""
    code = error.code if isinstance(error, FetchError) else ""
    problem = str(error) if isinstance(error, GraphsvcError) else repr(error)
    severity = "warning" if code == "robots" else "failed"
    is_withheld = code in ("robots", "401", "403", "404", "410", "451")
    state = replace(
        FileState() if is_withheld or known.severity == "refused" else known,
        checked=clock.stamp(),
        stated=file.stated,
        problem=problem,
        severity=severity,
    )
    return FetchedFile(file.url, state, "" if is_withheld else None)


def _validators(response: Response) -> dict[str, str]:
    names = {"ETag": "If-None-Match", "Last-Modified": "If-Modified-Since"}
    found = {ours: response.headers.get(theirs, "") for theirs, ours in names.items()}
    return {name: value for name, value in found.items() if value and value.isascii()}


def _for_tesseract(tag: str) -> str:
    try:
        code = langcodes.get(tag or "en").to_alpha3()
    except (LookupError, ValueError):
        return "eng"
    return "eng" if code in ("und", "mul", "zxx") else _TESSERACT_NAMES.get(code, code)
