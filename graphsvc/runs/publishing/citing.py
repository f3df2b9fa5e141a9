"""Works out what each work in a draft cites, from the registries' lists and from its full texts."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence

from pyoxigraph import Quad

from graphsvc.derive.describing.citables import citable_of
from graphsvc.derive.describing.deposits import Deposit
from graphsvc.derive.describing.work_statements import IN_ITS_TEXT, Cited
from graphsvc.derive.describing.works import Work
from graphsvc.derive.linking.references import Citable, Matcher
from graphsvc.derive.registries.references import clues_to, work_meant_by
from graphsvc.model.iris import short_id
from graphsvc.model.registries import ListedReference, address_of
from graphsvc.model.statements import is_ours
from graphsvc.store.graph.view import View
from graphsvc.store.snapshot.draft import Draft

Withheld = Mapping[str, int | None]  # as `withheld_keys` gives them


class Citing:
    """It is told of each deposit that goes or comes, and then finds the works that this affects."""

    def __init__(self, draft: Draft) -> None:
        self._draft, self._catalog = draft, draft.catalog
        self._gone: dict[str, Citable] = {}  # by item; most come back as they were
        self._clues: set[int] = set()  # of the deposits that differ
        self._in_texts: dict[str, set[str]] = defaultdict(set)  # the works that each item cites
        self._withheld: Withheld = {}

    def remove(self, deposit: Deposit) -> None:
        self._gone[deposit.item] = citable = citable_of(deposit)
        self._catalog.citations.remove_deposit(deposit.item, citable)

    def add(self, deposits: Sequence[tuple[Deposit, list[int]]]) -> None:
        """Each deposit is given with its clues."""
        self._catalog.citations.add_deposits((c, d.item) for d, clues in deposits for c in clues)
        for deposit, clues in deposits if self._draft.is_patch else ():
            if self._gone.get(deposit.item) == citable_of(deposit):
                del self._gone[deposit.item]
            else:
                self._clues.update(clues)

    def mark_citing_works(self, withheld: Withheld) -> None:
        """Mark as changed each work whose references may now mean something else."""
        citations, before = self._catalog.citations, self._draft.reader.citations.withheld()
        citations.flush()
        self._withheld = withheld
        citations.set_withheld(self._withheld)
        if self._draft.is_patch:
            self._clues.update(
                clue for citable in self._gone.values() for clue in clues_to(citable)
            )
            self._clues.update(clue for _, clue in before.items() ^ self._withheld.items() if clue)
            self._catalog.works.touch(citations.works_referring_to(self._clues))
        changed = self._catalog.reference_lists.set_citations(self._match_texts())
        self._catalog.works.touch(work.id for work in self._draft.reader.works.of_items(changed))

    def cited_by(self, id: str, work: Work | None) -> Cited:
        """What a changed work cites now, which is stored too.

        Only one registry gives the outside works, or one would come as a DOI and as an OpenAlex ID.
        """
        found, has_outside = {}, False
        for added in reversed(work.additions) if work else ():
            assert work is not None
            item = next(d.item for d in work.deposits if added in d.additions)
            listed = self._draft.reader.citations.lists_of(item).get(added.id, [])
            nodes = self._nodes(listed if added.is_counted else []) - {f"work/{id}", ""}
            found[added.registry] = sorted(filter(is_ours, nodes) if has_outside else nodes)
            has_outside = has_outside or not all(map(is_ours, nodes))
        in_texts = (self._in_texts.get(d.item, ()) for d in (work.deposits if work else ()))
        found[IN_ITS_TEXT] = sorted({f"work/{other}" for own in in_texts for other in own})
        cited = {source: nodes for source, nodes in found.items() if nodes}
        if cited or self._draft.is_patch:
            self._catalog.citations.set_cited(id, cited)
        return cited

    def write_citations_of_items(self) -> None:
        """Call this last, as it reads the store."""
        view = View(self._draft.readable())
        wanted = {
            Quad(view.node(f"item/{item}"), view.term("cito:cites"), view.node(f"work/{work}"))
            for item, works in self._in_texts.items()
            for work in works
        }
        self._draft.graph.replace(set(view.quads(name="cito:cites")), wanted)

    def _nodes(self, listed: Iterable[ListedReference]) -> set[str]:
        """What these references mean. That is nothing for one without a key that fits no work."""
        listed = list(listed)
        filed = self._draft.reader.citations.deposits_with({c for r in listed for c in r.clues})
        nodes = set()
        for reference in listed:
            deposits = [one for clue in reference.clues if clue in filed for one in filed[clue]]
            if deposits and (work := work_meant_by(reference, deposits)):
                nodes.add(f"work/{work}")
            elif reference.key and not (
                self._withheld and short_id(reference.key) in self._withheld
            ):
                nodes.add(address_of(reference.key))
        return nodes

    def _match_texts(self) -> list[tuple[str, str]]:
        """Every publication matches all the texts' lists again, as any may cite any new work."""
        matcher, works = None, self._draft.reader.works
        for item, own_work, references in self._catalog.reference_lists:
            matcher = matcher or Matcher(
                citable_of(d) for work in works.all() for d in work.deposits
            )
            self._in_texts[item] = matcher.cited_in(references) - {own_work}
        return [(item, work) for item, cited in self._in_texts.items() for work in cited]
