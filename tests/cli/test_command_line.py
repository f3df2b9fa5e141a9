import gzip
import json
import os
import re
import socket

import pytest
import rdflib
from commands import run
from conftest import serving
from records import record, response

TITLES = "SELECT ?title ?year { [] gs:year ?year ; dcterms:title ?title } ORDER BY ?title"


def test_ingest_summarises_and_its_status_tells_whether_anything_was_refused(bench):
    good = run("ingest", "--data", bench.data, bench.write(response(record(1, genre="odd"))))
    assert good.returncode == 0
    assert good.stdout == "added 1, changed 0, unchanged 0, deleted 0, refused 0, warnings 1\n"
    path = bench.write(response(record(2), record(3, title="")))
    bad = run("--data", bench.data, "ingest", path)
    assert (bad.returncode, len(bench.titles())) == (1, 2)
    assert bad.stderr == f"refused: {path}:4: oai:ir.atlantis.example:3: the record has no title\n"
    assert bad.stderr in run("status", "--problems", "--data", bench.data).stdout
    (repository,) = json.loads(run("status", "--json", "--data", bench.data).stdout)["repositories"]
    assert (repository["items"], repository["refused"], repository["warnings"]) == (2, 1, 1)


def test_a_terminal_gets_a_progress_bar(bench):
    path = bench.write(response(record()))
    done = run("ingest", "--data", bench.data, path, env=os.environ | {"TTY_COMPATIBLE": "1"})
    assert "Reading" in done.stderr
    assert "100%" in done.stderr


@pytest.mark.parametrize(
    ("arguments", "status", "message"),
    [
        (["ingest", "missing.xml"], 2, "does not exist"),
        (["ingest", ".", "--base-url", "ftp://x"], 2, "expected an http(s) address"),
        (["ingest", ".", "--repository", "x"], 2, "http(s) base URL"),
        (["query", "no-such-query"], 2, "there are author-publications"),
        (["query", "ASK {}"], 1, "holds no data yet"),
        (["rebuild"], 1, "holds no data yet"),
        (["query", "ASK {}", "--endpoint", "file:///x"], 2, "http(s) address"),
    ],
)
def test_mistakes_get_a_sentence_and_leave_nothing_behind(arguments, status, message, tmp_path):
    done = run(*arguments, cwd=tmp_path)
    assert (done.returncode, done.stdout, list(tmp_path.iterdir())) == (status, "", [])
    assert message in done.stderr
    assert "Traceback" not in done.stderr


def test_query_formats_and_sources(bench):
    bench.load(response(record(1, "=1+1"), record(2, "[b]Shells\x9b", year=1999)))

    def query(*arguments, **options):
        return run("query", "--data", bench.data, *arguments, **options).stdout

    table = "title       year\n----------  ----\n=1+1        2020\n[b]Shells   1999\n"
    assert query(TITLES) == query("-", input=TITLES) == table
    assert query(bench.write(TITLES.encode("utf-16"), "q.rq")) == table
    assert query(TITLES, "--format", "csv").startswith("title,year\n'=1+1,2020\n")
    assert json.loads(query(TITLES, "-f", "json"))["head"]["vars"] == ["title", "year"]
    assert (
        len(rdflib.Graph().parse(data=query("CONSTRUCT WHERE { ?i gs:year ?y }", "-f", "ttl"))) == 2
    )
    assert run("query", "--data", bench.data, TITLES, "-f", "ttl").returncode == 2
    assert run("query", "--data", bench.data, "SELECT {").returncode == 1


def test_query_at_an_endpoint(demo, site):
    for query in ("output-by-year", "ASK {}", "CONSTRUCT WHERE { ?i gs:country 'XA' }"):
        remote = run("query", query, "--endpoint", site.endpoint)
        assert remote.stdout == run("query", query, "--data", demo.data).stdout != ""
    failed = run("query", "SELECT {", "--endpoint", site.endpoint)
    assert (failed.returncode, "answered 400" in failed.stderr) == (1, True)


def test_export(demo, tmp_path):
    assert len(run("export", "--data", demo.data).stdout.splitlines()) == demo.status().triples
    run("export", "--data", demo.data, "-o", tmp_path / "graph.ttl.gz")
    turtle = gzip.decompress((tmp_path / "graph.ttl.gz").read_bytes())
    assert b"@prefix" in turtle
    assert run("export", "--data", "typo", "-o", tmp_path / "graph.ttl.gz").returncode == 1
    assert gzip.decompress((tmp_path / "graph.ttl.gz").read_bytes()) == turtle
    assert "cannot be written" in run("export", "--data", demo.data, "-o", tmp_path).stderr
    assert len(rdflib.Graph().parse(data=turtle)) == demo.status().triples


def test_a_flag_beats_the_environment_which_beats_the_file(bench):
    page = bench.write(response(record()))
    bench.write('base_url = "http://file.example/"', "data/graphsvc.toml")
    environment = os.environ | {"GRAPHSVC_DATA": str(bench.data)}
    for flags, variable, expected in [
        ([], "", "file"),
        ([], "http://environment.example/", "environment"),
        (["--base-url", "http://flag.example"], "http://environment.example/", "flag"),
    ]:
        run("ingest", page, *flags, env=environment | {"GRAPHSVC_BASE_URL": variable})
        assert bench.status().base_url == f"http://{expected}.example/"
    bench.write("base_ulr = 1", "data/graphsvc.toml")
    assert "graphsvc.toml: base_ulr: no such setting" in run("status", env=environment).stderr


def test_demo_serves_from_a_folder_of_its_own(tmp_path):
    with serving("demo", cwd=tmp_path, env=os.environ | {"GRAPHSVC_DATA": "real"}) as site:
        assert "University of Atlantis" in site.get("").text
    assert [path.name for path in tmp_path.iterdir()] == ["graphsvc-demo"]
    assert run("demo", "--folder", tmp_path).returncode == 2


def test_a_port_that_is_taken(demo):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        done = run("serve", "--data", demo.data, "--port", taken.getsockname()[1])
    assert (done.returncode, "cannot listen" in done.stderr) == (1, True)


def test_timings_name_each_stage_and_add_up(bench):
    done = run("ingest", bench.write(response(record())), "--timings", "--data", bench.data)
    rows = re.findall(r"([A-Z][a-z ]+?) [ │]*([0-9.]+)[ │]+([0-9.]+)[ │]+([0-9]+)", done.stderr)
    *stages, (last, in_all, _, _) = rows
    assert {"Linking", "Finishing the stores"} < {name for name, *_ in stages} and last == "In all"
    assert sum(float(wall) for _, wall, _, _ in stages) == pytest.approx(float(in_all), abs=0.1)
    assert done.stdout.startswith("added 1")
