"""Each named query against an answer that was worked out without SPARQL."""

import csv
import io
from collections import Counter

import pytest
import rdflib
import truth
from commands import run
from conftest import ADMIN_FILE, ROOT
from papers import paper
from pyoxigraph import RdfFormat, Store
from truth import BUSIEST, DEPOSITORS, DEPOSITS, PEOPLE, WORKS, authors, counted, full, jel, pairs

from graphsvc import SettingsError
from graphsvc.cli.demo.invention import funder_of
from graphsvc.cli.demo.registries import added_funder, route_of
from graphsvc.cli.demo.usage import downloads

MONEY = "Journal of Imaginary Money"
TYPES = {
    "article": "journal article",
    "workingPaper": "working paper",
    "conferencePaper": "conference paper",
    "report": "report",
}
ANSWERED_ELSEWHERE = (  # with the full texts, the registries and the citation figures
    *("most-cited-works", "most-cited-authors", "cited-by", "retracted-works"),
    *("citation-counts", "citations-per-year", "h-index", "open-access"),
)
NEAR = truth.coauthors(BUSIEST)
AT_HOME = {p.number for paper in DEPOSITS for p in paper.authors if p.place == paper.place}


def flat(counts):
    return [(*(key if isinstance(key, tuple) else [key]), n) for key, n in counts.items()]


def venue(deposit):
    series = [f"Working Papers, {deposit.place.name}"] * (deposit.genre == "workingPaper")
    return [deposit.field.journal] if deposit.genre == "article" else series


def open_on(year):
    def is_open(work, access):
        return access == "openAccess" or (access == "embargoedAccess" and work.year + 3 <= year)

    def is_open_elsewhere(work):
        return not work.files and route_of(work) not in ("", "closed")

    return sum(
        is_open_elsewhere(w) or any(is_open(w, access) for _, access in w.files) for w in WORKS
    )


# For each query: its parameters, the columns that are compared, and the rows.
ANSWERS = {
    "author-publications": (
        {"author": BUSIEST},
        "year title type",
        [(w.year, w.title, TYPES[w.genre]) for w in WORKS if BUSIEST in authors(w)],
    ),
    "coauthors": ({"author": BUSIEST}, "name works", flat(NEAR)),
    "two-step-neighbours": (
        {"author": BUSIEST},
        "name shared_coauthors",
        flat(Counter(f for n in NEAR for f in truth.coauthors(n) if f not in {BUSIEST, *NEAR})),
    ),
    "collaborating-pairs": ({}, "works", [(n,) for _, n in pairs(authors).most_common(20)]),
    "institution-collaboration": ({}, "name other_name works", flat(pairs(truth.institutions))),
    "department-collaboration": ({}, "name other_name works", flat(pairs(truth.departments))),
    "country-collaboration": (
        {},
        "country other works",
        flat(pairs(lambda w: {place.country for place in truth.places(w)})),
    ),
    "output-by-year": ({}, "year works", flat(counted(lambda w: [w.year]))),
    "output-by-type": ({}, "type works", flat(counted(lambda w: [TYPES[w.genre]]))),
    "output-by-institution": ({}, "name works", flat(Counter(d.place.name for d in DEPOSITS))),
    "institution-output": (
        {},
        "name year works",
        flat(counted(lambda w: [(name, w.year) for name in truth.institutions(w)])),
    ),
    "top-organisations": ({}, "name works", flat(counted(truth.outside))),
    "collaboration-by-year": (
        {},
        "year with_company",
        [
            (year, sum("Cockaigne Pie Works" in truth.outside(w) for w in WORKS if w.year == year))
            for year in {work.year for work in WORKS}
        ],
    ),
    "top-funders": (
        {},
        "name works",
        flat(counted(lambda w: filter(None, [funder_of(w), added_funder(w)]))),
    ),
    "open-access-share": (
        {"day": "2024-01-01"},
        "works open share",
        [(len(WORKS), open_on(2024), round(open_on(2024) / len(WORKS), 3))],
    ),
    "jel-distribution": ({}, "code works", flat(counted(lambda w: {code[0] for code in jel(w)}))),
    "jel-cooccurrence": ({}, "code other_code works", flat(pairs(jel))),
    "series-contents": (
        {"series": MONEY},
        "year title volume_or_number",
        [(w.year, w.title, str(w.year - 2000)) for w in WORKS if venue(w) == [MONEY]],
    ),
    "top-venues": (
        {},
        "title works",
        flat(Counter(title for title, _ in {(v, d.number) for d in DEPOSITS for v in venue(d)})),
    ),
    "duplicates": (
        {},
        "title deposits repositories",
        [(w.title, 2, 2) for w in WORKS if len(DEPOSITORS[w.number]) > 1],
    ),
    "items-without-files": ({}, "title", [(d.title,) for d in DEPOSITS if not d.files]),
    "unregistered-dais": (
        {},
        "name items",
        [
            (full(p), sum(p in deposit.authors for deposit in DEPOSITS))
            for p in PEOPLE
            if not p.registered and p.number in AT_HOME
        ],
    ),
    "find-authors": (
        {"name": "MADEUP"},
        "full_name works",
        [(name, works) for name, works in counted(authors).items() if "Madeup" in name],
    ),
    "downloads-by-month": (
        {},
        "month downloads",
        flat(Counter(f"{moment:%Y-%m}" for work in WORKS for _, moment in downloads(work))),
    ),
    "most-downloaded-works": (
        {},
        "downloads",
        [(n,) for n in sorted(len(downloads(work)) for work in WORKS)[-50:]],
    ),
    "most-downloaded-authors": (
        {},
        "downloads",
        [(n,) for _, n in counted(lambda w: [*authors(w)] * len(downloads(w))).most_common(50)],
    ),
    "totals": (
        {},
        "kind count",
        [
            ("items", len(DEPOSITS)),
            ("works", len(WORKS)),
            ("people", len(PEOPLE)),
            ("files", sum(len(deposit.files) for deposit in DEPOSITS)),
            ("institutions", 5),
            ("repositories", 5),
        ],
    ),
}


