"""`graphsvc rename`, and `merge` of institutions: the decisions that keep a partner one node."""

from collections.abc import Sequence

from graphsvc.archive.decisions import MERGE, RENAME, Decision, Place
from graphsvc.archive.sources import Source
from graphsvc.derive.consortium.renamings import INSTITUTION
from graphsvc.derive.mapping.values.text import folded, string
from graphsvc.model.iris import id_of, short_id
from graphsvc.read.parsing import NOT_IN_XML
from graphsvc.runs.consortium import gather_consortium, partner_keys
from graphsvc.runs.deciding.naming import Finder
from graphsvc.runs.writer import Writer
from graphsvc.store.graph import lookup
from graphsvc.system.errors import WrongArgument

_LONGEST_NAME = 500  # characters


def rename(finder: Finder, institution: str, name: str) -> Decision:
    name = string(NOT_IN_XML.sub(" ", name))
    if not folded(name) or len(name) > _LONGEST_NAME:
        raise WrongArgument(f"give a name of 1 to {_LONGEST_NAME} characters")
    key, old = find_institution(finder, institution)
    other = _key_of(finder.writer, name)
    taken = finder.consortium.institution_of(other)
    files = [finder.partners.get(partner) for partner in (key, taken)]
    if taken != key and all(file and file.of_kind("repository") for file in files):
        raise WrongArgument(
            f"another institution is called {name!r}; if the two are one, use graphsvc merge"
        )
    if name == old:  # its Admin file may have changed the name, which then no longer finds it
        known = (k.name for k in finder.writer.archive.institutions.all() if k.partner == key)
        old = next((k for k in known if folded(k) == folded(institution) and k != name), "")
        if not old:
            raise WrongArgument(f"it is called {name!r} already")
    return _renaming((key, old), (other, name))


def merge(finder: Finder, names: Sequence[str]) -> Decision:
    """The first institution stays, and the others become part of it."""
    found = list(dict(find_institution(finder, name) for name in names).items())
    if len(found) < 2:
        raise WrongArgument("name at least two that are not one already")
    return _merger(found)


def find_institution(finder: Finder, text: str) -> Place:
    """An institution's key and name. It may have left the graph, as after a change of name."""
    try:
        id = id_of(finder.node(text, INSTITUTION))
    except lookup.Unknown:
        id = id_of(text.strip().removesuffix(".html"))
    keys = {short_id(key): key for key in finder.partners}
    found = (
        known
        for known in reversed(finder.writer.archive.institutions.all())
        if short_id(known.partner) == id
        or folded(known.name) == folded(text)
        or (known.ror and id_of(known.ror) == id)
    )
    key, name, *_ = (keys[id], "") if id in keys else next(found, ("", ""))
    if not key:
        raise lookup.Unknown(f"no institution is known as {text!r}")
    key = finder.consortium.institution_of(key)
    return key, finder.partners[key].name if key in finder.partners else name


def by_ror(writer: Writer, source: Source, is_new: bool) -> Decision | None:
    """What makes a source's institution the one that had its ROR ID before, under another name.

    If the source is new, and another one has that ID, the old name stays.
    """
    known = [k for k in writer.archive.institutions.all() if source.ror and k.ror == source.ror]
    if not known:
        return None
    partners, consortium = gather_consortium(writer)
    key, own = consortium.institution_of(known[0].partner), _key_of(writer, source.institution)
    sides = [(key, partners[key].name if key in partners else known[0].name)]
    sides.append((own, source.institution))
    if consortium.institution_of(own) == key:
        return None
    is_name_in_use = is_new and any(
        other.ror == source.ror for other in writer.archive.sources.all()
    )
    decision = _merger(sides) if is_name_in_use else _renaming(*sides)
    return decision._replace(reason=f"both names have the ROR ID {source.ror}")


def _key_of(writer: Writer, name: str) -> str:
    return partner_keys(writer, writer.admin_files())(name)


def _renaming(old: Place, new: Place) -> Decision:
    about = f"{INSTITUTION}/{short_id(old[0])}: {old[1]} is now {new[1]}"
    return Decision(RENAME, INSTITUTION, about, sides=[[old], [new]])


def _merger(institutions: Sequence[Place]) -> Decision:
    about = " = ".join(name for _, name in institutions)
    return Decision(MERGE, INSTITUTION, about, sides=[[one] for one in institutions])
