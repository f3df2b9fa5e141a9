"""The Python API. The command line is a thin shell over it."""

import logging
import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import AbstractContextManager, ExitStack
from functools import partial
from pathlib import Path
from types import TracebackType
from typing import IO, Self, TypeAlias
from wsgiref.types import WSGIApplication

from graphsvc.archive import database
from graphsvc.export.networks.from_query import select_rows
from graphsvc.export.networks.kinds import NETWORKS
from graphsvc.export.networks.network import Network, network_of, path_between
from graphsvc.export.networks.selection import select
from graphsvc.export.networks.works import Filters
from graphsvc.export.repec.tree import Tree, repec_problems
from graphsvc.export.reports.missing import MissingWorks
from graphsvc.export.reports.report import Report
from graphsvc.export.reports.review import Review
from graphsvc.export.reports.tables import OPEN_ACCESS, open_access_tables, scope_of, tables_of
from graphsvc.export.tidy_tables import TABLE_FORMATS, write_tables
from graphsvc.model import formats
from graphsvc.query.datasets import dataset_of, for_another_endpoint
from graphsvc.query.named import named_queries, named_query, resolve
from graphsvc.query.sparql.engine import Engine
from graphsvc.query.sparql.request import Request
from graphsvc.query.sparql.results import Answer, Result
from graphsvc.read import corrections
from graphsvc.read.credentials import public
from graphsvc.read.problems import Problem, Summary
from graphsvc.runs.classifying.outcome import Classification
from graphsvc.runs.classifying.run import classify, require_extra
from graphsvc.runs.copying.backup import back_up, replicate
from graphsvc.runs.copying.export import export
from graphsvc.runs.copying.push import Pushed, pass_on_withdrawal, push
from graphsvc.runs.copying.restore import restore
from graphsvc.runs.deciding import (
    corrected_works,
    decide,
    decision_log,
    merge_review,
    merging,
    renaming,
    reviewed_pairs,
)
from graphsvc.runs.deciding.affiliating import affiliate
from graphsvc.runs.deciding.withdrawing import withdrawal
from graphsvc.runs.fulltext.run import fulltext
from graphsvc.runs.harvest import registry
from graphsvc.runs.harvest.missing import missing_works, ror_of
from graphsvc.runs.harvest.moving import move
from graphsvc.runs.harvest.recognition import is_web
from graphsvc.runs.harvest.run import Options, harvest
from graphsvc.runs.harvest.status import Status, read_status
from graphsvc.runs.harvest.validation import Validation, Validator
from graphsvc.runs.intake.ingest import checked_repository, ingest_files
from graphsvc.runs.publishing.publish import publish
from graphsvc.runs.publishing.upgrade import Upgrade
from graphsvc.runs.writer import Writer, open_writer
from graphsvc.settings import Settings
from graphsvc.settings.values import share
from graphsvc.store.graph.choosing import choose
from graphsvc.store.snapshot.snapshot import Snapshot
from graphsvc.store.snapshot.snapshots import Snapshots
from graphsvc.system.errors import DataFolderError, SettingsError, WrongArgument
from graphsvc.system.memory import infrequent_gc
from graphsvc.system.progress import Progress, no_progress

PathLike: TypeAlias = str | os.PathLike[str]
Params: TypeAlias = Mapping[str, object] | None
Explain: TypeAlias = Callable[[str], object] | None


