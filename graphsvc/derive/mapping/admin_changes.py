"""What differs between two versions of an Admin file."""

from graphsvc.derive.mapping.admin import AdminFile, Entry
from graphsvc.derive.mapping.reader import Values


def changes(old: AdminFile | None, new: AdminFile) -> list[str]:
    """List the changes by field name, without values, so that the list can be shown in public."""
    if old is None:
        return ["first version"]
    before, after = _by_name(old), _by_name(new)
    found = [f"{name} removed" for name in before if name not in after]
    for name, entry in after.items():
        if name not in before:
            found.append(f"{name} added")
            continue
        was, now = _plain(before[name].values), _plain(entry.values)
        if fields := [field for field in was | now if was.get(field) != now.get(field)]:
            found.append(f"{name}: {', '.join(fields)} changed")
    return found


def _by_name(file: AdminFile) -> dict[str, Entry]:
    return {e.kind if e is file.institution else f"{e.kind} {e.id}": e for e in file.entries}


def _plain(values: Values) -> dict[str, list[str]]:
    return {
        field: sorted(repr(_plain(v) if isinstance(v, Values) else v) for v in values.all(field))
        for field in values.names()
    }
