"""The layout that docs/architecture.md describes: who may import whom, and who may know what."""

import ast
import re
from functools import cache

import pytest
from conftest import ROOT

SOURCE = ROOT / "graphsvc"
# Each may import only those before it.
ORDER = [
    *("errors", "clock", "deadline", "disk", "bundled", "countries", "progress", "processes"),
    *("parallel", "discovery", "rdf", "reading", "settings", "problems", "fetching", "archive"),
    *(
        "mapping",
        "consortium",
        "sources",
        "linking",
        "curation",
        "describing",
        "catalog",
        "search",
        "tables",
    ),
    *("snapshot", "workers", "sparql", "graph", "querying", "citations", "repec", "networks"),
    *(
        "reports",
        "oai",
        "pipeline",
        "copying",
        "fulltext",
        "classifying",
        "harvest",
        "web",
        "api",
        "demo",
        "cli",
    ),
    *("__init__", "__main__"),
]
OWNERS = {"sqlite3": {"archive", "catalog"}, "duckdb": {"tables", "sparql"}, "tantivy": {"search"}}
SQL = re.compile(
    r"\b(?:INSERT (?:OR \w+ )?INTO|REPLACE INTO|DELETE FROM|CREATE (?:TEMP )?TABLE|PRAGMA) \w"
    r"|\bUPDATE \w+ SET\b|\b(?:FROM|JOIN) [a-z_]+\b"
)


@cache
def modules():
    """Each module's package, its path and its syntax tree."""
    paths = ((path, path.relative_to(SOURCE)) for path in sorted(SOURCE.rglob("*.py")))
    return [
        (name.parts[0].removesuffix(".py"), str(name), ast.parse(path.read_text("utf-8")))
        for path, name in paths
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


def test_imports_point_one_way():
    assert {package for package, _, _ in modules()} == set(ORDER)
    backwards = [
        (path, name)
        for package, path, tree in modules()
        for name in imports(tree)
        if name.startswith("graphsvc.") and name.split(".")[1] in ORDER[ORDER.index(package) + 1 :]
    ]
    assert backwards == []


@pytest.mark.parametrize("database", OWNERS)
def test_only_its_owners_import_a_database(database):
    users = {p for p, _, tree in modules() if database in (n.split(".")[0] for n in imports(tree))}
    assert users == OWNERS[database]


def test_sql_stays_in_the_packages_that_own_a_database():
    writers = {package for package, _, tree in modules() if any(map(SQL.search, strings(tree)))}
    assert writers == OWNERS["sqlite3"] | OWNERS["duckdb"]


def test_the_engines_know_nothing_of_our_vocabulary():
    ours = re.compile(r"\bgs:|ontology#|\b(?:item|author|work)/")
    knowing = {package for package, _, tree in modules() if any(map(ours.search, strings(tree)))}
    assert "describing" in knowing
    assert not knowing & {"sparql", "tables", "snapshot", "workers"}


def test_only_sources_tells_the_kinds_of_source_apart():
    """Usage events, once they are read, are data like any other."""
    kinds = re.compile(
        r"graphsvc\.(?:sources\.(?:repec|dienst|usage)|reading\.redif"
        r"|reading\.usage(?!\.(?:Event|DOWNLOAD|UNSTATED)))\b"
    )
    knowing = {package for package, _, tree in modules() if any(map(kinds.match, imports(tree)))}
    assert knowing - {"reading"} == {"sources"}


def test_the_tests_mirror_the_packages():
    folders = {path.parent.name for path in (ROOT / "tests").glob("*/test_*.py")}
    assert folders - set(ORDER) == {"promises"}
