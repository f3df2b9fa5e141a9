"""Usage events: counted as COUNTER does, matched in any order, and never given away."""

import random
import re
import subprocess
from collections import Counter

import pytest
import truth
from commands import run
from conftest import ADMIN_FILE, text_of
from papers import identifier, oai, paper
from records import deletion, file, part, response
from usage_events import PDF, USAGE, event, log, record

from graphsvc import SettingsError
from graphsvc.archive import database, usage
from graphsvc.cli.demo.usage import downloads

PAGE = "https://f.example/1"
FIREFOX = "Mozilla/5.0 (X11; Linux x86_64; rv:128.0) Gecko/20100101 Firefox/128.0"
ITEM = paper(
    1,
    "Gus Madeup",
    more=identifier("hdl", "1234/5"),
    parts=file(PDF, "openAccess", "<dii:Identifier>urn:example:file</dii:Identifier>")
    + part("humanStartPage", f'<didl:Resource mimeType="text/html" ref="{PAGE}"/>'),
)


def totals(service, what="downloads"):
    query = (
        f"SELECT ?month (SUM(?n) AS ?sum) {{ [] gs:month ?month ; gs:{what} ?n }} GROUP BY ?month"
    )
    return {row["month"]: row["sum"] for row in service.query(query)}


COUNTS = {
    "thirty seconds": ([event(0), event(30)], {"2020-01": 1}),
    "thirty-one": ([event(0), event(31)], {"2020-01": 2}),
    "a chain, of which the last counts": ([event(s) for s in (20, 45, 70)], {"2020-02": 1}),
    "two users": ([event(0), event(1, user="secret-2")], {"2020-01": 2}),
    "two browsers at one address": ([event(0), event(1, agent=FIREFOX)], {"2020-01": 2}),
    "one address, with more identifiers": ([event(0), event(1, PDF, oai(1))], {"2020-01": 1}),
    "http and https": ([event(0), event(1, PDF.replace("https", "http"))], {"2020-01": 1}),
    "a view afterwards": ([event(0, oai(1)), event(1, oai(1), kind="abstract")], {"2020-01": 1}),
    "no requester": ([event(0, user=""), event(1, user="")], {"2020-01": 2}),
    "one event twice": ([event(0, user="", id="e1")] * 2, {"2020-01": 1}),
    "robots": ([event(0, agent="Googlebot/2.1"), event(1, agent="Wget/1.21")], {}),
}


@pytest.mark.parametrize(("events", "expected"), COUNTS.values(), ids=COUNTS)
def test_counting(bench, events, expected):
    assert not bench.load(ITEM, log(*events)).problems
    assert totals(bench) == expected


@pytest.mark.parametrize(
    ("referent", "kind", "expected"),
    [
        ("http://f.example/a b.pdf?sequence=1", "objectFile", (1, None, PDF)),
        ("urn:example:file", "<fulltext>yes</fulltext>", (1, None, PDF)),
        (PDF, "", (1, None, PDF)),
        (oai(1), "objectFile", (1, None, None)),
        (PAGE, "", (None, 1, None)),
        ("urn:example:1", "descriptiveMetadata", (None, 1, None)),
        (
            "http://hdl.handle.net/1234/5",
            "<fulltext>no</fulltext><abstract>yes</abstract>",
            (None, 1, None),
        ),
    ],
)
def test_an_event_finds_its_item_even_if_it_comes_first(bench, referent, kind, expected):
    bench.load(log(event(0, referent, kind=kind)))
    assert bench.status().usage == {"downloads": 0, "views": 0, "unmatched": 1}
    bench.load(ITEM, paper(2))
    optional = " ".join(
        f"OPTIONAL {{ ?u gs:{name} ?{name} }}" for name in ("downloads", "views", "file")
    )
    (row,) = bench.query(
        f'SELECT ?downloads ?views ?file {{ ?u gs:usageOf/gs:oaiIdentifier "{oai(1)}" {optional} }}'
    )
    assert tuple(row.values()) == expected
    bench.load(response(deletion(1)))
    assert not bench.values("?x gs:usageOf []")


def test_a_doi_in_any_spelling_finds_its_only_item_if_nothing_else_does(bench):
    dois = {1: "10.5555/own", 2: "10.5555/shared", 3: "10.5555/shared"}
    referents = [
        ["https://doi.org/10.5555/OWN"],
        ["doi:10.5555/own"],
        ["info:doi/10.5555/own", oai(3)],
        ["doi:10.5555/shared"],
        ["doi:none"],
    ]
    bench.load(
        *(paper(n, more=identifier("doi", doi)) for n, doi in dois.items()),
        log(*(event(0, *names, user=f"u{n}") for n, names in enumerate(referents))),
    )
    rows = bench.query("SELECT * { [] gs:usageOf/gs:oaiIdentifier ?id ; gs:downloads ?n }")
    assert {row["id"]: row["n"] for row in rows} == {oai(1): 2, oai(3): 1}
    assert bench.status().usage["unmatched"] == 2


@pytest.mark.parametrize("seed", range(4))
def test_any_order_and_any_repeats_give_what_counting_by_hand_gives(bench, seed):
    rng = random.Random(seed)
    clicks = sorted((rng.choice("abc"), rng.randrange(-400, 500)) for _ in range(70))
    kept = [
        second
        for (user, second), after in zip(clicks, [*clicks[1:], ("", 0)], strict=True)
        if after[0] != user or after[1] - second > 30
    ]
    rng.shuffle(clicks)
    logs = [log(*(event(s, user=u) for u, s in clicks[n::7]), number=f"u{n}") for n in range(7)]
    arriving = [*logs, *logs[:3], logs[0].replace(":u0<", ":copy<"), ITEM]
    for content in rng.sample(arriving, len(arriving)):
        bench.load(content)
    assert totals(bench) == Counter("2020-01" if second < 60 else "2020-02" for second in kept)
    patched = bench.triples()
    assert len(patched) == bench.status().triples
    bench.rebuild()
    assert bench.triples() == patched


