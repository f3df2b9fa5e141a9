"""Files served from loopback, read by the real extractors."""

import gzip
import io
import os
import shutil
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack

import networkx
import psutil
import pypdfium2
import pytest
from commands import run
from conftest import ROOT, serving, text_of, wait_until
from distributed import Client
from papers import identifier, oai, paper, people_called
from records import deletion, file, response
from repository import Reply

from graphsvc import GraphsvcError
from graphsvc.archive import database

SENTENCE = "The kraken charges a toll in every café."
PDF, TEXT = "application/pdf", "text/plain"

pytestmark = pytest.mark.skipif(
    not all(map(shutil.which, ("tesseract", "gs", "catdoc"))),
    reason="tesseract-ocr, ghostscript and catdoc are not all installed",
)


def real(extension):
    return gzip.decompress((ROOT / f"tests/files/paper.{extension}.gz").read_bytes())


def scanned(then_typed=False):
    image, out = pypdfium2.PdfDocument(real("pdf"))[0].render(scale=2).to_pil(), io.BytesIO()
    image.convert("L").save(out, "PDF", resolution=144)
    document, out = pypdfium2.PdfDocument(out.getvalue()), io.BytesIO()
    if then_typed:
        document.import_pages(pypdfium2.PdfDocument(real("pdf")))
    document.save(out)
    return out.getvalue()


@pytest.fixture
def bench(bench):
    return bench.configured("allow_private_hosts = true\nharvest_delay = 0")


@pytest.fixture
def offer(ir):
    """A record with one file, which the repository serves."""

    def make(number, content, type=PDF, access="openAccess", about="", authors=(), **details):
        link = file(ir.publish(f"f/{number}", content), access, *filter(None, [about]))
        return paper(number, *authors, parts=link.replace(PDF, type), **details)

    return make


def hits(service, text):
    return service.get("/search.json", query_string={"q": text}).json["hits"]


def numbers(service, text):
    return sorted(int(hit["title"].split()[-1]) for hit in hits(service, text))


def fetched(ir):
    paths, ir.requests = [request.path for request in ir.requests], []
    return sorted(path for path in paths if path != "/robots.txt")


def test_a_word_is_found_in_every_format_whatever_the_record_calls_it(bench, offer, ir):
    latex = "\\documentclass{article}\\begin{document}%hidden\nThe \\emph{kraken} charges a toll"
    page = f"<!DOCTYPE html><title>A</title><script>hidden</script><p>{SENTENCE}</p><p>More"
    files = [
        *((real(name), PDF) for name in ("pdf", "ps", "odt", "doc", "docx", "ppt", "pptx")),
        (latex + " in every caf\\'e.\\end{document}", "application/x-latex"),
        (page, "text/html"),
        *((SENTENCE.encode(name), TEXT) for name in ("utf-8-sig", "utf-16", "cp1252")),
        (scanned(), PDF),
    ]
    bench.load(*(offer(number, *found) for number, found in enumerate(files)))
    done = run("fulltext", "--data", bench.data)
    assert (done.stdout.split(",")[0], done.stderr) == ("added 13", "")
    assert numbers(bench, '"kraken charges a toll in every cafe"') == list(range(13))
    assert not hits(bench, "hidden")

    ir.files.clear()
    shutil.rmtree(bench.data / "snapshots")
    bench.rebuild()
    assert len(hits(bench, "kraken")) == bench.status().texts == 13


def states(bench):
    with database.reading(bench.data) as archive:
        return [state for _, state in sorted(archive.texts.states().items())]


def test_ocr_is_decided_by_page_and_uses_the_items_language(bench, offer):
    def language(code):
        return f'<language><languageTerm type="code">{code}</languageTerm></language>'

    bench.load(
        offer(1, scanned(True), more=language("nl")), offer(2, scanned(), more=language("yo"))
    )
    (problem,) = bench.fulltext().problems
    assert problem.message == "OCR was in English: install tesseract-ocr-yor"
    assert [(state.pages, state.ocr_pages) for state in states(bench)] == [(2, 1), (1, 1)]
    assert numbers(bench, "kraken") == [1, 2]


