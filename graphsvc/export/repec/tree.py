"""The archive's folders and files: a folder for each series, with a file for each year."""

import re
from collections import defaultdict
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path

from graphsvc.export.repec import templates
from graphsvc.read.problems import Problem
from graphsvc.settings import Settings
from graphsvc.store.catalog.reader import SeriesItem
from graphsvc.store.graph.view import View
from graphsvc.store.snapshot.snapshot import Snapshot
from graphsvc.system.errors import SettingsError

_REQUIRED = ("Name", "Provider-Name", "Maintainer-Name", "Maintainer-Email")
_OWN_FILE = re.compile(r"(\d+|undated)\.rdf")
_OWN_HANDLE = re.compile(rb"^Handle: RePEc:\w+:\w+:[a-z2-7]{16}\s", re.M)
_NOT_OURS = (
    "left as it is: no Admin file declares this archive, and it was not written with these settings"
)


class Tree:
    """The archive's layout. `files` maps each path to a function that returns its content."""

    def __init__(self, snapshot: Snapshot, settings: Settings, root: str) -> None:
        self._snapshot, self._settings, self._root = snapshot, settings, root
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
            self.folders.add(f"{code}/")
            self.files[f"{code}/{code}arch.rdf"] = partial(bytes, self._archive_file(code))
            self.files[f"{code}/{code}seri.rdf"] = partial(templates.as_file, series)
            if any(fed.values()) and not settings.operator_email:
                self.problems.append(
                    (f"RePEc:{code}", "", "RePEc needs a maintainer: set operator_email")
                )

    def listing(self, folder: str) -> list[str]:
        paths = (
            p.removeprefix(folder) for p in (*self.folders, *self.files) if p.startswith(folder)
        )
        return sorted(path for path in paths if path and "/" not in path[:-1])

    def write(self, target: Path) -> list[Problem]:
        """Write the archive to a folder, and remove files of earlier calls that are not needed."""
        problems = [Problem(*problem, refused=False) for problem in self.problems]
        gone = [path for path in target.glob("???/???arch.rdf") if self._is_obsolete(path, target)]
        own = [path for path in gone if self._was_written_here(path)]
        problems += [
            Problem(str(path.parent), "", _NOT_OURS, False) for path in gone if path not in own
        ]
        if not self.files and not own:
            raise SettingsError(
                "no Admin file declares a RePEc series, so there is nothing to write"
            )
        for folder in sorted(self.folders):
            (target / folder).mkdir(parents=True, exist_ok=True)
        declared = [target / folder for folder in self.listing("")]
        for archive in [*(path.parent for path in own), *declared]:
            self._remove_unneeded(archive, target)
        for name, make in self.files.items():
            path, content = target / name, make()
            if not path.is_file() or path.read_bytes() != content:
                (draft := path.with_suffix(".part")).write_bytes(content)
                draft.replace(path)
        return problems

    def _was_written_here(self, template: Path) -> bool:
        """Whether an archive's template is ours, whatever address it was written for."""
        ours = self._archive_file(template.parent.name)
        return template.read_bytes().rpartition(b"URL:")[0] == ours.rpartition(b"URL:")[0]

    def _is_obsolete(self, path: Path, target: Path) -> bool:
        return path.relative_to(target).as_posix() not in self.files

    def _remove_unneeded(self, archive: Path, target: Path) -> None:
        """Remove obsolete files. The archive template goes last, as it marks the folder as ours."""
        for path in archive.glob("??????/*.rdf"):
            if self._is_obsolete(path, target) and _is_our_year_file(path):
                path.unlink()
        for path in (archive / f"{archive.name}{part}.rdf" for part in ("seri", "arch")):
            if self._is_obsolete(path, target):
                path.unlink(missing_ok=True)
        for folder in [*archive.glob("??????/"), archive]:
            if f"{folder.relative_to(target).as_posix()}/" not in self.folders:
                with suppress(OSError):  # it holds files that we did not write
                    folder.rmdir()

    def _archive_file(self, code: str) -> bytes:
        settings, url = self._settings, f"{self._root}{code}/"
        template = templates.archive(f"RePEc:{code}", settings.name, settings.operator_email, url)
        return templates.as_file([template])

    def _add_series(self, handle: str, folder: str, items: list[SeriesItem]) -> None:
        self.folders.add(folder)
        years: dict[int | str, list[str]] = defaultdict(list)
        for _, id, deposit, repository, identifier in items:
            if deposit.people or deposit.bodies:
                years[deposit.year or "undated"].append(id)
            else:
                self.problems.append(
                    (repository, identifier, "not sent to RePEc: it has no author")
                )
        for name, ids in years.items():
            self.files[f"{folder}{name}.rdf"] = partial(_papers_file, self._snapshot, handle, ids)


def repec_problems(snapshot: Snapshot, settings: Settings) -> list[tuple[str, str, str]]:
    return Tree(snapshot, settings, "").problems


def _is_our_year_file(path: Path) -> bool:
    """Other archives have files such as 0001.rdf, but no handles that end in an item's id."""
    return bool(_OWN_FILE.fullmatch(path.name) and _OWN_HANDLE.search(path.read_bytes()))


def _papers_file(snapshot: Snapshot, handle: str, items: list[str]) -> bytes:
    views = ((View(snapshot), id) for id in items)
    return templates.as_file(templates.paper(v, v.node(f"item/{id}"), handle) for v, id in views)


def _items_by_series(snapshot: Snapshot) -> dict[str, list[SeriesItem]]:
    """The items of each series handle: those placed there by an OAI set, not by a title."""
    found = defaultdict(list)
    for item in (
        snapshot.catalog.items_in_series("RePEc:") if snapshot.manifest.repec_series else ()
    ):
        found[item.handle].append(item)
    return found
