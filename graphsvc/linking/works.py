"""Which items are one publication."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from rapidfuzz.distance import OSA

from graphsvc.archive.decisions import Decision
from graphsvc.linking.clusters import Assignment, Cluster, Clusters, Member, MergeSuggestion
from graphsvc.linking.mentions import is_author
from graphsvc.linking.name_forms import form_of
from graphsvc.mapping.item import Item
from graphsvc.mapping.values.text import folded

_SHORT_TITLE = 4  # words; "Introduction" and "Book review" have fewer
_NEIGHBOURS = 30  # an item is compared with this many under each key, in title order
_SUBTITLE = re.compile(r"\s*(?:[:?!]|\.\s|\s[-–—]\s)")
_NUMBERING = re.compile(
    r"\b(?:\d+|[ivx]+|one|two|three|four|first|second|third|(?<=part )\w|(?<=deel )\w"
    r"|errat\w+|corri\w+|correction|reply|response|comments?|rejoinder|addendum|supplement\w*|review)\b"
)
_ROMAN = {
    "i": "1",
    "ii": "2",
    "iii": "3",
    "iv": "4",
    "v": "5",
    "one": "1",
    "two": "2",
    "three": "3",
}
_PERSISTENT_ID = re.compile(r"urn:nbn:|arxiv[:.]|info:pmid/|pmid:|repec:", re.I)


class WorkFacts(NamedTuple):
    title: str  # folded
    main: str  # the same without its subtitle
    families: tuple[str, ...]  # of its authors, or else of its editors
    year: int  # 0 if unknown
    shared: tuple[str, ...]  # identifiers that another deposit may have too
    venue: str
    place: tuple[str, ...]  # volume, issue and first page
    is_thesis: bool


def of_item(source: str, item: Item) -> Member[WorkFacts]:
    writers = [s for s in item.signatures if is_author(s)] or item.signatures[:10]
    stated = {name: str(value) for name, value in item.statements if name.startswith("bibo:")}
    dois = tuple(("doi", id.value) for id in item.identifiers if id.scheme == "doi")
    shared = [f"{i.scheme} {i.value}" for i in item.identifiers if i.scheme not in ("", "issn")]
    shared += [id.given.lower() for id in item.identifiers if _PERSISTENT_ID.match(id.given)]
    title, text = item.title.sort_key, item.title.text.value
    subtitle = folded("".join(_SUBTITLE.split(text, maxsplit=1)[1:]))
    facts = WorkFacts(
        title,
        title.removesuffix(subtitle).strip() or title,
        tuple(form_of(signature.name)[0] for signature in writers[:50]),
        item.year or 0,
        tuple(sorted(set(shared))),
        next((folded(venue.title.value) for venue in item.venues if venue.title), ""),
        tuple(stated.get(f"bibo:{name}", "").lower() for name in ("volume", "issue", "pageStart")),
        item.genre.rdf_class == "bibo:Thesis",
    )
    return Member(source, "", dois, facts)


def keys_of(member: Member[WorkFacts]) -> list[str]:
    """Blocking keys. They use both ends of the title, so a typo or subtitle hides no match."""
    facts = member.facts
    whole = facts.title.replace(" ", "")
    ends = {facts.main.replace(" ", "")[:12], whole[-12:]}
    families = {*facts.families[:1], *sorted(facts.families)[:1]}
    return [*facts.shared, *sorted(f"{family} {end}" for family in families for end in ends)]


def assign(members: Sequence[Member[WorkFacts]], decisions: Sequence[Decision]) -> list[Assignment]:
    """Give each item its work's id: the lowest item id. `detail` repeats it for merged works."""
    if len(members) == 1:
        return [Assignment(members[0].source)]
    clusters = _clustered(members, decisions)
    first = {cluster: min(cluster.sources) for cluster in clusters}
    roots = [leaf.root() for leaf in clusters.leaves]
    return [Assignment(first[root], first[root] * (len(root.members) > 1)) for root in roots]


def suggest_merges(
    members: Sequence[Member[WorkFacts]], decisions: Sequence[Decision]
) -> Iterator[MergeSuggestion]:
    clusters = _clustered(members, decisions)
    for one, other in _candidates(clusters):
        ours, theirs = members[one].facts, members[other].facts
        a, b = clusters.leaves[one].root(), clusters.leaves[other].root()
        if (
            a is not b
            and not a.is_split_from(b)
            and _titles_agree(ours, theirs)
            and _authors_agree(ours, theirs)
        ):
            against = "different DOIs" if a.has_other_ids(b) else _objection(ours, theirs)
            evidence = (
                f"the same title and authors, but {against or 'other deposits of them differ'}"
            )
            yield MergeSuggestion(
                min(a.sources), min(b.sources), min(len(ours.title.split()), 8), evidence
            )