def test_a_file_ranks_below_the_record_and_shows_its_passage(bench, offer, ir):
    text = "Filler. " * 5000 + "Here, <b>Krakéns</b> swim. " + "kraken " * 50
    abstract = "<abstract>" + "Filler. " * 300 + "A kraken.</abstract>"
    bench.load(offer(1, text, TEXT), paper(2, more=abstract), paper(3, title="Kraken 3"))
    bench.fulltext()
    assert [(hit["title"][-1], hit["file"]) for hit in hits(bench, "kraken")] == [
        ("3", None),
        ("2", None),
        ("1", f"{ir.root}/f/1"),
    ]
    snippet = bench.page("/search?q=kraken").find_class("snippet")[-1]
    assert "Here, <b>Krakéns</b> swim." in text_of(snippet)
    assert (snippet.findtext("mark"), snippet.find("a").get("href")) == (
        "Krakéns",
        f"{ir.root}/f/1",
    )


def test_only_open_files_that_robots_may_have_are_fetched(bench, offer, ir):
    def until(year):
        return f"<dcterms:available>{year}-01-01</dcterms:available>"

    ir.publish("robots.txt", "User-agent: graphsvc\nDisallow: /f/7\nDisallow: /*.secret$")
    bench.load(
        offer(1, SENTENCE, TEXT),
        offer(2, SENTENCE, TEXT, "embargoedAccess", until(2001)),
        offer(3, SENTENCE, TEXT, "embargoedAccess", until(2999)),
        offer(4, SENTENCE, TEXT, "openAccess", until(2999)),
        offer(5, SENTENCE, TEXT, "closedAccess"),
        offer(6, SENTENCE, TEXT, "restrictedAccess"),
        offer(7, SENTENCE, TEXT),
        offer(8, SENTENCE, TEXT),
    )
    ir.on(lambda request: request.path == "/f/8", Reply("", 302, [("Location", "/a.secret")]))
    summary = bench.fulltext()
    assert (fetched(ir), numbers(bench, "kraken")) == (["/f/1", "/f/2", "/f/8"], [1, 2])
    assert [(p.severity, "robots.txt" in p.message) for p in summary.problems] == [
        ("warning", True)
    ] * 2


def test_a_private_host_is_not_reached_unless_that_is_allowed(bench, offer, ir):
    bench.load(offer(1, SENTENCE, TEXT))
    (problem,) = bench.configured().fulltext().problems
    assert ("allow_private_hosts" in problem.message, ir.requests) == (True, [])


def test_a_file_is_fetched_again_only_when_it_changed_and_goes_when_it_closes(bench, offer, ir):
    def modified(year):
        return {
            "about": f"<dcterms:modified>{year}-01-01</dcterms:modified>",
            "stamp": f"{year}-01-01",
        }

    def with_tags(request, reply):
        tag = f'"{len(reply.body)}"'
        is_known = request.headers["If-None-Match"] == tag
        return Reply(b"", 304) if is_known else reply._replace(headers=[("ETag", tag)])

    ir.fault = with_tags
    bench.load(*(offer(n, SENTENCE, TEXT, **modified(2020)) for n in (1, 2, 3)))
    assert (bench.fulltext().added, len(fetched(ir))) == (3, 3)
    assert (bench.fulltext().unchanged, fetched(ir)) == (3, [])
    assert bench.fulltext(recheck=True).unchanged == 3
    assert sum(bool(request.headers["If-None-Match"]) for request in ir.requests) == len(
        fetched(ir)
    )

    bench.load(offer(1, "A dragon.", TEXT, **modified(2021)))
    assert (bench.fulltext().changed, fetched(ir)) == (1, ["/f/1"])
    assert (numbers(bench, "dragon"), numbers(bench, "kraken")) == ([1], [2, 3])
    bench.load(offer(2, SENTENCE, TEXT, "closedAccess", stamp="2022-01-01"), response(deletion(3)))
    assert not hits(bench, "kraken")
    assert (bench.fulltext().deleted, bench.status().texts) == (2, 1)