def test_a_newer_record_replaces_its_events_and_a_deletion_removes_them(bench):
    bench.load(ITEM, first := log(event(0), event(100)))
    bench.load(log(event(0), stamp="2020-04-01"), first)
    assert totals(bench) == {"2020-01": 1}
    assert bench.load(response(deletion("u1"), repository=USAGE)).deleted == 0
    assert totals(bench) == {}


def test_an_items_page_changes_with_its_downloads_and_its_map_does_not(bench):
    bench.load(ITEM)
    addresses = [bench.values("?x gs:work []")[0] + ending for ending in (".html", ".ttl")]
    since = {"If-Modified-Since": bench.get(addresses[0]).headers["Last-Modified"]}
    bench.load(log(event(0)))
    assert [bench.get(address, headers=since).status_code for address in addresses] == [200, 304]


def test_a_new_list_of_robots_recounts(bench, monkeypatch):
    bench.load(ITEM, log(event(0, agent=FIREFOX), event(0, user="secret-2")))
    monkeypatch.setattr(usage, "_is_robot", bool)
    monkeypatch.setattr(database, "robots_version", lambda: "next")
    bench.load(ITEM)
    assert totals(bench) == {"2020-01": 1}


def test_a_malformed_event_costs_only_itself_and_no_requester_gets_out(bench):
    bad = [re.sub('timestamp=".*?"', 'timestamp="secret"', event()), event(0, " ")]
    broken = record(event(0).replace("</requester>", "<secret>"), number="u2")
    source = response(record(event(0), *bad, event(100)), broken, repository=USAGE)
    done = run("ingest", bench.write(ITEM), bench.write(source), "--data", bench.data)
    assert (done.returncode, totals(bench)) == (1, {"2020-01": 1, "2020-02": 1})
    assert [(p.record[-2:], p.message) for p in bench.status().problems] == [
        ("u1", "usage event 2 has no timestamp in ISO 8601"),
        ("u1", "usage event 3 has no referent/identifier"),
        ("u2", "the usage record is not well-formed XML, or is too large"),
    ]
    assert "input-2.xml:3" in done.stderr
    outputs = [done.stdout, done.stderr, repr(bench.status()), bench.get("/status").text]
    assert not [text for text in [*outputs, *bench.triples()] if "secret" in text]
    assert subprocess.run(["grep", "-rq", "secret", bench.data / "snapshots"]).returncode == 1


def test_a_usage_repository_is_harvested_beside_publications_at_one_address(bench, ir):
    publications = dict(ir.entries)
    ir.formats["swup"] = "info:ofi/fmt:xml:xsd:ctx"
    ir.entries = {}
    for n in range(5):
        ir.put(
            f"u{n}",
            xml=record(event(100 * n, oai(1)), number=f"u{n}", stamp="2025-01-01"),
            stamp="2025-01-01",
        )
    events = dict(ir.entries)
    ir.page_size, answer = 20, ir.answer

    def by_prefix(request):
        ir.entries = events if request.arguments.get("metadataPrefix") == "swup" else publications
        return answer(request)

    ir.answer = by_prefix
    admin = re.sub(r"(?<=<nereus:oaiBaseURL>)[^<]*", ir.url, ADMIN_FILE)
    admin = re.sub(r"<nereus:(oaiMetadataPrefix|neeo-sets)>.*", "", admin)
    bench = bench.configured(allow_private_hosts=True)
    bench.add(source := bench.write(admin))
    for options in ({}, {}, {"full": True}):
        summary = bench.harvest(**options)
        assert (summary.failed, summary.usage_events, len(bench.titles())) == (0, 5, 9)
        assert totals(bench) == {"2020-01": 1, "2020-02": 4}
    bench.remove(source)
    assert not any(bench.status().usage.values())


@pytest.mark.parametrize(("first", "second"), [("mods", "swup"), ("swup", "mods")])
def test_usage_and_publications_do_not_replace_each_other(bench, ir, first, second):
    bench.add(ir.url, prefix=first)
    bench.add(ir.url, prefix=first)
    with pytest.raises(SettingsError, match="is registered for its"):
        bench.add(ir.url, prefix=second)
    assert [source.prefix for source in bench.status().sources] == [first]
    bench.remove(ir.url)
    bench.add(ir.url, prefix=second)
    assert [source.prefix for source in bench.status().sources] == [second]


@pytest.mark.parametrize(
    ("pattern", "belongs"),
    [
        (f'?x foaf:name "{truth.BUSIEST}"', lambda work: truth.BUSIEST in truth.authors(work)),
        (
            '?x dcterms:title "Review of Mythical Trade"',
            lambda work: (work.genre, work.field.name) == ("article", "Trade"),
        ),
        (
            "?x ore:aggregates <https://atlantis.example/papers/90>",
            lambda work: work.number == 90,
        ),
    ],
)
def test_pages_chart_downloads(demo, pattern, belongs):
    moments = [moment for work in truth.WORKS if belongs(work) for _, moment in downloads(work)]
    chart = demo.page(demo.values(pattern)[0]).get_element_by_id("downloads")
    assert text_of(chart.find("h2")) == f"{len(moments):,} downloads"
    bars = (title.text.split() for title in chart.iter("title"))
    assert {bar[0][:-1]: int(bar[1]) for bar in bars} == Counter(f"{m:%Y-%m}" for m in moments)
