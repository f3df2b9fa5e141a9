"""Seeded mutations of good input, through the parsers that this project wrote.

FUZZ_ROUNDS=100 in the environment makes a hundred times as many.
"""

import os
import random
import re
import threading
from contextlib import suppress
from datetime import date
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest
from conftest import ADMIN_FILE
from pyoxigraph import QueryResultsFormat, RdfFormat, Store, parse
from records import file, name, record, response

from graphsvc import QueryError
from graphsvc.derive.linking.name_forms import fit, form_of
from graphsvc.derive.mapping.values import dates, names
from graphsvc.derive.mapping.values.base import BadValue
from graphsvc.query.sparql import guards
from graphsvc.read import parsing, recognition, repair
from graphsvc.read.documents import Record
from graphsvc.system.errors import Unusable

ROUNDS = int(os.environ.get("FUZZ_ROUNDS", "1"))
ODD = [
    "\0",
    "\x0b",
    "\x85",
    "\xa0",
    "\u2028",
    "\ufeff",
    "\uffff",
    "İ",
    "ß",
    "²",
    "٣",
    "😀",
    "\u0301",
]
ODD += [" ", "\t", "\n", "\r", '"', "'", "\\", "0", "9" * 12, "9" * 5000]
OF_XML = """< > & ; &# &#x &#0; &#xD83D; &#xDE00; &#55357;&#x00e9; &#xD8zz;&#xDCzz; &#x110000;
    &nbsp; <?xml-stylesheet?> &#xFFFE; <b/>
    &amp; &x; <!-- --> <![CDATA[ ]]> <? ?> <?xml?> <a> </a> <mods:a/> <record> </record> <header>
    <!DOCTYPE <!ENTITY xml:lang="" xmlns="" </OAI-PMH> <OAI-PMH>""".split()  # noqa: SIM905
REDIF = """Template-Type: ReDIF-Paper 1.0
Author-Name: Exampleton, Ada
Author-Person: pex1
Author-Workplace-Name: University of Atlantis
Title: Seashell currency
Abstract: It goes on
  over two lines.
Classification-JEL: E42, E52
Keywords: shells; money
Creation-Date: 2020-02
Length: 20 pages
File-URL: https://ir.atlantis.example/1.pdf
File-Format: application/pdf
Handle: RePEc:xxx:wpaper:{0}

Template-Type: ReDIF-Series 1.0
Name: Papers
Handle: RePEc:xxx:wpaper
"""


def mutants(samples, pieces, count):
    rng = random.Random(0)
    for _ in range(count * ROUNDS):
        text = rng.choice(samples)
        for _ in range(rng.randint(1, 4)):
            start = rng.randint(0, len(text))
            end = start + rng.choice([0, 0, 1, 2, 8, 60])
            insert = rng.choice([rng.choice(pieces), rng.choice(ODD), "", text[start:end] * 2])
            text = text[:start] + insert + text[end:]
        yield text


def test_repair_gives_xml_or_a_reason_and_leaves_its_own_work_alone():
    repaired = 0
    for text in mutants(['<a b="c">One &amp; <!-- & --> two<![CDATA[ < ]]> 3</a>'], OF_XML, 3000):
        try:
            root, repairs = parsing.parse(text)
        except Unusable:
            continue
        repaired += bool(repairs)
        clean = parsing.serialise(root).decode()
        assert repair.repair(clean, frozenset()) == (clean, []), text
    assert repaired > 100


def test_a_damaged_record_costs_no_other():
    one, two, three = (record(n, f"Title {n}", name("Ada", "Exampleton")) for n in (1, 2, 3))
    for text in mutants([two], [piece for piece in OF_XML if "OAI-PMH" not in piece], 300):
        documents = list(recognition.read("page", [response(one, text, three).encode()]))
        found = [d.header.identifier[-1:] for d in documents if isinstance(d, Record)]
        assert {"1", "3"} <= set(found), text