class Service:
    """A data folder. `settings` are those in the settings reference, in lower case.

    Nothing is opened until it is needed, and every call sees the newest published graph.
    """

    def __init__(self, data: PathLike | None = None, **settings: object) -> None:
        self._settings = Settings.load({"data": data, **settings})
        self._snapshots = Snapshots(self._settings.data)
        self._engine = Engine(self._settings)
        self._upgrade = Upgrade(self._settings, self._snapshots)
        self._on_close = ExitStack()

    def ingest(
        self,
        paths: PathLike | Iterable[PathLike],
        *,
        strict: bool = False,
        repository: str | None = None,
        progress: Progress = no_progress,
    ) -> Summary:
        """Read files and folders, and publish. Bad input is reported in the summary, not raised.

        `repository` is the OAI-PMH base URL of records whose files do not name one.
        """
        listed = [paths] if isinstance(paths, str | os.PathLike) else paths
        self._snapshots.release()
        return ingest_files(self._settings, [*map(Path, listed)], strict, repository, progress)

    def add(
        self,
        source: PathLike,
        *,
        prefix: str | None = None,
        sets: Sequence[str] = (),
        institution: str | None = None,
        country: str | None = None,
        ror: str | None = None,
        repository: str | None = None,
    ) -> Summary:
        """Register a repository, a RePEc archive, an Admin file, a list, or a registry.

        The registries are "ror", "crossref" and "openalex".

        `institution`, `country` and `ror` name the owner of a repository. `repository` is the base
        URL that the entries of a publication list are filed under.
        """
        owner = registry.Owner.checked(institution or "", country or "", ror or "")
        address, summary = os.fspath(source), Summary()
        found = registry.identify(
            self._settings, address, prefix or "", _listed(sets), owner, summary
        )
        found.repository = checked_repository(repository)
        with self._writer() as writer:
            return registry.add(writer, found, summary)

    def move(self, old: PathLike, new: PathLike, *, progress: Progress = no_progress) -> Summary:
        """Give a source its new address. Its items keep their IRIs, and are not fetched again."""
        with self._existing_writer(progress) as writer:
            return move(writer, os.fspath(old), os.fspath(new))

    def remove(self, source: PathLike, *, keep_items: bool = False) -> Summary:
        with self._existing_writer() as writer:
            return registry.remove(writer, os.fspath(source), keep_items)

    def harvest(
        self,
        only: Sequence[str] = (),
        *,
        full: bool = False,
        due: bool = False,
        strict: bool = False,
        confirm_removals: bool = False,
        progress: Progress = no_progress,
    ) -> Summary:
        """Refresh Admin files, harvest, ask the registries and publish. Failures are reported."""
        with self._existing_writer(progress) as writer:
            return harvest(writer, Options(_listed(only), full, due, strict, confirm_removals))

    def fulltext(self, *, recheck: bool = False, progress: Progress = no_progress) -> Summary:
        """Fetch the open files that are new or changed, and index their text."""
        with self._existing_writer(progress) as writer:
            return fulltext(writer, recheck)

    def classify(
        self, *, precision: float | None = None, progress: Progress = no_progress
    ) -> Classification:
        """Suggest JEL codes for the items that state none. `precision` overrules the setting."""
        require_extra()
        try:
            wanted = self._settings.classify_precision if precision is None else share(precision)
        except ValueError as error:
            raise SettingsError(f"precision: {error}") from None
        with self._existing_writer(progress) as writer:
            return classify(writer, wanted)

    def validate(
        self, source: PathLike, *, repositories: bool = False, days: int = 7
    ) -> Validation:
        """Check an Admin file, records or a repository, without storing anything."""
        address = os.fspath(source)
        validator = Validator(self._settings, repositories, days, [address], seconds=3600)
        if is_web(address):
            return validator.of_address(address)
        if not Path(address).exists():
            raise SettingsError(f"{public(address)} is neither an http(s) address nor a file")
        return validator.of_path(Path(address))

    def rebuild(self, *, progress: Progress = no_progress) -> None:
        """Rebuild the graph from the archive, with the current rules and base URL."""
        with self._existing_writer(progress) as writer:
            publish(writer, rebuild=True)

    def queries(self) -> Result:
        """List the named queries, including the operator's own."""
        rows = (
            (
                q.name,
                " ".join(p.name if p.required else f"{p.name}?" for p in q.parameters),
                q.summary,
            )
            for q in named_queries(self._settings.data).values()
        )
        return Result.of(["name", "parameters", "answers"], rows)

    def query(
        self,
        query: str | Path,
        *,
        params: Params = None,
        endpoint: str | None = None,
        explain: Explain = None,
    ) -> Result:
        """Run SPARQL text, a named query or a file, here or at `endpoint`.

        `explain`, such as `print`, is told which engine ran the query, and why. A likely mistake,
        such as a predicate that is in no triple, is logged as a warning.
        """
        return self._answer(self._request(query, params, endpoint), endpoint, explain).as_result()

    def query_as(
        self,
        query: str | Path,
        format: str,
        *,
        params: Params = None,
        endpoint: str | None = None,
        explain: Explain = None,
    ) -> bytes:
        """Like `query`, but return json, xml, csv or tsv; or for a graph ttl, rdf, jsonld or nt."""
        results = formats.named(format, formats.RESULT_FORMATS)
        graph = formats.named(format, formats.GRAPH_FORMATS)
        if not results and not graph:
            raise SettingsError(f"there is no format {format!r}")
        request = self._request(query, params, endpoint)._replace(
            results=results or formats.JSON, graph=graph or formats.N_TRIPLES
        )
        answer = self._answer(request, endpoint, explain)
        if answer.format not in (results, graph):
            fitting = formats.RESULT_FORMATS if graph else formats.GRAPH_FORMATS
            choices = ", ".join(choice.extension for choice in fitting)
            raise SettingsError(f"this query's result cannot be {format}; choose from {choices}")
        return answer.body

    @infrequent_gc()
    def network(
        self,
        name: str | Path,
        *,
        since: int | None = None,
        until: int | None = None,
        institution: str | None = None,
        subject: str | None = None,
        ego: str | None = None,
        depth: int = 1,
        top: int | None = None,
        counting: str = "full",
        min_weight: float | None = None,
        min_confidence: float | None = None,
        suggested: bool = False,
        params: Params = None,
        directed: bool = False,
        department: str | None = None,
        roll_up: bool = False,
    ) -> Network:
        """Build a network such as coauthors, or that of a query with `source` and `target`.

        A query is given as to `query`, and `params` and `directed` are for it alone.
        """
        snapshot = self._snapshot()
        filters = Filters(
            since,
            until,
            institution,
            subject,
            ego,
            depth,
            top,
            counting,
            min_weight,
            min_confidence,
            suggested,
            department,
            roll_up,
        )
        if isinstance(name, str) and name in NETWORKS:
            if params or directed:
                raise WrongArgument(f"params and directed are for a query's network, not {name}")
            return network_of(snapshot, select(snapshot, name, filters))
        if (
            isinstance(name, str)
            and len(name.split()) == 1
            and not named_query(name, self._settings.data)
        ):
            raise WrongArgument(
                f"there is no network {name!r}; give a query, or one of {', '.join(NETWORKS)}"
            )
        request = self._request(name, params, None)
        rows = self._answer(request, None, None).as_result()
        return network_of(
            snapshot, select_rows(snapshot, rows, {"query": request.query}, filters, directed)
        )

    @infrequent_gc()
    def path(
        self,
        start: str,
        end: str,
        *,
        since: int | None = None,
        until: int | None = None,
        institution: str | None = None,
        subject: str | None = None,
    ) -> Result:
        """The shortest chain of co-authors between two people; empty if there is none."""
        return path_between(
            self._snapshot(), start, end, Filters(since, until, institution, subject)
        )

    def report(
        self, institution: str, *, since: int | None = None, until: int | None = None
    ) -> Report:
        """The output of an institution or a department, given by its name or IRI."""
        snapshot = self._snapshot()
        scope = scope_of(snapshot, institution, since, until)
        ask = partial(self._engine.run_here, dataset_of(snapshot))
        return Report(scope, tables_of(scope, self._settings.data, ask))

    def open_access(
        self, institution: str | None = None, *, since: int | None = None, until: int | None = None
    ) -> Report:
        """Open access by year, route, licence and funder, of one partner or of the consortium."""
        snapshot = self._snapshot()
        scope = scope_of(snapshot, institution, since, until, ["institution"])._replace(
            topic=OPEN_ACCESS
        )
        ask = partial(self._engine.run_here, dataset_of(snapshot))
        return Report(scope, open_access_tables(scope, self._settings.data, ask))

    def missing(self, institution: str, *, since: int | None = None) -> Report:
        """What OpenAlex gives an institution and no repository holds. It also writes ris."""
        snapshot = self._snapshot()
        scope = scope_of(snapshot, institution, since, None, ["institution"])
        ror = ror_of(snapshot, scope.iri)
        return MissingWorks(scope, missing_works(self._settings, snapshot, ror, since), ror)

    def merge(self, *nodes: str, by: str = "") -> int:
        """Declare authors, works, series, institutions, funders or grants to be one.

        Returns the decision's number. For every decision, `by` is who made it. By default that is
        the login name.
        """
        return self._decide(lambda finder: [merging.merge(finder, nodes)], by)[0]

    def split(self, node: str, *others: str, by: str = "") -> int:
        """Detach items from a node, or keep two nodes apart. Returns the decision's number."""
        return self._decide(lambda finder: [merging.split(finder, node, others)], by)[0]

    def rename(self, institution: str, name: str, *, by: str = "") -> int:
        """Give an institution a new name, and keep its IRI. Returns the decision's number."""
        return self._decide(lambda finder: [renaming.rename(finder, institution, name)], by)[0]

    def affiliate(self, affiliation: str, *organisations: str, by: str = "") -> int:
        """Say which organisations an affiliation or a funder's name stands for, if any.

        Give each by its ROR ID, or by its name or IRI in the graph. Returns the decision's number.
        """
        return self._decide(lambda finder: [affiliate(finder, affiliation, organisations)], by)[0]

    def withdraw(
        self,
        node: str,
        *,
        reason: str,
        purge: bool = False,
        by: str = "",
        progress: Progress = no_progress,
    ) -> int:
        """Take down an item, a work, a file or a person's profile. Returns the decision's number.

        `purge` also erases it from the data folder, without asking, and cannot be undone.
        """
        (number,) = self._decide(
            lambda finder: [withdrawal(finder, node, reason, purge)], by, progress
        )
        pass_on_withdrawal(self._settings, self._newest_snapshot, number, progress)
        return number

    def correct(
        self, item: str, field: str, value: str | int, *, reason: str = "", by: str = ""
    ) -> int:
        """Put a value in place of the repository's. Returns the decision's number."""
        requests = [corrections.Request(item, field, str(value), reason)]
        self._snapshots.release()
        return corrected_works.correct(self._settings, requests, by, no_progress)[0]

    def correct_from(
        self, path: PathLike, *, reason: str = "", by: str = "", progress: Progress = no_progress
    ) -> list[int]:
        """Make all the corrections in a CSV or .xlsx file, or none. Returns their numbers."""
        rows = corrections.read_corrections(Path(path))
        requests = [row._replace(reason=row.reason or reason) for row in rows]
        self._snapshots.release()
        return corrected_works.correct(self._settings, requests, by, progress)

    def undo(self, decision: int | Iterable[int]) -> None:
        """Take back a decision by its number, or several."""
        self._snapshots.release()
        decide.undo(self._settings, [decision] if isinstance(decision, int) else [*decision])

    def decisions(self) -> Result:
        """List the decisions in force, the oldest first. `lapsed` says why one has lapsed."""
        return decision_log.listed(self._settings.data)

    def suggestions(
        self, *, kind: str | None = None, limit: int = 50, institution: str | None = None
    ) -> Result:
        """List pairs of nodes that may be one, first those where a merge would change most."""
        return merge_review.suggestions(self._settings, self._snapshot(), kind, limit, institution)

    def review(
        self, institution: str | None = None, *, kind: str | None = None, limit: int = 500
    ) -> Report:
        """The same pairs with their links and a column for yes or no, for `decide_from`."""
        snapshot = self._snapshot()
        scope = scope_of(snapshot, institution, None, None, ["institution"])
        pairs = merge_review.suggestions(self._settings, snapshot, kind, limit, institution)
        return Review(snapshot, scope, pairs)

    def decide_from(self, path: PathLike, *, by: str = "") -> list[int]:
        """Merge and split as a filled-in review says, or change nothing if a row is wrong.

        Returns the numbers of the new decisions. An answer that is in force already makes none.
        """
        rows = reviewed_pairs.read_review(Path(path))
        return self._decide(lambda finder: reviewed_pairs.decisions_in(finder, rows), by)

    def explain(self, one: str, other: str) -> Result:
        """List the evidence for and against two authors, works or items being one, with weights."""
        return merge_review.explain(self._settings, self._snapshot(), one, other)

    def export(self, output: PathLike | IO[bytes], format: str = "nt") -> None:
        """Write the whole graph as nt, ttl, rdf or jsonld. A path in .gz is compressed.

        For parquet and csv, `output` is a folder, which gets a file for each tidy table.
        """
        if format in TABLE_FORMATS:
            if not isinstance(output, str | os.PathLike):
                raise SettingsError(
                    f"{format} is a file for each table, so give a folder as the output"
                )
            write_tables(self._settings, self._snapshot(), Path(output), format)
            return
        chosen = formats.named(format, formats.GRAPH_FORMATS)
        if chosen is None:
            raise SettingsError(f"the graph cannot be written as {format!r}")
        target = Path(output) if isinstance(output, str | os.PathLike) else output
        export(self._snapshot(), target, chosen.rdf)

    def export_repec(self, folder: PathLike, *, url: str | None = None) -> list[Problem]:
        """Write what /repec/ serves, and return the warnings. `url` is where the folder will be."""
        snapshot = self._snapshot()
        root = url.rstrip("/") + "/" if url else f"{snapshot.manifest.base_url}repec/"
        return Tree(snapshot, self._settings, root).write(Path(folder))

    def backup(self, folder: PathLike, *, snapshot: bool = True) -> None:
        """Copy the data folder to a new one. This is safe while other commands run."""
        back_up(self._settings, Path(folder), snapshot)

    def restore(self, backup: PathLike, *, progress: Progress = no_progress) -> None:
        """Go back to a backup. Later decisions stay in force, if the archive can still be read."""
        self._snapshots.release()
        restore(self._settings.data, Path(backup))
        with self._writer(progress) as writer:
            publish(writer)

    def replicate(self, folder: PathLike) -> None:
        """Make or update a folder that has only what `serve` needs."""
        replicate(self._settings.data, self._newest_snapshot(), Path(folder))

    def push(self, *, full: bool = False, progress: Progress = no_progress) -> Pushed:
        """Bring the store at `push_url` up to date. With `full`, load it afresh."""
        return push(self._settings, self._newest_snapshot(), full, progress)

    def status(self) -> Status:
        self._upgrade.readable()
        return read_status(self._settings, repec_problems)

    def wsgi_app(self) -> WSGIApplication:
        """The web service, for a threaded WSGI server of your own."""
        from graphsvc.web.app import create_app  # Flask is slow to import, and only this needs it

        self._upgrade.prepare_to_serve()
        return create_app(
            self._settings, self._snapshots, self._upgrade, self._engine, self._on_close
        )

    def close(self) -> None:
        """Stop the worker processes and release the snapshot."""
        self._on_close.close()
        self._engine.close()
        self._upgrade.close()
        self._snapshots.release()

    def __enter__(self) -> Self:
        return self

    def __exit__(
        self, kind: type[BaseException] | None, error: object, trace: TracebackType | None
    ) -> None:
        self.close()

    def _writer(self, progress: Progress = no_progress) -> AbstractContextManager[Writer]:
        self._snapshots.release()
        return open_writer(self._settings, progress)

    def _existing_writer(self, progress: Progress = no_progress) -> AbstractContextManager[Writer]:
        database.require(self._settings.data)
        return self._writer(progress)

    def _decide(
        self, propose: decide.Proposal, by: str, progress: Progress = no_progress
    ) -> list[int]:
        self._snapshots.release()
        return decide.decide(self._settings, propose, by, progress)

    def _request(self, query: str | Path, params: Params, endpoint: str | None) -> Request:
        def find(value: str, kind: str) -> str:
            if endpoint:
                return value
            snapshot = self._snapshot()
            return snapshot.manifest.base_url + choose(snapshot, value, kind)

        return resolve(query, self._settings.data).bind(params or {}, find)

    def _answer(self, request: Request, endpoint: str | None, explain: Explain) -> Answer:
        if endpoint:
            from graphsvc.query.sparql.external import run_remote  # slow to import

            answer = run_remote(
                endpoint,
                for_another_endpoint(request, self._settings.base_url),
                self._settings.query_timeout,
            )
            answer = answer._replace(engine="remote", reason="an endpoint was given")
        else:
            answer = self._engine.run(dataset_of(self._snapshot()), request)
        if explain:
            explain(answer.explanation())
        for notice in answer.notices:
            logging.getLogger("graphsvc.query").warning("%s", notice)
        return answer

    def _snapshot(self) -> Snapshot:
        snapshot = self._upgrade.readable()
        if snapshot is None:
            database.require(self._settings.data)
            raise DataFolderError(f"{self._settings.data} has no graph yet: run graphsvc rebuild")
        return snapshot

    def _newest_snapshot(self) -> Snapshot:
        """The newest snapshot. Raises if it is damaged, as a copy must not use an older one."""
        snapshot = self._snapshot()
        if self._snapshots.damage:
            raise self._snapshots.damage
        return snapshot


def _listed(names: Sequence[str]) -> list[str]:
    return [names] if isinstance(names, str) else list(names)
