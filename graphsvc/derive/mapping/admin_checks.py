"""The rules of Annex 3 beyond those on single fields, which are in `mappings/admin.toml`."""

import re
from collections.abc import Iterable, Iterator

from graphsvc.derive.mapping.admin import AdminFile, Entry
from graphsvc.derive.mapping.reader import Remark
from graphsvc.derive.mapping.rules import Rules
from graphsvc.derive.mapping.values.base import BadValue
from graphsvc.derive.mapping.values.registration import series_handle
from graphsvc.read.parsing import XML_LANG, local_name

# Who lists whom: the listing kind, its field, the element, and the kind listed.
_LISTS = (
    ("institution", "departments", "nereus:departments", "department"),
    ("institution", "repositories", "nereus:repositories", "repository"),
    ("institution", "usage repositories", "nereus:usageRepositories", "usageRepository"),
    ("department", "scholars", "nereus:authors", "scholar"),
    ("repository", "series", "nereus:feed-repec-series", "series"),
)
_LANGUAGES = ("en", "fr", "es", "de")
_OTHER_IMAGES = re.compile(r"\.(svg|bmp|tiff?|webp|ico|pdf|eps)$", re.I)


def violations(file: AdminFile) -> list[Remark]:
    """Everything that makes the file invalid, in the order of its lines."""
    found = [*file.problems, *_references(file), *_duplicates(file), *_repeats(file)]
    found += [series.remark(text) for series in file.of_kind("series") for text in _series(series)]
    return sorted(found, key=lambda remark: (remark.source, remark.line or 0))


def clashes(file: AdminFile, others: Iterable[AdminFile]) -> list[Remark]:
    """DAIs and series handles that another partner has registered."""
    taken = {mark: other.name for other in others for e in other.entries for mark in _unique_ids(e)}
    return [
        entry.remark(f"{taken[mark]!r} has registered the same {mark[0]}; each must be unique")
        for entry in file.entries
        for mark in _unique_ids(entry)
        if mark in taken
    ]


def advice(file: AdminFile, rules: Rules) -> Iterator[Remark]:
    """What is probably a mistake, but does not keep the file from being used."""
    for entry in file.entries:
        paths = (path for field in rules.sections[entry.kind] for path in field.paths)
        known = {"type", *(path.steps.partition("/")[0].rpartition(":")[2] for path in paths)}
        for child in entry.values.element.iterchildren("{*}*"):
            name, language = local_name(child), child.get(XML_LANG, "en")
            if name not in known:
                yield entry.remark(
                    f"<{name}> is not in Annex 3 and is ignored; is it misspelt?", child
                )
            elif language not in _LANGUAGES:
                yield entry.remark(f"{language!r} is not one of {', '.join(_LANGUAGES)}", child)
            elif name in ("logo", "thumbnail") and any(
                map(_OTHER_IMAGES.search, map(str, child.values()))
            ):
                yield entry.remark(f"the {name} should be a gif, png or jpg", child)


def _unique_ids(entry: Entry) -> list[tuple[str, str]]:
    handles = [("series handle", entry.id.lower())] if entry.kind == "series" else []
    return handles + [("DAI", dai.key) for dai in entry.values.all("DAI")]


def _references(file: AdminFile) -> Iterator[Remark]:
    for owner_kind, field, element, kind in _LISTS:
        described = {entry.id for entry in file.of_kind(kind)}
        listed = set()
        for owner in file.of_kind(owner_kind):
            for reference in owner.values.all(field):
                listed.add(node_id := reference.first("id"))
                if node_id not in described:
                    yield Remark.at(
                        reference.element,
                        f"{element} lists {node_id!r}, but no {kind} has that rdf:nodeID;"
                        " describe it or take it off the list",
                    )
        for entry in file.of_kind(kind):
            if entry.id not in listed:
                yield entry.remark(f"not listed; add its rdf:nodeID to {element}")


def _duplicates(file: AdminFile) -> Iterator[Remark]:
    first: dict[tuple[str, str], Entry] = {}
    for entry in file.entries:
        node_id = [] if entry.kind == "institution" else [("rdf:nodeID", entry.id)]
        for mark in node_id + _unique_ids(entry):
            if (earlier := first.setdefault(mark, entry)) is not entry:
                yield entry.remark(
                    f"has the same {mark[0]} as the {earlier.kind} at line {earlier.line};"
                    " give each its own"
                )


def _repeats(file: AdminFile) -> Iterator[Remark]:
    """Report repeats of an element that holds a list or a type: an entry may have one of each."""
    for entry in file.entries:
        seen = set()
        for child in entry.values.element.iterchildren("{*}*"):
            single = child.find("{*}Bag") is not None or local_name(child) in ("contacts", "type")
            if single and child.tag in seen:
                yield entry.remark(f"a second <{local_name(child)}>; keep only one", child)
            seen.add(child.tag)


def _series(series: Entry) -> Iterator[str]:
    try:
        if not re.fullmatch("RePEc:dgr:.{6}", series_handle(series.id)):
            yield "the handle must start with RePEc:dgr: and have six more characters"
    except BadValue as bad:
        yield str(bad)
    if not series.values.all("template"):
        return
    template = series.template
    if not template.get("template-type", "").lower().startswith("redif-series"):
        yield "begin the template with 'Template-type: ReDIF-Series 1.0'"
    if not template.get("name"):
        yield "add a 'Name:' line to the template"
    if template.get("handle", "").lower() != series.id.lower():
        yield f"the template needs the line 'Handle: {series.id}'"
