"""Asks Crossref and OpenAlex about the works that are new, or whose answers are stale."""

from contextlib import closing

from pyoxigraph import Literal

from graphsvc.archive.publication_lists import ENTRY
from graphsvc.archive.sources import Source
from graphsvc.fetch.failures import FetchError, Paused
from graphsvc.fetch.registries.api import RegistryApi, Reply
from graphsvc.fetch.registries.crossref import Crossref
from graphsvc.fetch.registries.openalex import OpenAlex
from graphsvc.model.registries import CROSSREF, DOI, OAI, REGISTRIES
from graphsvc.read.problems import Problem, Summary
from graphsvc.runs.writer import Writer
from graphsvc.settings import Settings
from graphsvc.store.graph.view import View
from graphsvc.store.snapshot.snapshot import Snapshot
from graphsvc.system import clock

_MOST_KEPT = 50  # problems


def address_now(settings: Settings, source: Source) -> str:
    """The setting if it is given, or else the address that the registry was added with."""
    name = f"{source.kind}_url"
    given = str(getattr(settings, name))
    return source.private or given if given == getattr(Settings, name) else given


def registry_source(settings: Settings, kind: str) -> Source:
    """A registry is registered under its name. An address is kept if it is not the usual one."""
    given = str(getattr(settings, f"{kind}_url"))
    return Source(kind, kind, private="" if given == getattr(Settings, f"{kind}_url") else given)


def ask(writer: Writer, source: Source, graph: Snapshot, is_full: bool, summary: Summary) -> None:
    """Each batch is committed, so an interrupted run keeps what it got."""
    archive, name = writer.archive, REGISTRIES[source.kind]
    address = address_now(writer.settings, source)
    keys, problems, done = _due(writer, name, graph, is_full), list[Problem](), 0
    api: RegistryApi = (Crossref if name == CROSSREF else OpenAlex)(writer.settings, address)
    source.not_before = ""
    try:
        with closing(api):
            for reply in api.replies(keys):
                _keep(writer, name, reply, summary)
                problems += (Problem(name, "", fault.reason, True) for fault in reply.faults)
                writer.progress(name, done := done + len(reply.asked), len(keys))
    except (FetchError, Paused) as error:
        source.not_before = error.until if isinstance(error, Paused) else ""
        message = f"{error}. The next harvest goes on, with {len(keys) - done:,} still to ask about"
        problems.insert(0, Problem(name, "", message, False, failed=isinstance(error, FetchError)))
    for problem in problems:
        summary.note(problem)
    kept, source.checked = problems[:_MOST_KEPT], clock.stamp()
    source.problems = [(p.origin, p.message, p.failed) for p in kept if p.severity != "warning"]
    source.warnings = [(p.origin, p.message) for p in kept if p.severity == "warning"]
    archive.sources.save(source)
    archive.commit()


def _keep(writer: Writer, registry: str, reply: Reply, summary: Summary) -> None:
    answers = writer.archive.answers
    for document, keys in reply.answers:
        summary.answers += 1
        summary.answers_changed += answers.add(document.answer, document.received, keys)
    answers.note_asked(registry, reply.asked, {key for _, keys in reply.answers for key in keys})
    writer.archive.commit()


def _due(writer: Writer, registry: str, graph: Snapshot, is_full: bool) -> list[str]:
    """The keys to ask about: the new ones first, and then those that have waited longest.

    They are read from the graph, so nothing is asked about what was taken down.
    """
    view = View(graph)

    def values(name: str) -> list[tuple[str, str]]:
        return [
            (str(q.subject), q.object.value)
            for q in view.quads(name=name)
            if isinstance(q.object, Literal)
        ]

    dois = values("bibo:doi")
    keys = {DOI + doi for _, doi in dois}
    if registry == CROSSREF:  # OpenAlex may have found a work's DOI
        keys.update(DOI + doi for _, doi in values("gs:doi"))
    else:
        items = {item for item, _ in dois}
        keys.update(
            OAI + id
            for item, id in values("gs:oaiIdentifier")
            if item not in items and not id.startswith(ENTRY)
        )
    asked = writer.archive.answers.last_asked(registry)
    stale = clock.stamp(clock.now() - writer.settings.registry_every)
    return sorted(
        (key for key in keys if is_full or asked.get(key, "") <= stale),
        key=lambda key: (asked.get(key, ""), key),
    )
