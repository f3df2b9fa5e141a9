"""`graphsvc withdraw`: finds what the operator names, and makes the decision that takes it down."""

import re
from contextlib import suppress
from itertools import starmap

from graphsvc.archive import database
from graphsvc.archive.decisions import SPLIT, WITHDRAW, Decision, RecordKey, Withdrawal
from graphsvc.derive.consortium.partners import admin_file_id
from graphsvc.derive.curation import fingerprints
from graphsvc.derive.curation.inheritance import owners_in
from graphsvc.derive.curation.item_decisions import ItemDecisions
from graphsvc.derive.curation.profiles import Profiles
from graphsvc.derive.linking.members import AUTHOR
from graphsvc.derive.mapping.record_names import handle_in
from graphsvc.derive.mapping.values.base import BadValue
from graphsvc.derive.mapping.values.person_ids import person_id
from graphsvc.derive.mapping.values.url import link
from graphsvc.model.iris import id_of
from graphsvc.model.names import PersonId
from graphsvc.runs.deciding.naming import Finder
from graphsvc.runs.publishing.affected_items import files_with, items_with, titled_like
from graphsvc.runs.publishing.widening import Widening
from graphsvc.runs.writer import open_interim_writer
from graphsvc.settings import Settings
from graphsvc.store.graph import lookup
from graphsvc.store.snapshot.manifest import Manifest
from graphsvc.store.snapshot.snapshot import Snapshot
from graphsvc.store.snapshot.snapshots import Snapshots
from graphsvc.system.errors import WrongArgument
from graphsvc.system.progress import no_progress

_PROXY = re.compile(r"(.+)#file-([0-9]+)")


class WithdrawnAlready(WrongArgument):
    def __init__(self, name: str, decision: Decision) -> None:
        super().__init__(f"{name} is withdrawn already, by decision {decision.id}")
        self.decision = decision


def withdrawal(finder: Finder, name: str, reason: str, purge: bool) -> Decision:
    if not reason.strip():
        raise WrongArgument("give a reason; it stays in the log, and is never public")
    found = _TakeDowns(finder).find(name.strip())
    # A person may be purged again, as the list that was in force the first time is kept.
    if found.id and (not purge or (found.withdrawal.purge and not found.withdraws_person)):
        raise WithdrawnAlready(name, found)
    wanted = found.withdrawal._replace(purge=purge, is_erased=False)
    return found._replace(id=0, reason=" ".join(reason.split()), withdrawal=wanted)


def name_for_withdrawal(settings: Settings, name: str) -> str:
    """Say what withdrawing `name` would take down, so that the operator can confirm it."""
    database.require(settings.data)
    with open_interim_writer(settings, no_progress) as writer:
        snapshot = Snapshots(settings.data).current() or Snapshot(Manifest(writer.base_url))
        found = _TakeDowns(Finder(writer, snapshot)).find(name.strip())
    return found.description + (
        f" ({len(found.records)} records)" if len(found.records) > 1 else ""
    )


