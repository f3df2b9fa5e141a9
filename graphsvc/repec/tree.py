"""The archive's folders and files: a folder for each series, with a file for each year."""

import re
from collections import defaultdict
from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path

from graphsvc.catalog.reader import SeriesItem
from graphsvc.graph.catalog_view import CatalogView
from graphsvc.mapping.admin import AdminFile
from graphsvc.repec import templates
from graphsvc.settings import Settings
from graphsvc.snapshot.snapshot import Snapshot

_REQUIRED = ("Name", "Provider-Name", "Maintainer-Name", "Maintainer-Email")
_OWN_FILE = re.compile(r"(\d+|undated)\.rdf")


class Tree:
    """`files` has a function for each path, which makes its content."""

    def __init__(self, snapshot: Snapshot, settings: Settings, root: str) -> None:
        self._snapshot = snapshot
        self.files: dict[str, Callable[[], bytes]] = {}
        self.folders: set[str] = {""}
        self.problems: list[tuple[str, str, str]] = []  # a place, a record, and what is wrong
        archives, fed = defaultdict(list), _items_by_series(snapshot)
        for handle, given in sorted(snapshot.manifest.repec_series.items()):
            if found := re.fullmatch(r"RePEc:([a-z]{3}):([a-z0-9]{6})", handle.lower(), re.I):
                handle = f"RePEc:{found[1]}:{found[2]}"
                archives[found[1]].append(template := templates.series(handle, given))
                lacking = (name for name in _REQUIRED if not dict(template)[name])
                self.problems += [(handle, "", f"its template lacks {name}") for name in lacking]
                self._add_series(handle, f"{found[1]}/{found[2]}/", fed[handle.lower()])
            else:
                self.problems.append((handle, "", "not sent to RePEc: this is no series handle"))
        for code, series in archives.items():
            about = f"RePEc:{code}", settings.name, settings.operator_email, f"{root}{code}/"
            self.folders.add(f"{code}/")
            self.files[f"{code}/{code}arch.rdf"] = partial(
                templates.as_file, [templates.archive(*about)]
            )
            self.files[f"{code}/{code}seri.rdf"] = partial(templates.as_file, series)
            if any(fed.values()) and not settings.operator_email:
                self.problems.append((about[0], "", "RePEc needs a maintainer: set operator_email"))

    def listing(self, folder: str) -> list[str]:
        paths = (
            p.removeprefix(folder) for p in (*self.folders, *self.files) if p.startswith(folder)
        )
        return sorted(path for path in paths if path and "/" not in path[:-1])

    def write(self, target: Path) -> None:
        """Of what is there already, only year files that are no longer needed are removed."""
        for folder in sorted(self.folders):
            (target / folder).mkdir(parents=True, exist_ok=True)
        for path in target.glob("???/??????/*.rdf"):
            name = path.relative_to(target).as_posix()
            if (
                _OWN_FILE.fullmatch(path.name)
                and name[:4] in self.folders
                and name not in self.files
            ):
                path.unlink()
        for name, make in self.files.items():
            path, content = target / name, make()
            if not path.is_file() or path.read_bytes() != content:
                (draft := path.with_suffix(".part")).write_bytes(content)
                draft.replace(path)

    def _add_series(self, handle: str, folder: str, items: list[SeriesItem]) -> None:
        self.folders.add(folder)
        years: dict[int | str, list[str]] = defaultdict(list)
        for _, id, year, authors, repository, identifier in items:
            view = CatalogView(self._snapshot)
            if authors or view.all(view.node(f"item/{id}"), "dcterms:creator"):
                years[year or "undated"].append(id)
            else:
                self.problems.append(
                    (repository, identifier, "not sent to RePEc: it has no author")
                )
        for name, ids in years.items():
            self.files[f"{folder}{name}.rdf"] = partial(_papers_file, self._snapshot, handle, ids)


def offered_series(partners: Mapping[str, AdminFile]) -> dict[str, dict[str, str]]:
    """The template of each series that goes to RePEc, by its handle."""
    return {e.id: e.template for key in sorted(partners) for e in partners[key].of_kind("series")}


def _papers_file(snapshot: Snapshot, handle: str, items: list[str]) -> bytes:
    views = ((CatalogView(snapshot), id) for id in items)
    return templates.as_file(templates.paper(v, v.node(f"item/{id}"), handle) for v, id in views)


def _items_by_series(snapshot: Snapshot) -> dict[str, list[SeriesItem]]:
    """For each handle, the items that their sets put in it: not those that only name its title."""
    found = defaultdict(list)
    for item in (
        snapshot.catalog.items_in_series("RePEc:") if snapshot.manifest.repec_series else ()
    ):
        found[item.handle].append(item)
    return found
