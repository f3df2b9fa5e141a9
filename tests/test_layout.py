"""The layout that docs/architecture.md describes: who may import whom, and who may know what."""

import ast
import re
from functools import cache

import pytest
from conftest import ROOT

SOURCE = ROOT / "graphsvc"
# Each area may import only those before it. So a run, for one, imports no export format.
AREAS = [
    *("system", "model", "read", "settings", "archive", "derive", "fetch", "store", "query"),
    *("runs", "export", "web", "api", "cli", "__init__", "__main__"),
]
# The same holds among the packages of these areas.
PACKAGES = {
    "derive": ["mapping", "consortium", "linking", "curation", "registries", "describing"],
    "store": ["catalog", "search", "tables", "snapshot", "graph"],
    "runs": ["publishing", "intake", "deciding", "copying", "fulltext", "classifying", "harvest"],
    "export": ["citations", "repec", "networks", "reports", "oai"],
}
OWNERS = {
    "sqlite3": {"archive", "store.catalog"},
    "duckdb": {"store.tables", "query.sparql"},
    "tantivy": {"store.search"},
    "marshal": set(),
    # Only for what passes between running processes.
    "pickle": {"system.workers", "runs.publishing", "web"},
}
SQL = re.compile(
    r"\b(?:INSERT (?:OR \w+ )?INTO|REPLACE INTO|DELETE FROM|CREATE (?:TEMP )?TABLE|PRAGMA) \w"
    r"|\bUPDATE \w+ SET\b|\b(?:FROM|JOIN) [a-z_]+\b"
)


@cache
def modules():
    """Each module's package, such as store.catalog, with its path and its syntax tree."""
    names = [path.relative_to(SOURCE) for path in sorted(SOURCE.rglob("*.py"))]
    return [
        (".".join(name.parts[:-1][:2]) or name.stem, name, ast.parse((SOURCE / name).read_bytes()))
        for name in names
    ]


def imports(tree):
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


def strings(tree):
    """The string constants, without docstrings."""
    docstrings = {id(node.value) for node in ast.walk(tree) if isinstance(node, ast.Expr)}
    for node in ast.walk(tree):
        if isinstance(getattr(node, "value", None), str) and id(node) not in docstrings:
            yield node.value


def packages_where(test):
    return {package for package, _, tree in modules() if test(tree)}


@pytest.mark.parametrize(
    "order", [AREAS, *([f"{area}.{name}" for name in names] for area, names in PACKAGES.items())]
)
def test_imports_point_one_way(order):
    def place(name):
        return next((n for n, known in enumerate(order) if f"{name}.".startswith(f"{known}.")), -1)

    assert {place(package) for package, _, _ in modules()} >= set(range(len(order)))
    backwards = [
        (str(path), name)
        for package, path, tree in modules()
        for name in imports(tree)
        if name.startswith("graphsvc.") and 0 <= place(package) < place(name.partition(".")[2])
    ]
    assert backwards == []


def test_every_module_is_in_an_area():
    assert {package.partition(".")[0] for package, _, _ in modules()} == set(AREAS)


@pytest.mark.parametrize("library", OWNERS)
def test_only_its_owners_import_a_library(library):
    users = packages_where(lambda tree: library in (name.split(".")[0] for name in imports(tree)))
    assert users == OWNERS[library]


def test_sql_stays_in_the_packages_that_own_a_database():
    writers = packages_where(lambda tree: any(map(SQL.search, strings(tree))))
    assert writers == OWNERS["sqlite3"] | OWNERS["duckdb"]


def test_the_engines_know_nothing_of_our_vocabulary():
    ours = re.compile(r"\bgs:|ontology#|\b(?:item|author|work)/")
    knowing = packages_where(lambda tree: any(map(ours.search, strings(tree))))
    assert "derive.describing" in knowing
    assert not knowing & {"query.sparql", "store.tables", "store.snapshot", "system.workers"}


def test_only_sources_tells_the_kinds_of_source_apart():
    """Usage events, once they are read, are data like any other."""
    kinds = re.compile(
        r"graphsvc\.(?:fetch\.sources\.(?:repec|dienst|usage)|read\.redif"
        r"|read\.usage(?!\.(?:Event|DOWNLOAD|UNSTATED)))\b"
    )
    knowing = packages_where(lambda tree: any(map(kinds.match, imports(tree))))
    assert knowing - {"read"} == {"fetch.sources"}


def test_the_tests_mirror_the_packages():
    tests = ROOT / "tests"
    folders = {path.parent.relative_to(tests) for path in tests.glob("*/**/test_*.py")}
    assert {str(folder) for folder in folders if not (SOURCE / folder).is_dir()} == {"promises"}