def test_dates_are_real_or_refused():
    samples = ["2009", "2009-02-26", "26 Feb. 2009", "13/02/2009", "2009-02-26T23:59:59.5+01:00"]
    for text in mutants([*samples, "20090226", "9999-12-31T23:59-23:00"], "-/.:TZ+W,13", 4000):
        for read in (dates.calendar_date, dates.timestamp):
            try:
                found = read(text)
            except BadValue as bad:
                found = bad.salvage
            if found:
                assert re.fullmatch(r"\d{4}(-\d\d(-\d\d(T\d\d:\d\d:\d\dZ)?)?)?", found.value, re.A)
                assert date.fromisoformat(found.sortable[:10]).year == found.year >= 1000
                assert dates.timestamp(found.value) == found


def test_names_keep_a_family_name_and_fit_themselves():
    samples = ["Os, R.G. van", "Prof. dr. Ada van der Fictie Jr.", "Smit J.M.", "王 小明"]
    pieces = [",", ".", "-", "(", ")", " van ", "Jr.", "PhD", "dr. ", "1900-", " 't "]
    before = ("?",)
    for text in mutants([*samples, "O'Madeup, Gus (G.), 1900-1980"], pieces, 4000):
        text = " ".join(text.split())
        given, _, family = text.partition(" ")
        for found in (names.from_whole(text), names.from_parts(given, family or given)):
            assert found.family or not any(map(str.isalnum, str(found))), text
            assert all(part == part.strip() for part in found), text
            form = form_of(found)
            assert all(form), text
            assert fit(form, form), text
            assert fit(form, before) == fit(before, form), text
            before = form


@pytest.mark.parametrize(
    ("samples", "pieces"),
    [
        (
            [REDIF.format(n) for n in range(40)],
            [":", "\n ", "\n\n", "#", "Handle: ", "File-", "<", "&"],
        ),
        (
            [
                response(
                    record(n, "T", name("A", "B", "a.example/dai/1"), file("http://f.example/"))
                )
                for n in range(40)
            ],
            OF_XML,
        ),
        ([ADMIN_FILE], OF_XML),
    ],
    ids=["ReDIF", "DIDL", "Admin file"],
)
def test_whatever_is_read_makes_a_valid_graph(samples, pieces, bench):
    summary = bench.load(*mutants(samples, pieces, 150))
    assert summary.refused
    assert summary.added + summary.admin_files
    triples = bench.triples()
    assert len(list(parse("\n".join(triples), RdfFormat.N_TRIPLES))) == bench.status().triples
    for item in bench.values("?x a ore:Aggregation")[: 20 * ROUNDS]:
        assert list(parse(bench.get(f"{item}.ttl").data, RdfFormat.TURTLE))
        assert bench.get(f"{item}.html").status_code == 200


class Witness(BaseHTTPRequestHandler):
    def do_POST(self):
        self.server.calls += 1
        self.send_error(500)

    def log_message(self, *_):
        pass


def test_no_query_that_the_guard_passes_calls_a_service():
    """The address is filled in after the mutation, so no query can name any other."""
    samples = [
        "SELECT * { BIND ('a' AS ?x) SERVICE § { ?s ?p ?o } } # service",
        'ASK { FILTER (1 < 2) service silent§{} FILTER ("service" != """SERVICE""") }',
        "SELECT ?service { OPTIONAL { ?service ?p true } FILTER EXISTS { SERVICE§{} } }",
        "SELECT * { BIND ('SERVICE § {}' AS ?x) } # SERVICE § {}",
    ]
    pieces = ["#", "'''", '"""', "\\u0053", "\\u000A", "\\u0022", "\\U00000073", "{", "}", ".", "?"]
    verdicts = {"passed": 0, "refused": 0}
    with ThreadingHTTPServer(("127.0.0.1", 0), Witness) as server:
        server.calls, address = 0, f"<http://127.0.0.1:{server.server_port}/>"
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()

        def attempt(query):
            with suppress(SyntaxError, OSError, RuntimeError):
                Store().query(query).serialize(format=QueryResultsFormat.JSON)

        for text in mutants(samples, pieces, 3000):
            try:
                guards.refuse_service(query := text.replace("§", address))
            except QueryError:
                verdicts["refused"] += 1
            except SyntaxError:
                continue
            else:
                verdicts["passed"] += 1
                attempt(query)
                assert server.calls == 0, query
        attempt(samples[0].replace("§", address))
        server.shutdown()
    assert server.calls == 1
    assert min(verdicts.values()) > 50
