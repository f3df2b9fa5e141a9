"""What matching knows of an item as a deposit of a work, and the keys that it is filed under."""

import re
from typing import NamedTuple

from graphsvc.derive.linking.clusters import Member
from graphsvc.derive.linking.mentions import is_author
from graphsvc.derive.linking.name_forms import Form, form_of
from graphsvc.derive.linking.titles import Heading, heading, letters
from graphsvc.derive.mapping.values.text import folded
from graphsvc.model.item import Item

EARLY, PUBLISHED = "a working paper or a preprint", "published"
THESIS, MATERIAL = "a thesis", "data, software, a picture or a recording"
BOOK, REPORT, REVIEW = "a book", "a report", "a review of a book"
_HOSTS = dict.fromkeys(("article", "review"), "journal") | dict.fromkeys(
    ("conferencePaper", "conferenceObject", "bookPart"), "book"
)
_STAGES = {"workingPaper": EARLY, "preprint": EARLY} | dict.fromkeys(_HOSTS, PUBLISHED)
_STAGES |= dict.fromkeys(("dataset", "software", "stillImage", "movingImage", "sound"), MATERIAL)
_STAGES |= {"book": BOOK, "conferenceProceedings": BOOK, "report": REPORT, "bookReview": REVIEW}
_OF_A_MEETING = frozenset({"conference", "workshop", "symposium"})
_PERSISTENT_ID = re.compile(r"urn:nbn:|arxiv[:.]|info:pmid/|pmid:|repec:", re.I)
_NOT_OF_ONE_WORK = "", "issn", "arxiv"  # an article's record may give the number of its preprint
_OF_A_VERSION = re.compile(r"(?:[./]v|\.)\d{1,2}$")  # as in 10.6084/m9.figshare.123.v2
_NUMBER = re.compile(r"0*(\d+)")
_MOST_AUTHORS, _MOST_TRANSLATIONS = 50, 3
_END, _DISTINCTIVE = 12, 24  # letters of a title


class WorkFeatures(NamedTuple):
    titles: tuple[tuple[str, str], ...]  # each a `Heading`: the title, then its translations
    authors: tuple[Form, ...]  # or else its editors
    year: int  # 0 if unknown
    shared: tuple[str, ...]  # identifiers that another deposit may have too
    venue: str
    volume: str
    issue: str
    first_page: str
    stage: str  # EARLY, PUBLISHED, or another of the names above; empty for any other type
    host: str  # "journal", or "book" as for proceedings, by its type; empty if that does not tell
    named: str  # the same, by its venue's name
    number: str = ""  # in its series
    versions: tuple[str, ...] = ()  # the identifiers of its other versions, or of them all
    uncorrected: tuple["WorkFeatures", ...] = ()  # what its record says, if that was corrected
    answers: tuple[tuple[str, int], ...] = ()  # the registries', each with its `Addition.rank`

    @property
    def title(self) -> Heading:
        return Heading(*self.titles[0])


def of_item(owner: str, item: Item, uncorrected: Item | None = None) -> Member[WorkFeatures]:
    """An identifier that the operator has taken off an item is no evidence in either form."""
    facts = _features(item)
    if uncorrected and uncorrected is not item:
        recorded = _features(uncorrected)._replace(shared=facts.shared)
        facts = facts._replace(uncorrected=(recorded,)) if recorded != facts else facts
    dois = tuple(("doi", doi) for doi in item.dois)
    return Member(owner, "", dois, facts)


def stage_of(item: Item) -> str:
    return THESIS if item.genre.rdf_class == "bibo:Thesis" else _STAGES.get(item.genre.key, "")


def _features(item: Item) -> WorkFeatures:
    writers = [s for s in item.signatures if is_author(s)] or item.signatures[:10]
    stated = {name: value for name, value in item.statements if value and name.startswith("bibo:")}
    shared = [f"{i.scheme} {i.value}" for i in item.identifiers if i.scheme not in _NOT_OF_ONE_WORK]
    shared += [id.given.lower() for id in item.identifiers if _PERSISTENT_ID.match(id.given)]
    title, others = item.title.text, item.alternatives
    translations = [text for text in others if text.language != title.language]
    volume, issue, page = (stated.get(f"bibo:{n}", "") for n in ("volume", "issue", "pageStart"))
    venue = next((folded(venue.title.value) for venue in item.venues if venue.title), "")
    return WorkFeatures(
        tuple(heading(text.value)[:] for text in (title, *translations[:_MOST_TRANSLATIONS])),
        tuple(form_of(signature.name) for signature in writers[:_MOST_AUTHORS]),
        int(item.issued.value[:4]) if item.issued else 0,
        tuple(sorted(set(shared))),
        venue,
        plain_number(str(volume)),
        plain_number(str(issue)),
        plain_number(str(page)),
        stage_of(item),
        _HOSTS.get(item.genre.key, ""),
        _host_named(venue),
        _series_number(str(stated.get("bibo:number", ""))),
        _versions(item),
    )


def _series_number(stated: str) -> str:
    """One form for "No. 09-08", "2009/8" and "WP 2009-008"."""
    return " ".join(_NUMBER.findall(re.sub(r"\b(?:19|20)(?=\d\d\D+\d)", "", stated)))


def _versions(item: Item) -> tuple[str, ...]:
    """A DOI's ending may also be a volume's number, so it counts only under one title."""
    found = [f"doi {doi}" for doi in item.other_versions]
    for doi in item.dois:
        if (ending := _OF_A_VERSION.search(doi)) and (
            "v" in ending[0] or stage_of(item) == MATERIAL
        ):
            found.append(f"{doi[: ending.start()]} {heading(item.title.text.value).main}")
    return tuple(sorted(set(found)))


def _host_named(venue: str) -> str:
    words = venue.split()
    if "journal" in words:
        return "journal"
    return "" if _OF_A_MEETING.isdisjoint(words) else "book"


def plain_number(stated: str) -> str:
    """The number in "Vol. 07", "S12", "e1234" or "3 Suppl 1"; else the words themselves."""
    found = _NUMBER.search(stated)
    return found[1] if found else folded(stated)


def keys_of(member: Member[WorkFeatures]) -> list[str]:
    """Only items that share a key are compared. No single fault in a record spoils them all."""
    return sorted(
        {key for form in (member.facts, *member.facts.uncorrected) for key in _keys(form)}
    )


def _keys(facts: WorkFeatures) -> set[str]:
    families = [form[0] for form in facts.authors]
    leading = {*families[:1], *sorted(families)[:1]}
    keys = set(facts.shared)
    for whole, main in facts.titles:
        ends = {letters(main)[:_END], letters(whole)[-_END:]}
        keys.update(f"{family} {end}" for family in leading for end in ends)
        if len(letters(whole)) >= _DISTINCTIVE or not families or facts.first_page:
            keys.add(letters(whole)[: 2 * _DISTINCTIVE - 12])
    if facts.volume and facts.first_page:
        keys.add(f"{facts.year} {facts.volume} {facts.first_page}")
    return keys - {""}