@pytest.mark.parametrize("name", ANSWERS)
def test_answer(demo, name):
    params, columns, expected = ANSWERS[name]
    found = [tuple(map(row.get, columns.split())) for row in demo.query(name, params=params)]
    assert expected
    assert sorted(found) == sorted(expected)


def test_scholars_without_items(bench):
    bench.load(ADMIN_FILE, paper(1, "Gus Madeup"))
    assert [row["name"] for row in bench.query("scholars-without-items")] == ["Ada Exampleton"]
    bench.load(paper(2, ("A. Exampleton", "atlantis.example/dai/1")))
    assert not bench.query("scholars-without-items")


def test_no_query_is_without_an_answer():
    shipped = {path.stem for path in (ROOT / "queries").glob("*.rq")}
    assert shipped == {*ANSWERS, "scholars-without-items", *ANSWERED_ELSEWHERE}


def test_an_embargo_ends_on_its_day(demo):
    on = [demo.query("open-access-share", params={"day": d}) for d in ("2023-12-31", "2024-01-01")]
    assert [result.rows[0]["open"] for result in on] == [open_on(2023), open_on(2024)]
    assert open_on(2023) < open_on(2024)


def test_the_command_the_route_and_the_api_agree(demo, site):
    from_api = demo.query("coauthors", params={"author": BUSIEST})
    command = ("query", "coauthors", "--param", f"author={BUSIEST}", "--data", demo.data)
    served = site.get("/queries/coauthors.csv", params={"author": BUSIEST})
    assert served.content == from_api.to_csv()
    assert run(*command, "-f", "csv").stdout.splitlines() == served.text.splitlines()
    page = site.get("/queries/coauthors.html", params={"author": BUSIEST})
    assert from_api.rows[0]["name"] in page.text
    assert from_api.to_pandas()["works"].sum() == NEAR.total()


@pytest.mark.parametrize(
    ("path", "status", "words"),
    [
        ("coauthors.json", 400, "needs the parameter author"),
        ("coauthors.json?author=> } DROP ALL", 400, "no author is known"),
        ("open-access-share.json?day=soon", 400, "of the type date"),
        ("nothing.json", 404, "no such query"),
    ],
)
def test_a_wrong_request_says_why(site, path, status, words):
    response = site.get(f"/queries/{path}")
    assert (response.status_code, words in response.text) == (status, True)


ECHO = """# What was typed?
# @param text string  Anything.
# @param times integer  A number.
SELECT * { VALUES ?text { UNDEF } VALUES ?times { 3 } }
"""


@pytest.mark.parametrize(
    "text", ['" } UNION { ?s ?p ?o } #', "\\u0022 }\n\\", "VALUES ?times { 9 }", "=1+1", "\\1"]
)
def test_an_operators_query_gets_its_parameter_as_one_term(bench, text):
    bench.load(paper(1))
    bench.write(("\ufeff" + ECHO).replace("\n", "\r\n"), "data/queries/echo.rq")
    assert bench.query("echo", params={"text": text}).rows == [{"text": text, "times": 3}]
    served = bench.get("/queries/echo.csv", query_string={"text": text})
    (row,) = csv.DictReader(io.StringIO(served.text))
    assert row["text"] == "'" * text.startswith("=") + text


def test_a_query_file_with_old_mac_line_ends(bench):
    bench.load(paper(1))
    bench.write(ECHO.replace("\n", "\r"), "data/queries/echo.rq")
    assert bench.query("echo", params={"text": "a"}).rows == [{"text": "a", "times": 3}]


def test_a_faulty_query_file_is_named_and_costs_no_other_query(bench):
    bench.load(paper(1))
    bench.write(ECHO.replace("integer", "number"), "data/queries/echo.rq")
    with pytest.raises(SettingsError, match=r"echo\.rq: 'number' is not one of"):
        bench.query("echo")
    assert bench.query("totals")
    assert bench.get("/queries").status_code == 200


def test_the_published_examples_run_as_they_are_on_a_bare_engine(demo, site):
    examples = rdflib.Graph().parse(data=site.get("/.well-known/sparql-examples").text)
    texts = list(examples.objects(None, rdflib.SH.select))
    assert len(texts) == len(demo.queries())
    store = Store()
    store.load("\n".join(demo.triples()), RdfFormat.N_TRIPLES)
    empty = [text for text in texts if not list(store.query(str(text)))]
    assert len(empty) <= 2  # no scholar lacks items, and the sample of a work may be uncited
    assert all("registered" in text or "cite this one" in text for text in empty)
