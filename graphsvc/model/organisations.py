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


class Affiliate(Struct, frozen=True, array_like=True, gc=False):
    """An organisation with its node, which for a partner is its institution's."""

    path: str
    organisation: Organisation  # without its other names; its parents and successors are paths
    is_registered: bool = True  # if not, a record gives its ROR ID and the dump lacks it


class Match(Struct, frozen=True, array_like=True, gc=False):
    """What one affiliation, or one funder's name, stands for."""

    named: tuple[str, ...] = ()  # paths
    nodes: tuple[Affiliate, ...] = ()  # those, and all their parents and successors