def test_a_bad_file_costs_only_itself(bench, offer, ir):
    login = "<html><title>Sign in</title><form>kraken <input type='password'></form>"
    bad = {
        "behind a login": (login, PDF),
        "may be behind": (login, "text/html"),
        "damaged or encrypted": (real("pdf")[:600], PDF),
        "none of the formats": (bytes(range(256)) * 9, PDF),
        "more than 1 pages": (scanned(True), PDF),
        "gs could not": ("%!PS\n[ { 16000000 string } loop", PDF),
        "larger than 1 MB": ("a" * 1_000_001, TEXT),
    }
    bench.load(
        *(offer(n, *found) for n, found in enumerate(bad.values())), offer(9, SENTENCE, TEXT)
    )
    limits = {"fulltext_pages": 1, "fulltext_memory": 500, "fetch_size": 1}
    bench.configured(allow_private_hosts=True, **limits).fulltext()
    problems = sorted(bench.status().problems, key=lambda problem: problem.origin)
    assert [words for words, p in zip(bad, problems, strict=True) if words not in p.message] == []
    assert numbers(bench, "kraken") == [9]


def test_a_file_that_takes_too_long_is_given_up_and_the_next_is_read(bench, offer):
    bench.load(offer(1, "%!PS\n{} loop", PDF), offer(2, SENTENCE, TEXT))
    bench.configured(allow_private_hosts=True, fulltext_timeout=5).fulltext()
    (problem,) = bench.status().problems
    assert "takes over 5 s" in problem.message
    assert numbers(bench, "kraken") == [2]


def test_a_broken_file_stays_in_status_through_an_outage(bench, offer, ir):
    bench.load(offer(1, "%PDF-1.4 junk"))
    assert bench.fulltext().refused == 1
    ir.on(lambda request: request.path == "/f/1", Reply("", 500), times=3)
    assert bench.fulltext(recheck=True).failed == 1
    assert bench.fulltext(recheck=True).refused == len(bench.status().problems) == 1


def test_a_missing_tool_is_named_and_its_files_are_read_once_it_is_there(bench, offer):
    bench.load(offer(1, real("ps")), offer(2, scanned(True)), offer(3, real("doc")))
    done = run("fulltext", "--data", bench.data, env=os.environ | {"PATH": ""})
    assert done.returncode == 0
    assert all(
        f"install {name}" in done.stderr for name in ("ghostscript", "tesseract-ocr", "catdoc")
    )
    assert numbers(bench, "kraken") == [2]  # by its one typed page
    assert not bench.fulltext().problems
    assert numbers(bench, "kraken") == [1, 2, 3]


def test_a_killed_run_keeps_what_it_finished_and_the_schedule_does_the_rest(bench, offer, ir):
    bench.load(*(offer(n, SENTENCE, TEXT) for n in range(4)))
    ir.on(lambda request: len(ir.requests) > 3, Reply("", 503, [("Retry-After", "60")]))
    command = [sys.executable, "-m", "graphsvc", "fulltext", "--data", bench.data]
    with subprocess.Popen(command) as process:
        wait_until(lambda: bench.status().texts == 2)
        process.kill()
    ir.on(lambda request: False, None)
    fetched(ir)
    with serving("serve", "--data", bench.data, "--schedule", "--fulltext-every", "1d"):
        wait_until(lambda: len(hits(bench, "kraken")) == 4)
    assert len(fetched(ir)) == 2


def test_on_dask_a_killed_worker_loses_nothing(bench, offer, tmp_path):
    slow = b"%!PS\nrealtime 1000 add { dup realtime lt { exit } if } loop pop\n" + real("ps")
    bench.load(*(offer(n, slow) for n in range(4)))
    with ExitStack() as stack:

        def start(*arguments):
            command = [sys.executable, "-m", "dask", *arguments, "--no-dashboard"]
            place = ["--host", "127.0.0.1", "--scheduler-file", "scheduler.json"]
            process = stack.enter_context(subprocess.Popen(command + place, cwd=tmp_path))
            stack.callback(process.kill)
            return psutil.Process(process.pid)

        start("scheduler", "--port", "0", "--dashboard-address", "127.0.0.1:0")
        victim, _ = (start("worker", "--no-nanny", "--nthreads", "1") for _ in range(2))
        client = stack.enter_context(Client(scheduler_file=tmp_path / "scheduler.json"))
        client.wait_for_workers(2, timeout=60)
        service = bench.configured(allow_private_hosts=True, scheduler=client.scheduler.address)
        running = stack.enter_context(ThreadPoolExecutor()).submit(service.fulltext)
        wait_until(victim.children)
        victim.send_signal(signal.SIGKILL)
        summary = running.result(60)
        assert len(client.nthreads()) == 1
    assert (summary.added, summary.problems, len(hits(bench, "kraken"))) == (4, [], 4)
    with pytest.raises(GraphsvcError, match="no Dask scheduler answers"):
        bench.configured(scheduler="nonsense://x").fulltext()


