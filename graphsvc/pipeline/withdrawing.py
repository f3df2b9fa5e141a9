"""`graphsvc withdraw`: finds what the operator names, and makes the decision that takes it down."""

import re
from contextlib import suppress

from graphsvc.archive import database
from graphsvc.archive.decisions import WITHDRAW, Decision, RecordKey, Withdrawal
from graphsvc.consortium.partners import admin_file_id
from graphsvc.curation import marks
from graphsvc.curation.rulings import Rulings
from graphsvc.errors import WrongArgument
from graphsvc.graph import lookup
from graphsvc.graph.catalog_view import CatalogView
from graphsvc.mapping.values.base import BadValue
from graphsvc.mapping.values.person_ids import PersonId, person_id
from graphsvc.mapping.values.url import link
from graphsvc.pipeline.bearers import files_with, items_with, titled_like
from graphsvc.pipeline.consortium import gather_consortium
from graphsvc.pipeline.writer import Writer, open_interim_writer
from graphsvc.progress import no_progress
from graphsvc.rdf.iris import id_of
from graphsvc.settings import Settings
from graphsvc.snapshot.manifest import Manifest
from graphsvc.snapshot.snapshot import Snapshot
from graphsvc.snapshot.snapshots import Snapshots

_PROXY = re.compile(r"(.+)#file-([0-9]+)")


def withdrawal(writer: Writer, snapshot: Snapshot, name: str, reason: str, purge: bool) -> Decision:
    if not reason.strip():
        raise WrongArgument("give a reason; it stays in the log, and is never public")
    found = _Finder(writer, snapshot).find(name.strip())
    if found.id and (found.withdrawal.purge or not purge):
        raise WrongArgument(f"{name} is withdrawn already, by decision {found.id}")
    wanted = found.withdrawal._replace(purge=purge)
    return found._replace(id=0, reason=" ".join(reason.split()), withdrawal=wanted)


def name_for_withdrawal(settings: Settings, name: str) -> str:
    """Say what withdrawing `name` would take down, so that the operator can confirm it."""
    database.require(settings.data)
    with open_interim_writer(settings, no_progress) as writer:
        snapshot = Snapshots(settings.data).current() or Snapshot(Manifest(writer.base_url))
        found = _Finder(writer, snapshot).find(name.strip())
    return found.description + f" ({len(found.records)} records)" * (len(found.records) > 1)


class _Finder:
    """Gives the decision that withdraws something. It has a number if that is in force already."""

    def __init__(self, writer: Writer, snapshot: Snapshot) -> None:
        self._writer, self._snapshot, self._view = writer, snapshot, CatalogView(snapshot)
        self._decisions = writer.archive.decisions.in_force()
        self._earlier = [d for d in reversed(self._decisions) if d.action == WITHDRAW]

    def find(self, name: str) -> Decision:
        if file := self._file(name):
            return file
        try:
            path = lookup.find(self._snapshot, name, "item", "work", "author")
        except lookup.Unknown:
            if found := self._out_of_the_graph(name):
                return found
            raise lookup.Unknown(f"no item, work, author or file is known as {name!r}") from None
        kind, about = path.partition("/")[0], f"{path}: {lookup.label(self._snapshot, path)}"
        if kind == "author":
            return self._profile(path, about)
        if kind == "work":
            return self._work(path, about)
        return Decision(
            WITHDRAW, kind, about, records=self._snapshot.catalog.record_keys([id_of(path)])
        )

    def _file(self, name: str) -> Decision | None:
        """A file, by its address or by its place in an item, as in `item/5e6f#file-2`."""
        view, url = self._view, link(name)
        if proxy := _PROXY.fullmatch(name):
            path = lookup.find(self._snapshot, proxy[1], "item")
            url = link(view.text(view.node(f"{path}#file-{int(proxy[2])}"), "ore:proxyFor"))
            if not url:
                raise WrongArgument(f"{path} has no file {proxy[2]}")
        if not url:
            return None
        mark = marks.of_file(url)
        if earlier := next((d for d in self._earlier if mark in d.withdrawal.marks), None):
            return earlier
        records = sorted(set(items_with(self._snapshot, files_with(self._snapshot, [mark]))))
        if not records:
            return None
        about = f"a file of {records[0][1]}: {url}"
        return Decision(WITHDRAW, "file", about, records=records, withdrawal=Withdrawal([mark]))

    def _work(self, path: str, about: str) -> Decision:
        """A work: its deposits, and the marks by which later ones are known."""
        catalog, rulings = self._snapshot.catalog, Rulings(self._decisions, self._writer.mapper)
        ids = sorted(source for source, _ in catalog.members_of(path))
        records, found = catalog.record_keys(ids), set[str]()
        for id, key in zip(ids, records, strict=True):
            if item := self._writer.item_in(catalog.record(id) or b""):
                found.update(marks.of_work(rulings.corrected(key, item)))
        details = Withdrawal(
            sorted(found), sorted(titled_like(self._snapshot, ids).difference(ids))
        )
        return Decision(WITHDRAW, "work", about, records=records, withdrawal=details)

    def _profile(self, path: str, about: str) -> Decision:
        """A person's profile, in every list that has it now, or later has their identifier."""
        view, node = self._view, self._view.node(path)
        ids = [PersonId("dai", value) for value in view.texts(node, "gs:dai")]
        ids += [PersonId("repec", value) for value in view.texts(node, "gs:repecShortId")]
        for iri in view.texts(node, "owl:sameAs"):
            with suppress(BadValue):
                ids += filter(None, [person_id(iri)])
        places = set(self._snapshot.catalog.members_of(path))
        found = set(map(marks.of_person_id, ids))
        for partner, file in gather_consortium(self._writer)[0].items():
            for entry in file.of_kind("scholar"):
                if (admin_file_id(partner), entry.id) in places:
                    found.update(marks.of_scholar(partner, entry))
        if not found:
            raise WrongArgument(
                f"{about} has no profile, and no identifier by which a later one could be known;"
                " to take the name down, withdraw or correct the items"
            )
        earlier = (d for d in self._earlier if found.issubset(d.withdrawal.marks))
        new = Decision(WITHDRAW, "author", about, withdrawal=Withdrawal(sorted(found)))
        return next(earlier, new)

    def _out_of_the_graph(self, name: str) -> Decision | None:
        """What was withdrawn before, or an item that only the archive has, like a deleted one."""
        path = name.removeprefix(self._view.base_url).removesuffix(".html")
        if earlier := next(
            (d for d in self._earlier if d.description.startswith(f"{path}: ")), None
        ):
            return earlier
        item_id = gather_consortium(self._writer)[1].item_id
        found: list[RecordKey] = [
            key
            for key in self._writer.archive.records.all_keys()
            if key[1] == name or item_id(*key) == path.removeprefix("item/")
        ]
        if len(found) > 1:
            paths = ", ".join(f"item/{item_id(*key)}" for key in found)
            raise WrongArgument(f"{name!r} may be any of {len(found)}; give one of {paths}")
        if not found:
            return None
        earlier_ones = (d for d in self._earlier if d.removes_items and found[0] in d.records)
        new = Decision(WITHDRAW, "item", f"item/{item_id(*found[0])}: {found[0][1]}", records=found)
        before = next(earlier_ones, None)
        return (
            new._replace(id=before.id, withdrawal=Withdrawal(purge=before.withdrawal.purge))
            if before
            else new
        )
