"""Loads the shipped rule files and merges the operator's overrides into them."""

from pathlib import Path
from typing import Any, NamedTuple

from graphsvc.derive.mapping import anzsrc
from graphsvc.derive.mapping.values import words
from graphsvc.settings import read_toml
from graphsvc.system import bundled
from graphsvc.system.errors import SettingsError

Table = dict[str, Any]

# The code relies on the shape of what a shipped field yields.
_FIXED = {"type", "section", "crosswalk", "occurs"}


class RuleFile(NamedTuple):
    table: Table
    blame: Path  # the file to name in an error


def load(overrides: Path | None) -> dict[str, RuleFile]:
    """Every rule file by its name, such as `mods` or `crosswalks/genre`."""
    files = {name: RuleFile(read_toml(path), path) for name, path in _find(bundled.MAPPINGS)}
    for name, path in _find(overrides) if overrides else []:
        if name in words.FILE_NAMES:
            raise SettingsError(f"{path}: this file cannot be overridden; remove it")
        if name not in files:
            known = ", ".join(f"{name}.toml" for name in files)
            raise SettingsError(f"{path} overrides nothing; the rule files are {known}")
        files[name] = RuleFile(_merge(files[name].table, read_toml(path), f"{path}: "), path)
    if overrides and (path := overrides / anzsrc.FILE_NAME).is_file():
        files[anzsrc.FILE_NAME] = RuleFile(anzsrc.read_table(path), path)
    return files


def contents(overrides: Path) -> tuple[tuple[Path, bytes], ...]:
    """The bytes of every file that `load` reads."""
    paths = [path for folder in (bundled.MAPPINGS, overrides) for _, path in _find(folder)]
    return tuple((path, path.read_bytes()) for path in (*paths, *overrides.glob(anzsrc.FILE_NAME)))


def with_inherited(file: RuleFile, files: dict[str, RuleFile]) -> RuleFile:
    """Add the fields of the format that a file `extends`. "..." stands for the inherited paths."""
    name = file.table.get("format", {}).get("extends")
    if name is None:
        return file
    if name not in files:
        raise SettingsError(f"{file.blame}: there is no rule file {name!r} to extend")
    tables = {key: dict(table) for key, table in files[name].table.items() if key != "format"}
    for key, own in file.table.items():
        section = tables.setdefault(key, {})
        for field, rule in own.items() if isinstance(own, dict) else ():
            inherited = section.get(field)
            if isinstance(inherited, dict) and isinstance(rule, dict):
                rule = _extended(inherited, rule)
            section[field] = rule
    return RuleFile(tables, file.blame)


def _extended(inherited: Table, own: Table) -> Table:
    paths = [inherited["path"]] if isinstance(inherited["path"], str) else inherited["path"]
    if isinstance(own.get("path"), list):
        own = own | {
            "path": [p for step in own["path"] for p in (paths if step == "..." else [step])]
        }
    return inherited | own


def _find(folder: Path) -> list[tuple[str, Path]]:
    paths = sorted(path for path in folder.rglob("*.toml") if not path.name.startswith("."))
    return [(path.relative_to(folder).with_suffix("").as_posix(), path) for path in paths]


def _merge(shipped: Table, own: Table, place: str) -> Table:
    # The operator's entries go last, so that theirs win where two claim one spelling.
    merged = {key: value for key, value in shipped.items() if key not in own}
    for key, value in own.items():
        if isinstance(shipped.get(key), dict) and isinstance(value, dict):
            value = _merge(shipped[key], value, f"{place}{key}.")
        elif key == "also" and isinstance(value, list):
            value = shipped.get(key, []) + value
        elif key in _FIXED and "path" in shipped and shipped.get(key) != value:
            raise SettingsError(f"{place}{key} of a shipped field cannot change; add a new field")
        merged[key] = value
    return merged


def check_keys(table: object, allowed: dict[str, Any], place: str) -> Table:
    """`table`, if it has only the allowed keys, each with a value of the allowed type."""
    if not isinstance(table, dict):
        raise SettingsError(f"{place} must be a table")
    for key, value in table.items():
        if key not in allowed:
            raise SettingsError(f"{place} has no key {key!r}; there are {', '.join(allowed)}")
        members = value if isinstance(value, list) else []
        if not isinstance(value, allowed[key]) or not all(isinstance(m, str) for m in members):
            raise SettingsError(f"{place}: {key} cannot be {value!r}")
    return table
