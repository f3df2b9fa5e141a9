"""Gives each affiliation its organisations: by a decision, by a stated identifier, or by matching.

What the matcher finds is kept in the catalog, so a run without a new text does not load ROR.
"""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from functools import cache, cached_property

from msgspec import msgpack
from msgspec.structs import replace

from graphsvc.archive.decisions import AFFILIATE, Decision
from graphsvc.derive.affiliations import stated
from graphsvc.derive.affiliations.matcher import Matcher
from graphsvc.derive.consortium.placement import Consortium
from graphsvc.derive.mapping.admin import AdminFile
from graphsvc.derive.mapping.values.text import folded
from graphsvc.fetch.sources.kind import Partners
from graphsvc.model.countries import country_name
from graphsvc.model.iris import mint
from graphsvc.model.organisations import ROR, Affiliate, Match, Organisation
from graphsvc.runs.writer import Writer
from graphsvc.store.catalog.affiliations import AffiliationRow, Affiliations, AffiliationsReader
from graphsvc.system.errors import Damaged

_NONE = msgpack.encode(Match())
_MOST_NODES = 50  # of one organisation, with its parents and successors


class Affiliator:
    """`known` is of an earlier snapshot that was made with the same rules."""

    def __init__(
        self,
        writer: Writer,
        partners: Partners,
        consortium: Consortium,
        decisions: Sequence[Decision],
        known: AffiliationsReader | None,
    ) -> None:
        self._ror, self._weights = writer.archive.ror, writer.mapper.matching.organisations
        self._known, self._registered = known, cache(self._ror.get)
        self.dump = dump.digest if (dump := self._ror.dump()) else ""
        self._settled = {key_in(d): d for d in decisions if d.action == AFFILIATE}
        self._rows: dict[str, AffiliationRow] = {}
        self._unsaved: set[str] = set()
        self._matched = writer.matched
        self._match_of = cache(self._packed_match)
        self._names_of_partners: list[str] = []
        joined = {key: consortium.institution_of(key) for key in (*partners, *consortium.joined)}
        self._institutions = {
            mint("institution", k): mint("institution", v) for k, v in joined.items()
        }
        self.partners = {  # the path of each, by its ROR ID
            id: mint("institution", consortium.institution_of(key))
            for key, file in sorted(partners.items(), key=lambda p: bool(_ror_ids(p[1])))
            for id in _ror_ids(file) or self._called_like(file)
        }

    @property
    def inputs(self) -> object:
        """All that the matches depend on, besides the texts and the decisions."""
        decided = (id for d in self._settled.values() for id, _ in d.sides[1])
        return (
            self.dump,
            sorted(self.partners.items()),
            sorted({self._institutions.get(id, id) for id in decided if not id.startswith(ROR)}),
        )

    def match(self, text: str) -> bytes:
        """A packed `Match`."""
        if text not in self._rows:
            self._rows[text] = self._row(text)
            self._unsaved.add(text)
        return self._rows[text].match

    def changed(self, decided: Sequence[Decision], has_registry_changed: bool) -> set[str]:
        """The ids of the items in the earlier snapshot whose organisations are no longer right."""
        assert self._known is not None
        keys = [key_in(decision) for decision in decided if decision.action == AFFILIATE]
        rows = self._known.in_use() if has_registry_changed else self._known.with_keys(keys)
        return self._known.items_with([r.text for r in rows if self.match(r.text) != r.match])

    def save(self, catalog: Affiliations, item: str, texts: Sequence[str]) -> None:
        catalog.put(self._rows[text] for text in texts if text in self._unsaved)
        self._unsaved.difference_update(texts)
        catalog.add(item, texts)

    def finish(self, catalog: Affiliations) -> None:
        """Save the rest, and free the matcher's memory."""
        catalog.put(self._rows[text] for text in sorted(self._unsaved))
        catalog.put(
            AffiliationRow(text, "", self._found_in(text), self.dump, _NONE, True)
            for text in self._names_of_partners
        )
        vars(self).pop("_matcher", None)

    def applied(self, catalog: AffiliationsReader) -> set[int]:
        """The decisions on an affiliation that some item has, unless their partner has left."""
        found = ((self._settled[row.key], row) for row in catalog.with_keys(self._settled))
        return {d.id for d, row in found if row.match != _NONE or not d.sides[1]}

    def _row(self, text: str) -> AffiliationRow:
        key, identifiers = stated.key_of(text), stated.identifiers_in(text)
        ids = [id for id in identifiers if id.startswith(ROR)]
        ids = ids or [id for doi in identifiers for id in self._ror.of_funder(doi)]
        found = dump = ""
        if decision := self._settled.get(key):
            ids = [id for id, _ in decision.sides[1]]
        elif self.dump and not ids:
            found, dump = self._found_in(text), self.dump
            ids = found.split()
        name = "" if all(map(self._registered, ids)) else stated.name_in(text)
        match = self._match_of(tuple(ids), name)
        return AffiliationRow(text, key, found, dump, match, match == _NONE and not decision)

    def _found_in(self, text: str) -> str:
        with suppress(Damaged):
            if (row := self._known and self._known.get(text)) and row.dump == self.dump:
                return row.found
        if (key := (self.dump, text)) not in self._matched:
            self._matched[key] = " ".join(self._matcher.match(stated.name_in(text)))
        return self._matched[key]

    @cached_property
    def _matcher(self) -> Matcher:
        return Matcher(self._ror.all(), self._weights)

    def _called_like(self, partner: AdminFile) -> list[str]:
        """The organisation that has a partner's very name, in its country if that is known."""
        if not self.dump:
            return []
        about = partner.institution.values.statements
        countries = [str(code) for name, code in about if name == "gs:country" and code]
        # The line break keeps this text apart from any affiliation.
        text = ", ".join([partner.name, *map(country_name, countries), "\n"])
        self._names_of_partners.append(text)
        return [
            one.id
            for one in filter(None, map(self._registered, self._found_in(text).split()))
            if _plain(partner.name) in map(_plain, (one.name, *one.other_names))
            and (one.country in countries or not countries)
        ]

    def _packed_match(self, ids: tuple[str, ...], name: str) -> bytes:
        """`ids` are ROR IDs, or paths of institutions. `name` is for those that the dump lacks."""
        paths = {self._institutions[path] for path in ids if path in self._institutions}
        own = [self._in_force(id, name) for id in ids if id.startswith(ROR)]
        nodes = {node.path: node for one in own for node in self._lineage(one)}
        named = paths.union(self._path(one.id) for one in own)
        return msgpack.encode(Match(tuple(sorted(named)), tuple(nodes[n] for n in sorted(nodes))))

    def _in_force(self, id: str, name: str) -> Organisation:
        """An organisation that ROR has withdrawn, as a duplicate, gives way to its successor."""
        one = self._registered(id) or Organisation(id, name)
        is_replaced = one.status == "withdrawn" and len(one.successors) == 1
        return (is_replaced and self._registered(one.successors[0])) or one

    def _lineage(self, first: Organisation) -> Iterator[Affiliate]:
        found = [first]
        for one in found:
            above = filter(None, map(self._registered, one.parents + one.successors))
            found += [other for other in above if other not in found][: _MOST_NODES - len(found)]
        ids = {one.id for one in found}

        def paths(others: Iterable[str]) -> tuple[str, ...]:
            return tuple(self._path(id) for id in others if id in ids)

        for one in found:
            shown = replace(one, other_names=(), acronyms=(), city="")
            shown = replace(shown, parents=paths(one.parents), successors=paths(one.successors))
            yield Affiliate(self._path(one.id), shown, bool(self._registered(one.id)))

    def _path(self, id: str) -> str:
        return self.partners.get(id) or mint("organisation", id)


def key_in(decision: Decision) -> str:
    return stated.key_of(decision.sides[0][0][0])


def _plain(name: str) -> str:
    return folded(name).removeprefix("the ")


def _ror_ids(partner: AdminFile) -> list[str]:
    about = partner.institution.values.statements
    return [str(id) for name, id in about if name == "owl:sameAs" and str(id).startswith(ROR)]
