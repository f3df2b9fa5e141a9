"""An item's type, from its record's own words and from whatever else in the record hints at it."""

import re

from graphsvc.derive.mapping.genres import THESIS, Genres, is_vague, most_specific, narrowed
from graphsvc.derive.mapping.reader import Values
from graphsvc.derive.mapping.values.citations import JOURNAL, SERIES
from graphsvc.derive.mapping.values.words import any_of
from graphsvc.derive.mapping.venues import References
from graphsvc.model.item import Venue
from graphsvc.model.values import Term

_THESIS_NOTE = re.compile(rf"(?:\S+ )?{any_of('theses')}\b", re.I)
_AROUND_THESIS = re.compile(rf"(?<!\S)(?:\S+ ){{0,2}}{any_of('theses')}\b(?: \(.{{1,12}}\))?", re.I)
_PROCEEDINGS = re.compile(r"\bconf(?:\b|erence)|symp(?:\b|osi)|workshop|congres", re.I)
_KINDS_IN_A_CITATION = (THESIS, "bibo:Report", "gs:WorkingPaper")
_BELOW_A_DOCTORATE = ("masterThesis", "bachelorThesis")
_LONGEST_NOTE = 300  # characters; a longer text is an abstract


def _is_specific(genre: Term) -> bool:
    """Whether a genre is so specific that no other field of the record could narrow it down."""
    return genre.rank > 1 and genre.key != "studentThesis"


def stated_genre(values: Values, references: References, genres: Genres) -> Term:
    """The genre that the record states, narrowed by its degree, notes or citation.

    EPrints calls a report a monograph, and says which kind it is in the citation.
    """
    genre = most_specific(values.all("genre")) or genres["unstated"]
    if genre.key == "doctoralThesis":  # many call any thesis a dissertation
        levels = [*values.all("genre"), *map(genres.of_degree, values.all("degrees")[:1])]
        return next((Term(*t) for t in levels if t and t.key in _BELOW_A_DOCTORATE), genre)
    if _is_specific(genre):
        return genre
    notes = [text.value for text in values.all("descriptions")]
    notes += (reference.text for reference in references.citations + references.relations)
    degrees = values.all("degrees") + [note for note in notes if _THESIS_NOTE.match(note)]
    if genre.rdf_class == THESIS:
        degrees += (m for n in notes if len(n) < _LONGEST_NOTE for m in _AROUND_THESIS.findall(n))
    for reference in references.of_the_item():
        cited = genres.get(re.split(r"[.,]", reference.after_title or "")[0])
        if cited and cited.rdf_class in _KINDS_IN_A_CITATION and cited.rank > genre.rank:
            return cited
    hints = [
        *map(genres.of_degree, degrees),
        genres["studentThesis"] if values.all("degrees") else None,
    ]
    return narrowed(genre, hints)


def implied_genre(
    genre: Term, values: Values, venues: list[Venue], sets: tuple[str, ...], genres: Genres
) -> Term:
    """Narrow a vague genre such as "text" by the item's venue, collection or sets."""
    if _is_specific(genre):
        return genre
    series = [
        genres.of_collection(v.title.value) for v in venues if v.rdf_class == SERIES and v.title
    ]
    if genre.key == "book" and genres["workingPaper"] in series:  # EPrints' "monograph"
        return genres["workingPaper"]
    genre = narrowed(genre, series)
    journal = next((v.title.value for v in venues if v.rdf_class == JOURNAL and v.title), None)
    if journal and is_vague(genre):
        return genres["conferencePaper" if _PROCEEDINGS.search(journal) else "article"]
    # bepress names the collection where others name the journal, which may be "Cell Reports".
    is_published = venues or any(id.scheme == "doi" for id in values.all("identifiers"))
    if not is_published or any(spec.startswith("publication:") for spec in sets):
        genre = narrowed(genre, map(genres.of_collection, values.all("collections")))
    return narrowed(genre, map(genres.of_set, sets))
