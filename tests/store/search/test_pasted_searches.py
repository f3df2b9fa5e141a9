"""Searches as people paste them: names, years, references, places, and words that are wrong."""

import random
from collections import Counter

import pytest
import truth
from conftest import ADMIN_FILE, Bench, text_of
from papers import identifier, journal, paper
from records import name

ADA = ("Ada Exampleton", "atlantis.example/dai/1")
LANGUAGE = '<language><languageTerm type="code">{}</languageTerm></language>'.format
AT_THE_MINT = name("Jun", "Imaginário", more="<affiliation>Royal Mint, Erewhon</affiliation>")
PAPERS = [
    paper(
        1,
        "Émile Dummyson",
        "Gus van der Fictie",
        title="Dragon hoards -a survey: who gains?",
        year=2014,
        more=journal("Shell Money") + identifier("doi", "10.1234/a(1)"),
    ),
    paper(2, "Dara Dummyson", title="Dragon hoards on ice", year=2015, at="lemuria"),
    paper(3, ADA, "Dara Dummyson", title="Hoards of a dragon", year=2016),
    paper(4, title="En lärare i skolan", more=LANGUAGE("swe") + AT_THE_MINT, at="lemuria"),
    paper(5, "Ivo Madeup", title="Kinder und Bücher", more=LANGUAGE("ger"), at="lemuria"),
    paper(6, "Ivo Madeup", title="Kind words on IR light", more=LANGUAGE("eng"), at="lemuria"),
    paper(7, "Ivo Madeup", more=identifier("doi", "10.1234/1&lt;2::aid&gt;3.0.co;2-#"), at="mu"),
]
SEARCHES = {
    (1,): [
        *("Dummyson, E.", "E. Dummyson", "Dummyson, É. F.", "Dummyson EF", "Dr. Émile Dummyson"),
        *("Prof. Dr. E. Dummyson", "van der Fictie, G.", "Dummyson and Fictie 2014"),
        *("dragon hoards 2014", "Dummyson et al. (2014b)"),
        *("<10.1234/a(1)>", "[10.1234/a(1)]", "[doi: 10.1234/a(1)].", "10.1234/a(1)#page=3"),
        *("<https://doi.org/10.1234/a(1)#abstract>", "[10.1234/a(1)](https://doi.org/10.1234/x)"),
        *("(DOI: https://doi.org/10.1234/a(1)).", "doi.org/10.1234/A(1)?from=x"),
        "https://publisher.example/doi/10.1234/a(1)/abstract",
        "Dummyson E, Fictie G. Dragon hoards -a survey. Shell Mon. 2014;12(3):45-67.",
        "É. Dummyson and G. van der Fictie, “Dragon Hoards -a Survey: Who Gains?,” vol. 2, 2013.",
    ],
    (1, 2): ["hoards 2014-2015", "hoards 2013–2015"],
    (2, 3): ["D. Dummyson", 'author:"Dummyson, D."'],
    (3,): ["Money Group", "department:money", "affiliation:MG"],
    (4,): ["lärarna", "LARARNA", "title:lärarna", "Royal Mint", "affiliation:erewhon"],
    (5,): ["Kindern", "Buch"],
    (6,): ["IR light"],
    (7,): ["10.1234/1<2::aid>3.0.co;2-#", "<10.1234/1<2::aid>3.0.co;2-#>"],
    (): [
        *(
            "Dummyson, Z.",
            "A. Dummyson",
            "dragon hoards 1999",
            "MR Madeup",
            "subject:lärarna",
            "Royal Bank",
        ),
        "Nobody, N. (2015). Dragon hoards on ice. Other Press.",
    ],
}


@pytest.fixture(scope="module")
def shelf(tmp_path_factory):
    with Bench(tmp_path_factory.mktemp("shelf")) as bench:
        bench.load(ADMIN_FILE, *PAPERS)
        bench.numbers = {bench.item(n): n for n in range(1, len(PAPERS) + 1)}
        yield bench