def _clustered(
    members: Sequence[Member[WorkFacts]], decisions: Sequence[Decision]
) -> Clusters[WorkFacts]:
    clusters = Clusters(members)
    clusters.apply_decisions(decisions)
    by_title = []
    for one, other in _candidates(clusters):
        ours, theirs = members[one].facts, members[other].facts
        share_an_id = not set(ours.shared).isdisjoint(theirs.shared)
        if not (_titles_agree(ours, theirs) or (share_an_id and _is_retyped(ours, theirs))):
            continue
        if share_an_id:
            # Chapters may share their book's DOI or ISBN, and may even all be called "Comment".
            if not _is_short(ours, theirs) or (
                _may_share_authors(ours, theirs) and not _differ_in_place(ours, theirs)
            ):
                clusters.join(clusters.leaves[one], clusters.leaves[other])
        elif _authors_agree(ours, theirs):
            by_title.append((abs(ours.year - theirs.year), one, other))
    for _, one, other in sorted(by_title):
        a, b = clusters.leaves[one].root(), clusters.leaves[other].root()
        if a is not b and not _any_objection(a, b):
            clusters.join(a, b)
    return clusters


def _candidates(clusters: Clusters[WorkFacts]) -> list[tuple[int, int]]:
    under: dict[str, list[int]] = defaultdict(list)
    for index, member in enumerate(clusters.members):
        for key in keys_of(member):
            under[key].append(index)
    pairs: set[tuple[int, int]] = set()
    for found in under.values():
        found.sort(
            key=lambda i: (clusters.members[i].facts.title, clusters.members[i].facts.year, i)
        )
        for at, one in enumerate(found):
            pairs.update((min(one, o), max(one, o)) for o in found[at + 1 : at + 1 + _NEIGHBOURS])
    return sorted(pairs)


def _titles_agree(one: WorkFacts, other: WorkFacts) -> bool:
    ours, theirs = one.title.replace(" ", ""), other.title.replace(" ", "")
    if ours == theirs:
        return bool(ours)
    if _numbering(one.title) != _numbering(other.title):
        return False
    if one.main == other.title or other.main == one.title:
        return len(min(one.title, other.title, key=len).split()) >= _SHORT_TITLE
    words = one.title.split(), other.title.split()
    if len(words[0]) != len(words[1]) or len(words[0]) < _SHORT_TITLE:
        return False
    # Allow a typo, or "labor" for "labour"; but not "micro" for "macro", or another country.
    differing = [
        (a, b) for a, b in zip(*words, strict=True) if _ROMAN.get(a, a) != _ROMAN.get(b, b)
    ]
    return len(differing) <= 2 and all(
        min(len(a), len(b)) >= 5 and a[:2] == b[:2] and OSA.distance(a, b, score_cutoff=1) == 1
        for a, b in differing
    )


def _is_retyped(one: WorkFacts, other: WorkFacts) -> bool:
    """Whether two long titles differ by a few letters, such as "workspace" for "workplace"."""
    return (
        one.title.count(" ") >= 2 * _SHORT_TITLE
        and OSA.distance(one.title, other.title, score_cutoff=3) <= 3
        and _numbering(one.title) == _numbering(other.title)
        and set(one.families) == set(other.families)
        and not _differ_in_place(one, other)
    )


def _numbering(title: str) -> list[str]:
    return [_ROMAN.get(word, word) for word in _NUMBERING.findall(title)]


def _is_short(one: WorkFacts, other: WorkFacts) -> bool:
    return (
        min(one.title.count(" "), other.title.count(" ")) + 1 < _SHORT_TITLE and one.title.isascii()
    )


def _authors_agree(one: WorkFacts, other: WorkFacts) -> bool:
    """Whether two thirds of the shorter list match: a library may list only some authors."""
    ours, theirs = set(one.families), set(other.families)
    return len(ours & theirs) * 3 >= min(len(ours), len(theirs)) * 2 > 0


def _may_share_authors(one: WorkFacts, other: WorkFacts) -> bool:
    return not one.families or not other.families or _authors_agree(one, other)


def _differ_in_place(one: WorkFacts, other: WorkFacts) -> bool:
    return any(a and b and a != b for a, b in zip(one.place, other.place, strict=True))


def _objection(one: WorkFacts, other: WorkFacts) -> str:
    """Why two items with the same title and authors are different publications; else ""."""
    if one.year and other.year and abs(one.year - other.year) > (not _is_short(one, other)):
        return f"from {min(one.year, other.year)} and {max(one.year, other.year)}"
    if one.is_thesis != other.is_thesis:
        return "only one is a thesis"
    if one.place[2] and other.place[2] and _differ_in_place(one, other):
        return "different pages"
    if _is_short(one, other) and (
        _differ_in_place(one, other) or len({one.venue, other.venue} - {""}) > 1
    ):
        return "a short title in different places"
    return ""


def _any_objection(one: Cluster[WorkFacts], other: Cluster[WorkFacts]) -> bool:
    pairs = ((a.facts, b.facts) for a in one.members[:10] for b in other.members[:10])
    return any(_objection(*pair) for pair in pairs)
