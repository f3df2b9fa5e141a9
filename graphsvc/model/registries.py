"""What Crossref or OpenAlex says of one publication, in a form that is the same for both.

A publication is asked for, found and cited by *keys*: `doi:10.5555/x`, `openalex:W1`, or `pmh:`
followed by the OAI identifier of a repository's record.
"""

from msgspec import Struct

from graphsvc.model.iris import doi_link
from graphsvc.model.item import Funding
from graphsvc.model.organisations import Organisation

CROSSREF, OPENALEX = "Crossref", "OpenAlex"
REGISTRIES = {"openalex": OPENALEX, "crossref": CROSSREF}  # by the word that the operator types
DOI, OAI, OPENALEX_ID = "doi:", "pmh:", "openalex:"
AT_OPENALEX = "https://openalex.org/"

Numbering = tuple[str, str, str, str]  # the volume, the issue, and the first and the last page
NO_NUMBERING = "", "", "", ""


class ListedAuthor(Struct, frozen=True, gc=False):
    given: str
    family: str  # or the whole name, if the registry does not take it apart
    orcid: str = ""  # only one that was deposited with the publication
    affiliations: tuple[tuple[str, str], ...] = ()  # each text, with a ROR ID or nothing


class ListedReference(Struct, frozen=True, array_like=True, gc=False):
    """An entry in a publication's list of references. Any field may be empty."""

    key: str
    title: str = ""
    author: str = ""  # the first
    year: str = ""
    venue: str = ""
    volume: str = ""
    page: str = ""
    text: str = ""  # the whole reference, as printed
    clues: tuple[int, ...] = ()  # by which the works that it may mean are looked up


class ListedVenue(Struct, frozen=True, array_like=True, gc=False):
    title: str
    is_a_book: bool  # or proceedings; else it is a journal
    issns: tuple[str, ...] = ()


class RegistryAnswer(Struct, frozen=True, gc=False):
    registry: str
    id: str  # its own key there
    keys: tuple[str, ...]  # all that lead to it
    updated: str  # when the registry last changed it; empty if it does not say
    doi: str
    type: str  # as CSL calls it
    titles: tuple[str, ...]
    year: int | None
    authors: tuple[ListedAuthor, ...]
    venue: ListedVenue | None
    numbering: Numbering
    funding: tuple[Funding, ...]
    licences: tuple[tuple[str, str], ...]  # each an address or a name, with the day that it starts
    is_retracted: bool
    cited_by: int | None
    cited_by_year: tuple[tuple[int, int], ...] = ()
    impact: float | None = None
    route: str = ""  # diamond, gold, hybrid, bronze, green or closed
    open_copy: str = ""
    organisations: tuple[Organisation, ...] = ()  # of the ROR IDs in its affiliations
    is_cut: bool = False  # a list has given only its first authors or locations


def doi_key(written: str) -> str:
    """The key of a DOI or of its address; empty if it is neither."""
    start = written.find("10.")
    return DOI + written[start:].strip().lower() if start >= 0 and "/" in written[start:] else ""


def address_of(key: str) -> str:
    """The IRI for a DOI's key or an OpenAlex ID's."""
    if key.startswith(DOI):
        return doi_link(key[len(DOI) :])
    return AT_OPENALEX + key.removeprefix(OPENALEX_ID)
