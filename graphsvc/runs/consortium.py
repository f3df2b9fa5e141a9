"""Gathers what the archive and the settings say of the partners and their repositories."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence

from graphsvc.archive.decisions import Decision
from graphsvc.archive.harvests import HarvestState
from graphsvc.archive.institutions import KnownInstitution
from graphsvc.derive.consortium.partners import Cris, InstitutionFacts, partner_key, partners
from graphsvc.derive.consortium.placement import Consortium, RepositoryFacts
from graphsvc.derive.consortium.renamed_files import at_current_addresses, renamed
from graphsvc.derive.consortium.renamings import Renamings
from graphsvc.derive.mapping.staff import NO_STAFF, Staff
from graphsvc.derive.mapping.values import registration
from graphsvc.derive.mapping.values.base import BadValue
from graphsvc.derive.mapping.values.text import folded
from graphsvc.fetch.sources.kind import Partners
from graphsvc.fetch.sources.kinds import SOURCE_KINDS
from graphsvc.runs.writer import Writer
from graphsvc.system.errors import SettingsError


def gather_consortium(
    writer: Writer, decisions: Sequence[Decision] | None = None
) -> tuple[Partners, Consortium]:
    """Return an Admin file for each partner, and the `Consortium` that places items by them.

    Without `decisions`, those in force apply.
    """
    archive, moves = writer.archive, writer.archive.moves
    renamings = Renamings(archive.decisions.in_force() if decisions is None else decisions)
    files = {key: at_current_addresses(file, moves) for key, file in writer.admin_files().items()}
    rules = [rule for kind in SOURCE_KINDS if (rule := kind.item_rule(archive, files))]
    names = {key: name for rule in rules for key, name in rule.repository_names().items()}
    facts = _facts_of_repositories(writer, names)
    stated, systems = named_institutions(writer, files), _systems(writer, facts)
    everyone = partners(files, stated, systems, renamings)
    known = [KnownInstitution(key, file.name) for key, file in everyone.items()]
    known += (KnownInstitution(said.partner, said.name, said.ror) for said in stated)
    everyone = renamed(everyone, renamings)
    return everyone, Consortium(everyone, facts, rules, moves, renamings.joined(), known)


def _facts_of_repositories(writer: Writer, names: Mapping[str, str]) -> dict[str, RepositoryFacts]:
    records, states = writer.archive.records, writer.archive.harvests.all()
    base_urls, former_keys = writer.archive.base_urls(), records.former_keys()
    facts = {}
    for key in {*base_urls, *writer.settings.repositories, *names, *former_keys}:
        own, state = writer.settings.of_repository(key), states.get(key) or HarvestState()
        terms = tuple(filter(None, [own.terms, *state.terms]))
        default = writer.mapper.crosswalks["access"]["openAccess"] if own.open_access else None
        name = names.get(key, state.name)
        genres = writer.mapper.genres.of_sets(state.set_names)
        facts[key] = RepositoryFacts(
            base_urls.get(key, ""), name, terms, default, genres, former_keys.get(key, "")
        )
    return facts


def named_institutions(writer: Writer, files: Partners) -> list[InstitutionFacts]:
    """The institutions named with `graphsvc add`, in the settings and in staff lists."""
    archive, current = writer.archive, writer.archive.moves.current_address
    base_urls = archive.base_urls()
    stated = [
        InstitutionFacts(s.institution, s.country, s.ror, current(s.address), tuple(s.sets))
        for s in archive.sources.all() + archive.sources.retired()
    ]
    stated += [
        InstitutionFacts(own.institution, own.country, _ror(key, own.ror), current(base_urls[key]))
        for key, own in sorted(writer.settings.repositories.items())
        if key in base_urls
    ]
    stated += [
        InstitutionFacts(part.institution, part.country, staff=Staff.from_json(part.staff))
        for part in archive.staff_lists.in_force()
    ]
    key_of = partner_keys(writer, files)
    return [said._replace(partner=key_of(said.name)) for said in stated if said.name]


def _ror(repository: str, given: str) -> str:
    try:
        return str(registration.ror(given) or "")
    except BadValue as bad:
        raise SettingsError(f"the settings of {repository}: {bad}") from None


def earlier_staff_lists(writer: Writer) -> Iterator[Partners]:
    """Each staff list that has been replaced, as the Admin file that it stood for."""
    key_of = partner_keys(writer, writer.admin_files())
    for part in writer.archive.staff_lists.earlier():
        key = key_of(part.institution)
        said = InstitutionFacts(part.institution, staff=Staff.from_json(part.staff), partner=key)
        yield partners({}, [said], [], Renamings([]))


def partner_keys(writer: Writer, files: Partners) -> Callable[[str], str]:
    """Gives a name's key: that of the Admin file that has or had the name, or one made of it."""
    known = writer.archive.institutions.all()
    keys = {folded(name): key for key, name, _ in known if key in files}
    for key, file in files.items():
        keys |= {folded(name.value): key for name in file.institution.values.all("name")}
    return lambda name: keys.get(folded(name)) or partner_key(name)


def _systems(writer: Writer, facts: Mapping[str, RepositoryFacts]) -> list[Cris]:
    found: dict[str, list[Staff]] = defaultdict(list)
    for repository, entity in writer.archive.records.entities():
        if entity != NO_STAFF:
            found[repository].append(Staff.from_json(entity))
    systems = []
    for key, staff in found.items():
        known = facts.get(key) or RepositoryFacts()
        systems.append(Cris(key, known.base_url, known.name or key.partition("/")[0], staff))
    return systems
