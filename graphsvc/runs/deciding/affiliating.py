"""`graphsvc affiliate`: the decision that says which organisations an affiliation stands for."""

from collections.abc import Sequence
from contextlib import suppress

from graphsvc.archive.decisions import AFFILIATE, Decision, Place
from graphsvc.derive.affiliations.stated import key_of
from graphsvc.derive.mapping.values import registration
from graphsvc.derive.mapping.values.base import BadValue, quoted
from graphsvc.model.organisations import ROR
from graphsvc.runs.deciding.naming import Finder
from graphsvc.store.graph import lookup
from graphsvc.store.graph.view import View
from graphsvc.system.errors import WrongArgument


def affiliate(finder: Finder, text: str, organisations: Sequence[str]) -> Decision:
    if not (rows := finder.snapshot.catalog.affiliations.with_keys([key_of(text)])):
        raise WrongArgument(f"no item has the affiliation or the funder {quoted(text)}")
    found = [_organisation(finder, name) for name in organisations]
    about = " and ".join(name for _, name in found) or "no organisation"
    sides = [[(rows[0].text, "")], found]
    return Decision(AFFILIATE, "affiliation", f"{quoted(text)} is {about}", sides=sides)


def _organisation(finder: Finder, name: str) -> Place:
    """Its ROR ID, or the path of a partner; and its name."""
    with suppress(BadValue):
        if id := registration.ror(name.strip()):
            ror = finder.writer.archive.ror
            if not (known := ror.get(id)) and ror.dump():
                raise WrongArgument(f"ROR's dump has no organisation {id}")
            return str(id), known.name if known else str(id)
    path, view = finder.node(name, "institution", "organisation"), View(finder.snapshot)
    ids = [id for id in view.texts(view.node(path), "owl:sameAs") if id.startswith(ROR)]
    if not (ids or path.startswith("institution/")):
        raise WrongArgument(f"{quoted(name)} is not matched with ROR; give a ROR ID")
    return path if path.startswith("institution/") else ids[0], lookup.label(finder.snapshot, path)
