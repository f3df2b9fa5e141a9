"""A command that did nothing, or not all that it was asked, does not report success."""

import io
import lzma
import re
import tarfile

import pytest
from admin_files import admin_file
from click.testing import CliRunner
from conftest import ADMIN_FILE
from damage import current, flip
from papers import paper
from records import deletion, response
from repository import Reply

from graphsvc.cli import main
from graphsvc.runs.harvest import validation

SERIES = (
    r'(?s)<nereus:feed-repec-series>.*?series>|<rdf:Description rdf:nodeID="RePEc.*?Description>'
)
SIGN_IN = Reply("<html><form>Please sign in</form></html>")


@pytest.fixture
def command(bench):
    return lambda *words: CliRunner().invoke(main, [*map(str, words), "--data", str(bench.data)])


def packed(format, content):
    with tarfile.open(fileobj=(out := io.BytesIO()), mode="w", format=format) as archive:
        member = tarfile.TarInfo("admin.rdf")
        member.size = len(content)
        archive.addfile(member, io.BytesIO(content))
    return out.getvalue()


@pytest.mark.parametrize(
    "content",
    [
        *(packed(f, ADMIN_FILE.encode()) for f in (tarfile.GNU_FORMAT, tarfile.PAX_FORMAT)),
        lzma.compress(ADMIN_FILE.encode()),
    ],
    ids=["gnu", "pax", "xz"],
)
@pytest.mark.parametrize("verb", ["ingest", "validate"])
def test_a_packed_file_is_refused_whatever_it_holds(verb, content, bench, command):
    outcome = command(verb, bench.write(content, "export.bin"))
    assert (outcome.exit_code, "unpack it" in outcome.output) == (1, True)


@pytest.mark.parametrize("start", [b"\0\1 some container ", b"HTTP/1.1 200 OK\r\n\r\n"])
def test_a_file_that_quotes_a_template_is_not_taken_for_redif(start, bench, command):
    outcome = command("ingest", bench.write(start + ADMIN_FILE.encode()))
    assert (outcome.exit_code, "not XML" in outcome.output) == (1, True)


@pytest.mark.parametrize("verb", ["ingest", "validate"])
@pytest.mark.parametrize("files", [[], ["notes.txt"]])
def test_a_folder_with_nothing_to_read(verb, files, bench, command):
    (folder := bench.folder / "drop").mkdir()
    for name in files:
        (folder / name).write_text("Nothing of ours")
    outcome = command(verb, folder)
    assert (outcome.exit_code, "nothing" in outcome.output) == (1, True)


def test_a_response_that_says_nothing_has_changed_is_no_failure(bench, command):
    assert command("ingest", bench.write(response())).exit_code == 0


@pytest.mark.parametrize("deleted", [0, 3])
def test_a_repository_without_a_record_to_check_is_not_valid(deleted, ir, command):
    ir.entries.clear()
    for number in range(deleted):
        ir.put(number, xml=deletion(number))
    outcome = command("validate", ir.url)
    assert (outcome.exit_code, outcome.output.splitlines()[-1]) == (1, "Not valid.")
    assert "nothing could be checked" in outcome.output


def test_recent_deletions_do_not_stand_for_a_repositorys_records(ir, bench):
    ir.put(10, stamp="2999-01-01T00:00:00Z", xml=deletion(10, "2999-01-01"))
    found = bench.validate(ir.url)
    assert (found.valid, "older records" in found.checked[0]) == (True, True)


def test_the_form_says_which_repositories_it_did_not_check(ir, bench, monkeypatch):
    monkeypatch.setattr(validation, "MOST_REPOSITORIES", 0)
    form = validation.Validator(bench._settings, True, 7, typed=[], seconds=60)
    found = form.of_upload("admin.rdf", admin_file(ir).encode())
    assert [p.message[:11] for p in found.problems if p.failed] == ["not checked"]


@pytest.mark.parametrize("signed_in_for", [0, 2])
def test_a_sign_in_page_is_not_taken_for_a_store(signed_in_for, bench, ir, command):
    """In the second case the store answers with pages too, until the session ends."""
    bench.load(paper(1, "Ada Exampleton"))
    store = [Reply("<html>Update succeeded</html>"), Reply("Syntax error", 400)][:signed_in_for]
    ir.fault = lambda *_: store.pop(0) if store else SIGN_IN
    outcome = command("push", f"{ir.root}/update")
    assert (outcome.exit_code, "sign-in page" in outcome.output) == (1, True)
    ir.fault = lambda *_: Reply("", 204)
    assert (
        command("push", f"{ir.root}/update").stdout == f"added {len(bench.triples())}, removed 0\n"
    )


def test_an_answer_that_the_endpoint_cut_short(ir, command):
    headers = ("Content-Type", "application/sparql-results+json"), ("X-SPARQL-MaxRows", "1")
    ir.fault = lambda *_: Reply('{"head":{"vars":[]},"results":{"bindings":[]}}', 200, headers)
    outcome = command("query", "SELECT * { ?s ?p ?o }", "--endpoint", ir.url)
    assert (outcome.exit_code, "cut the result short" in outcome.output) == (1, True)


@pytest.mark.parametrize(
    "words", [("export", "-o", "graph.docx"), ("network", "coauthors", "-o", "ties.geojson")]
)
def test_a_file_name_that_gives_no_format_is_wrong_usage(words, bench, command):
    bench.load(paper(1, "Ada Exampleton"))
    assert command(*words[:-1], bench.folder / words[-1]).exit_code == 2
    assert not (bench.folder / words[-1]).exists()


@pytest.mark.parametrize(("name", "start"), [("g", "<http"), ("g.TTL", "@pre"), ("g.xml", "<?xml")])
def test_an_export_is_in_the_format_that_its_name_gives(name, start, bench, command):
    bench.load(paper(1, "Ada Exampleton"))
    assert command("export", "-o", bench.folder / name).exit_code == 0
    assert (bench.folder / name).read_text().startswith(start)


def test_an_older_snapshot_is_not_replicated_as_the_current_one(bench, command):
    bench.load(paper(1))
    bench.load(paper(2))
    flip(current(bench) / "catalog.sqlite")
    outcome = command("replicate", bench.folder / "replica")
    assert (outcome.exit_code, "run graphsvc rebuild" in outcome.output) == (1, True)


def test_the_repec_folder_loses_an_archive_that_is_gone_and_nothing_else(bench, command):
    bench.load(ADMIN_FILE, paper(1, "Ada Exampleton", sets=["wp"]))
    foreign = bench.write("Template-Type: ReDIF-Archive 1.0\nURL: x", "out/zzz/zzzarch.rdf")
    folder = foreign.parent.parent
    assert command("repec", folder, "--url", "https://r.example/").exit_code == 0
    assert (folder / "dgr/atlawp/2020.rdf").exists()
    bench.load(re.sub(SERIES, "", ADMIN_FILE))
    outcome = command("repec", folder)
    assert sorted(path.name for path in folder.iterdir()) == ["zzz"]
    assert (foreign.exists(), "zzz: left as it is" in outcome.output) == (True, True)


def test_repec_without_a_series_says_so(bench, command):
    bench.load(paper(1, "Ada Exampleton"))
    outcome = command("repec", bench.folder / "out")
    assert (outcome.exit_code != 0, "nothing to write" in outcome.output) == (True, True)


def test_harvest_without_a_source_says_so(bench, command):
    bench.load(paper(1))
    assert "no source is registered" in command("harvest").output
