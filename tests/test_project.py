"""The project's own promises: what ships, and what is documented."""

import os
import re
import runpy
import subprocess
import sys
import zipfile
from dataclasses import fields
from pathlib import Path

from commands import run
from conftest import ROOT
from records import record, response

import graphsvc
from graphsvc.cli import main
from graphsvc.derive.mapping.values import TYPES
from graphsvc.settings import Settings


def manual(page):
    return (ROOT / "docs" / page).read_text("utf-8")


def test_the_wheel_works_away_from_the_checkout(tmp_path):
    build = [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path]
    subprocess.run(build, cwd=ROOT, check=True, capture_output=True)
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        wheel.extractall(tmp_path / "site")
    (tmp_path / "page.xml").write_text(response(record()))
    away = {"cwd": tmp_path, "env": os.environ | {"PYTHONPATH": str(tmp_path / "site")}}
    where = [sys.executable, "-c", "from graphsvc.system import bundled; print(bundled.ONTOLOGY)"]
    assert subprocess.check_output(where, text=True, **away).startswith(str(tmp_path))
    assert run("ingest", "page.xml", **away).stdout.startswith("added 1")
    assert "2020,1" in run("query", "output-by-year", "-f", "csv", **away).stdout
    for folder in ("mappings", "ontology", "queries"):
        shipped = tmp_path / "site/graphsvc/shipped" / folder
        assert {p.name for p in shipped.rglob("*")} == {p.name for p in (ROOT / folder).rglob("*")}


def test_the_page_of_commands_is_up_to_date():
    script = runpy.run_path(str(ROOT / "docs/write_commands.py"))
    assert manual("commands.md") == script["page"](), "run: python docs/write_commands.py"
    flags = {flag for command in main.commands.values() for p in command.params for flag in p.opts}
    names = [*(f"## {name}\n" for name in main.commands), *(f for f in flags if f[0] == "-")]
    assert [name for name in names if name not in manual("commands.md")] == []


def test_the_reference_has_every_setting_route_and_public_name(bench):
    settings = {setting.name for setting in fields(Settings)}
    routes = {
        re.match(r"/[\w.-]*", rule.rule)[0].rstrip(".")
        for rule in bench.wsgi_app().url_map.iter_rules()
    }
    names = [
        *(f"`{setting}`" for setting in settings),
        *(f"`{route}" for route in routes - {"/static"}),
        *(f"`{name}" for name in graphsvc.__all__),
        *(f"`{name}(" for name in vars(graphsvc.Service) if not name.startswith("_")),
    ]
    assert [name for name in names if name not in manual("reference.md")] == []


def test_every_value_type_and_graph_term_is_documented():
    assert [name for name in TYPES if f"`{name}`" not in manual("mappings.md")] == []
    terms = re.findall(r"^gs:\w+", (ROOT / "ontology/gs.ttl").read_text("utf-8"), re.M)
    assert [term for term in terms if f"{term}`" not in manual("graph-model.md")] == []


def test_the_queries_in_the_docs_find_something_in_the_demo(demo):
    pages = [ROOT / "README.md", *(ROOT / "docs").glob("*.md")]
    queries = [
        q
        for page in pages
        for q in re.findall(r"```sparql\n(.*?)```", page.read_text("utf-8"), re.S)
    ]
    assert queries
    for query in queries:
        assert demo.query(query), query


def test_the_examples_in_the_analysts_guide_run(demo, tmp_path):
    scripts = Path(sys.executable).parent
    env = {"GRAPHSVC_DATA": str(demo.data), "PATH": f"{scripts}{os.pathsep}{os.environ['PATH']}"}
    examples = re.findall(r"```(sh|python)\n(.*?)```", manual("analysis.md"), re.S)
    assert len(examples) == 6
    for language, code in examples:
        command = ["sh", "-ec", code] if language == "sh" else [sys.executable, "-c", code]
        output = subprocess.check_output(command, cwd=tmp_path, env=os.environ | env, text=True)
        assert len(output.splitlines()) > 10 or "published" in output, code
