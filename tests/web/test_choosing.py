"""One way to name a person, an institution or a subject, in every form and filter."""

import pytest
from commands import run
from conftest import ADMIN_FILE, Bench, text_of
from lxml import html
from papers import ORCID, OTHER_ORCID, identifier, paper

from graphsvc import SettingsError
from graphsvc.store.graph.captions import site_of

JEL = '<classification authority="jel">{}</classification>'.format
TOPIC = "<subject><topic>{}</topic></subject>".format
ADA = ("Ada Exampleton", "atlantis.example/dai/1")
PAPERS = [
    paper(
        1, ("Gus Madeup", ORCID), ADA, year=2004, more=JEL("E52") + identifier("doi", "10.1234/1")
    ),
    paper(2, ("Gus Madeup", ORCID), "Émile Dummyson", year=2010, more=TOPIC("Tax havens")),
    paper(3, ("Gus Madeup", OTHER_ORCID), "Ivo Notreal", at="lemuria", more=TOPIC("E52")),
]


@pytest.fixture(scope="module")
def shelf(tmp_path_factory):
    with Bench(tmp_path_factory.mktemp("shelf")) as bench:
        bench.load(ADMIN_FILE, *PAPERS)
        yield bench


def chosen(page):
    return [text_of(one) for one in page.find_class("chosen")]


def test_a_name_may_come_in_any_order_case_and_accents_or_in_part(shelf):
    for typed in ("Dummyson, Émile", "emile DUMMYSON", "Dummyson, E.", "Dr. Dummyson", "dummyson"):
        page = shelf.page("/queries/coauthors.html", query_string={"author": typed})
        assert chosen(page) == [
            "Author: Émile Dummyson in works of University of Atlantis, 2010, 1 work"
        ]
        assert "Gus Madeup" in text_of(page.find(".//table"))
    for typed in ("paper NUMBER 1", "https://doi.org/10.1234/1"):
        page = shelf.page("/queries/cited-by.html", query_string={"work": typed})
        assert chosen(page) == ["Work: Paper number 1 Gus Madeup; Ada Exampleton, 2004"]


def test_the_explorer_and_the_search_take_the_same_names(shelf):
    page = shelf.page(
        "/network/coauthors.html?institution=Univ.+of+atlantis&subject=e5&ego=exampleton"
    )
    assert chosen(page) == [
        "Author: Ada Exampleton University of Atlantis, 2004, 1 work",
        "Institution: University of Atlantis 2004–2010, 2 works",
        "Subject: E5 Monetary policy, central banking and credit 2004, 1 work",
    ]
    for subject, expected in (("TAX HAVENS", "Tax havens"), ("E52", "E52 Monetary policy")):
        page = shelf.page("/network/coauthors.html", query_string={"subject": subject})
        assert chosen(page)[0].startswith(f"Subject: {expected} 20")
    filters = ("institution=atlantide", "jel=e5", "repository=ir.lemuria.example", "author=nobody")
    assert [shelf.get(f"/search.json?{one}").json["total"] for one in filters] == [2, 1, 1, 0]


@pytest.mark.parametrize(
    "address",
    ["/queries/coauthors.html?author=", "/network/coauthors.html?depth=1&ego=", "/search?author="],
)
def test_namesakes_are_offered_with_what_tells_them_apart(shelf, address):
    answer = shelf.get(address + "madeup,+gus", headers={"Accept": "text/html"})
    offered = html.fromstring(answer.text).xpath("//*[@id='candidates']//li")
    assert (answer.status_code, list(map(text_of, offered))) == (
        400,
        [
            "Gus Madeup in works of University of Atlantis, 2004–2010, 2 works",
            "Gus Madeup 2020, 1 work",
        ],
    )
    result = text_of(shelf.page(address.partition("?")[0] + offered[1][0].get("href")))
    assert "Gus Madeup 2020, 1 work" in result and "Ivo Notreal" in result


def test_the_command_line_names_its_choice_and_lists_namesakes(shelf):
    def coauthors(name):
        return run("query", "coauthors", "--param", f"author={name}", "--data", shelf.data)

    assert coauthors("notreal").stderr == "'notreal' is taken to be Ivo Notreal (2020, 1 work).\n"
    assert coauthors("Ivo Notreal").stderr == ""
    heading, first, second = coauthors("Gus Madeup").stderr.splitlines()
    assert "may be any of 2" in heading and "/author/" in first and second.endswith("1 work)")


def test_a_misspelt_name_is_refused_with_the_nearest(shelf):
    answer = shelf.get("/queries/coauthors.json?author=Dumyson,+Emile")
    assert (answer.status_code, "the nearest is Émile Dummyson" in answer.text) == (400, True)


def test_a_decision_still_needs_the_exact_name(shelf):
    with pytest.raises(SettingsError, match="is known as 'notreal'"):
        shelf.withdraw("notreal", reason="asked")


def test_classes_and_nameless_repositories_have_captions(shelf):
    listed = [text_of(one) for one in shelf.page("/subjects").xpath("//*[@id='nodes']//span")]
    assert {"E52 Monetary policy", "E52 (keyword)"} < set(listed)
    assert shelf.values("<subject/jel-E52> skos:prefLabel ?x") == ["E52"]
    (link,) = shelf.page("/search").xpath("//aside//a[span='ir.lemuria.example']/@href")
    assert shelf.page(f"/search{link}").findtext(".//h1") == "1 work"


@pytest.mark.parametrize(
    ("repository", "expected"),
    [
        ("www.ir.example/cgi/oai2", "ir.example"),
        ("ir.example/server/oai/request?key=secret", "ir.example"),
        ("ir.example/oai/OAIHandler", "ir.example"),
        ("oai.ir.example/journal/oai", "oai.ir.example/journal"),
        ("ir.example/oai/theses", "ir.example (theses)"),
        ("ir.example/oai/requests/2020", "ir.example (requests/2020)"),
    ],
)
def test_the_repositories_of_one_site_are_told_apart(repository, expected):
    assert site_of(repository) == expected


def test_a_code_in_a_journal_of_economics_is_no_keyword(demo):
    assert "(keyword)" not in demo.get("/subjects").text