def found(service, text, **choices):
    return service.get("/search.json", query_string={"q": text, **choices}).json


def test_what_each_finds(shelf):
    results = {
        text: tuple(sorted(shelf.numbers[hit["iri"]] for hit in found(shelf, text)["hits"]))
        for texts in SEARCHES.values()
        for text in texts
    }
    assert results == {text: numbers for numbers, texts in SEARCHES.items() for text in texts}


def test_an_items_own_cite_text_finds_it_first(demo):
    for item in random.Random(1).sample(demo.values("?x dcterms:creator [] ; gs:work []"), 15):
        cite = text_of(demo.page(item).xpath("//h2[.='Cite']/following-sibling::p")[0])
        assert item in found(demo, cite)["hits"][0]["deposits"], cite


def test_a_pasted_name_leads_to_that_person_alone(shelf):
    for text in ("Dummyson, D.", "D. F. Dummyson", "Dr Dara Dummyson"):
        people = {person["name"] for person in found(shelf, text)["people"]}
        assert people == {"Dara Dummyson"}


def test_a_titled_name_is_one_person_and_a_period_narrows(demo):
    (person,) = found(demo, "Dr. Émile Dummyson")["people"]
    assert found(demo, "Dr. Émile Dummyson")["total"] == person["works"]
    assert person["works"] < found(demo, "Émile Dummyson")["total"]
    articles = [w for w in truth.WORKS if w.genre == "article" and 2015 <= w.year <= 2016]
    assert found(demo, "", type="Article", since=2015, until=2016)["total"] == len(articles)


def test_another_ending_is_marked(shelf):
    assert [mark.text for mark in shelf.page("/search?q=lärarna").iter("mark")] == ["lärare"]


def test_a_place_is_said_to_be_one_and_keeps_its_meaning_when_narrowed(shelf):
    page = shelf.page("/search?q=money+group")
    assert page.xpath("//*[@id='reading']") and page.xpath("//*[@aria-label='Departments']//a")
    assert found(shelf, "money group")["read_as"] == 'affiliation:"money group"'
    assert "Hoards of a dragon" in shelf.get("/search.ris?q=money+group").text
    # "Money" is in the first paper's journal, so it is no place, even in a year without that paper.
    assert [found(shelf, "money", year=year)["total"] for year in (2014, 2016)] == [1, 0]


def test_the_nearest_works_are_offered_apart_from_the_hits(shelf):
    answer = found(shelf, "the dragon zebra ice")
    assert (answer["total"], answer["hits"]) == (0, [])
    assert [(shelf.numbers[one["iri"]], one["lacks"]) for one in answer["nearest"]] == [
        (2, ["zebra"])
    ]
    (nearest,) = shelf.page("/search?q=dragon+zebra+ice").xpath("//*[@id='nearest']")
    assert "No work has all these words" in text_of(nearest) and nearest.findtext(".//s") == "zebra"
    for text in ("dragon ice", "the zebra", "dragon zebra okapi", "dragon zebra ice -hoards"):
        assert found(shelf, text)["nearest"] == []


def test_a_misspelt_name_suggests_a_name(shelf):
    for typed, offered in {
        "Jon Imaginario": "Jun Imaginário",
        "Dumyson, Emil": "Émile Dummyson",
        "dragon hoardz": "dragon hoards",
    }.items():
        assert found(shelf, typed)["suggestion"] == offered


def test_the_experts_wrote_most_of_the_works_that_match(demo):
    wrote = Counter(one for w in truth.WORKS if w.topic == "fairy gold" for one in truth.authors(w))
    experts = found(demo, "fairy")["experts"]
    assert [one["works"] for one in experts] == sorted(wrote.values(), reverse=True)[:6]
    assert all(wrote[one["name"]] == one["works"] for one in experts)
    link = demo.page("/search?q=fairy").xpath("//*[@id='experts']//a/@href")[0]
    assert demo.page(f"/search{link}").findtext(".//h1") == f"{experts[0]['works']} works"
    assert found(demo, truth.BUSIEST)["experts"] == []
