"""Where an item belongs, by what is known of the partners and their repositories."""

from collections import defaultdict
from collections.abc import Container, Iterable, Mapping, Sequence
from typing import NamedTuple, Protocol

from graphsvc.archive.institutions import KnownInstitution
from graphsvc.archive.moves import Moves
from graphsvc.archive.publication_lists import ENTRY
from graphsvc.derive.consortium.partners import cris_id
from graphsvc.derive.mapping.admin import AdminFile, Entry
from graphsvc.derive.mapping.genres import narrowed
from graphsvc.model.iris import short_id
from graphsvc.model.item import Item, Signature
from graphsvc.model.values import Term


class Declaration(NamedTuple):
    """One partner's entry for a repository."""

    partner: str
    sets: list[str]
    series: list[tuple[str, str, list[str]]]  # each handle, its name, and the sets that feed it


class RepositoryFacts(NamedTuple):
    """What is known of a repository from its responses and from the operator."""

    base_url: str = ""
    name: str = ""
    terms: tuple[str, ...] = ()
    default_access: Term | None = None
    genres_of_sets: Mapping[str, Term] = {}
    former_key: str = ""  # an earlier key, if any, from which its IRIs are built


class Placement(NamedTuple):
    """The keys of an item's partners, and the handles of the series that its sets feed."""

    partners: list[str]
    series: list[str]
    series_names: Sequence[str] = ()


class ItemRule(Protocol):
    """Adjusts the items of one kind of source, using data from outside their records."""

    def adapt(self, repository: str, identifier: str, item: Item) -> Item | None:
        """The item as it goes into the graph, or None to leave it out."""

    def inputs(self, repository: str) -> object:
        """All that `adapt` depends on for a repository. Its items are redone when this changes."""

    def repository_names(self) -> Mapping[str, str]:
        """The repository names that this rule knows, by repository key."""


class Consortium:
    """Assigns items to partners. `partners` maps each to an Admin file, real or generated.

    `joined` maps the key of each institution that has become part of another to that other's.
    It keeps only what items need of those files, and so can be sent to a helper process.
    """

    def __init__(
        self,
        partners: Mapping[str, AdminFile],
        facts: Mapping[str, RepositoryFacts],
        rules: Sequence[ItemRule],
        moves: Moves,
        joined: Mapping[str, str],
        known_institutions: Sequence[KnownInstitution],
    ) -> None:
        self.known_institutions = known_institutions
        self._facts, self._rules, self.moves, self.joined = facts, rules, moves, joined
        self._declared: dict[str, list[Declaration]] = defaultdict(list)
        for partner, file in partners.items():
            for entry in file.of_kind("repository"):
                if entry.repository_key:
                    declaration = Declaration(
                        self.institution_of(partner),
                        entry.values.all("sets"),
                        _series_fed_by(file, entry),
                    )
                    self._declared[moves.repository(entry.repository_key)].append(declaration)
        self._on_host: dict[str, list[str]] = defaultdict(list)
        for key in self._declared:
            self._on_host[key.partition("/")[0].partition(":")[0]].append(key)

    def facts(self, repository: str) -> RepositoryFacts:
        return self._facts.get(repository) or RepositoryFacts()

    def institution_of(self, partner: str) -> str:
        return self.joined.get(partner, partner)

    def former_institutions(self, partners: Container[str]) -> list[str]:
        """The keys of the institutions that have become part of these."""
        return [former for former, partner in self.joined.items() if partner in partners]

    def iri_key(self, repository: str) -> str:
        """The key that the IRIs of a repository and its items are made of."""
        return self.facts(repository).former_key or repository

    def item_id(self, repository: str, identifier: str) -> str:
        return short_id(f"{self.iri_key(repository)} {identifier}")

    def inputs(self, repository: str) -> object:
        """All that the items of a repository depend on, besides their records."""
        of_rules = [rule.inputs(repository) for rule in self._rules]
        declared = self.declarations(repository)
        former = self.former_institutions({declaration.partner for declaration in declared})
        return declared, former, self.facts(repository), of_rules

    def adapt(self, repository: str, identifier: str, item: Item) -> Item | None:
        """The item as it goes into the graph, or None if it is left out."""
        for rule in self._rules:
            if (adapted := rule.adapt(repository, identifier, item)) is None:
                return None
            item = adapted
        if genres := self.facts(repository).genres_of_sets:
            item = item._replace(genre=narrowed(item.genre, map(genres.get, item.sets)))
        if any(id.scheme == "cris" for signature in item.signatures for id in signature.ids):
            item = item._replace(signatures=[_in_its_cris(s, repository) for s in item.signatures])
        if (default := self.facts(repository).default_access) and not identifier.startswith(ENTRY):
            files = [file._replace(access=file.access or default) for file in item.files]
            item = item._replace(access=item.access or default, files=files)
        return item

    def declarations(self, repository: str) -> list[Declaration]:
        """The partners' entries for a repository.

        Records that came without a base URL are filed under a host name. They are taken to be
        from the repository declared on that host, if there is just one.
        """
        if not self.facts(repository).base_url and len(self._on_host.get(repository, ())) == 1:
            repository = self._on_host[repository][0]
        return self._declared.get(repository, [])

    def place(self, repository: str, sets: Iterable[str]) -> Placement:
        """An item's partners and series. In a shared repository, its sets decide whose it is."""
        declared = self.declarations(repository)
        within = with_supersets(sets)
        partners = {d.partner for d in declared}
        if len(partners) > 1:
            partners = {d.partner for d in declared if not d.sets or within.intersection(d.sets)}
        fed = (series for declaration in declared for series in declaration.series)
        names = {handle: name for handle, name, feeding in fed if within.intersection(feeding)}
        return Placement(sorted(partners), sorted(names), sorted(filter(None, names.values())))


def with_supersets(sets: Iterable[str]) -> set[str]:
    """The sets and all those above them: whatever is in `a:b` is in `a` too."""
    paths = (spec.split(":")[:20] for spec in sets)
    return {":".join(path[:length]) for path in paths for length in range(1, len(path) + 1)}


def _in_its_cris(signature: Signature, repository: str) -> Signature:
    ids = [cris_id(repository, id.value) if id.scheme == "cris" else id for id in signature.ids]
    return signature._replace(ids=ids)


def _series_fed_by(file: AdminFile, repository: Entry) -> list[tuple[str, str, list[str]]]:
    listed = {reference.first("id") for reference in repository.values.all("series")}
    fed = (series for series in file.of_kind("series") if series.id in listed)
    return [(s.id, s.template.get("name", ""), s.values.all("sets")) for s in fed]
