"""Everything that was released is still there.

released.txt has a line for each thing. Lines are added at a release, and never removed:

    ADD_TO_RELEASED=1 pytest tests/promises/test_interface.py
"""

import dataclasses
import inspect
import os
import re
from contextlib import suppress
from pathlib import Path

import click
from conftest import ROOT, arguments_for
from prometheus_client.parser import text_string_to_metric_families
from records import BASE

import graphsvc
from graphsvc import GraphsvcError
from graphsvc.cli import main
from graphsvc.export.networks.kinds import NETWORKS
from graphsvc.settings import RepositorySettings, Settings

RELEASED = Path(__file__).with_name("released.txt")


def released(start):
    lines = RELEASED.read_text("utf-8").splitlines()
    return {line for line in lines if line.startswith(start)}


def assert_kept(start, found):
    found = {f"{start} {line}" for line in found}
    if os.environ.get("ADD_TO_RELEASED"):
        RELEASED.write_text("".join(f"{line}\n" for line in sorted(released("") | found)), "utf-8")
    assert released(start)
    assert sorted(released(start) - found) == []


def test_commands_and_flags():
    def lines():
        for name, command in main.commands.items():
            yield name
            arguments = [p for p in command.params if isinstance(p, click.Argument)]
            yield from (f"{name} argument {n}" for n, _ in enumerate(arguments, 1))
            for option in (p for p in command.params if p not in arguments):
                for flag in option.opts:
                    yield f"{name} {flag}" + " VALUE" * (not option.is_flag)
            for p in command.params:
                yield from (f"{name} {p.name}={c}" for c in getattr(p.type, "choices", ()))

    assert_kept("command", lines())


def test_settings():
    tables = {"": Settings, "repositories.": RepositorySettings}
    assert_kept("setting", (k + f.name for k, t in tables.items() for f in dataclasses.fields(t)))


def signature(name, function):
    """A line for each parameter, and one that a new required parameter would change."""
    parameters = [p for p in inspect.signature(function).parameters.values() if p.name[0] != "_"]
    yield f"{name} needs {[p.name for p in parameters if p.default is p.empty]}"
    for position, p in enumerate(parameters):
        place = position if p.kind is p.POSITIONAL_OR_KEYWORD else p.kind.description
        has_value = p.default is not p.empty and not callable(p.default)
        yield f"{name}({p.name}{f'={p.default!r}' * has_value}) at {place}"


def test_python_signatures():
    def lines():
        for name in graphsvc.__all__:
            public = getattr(graphsvc, name)
            yield from (f"{name} is a {base.__name__}" for base in public.__mro__)
            for member, value in inspect.getmembers(public):
                if inspect.isroutine(value) and "graphsvc" in str(getattr(value, "__module__", "")):
                    if not member.startswith("_") or member in ("__init__", "__enter__"):
                        yield from signature(f"{name}.{member}", value)
                elif isinstance(value, property):
                    yield f"{name}.{member}"

    assert_kept("python", lines())


def test_result_columns(demo):
    def columns():
        for query in demo.queries():
            name = query["name"]
            result = demo.query(name, params=arguments_for(demo, name)[0])
            yield f"{name}({query['parameters']})", result
            with suppress(GraphsvcError):  # its parameters may all have defaults
                yield f"{name}()", demo.query(name)
        for name in NETWORKS:
            network = demo.network(name)
            yield from (
                (f"network {name} {part}", getattr(network, part)) for part in ("nodes", "edges")
            )
        yield "network by year", network.by_year()
        yield "explain", demo.explain(*demo.values("?x gs:coauthor []")[::100][:2])
        report = demo.report(demo.values("?x a gs:Institution")[0])
        yield from ((f"report {name}", table) for name, table in report.tables.items())
        yield "path", demo.path(*demo.values("?x gs:coauthor []")[:1] * 2)
        yield from (
            (name, getattr(demo, name)()) for name in ("queries", "decisions", "suggestions")
        )

    found = [f"{name} {n} {c}" for name, result in columns() for n, c in enumerate(result.columns)]
    search = demo.get("/search.json").json
    found += [f"search.json {key}" for key in (*search, *search["hits"][0], *search["facets"])]
    metrics = text_string_to_metric_families(demo.get("/metrics").text)
    found += [f"metrics {m.name}" for m in metrics if m.name.startswith("graphsvc")]
    assert_kept("column", found)


def test_graph_terms(demo):
    """Those of the ontology and the rule files, and those that the demo's graph has."""
    texts = [ROOT / "ontology/gs.ttl", *(ROOT / "mappings").rglob("*.toml")]
    stated = re.compile(r'^(gs:\w+)|^(?:property|class|host) = "(\w+:\w+)"', re.M)
    found = {"".join(m) for path in texts for m in stated.findall(path.read_text("utf-8"))}
    used = demo.values("{ [] ?x [] } UNION { [] a ?x }")
    assert_kept("term", found | {f"<{iri.removeprefix(BASE)}>" for iri in used})


def test_the_iris_of_nodes(demo):
    """The first of each kind in the demo stands for the way in which that kind's are made."""
    paths = [iri.removeprefix(BASE) for iri in demo.values("?x a []") if iri.startswith(BASE)]
    firsts = {path.partition("/")[0]: path for path in reversed(paths)}
    assert_kept("iri", {*firsts.values(), *(p for p in paths if f"iri {p}" in released("iri"))})


def test_routes(demo):
    nodes = dict(line[4:].split("/") for line in released("iri"))
    nodes["scholar"] = demo.values("[] gs:scholarId ?x")[0]
    lines = released("route")
    assert len(lines) > 100
    for line in lines:
        _, path, status, media_type = line.split()
        with demo.get(path.format(**nodes)) as answer:
            assert (answer.status_code, answer.mimetype) == (int(status), media_type), path
