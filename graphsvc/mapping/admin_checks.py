"""The rules of Annex 3 that concern more than one field."""

from collections.abc import Iterator

from graphsvc.mapping.admin import AdminFile, Entry
from graphsvc.mapping.reader import Remark
from graphsvc.mapping.values.base import BadValue
from graphsvc.mapping.values.registration import series_handle
from graphsvc.sources.parsing import local_name

# Who lists whom: the listing kind, its field, the element, and the kind listed.
_LISTS = (
    ("institution", "departments", "nereus:departments", "department"),
    ("institution", "repositories", "nereus:repositories", "repository"),
    ("institution", "usage repositories", "nereus:usageRepositories", "usageRepository"),
    ("department", "scholars", "nereus:authors", "scholar"),
    ("repository", "series", "nereus:feed-repec-series", "series"),
)


def violations(file: AdminFile) -> list[Remark]:
    """Everything that makes the file invalid, in the order of its lines."""
    found = [*file.problems, *_references(file), *_duplicates(file), *_repeated_lists(file)]
    for series in file.of_kind("series"):
        found += [Remark(f"series {series.id}: {text}", series.line) for text in _series(series)]
    return sorted(found, key=lambda remark: remark.line or 0)


def _references(file: AdminFile) -> Iterator[Remark]:
    for owner_kind, field, element, kind in _LISTS:
        described = {entry.id for entry in file.of_kind(kind)}
        listed = set()
        for owner in file.of_kind(owner_kind):
            for reference in owner.values.all(field):
                listed.add(node_id := reference.first("id"))
                if node_id not in described:
                    yield Remark(
                        f"{element} lists {node_id!r}, but no {kind} has that rdf:nodeID;"
                        " describe it or take it off the list",
                        reference.element.sourceline,
                    )
        for entry in file.of_kind(kind):
            if entry.id not in listed:
                message = f"{kind} {entry.id}: not listed; add its rdf:nodeID to {element}"
                yield Remark(message, entry.line)


def _duplicates(file: AdminFile) -> Iterator[Remark]:
    first: dict[tuple[str, str], Entry] = {}
    for entry in file.entries:
        marks = [("rdf:nodeID", entry.id)] * (entry.kind != "institution")
        marks += [("DAI", dai.key) for dai in entry.values.all("DAI")]
        for mark in marks:
            if (earlier := first.setdefault(mark, entry)) is not entry:
                yield Remark(
                    f"{entry.kind} {entry.id}: has the same {mark[0]} as the {earlier.kind}"
                    f" at line {earlier.line}; give each its own",
                    entry.line,
                )


def _repeated_lists(file: AdminFile) -> Iterator[Remark]:
    for entry in file.entries:
        seen = set()
        for holder in entry.values.element.iterchildren("{*}*"):
            is_list = holder.find("{*}Bag") is not None or local_name(holder) == "contacts"
            if is_list and holder.tag in seen:
                message = f"a second nereus:{local_name(holder)}; join the two lists"
                yield Remark(f"{entry.kind} {entry.id}: {message}", holder.sourceline)
            seen.add(holder.tag)


def _series(series: Entry) -> Iterator[str]:
    try:
        if not series_handle(series.id).startswith("RePEc:dgr:"):
            yield "the handle must start with RePEc:dgr:"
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