class _TakeDowns:
    """Gives the decision that withdraws something. It has a number if that is in force already."""

    def __init__(self, finder: Finder) -> None:
        self._finder, self._snapshot, self._view = finder, finder.snapshot, finder.view
        self._records, self._profiles = finder.writer.archive.records, Profiles(finder.partners)
        self._earlier = [d for d in reversed(finder.decisions) if d.action == WITHDRAW]

    def find(self, name: str) -> Decision:
        finder, found = self._finder, self._named(name)
        item_decisions = ItemDecisions(finder.decisions, finder.writer.mapper)
        parts = finder.consortium, self._profiles, finder.succession, item_decisions
        return Widening(finder.writer, *parts).widened(found)

    def _named(self, name: str) -> Decision:
        if file := self._file(name):
            return file
        try:
            path = self._finder.node(name, "item", "work", "author")
        except lookup.Unknown:
            if found := self._out_of_the_graph(name):
                return found
            raise lookup.Unknown(f"no item, work, author or file is known as {name!r}") from None
        kind, about = path.partition("/")[0], f"{path}: {lookup.label(self._snapshot, path)}"
        if kind == "author":
            return self._profile(path, about)
        # An earlier take-down of what is still in the graph was logged, and not yet published.
        if earlier := self._earlier_of(path):
            return earlier
        if kind == "work":
            return self._work(path, about)
        records = self._snapshot.catalog.items.record_keys([id_of(path)])
        return Decision(WITHDRAW, kind, about, records=records)

    def _earlier_of(self, path: str) -> Decision | None:
        return next((d for d in self._earlier if d.description.startswith(f"{path}: ")), None)

    def _file(self, name: str) -> Decision | None:
        """A file, by its address or by its place in an item, as in `item/5e6f#file-2`."""
        view, url = self._view, link(name)
        if proxy := _PROXY.fullmatch(name):
            path = self._finder.items(proxy[1])[0]
            url = link(view.text(view.node(f"{path}#file-{int(proxy[2])}"), "ore:proxyFor"))
            if not url:
                raise WrongArgument(f"{path} has no file {proxy[2]}")
        if not url:
            return None
        mark = fingerprints.of_file(url)
        if earlier := next((d for d in self._earlier if mark in d.withdrawal.marks), None):
            return earlier
        records = sorted(set(items_with(self._snapshot, files_with(self._snapshot, [mark]))))
        if not records:
            return None
        about = f"a file of {records[0][1]}: {url}"
        return Decision(WITHDRAW, "file", about, records=records, withdrawal=Withdrawal([mark]))

    def _work(self, path: str, about: str) -> Decision:
        """A work: its deposits, and the other works that are not to be taken for later ones."""
        ids = {owner for owner, _ in self._snapshot.catalog.members_of(path)}
        records = self._snapshot.catalog.items.record_keys(sorted(ids))
        alike = starmap(self._finder.consortium.item_id, self._records.names.titled_like(records))
        spared = titled_like(self._snapshot, ids)
        spared.update(id for id in alike if self._snapshot.catalog.items.version_of(id))
        for split in (d for d in self._finder.decisions if (d.action, d.kind) == (SPLIT, "work")):
            if ids & owners_in(split):
                spared |= owners_in(split)
        details = Withdrawal(spared=sorted(spared - ids))
        return Decision(WITHDRAW, "work", about, records=records, withdrawal=details)

    def _profile(self, path: str, about: str) -> Decision:
        """A person's profile, in every list that has it now or later."""
        view, node = self._view, self._view.node(path)
        ids = [PersonId("dai", value) for value in view.texts(node, "gs:dai")]
        ids += [PersonId("repec", value) for value in view.texts(node, "gs:repecShortId")]
        for iri in view.texts(node, "owl:sameAs"):
            with suppress(BadValue):
                ids += filter(None, [person_id(iri)])
        places = set(self._snapshot.catalog.members_of(path))
        own = (p for p in self._profiles.all if (admin_file_id(p.partner), p.entry.id) in places)
        found = {*map(fingerprints.of_person_id, ids), *self._profiles.marks_of(own)}
        with self._snapshot.linking_tables() as (members, _):
            named = [m for owner, _ in places for m in members.of_owner(AUTHOR, owner)]
        found.update(
            fingerprints.of_mailbox(e) for m in named if m[:2] in places for e in m.facts.emails
        )
        if not found:
            if before := self._earlier_of(path):
                return before
            raise WrongArgument(
                f"{about} has no profile, and no identifier by which a later one could be known;"
                " to take the name down, withdraw or correct the items"
            )
        earlier = (d for d in self._earlier if found.issubset(d.withdrawal.marks))
        new = Decision(
            WITHDRAW, "author", about, withdrawal=Withdrawal(sorted(found), hides_page=True)
        )
        return next((d for d in earlier if d.withdrawal.hides_page), new)

    def _out_of_the_graph(self, name: str) -> Decision | None:
        """What was withdrawn before, or an item that only the archive has, like a deleted one."""
        path = name.removeprefix(self._view.base_url).removesuffix(".html")
        people = (
            d for d in self._earlier if d.withdraws_person and d.description.endswith(f": {name}")
        )
        if earlier := self._earlier_of(path) or next(people, None):
            return earlier
        item_id = self._finder.consortium.item_id
        found: list[RecordKey] = [
            key
            for key in self._records.all_keys()
            if key[1] == name or item_id(*key) == path.removeprefix("item/")
        ] or self._records.names.with_handle(handle_in(name))
        if not self._finder.are_one_record(found):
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