CITING = """On dragons
JEL classification: E52, F13 and G 21. Keywords: M2
We follow Fairy gold and public debt, by Notreal (2018).
References
van der Fictie, É., & Madeup, G. (2019). The price of dra-
gon hoards. Shells, 7, 1–9.
Madeup, G. (2019). Troll bridge tolls revisited. Shells, 8.
Madeup, G. (2001). Magic bean tariffs. Shells, 1.
Other, A. (2019). Kraken risk and growth. Shells, 9. https://doi.org/10.5555/
abc.
"""


def test_citing_oneself_is_evidence_of_who_one_is(bench, offer):
    title = "Troll bridge tolls revisited"
    text = f"On dragons\nReferences\nWang, W. (2019). {title}. Shells, 8."
    bench.load(offer(1, text, TEXT, authors=["Wei Wang"]), paper(2, "Wei Wang", title=title))
    assert people_called(bench, "Wang") == [[1], [2]]
    bench.fulltext()
    assert people_called(bench, "Wang") == [[1, 2]]


def test_enrichment(bench, offer):
    def cited():
        return bench.values("[] cito:cites/rdfs:label ?x")

    own = "<classification authority='jel'>D1</classification>"
    about = {"title": "On dragon hoards", "authors": ["Jun Notreal"], "more": own}
    bench.load(offer(1, CITING, TEXT, **about), offer(2, CITING, TEXT, at="b", **about))
    (item,) = bench.values(f'?x gs:oaiIdentifier "{oai(1)}"')
    before = bench.get(f"{item}.ttl").data
    bench.fulltext()
    assert bench.get(f"{item}.ttl").data == before
    bench.load(
        paper(3, "Émile van der Fictie", title="The Price of Dragon Hoards", year=2019),
        paper(4, "Gus Madeup", title="Troll bridge tolls", year=2019),  # only a part of the title
        paper(5, "Gus Madeup", title="Magic bean tariffs", year=2019),  # another year
        paper(6, "Jun Notreal", title="Kraken risk and growth", year=2019),  # another author
        paper(7, "Jun Notreal", title="Fairy gold and public debt", year=2018),  # not in the list
        paper(8, "Gus Madeup", title="By its DOI", more=identifier("doi", "10.5555/ABC")),
    )
    assert cited() == ["By its DOI"] * 2 + ["The Price of Dragon Hoards"] * 2
    derived = "[] gs:persistentIdentifier 'urn:example:1' ; gs:derivedSubject/skos:notation ?x"
    assert bench.values(derived) == ["E52", "F13", "G21"]
    assert bench.values(f"<{item}> dcterms:subject/skos:notation ?x") == ["D1"]

    assert [row["citations"] for row in bench.query("most-cited-works")] == [1, 1]
    assert [(row["name"], row["citations"]) for row in bench.query("most-cited-authors")] == [
        ("Gus Madeup", 1),
        ("Émile van der Fictie", 1),
    ]
    page = bench.page(bench.values(f'?x gs:oaiIdentifier "{oai(3)}"')[0])
    assert [t.text for t in page.get_element_by_id("cited-by").find_class("title")] == [
        "On dragon hoards"
    ]
    graph = networkx.read_graphml(io.BytesIO(bench.network("citations").write("graphml")))
    assert sorted((graph.in_degree(n), graph.out_degree(n)) for n in graph) == [
        (0, 2),
        (1, 0),
        (1, 0),
    ]
    assert bench.get("/network/citations.svg").status_code == 200

    bench.load(response(deletion(8)))
    patched = bench.triples()
    assert (len(cited()), len(patched)) == (2, bench.status().triples)
    bench.rebuild()
    assert bench.triples() == patched
