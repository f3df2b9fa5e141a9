"""Gathers what the archive and the settings say of the partners and their repositories."""

from collections import defaultdict
from collections.abc import Mapping

from graphsvc.archive.harvests import HarvestState
from graphsvc.consortium.partners import Cris, InstitutionFacts, partners
from graphsvc.consortium.placement import Consortium, RepositoryFacts
from graphsvc.mapping.admin import AdminFile
from graphsvc.mapping.staff import NO_STAFF, Staff
from graphsvc.pipeline.writer import Writer
from graphsvc.sources.kind import Partners
from graphsvc.sources.kinds import SOURCE_KINDS


def gather_consortium(writer: Writer) -> tuple[Partners, Consortium]:
    """Return an Admin file for each partner, and the `Consortium` that places items by them."""
    files = writer.admin_files()
    rules = [rule for kind in SOURCE_KINDS if (rule := kind.item_rule(writer.archive, files))]
    names = {key: name for rule in rules for key, name in rule.repository_names().items()}
    facts = _facts_of_repositories(writer, names)
    everyone = _all_partners(writer, files, facts)
    return everyone, Consortium(everyone, facts, rules)


def _facts_of_repositories(writer: Writer, names: Mapping[str, str]) -> dict[str, RepositoryFacts]:
    records, states = writer.archive.records, writer.archive.harvests.all()
    base_urls, former_keys = records.base_urls(), records.former_keys()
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


def named_institutions(writer: Writer) -> list[InstitutionFacts]:
    """The institutions named with `graphsvc add`, in the settings and in staff lists."""
    archive = writer.archive
    sources, base_urls = (
        archive.sources.all() + archive.sources.retired(),
        archive.records.base_urls(),
    )
    stated = [
        InstitutionFacts(s.institution, s.country, s.ror, s.address, tuple(s.sets)) for s in sources
    ]
    stated += [
        InstitutionFacts(own.institution, own.country, base_url=base_urls[key])
        for key, own in sorted(writer.settings.repositories.items())
        if key in base_urls
    ]
    stated += [
        InstitutionFacts(part.institution, part.country, staff=Staff.from_json(part.staff))
        for part in archive.staff_lists.in_force()
    ]
    return [said for said in stated if said.name]


def _all_partners(
    writer: Writer, files: Partners, facts: Mapping[str, RepositoryFacts]
) -> dict[str, AdminFile]:
    """All partners: those with an Admin file, and those that are only named elsewhere."""
    found: dict[str, list[Staff]] = defaultdict(list)
    for repository, entity in writer.archive.records.entities():
        if entity != NO_STAFF:
            found[repository].append(Staff.from_json(entity))
    systems = []
    for key, staff in found.items():
        known = facts.get(key) or RepositoryFacts()
        systems.append(Cris(key, known.base_url, known.name or key.partition("/")[0], staff))
    return partners(files, named_institutions(writer), systems)
