"""An organisation as the Research Organization Registry (ROR) describes it."""

from msgspec import Struct

ROR = "https://ror.org/"


class Organisation(Struct, frozen=True, array_like=True, gc=False):
    """Organisations are given by their ROR IDs, as IRIs."""

    id: str
    name: str
    country: str = ""
    city: str = ""
    sectors: tuple[str, ...] = ()  # ROR's types, such as education and company
    wikidata: str = ""
    parents: tuple[str, ...] = ()
    successors: tuple[str, ...] = ()
    status: str = "active"  # or inactive; or withdrawn, if it was entered in error
    other_names: tuple[str, ...] = ()
    acronyms: tuple[str, ...] = ()
    funder_dois: tuple[str, ...] = ()  # as IRIs
