"""Searches as people type them: identifiers, fields, operators and mistakes."""

import json

import pytest
import truth
from conftest import ADMIN_FILE, Bench, text_of
from papers import ORCID, identifier, journal, organisation, paper

from graphsvc.web import indexes

INES = ("Ines Moorcroft", ORCID)
SHELLS = journal("Journal of Shell Money", "0000-0019")
JEL = '<classification authority="jel">E52</classification>'
TOPIC = "<subject><topic>Tax havens</topic></subject>"
PAPERS = [
    paper(
        1,
        INES,
        title="Inflation and gold",
        year=2004,
        more=SHELLS + JEL + identifier("doi", "10.1234/S01(96)00-6"),
    ),
    paper(
        2,
        "Ines Moorcroft",
        "Gus Madeup",
        title="Inflationary silver",
        year=2010,
        more=journal("J Shell M", "0000-0019") + TOPIC,
    ),
    paper(
        3,
        "Ines Madeup",
        "Pip Moorcroft",
        title="The author: a life (in gold)",
        year=2020,
        at="lemuria",
        more=identifier("isbn", "0-306-40615-2") + identifier("hdl", "1765/123"),
    ),
    paper(
        4,
        ("Ada Exampleton", "atlantis.example/dai/1"),
        ("Jan Smit", "info:eu-repo/dai/nl/07012345X"),
        title="Moorcroft on copper",
        year=2021,
        more=organisation("Dragon Bank"),
    ),
]
SEARCHES = {
    (1,): [
        *(
            "10.1234/s01(96)00-6",
            "https://doi.org/10.1234/S01%2896%2900-6",
            "DOI: 10.1234/S01(96)00-6.",
        ),
        *(
            "(doi:10.1234/s01(96)00-6) gold",
            "https://publisher.example/abs/10.1234/s01(96)00-6?from=x",
        ),
        *(
            "subject:E5",
            "subject:macroeconomics",
            "title:gold year:..2010",
            "urn:example:1",
            "year:2004",
        ),
        '"inflation and go*"',
    ],
    (2,): [
        "inflationa*",
        'subject:"tax havens"',
        "author:(madeup moorcroft) -author:pip",
        "year:2010-2005",
    ],
    (3,): [
        *("9780306406157", "ISBN 0 306 40615 2", "isbn:978-0-306-40615-7", "978 0 306 40615 7"),
        *(
            "1765/123",
            "hdl:1765/123",
            "https://hdl.handle.net/1765/123",
            "https://ir.example/handle/1765/123",
        ),
        *(
            "The author: a life (in gold)",
            "gold -institution:atlantis",
            "gold NOT (inflation OR copper)",
        ),
        *("author:pi*", 'author:"Madeup, I."', "life)) gold((", "OR life AND"),
    ],
    (4,): [
        *(
            "http://atlantis.example/dai/1",
            "info:eu-repo/dai/nl/7012345x",
            "07012345X",
            "DAI 07012345X",
        ),
        *("title:moorcroft", 'author:"dragon bank"', "year:2021.."),
    ],
    (1, 2): [
        *("0000-0019", "ISSN 0000 0019", "issn:00000019", "venue:0000-0019", 'venue:"shell money"'),
        *(
            "0000-0000-0000-001X",
            "https://orcid.org/0000-0000-0000-001x",
            "ORCID 0000 0000 0000 001X",
        ),
        *(
            'author:"Moorcroft, Ines"',
            'author:"Ines Moorcroft"',
            'author:"I. Moorcroft"',
            "inflati*",
        ),
        "gold OR silver year:2000..2010",
        "(gold AND inflation OR silver AND madeup)",
    ],
    (1, 2, 3): ["author:moorcroft", "Author: moorcroft", "author:moor*", "title:(gold OR silver)"],
    (1, 2, 4): [
        "institution:atlantis",
        'institution:"Université de l\'Atlantide"',
        "institution:UoA",
    ],
    (): ["year:soon", "colour:gold", "author:copper", "10.1234/other", "institution:narnia"],
}


@pytest.fixture(scope="module")
def shelf(tmp_path_factory):
    with Bench(tmp_path_factory.mktemp("shelf")) as bench:
        bench.load(ADMIN_FILE, *PAPERS)
        bench.numbers = {bench.item(n): n for n in range(1, 5)}
        yield bench


def found(service, text):
    return service.get("/search.json", query_string={"q": text}).json


def test_what_each_search_finds_on_the_site_and_in_sparql(shelf):
    wrong = {}
    for expected, texts in SEARCHES.items():
        for text in texts:
            hits = [hit["iri"] for hit in found(shelf, text)["hits"]]
            rows = shelf.query(
                f"SELECT ?x {{ ?x gs:work [] FILTER gs:matches(?x, {json.dumps(text)}) }}"
            )
            for iris in (hits, [row["x"] for row in rows]):
                if (numbers := tuple(sorted(map(shelf.numbers.get, iris)))) != expected:
                    wrong[text] = numbers
    assert wrong == {}


def test_a_journals_name_finds_its_papers_and_the_journal(shelf):
    answer = found(shelf, "journal of shell money")
    assert (answer["total"], [one["name"] for one in answer["series"]]) == (
        1,
        ["Journal of Shell Money"],
    )


def test_people_institutions_and_series_stand_above_the_hits(shelf):
    def named(text, heading):
        links = shelf.page("/search", query_string={"q": text}).xpath(
            f"//*[@aria-label='{heading}']//a"
        )
        return list(map(text_of, links))

    assert named("moorcroft", "People") == ["Ines Moorcroft", "Pip Moorcroft"]
    assert (
        named("0000-0000-0000-001X", "People")
        == named('gold author:"I. Moorcroft"', "People")
        == ["Ines Moorcroft"]
    )
    assert named("atlantis university", "Institutions") == ["University of Atlantis"]
    assert named("0000-0019", "Series") == ["Journal of Shell Money"]
    assert named("moorcroft gold", "People") == []


def test_the_nearest_spelling_is_offered_if_it_finds_something(shelf):
    for typed, offered in {
        "infaltion": "inflation",
        "author:Morcroft title:(slver OR platinum)": "author:Moorcroft title:(silver OR platinum)",
        "nflation glod": "inflation gold",
        "silver coper": None,
        "xylophone": None,
        "gold": None,
    }.items():
        assert found(shelf, typed)["suggestion"] == offered
    (link,) = shelf.page("/search?q=coper&year=2021").xpath("//*[@id='suggestion']/a")
    assert link.get("href") == "?q=copper&year=2021"


def test_a_prefix_and_an_author_are_marked(shelf):
    page = shelf.page("/search", query_string={"q": 'inflationa* author:"Moorcroft, I."'})
    assert [mark.text for mark in page.iter("mark")] == ["Inflationary", "Moorcroft"]


def listed(page):
    return [
        (text_of(a[0]), int(a[1].text), a.get("href")) for a in page.xpath("//*[@id='nodes']//a")
    ]


@pytest.mark.parametrize("name", ["authors", "institutions", "series", "subjects"])
def test_an_index_has_every_node_with_the_count_on_its_page(name, demo):
    assert demo.page("/").xpath(f"//header//a[@href='/{name}']")
    rows = listed(demo.page(f"/{name}"))
    assert len(rows) == demo.status().counts[name if name == "series" else name[:-1]]
    for _, works, address in rows[:: len(rows) // 4]:
        assert f" {works} work" in text_of(demo.page(address))


def test_a_long_index_is_by_letter_and_paged(demo, monkeypatch):
    monkeypatch.setattr(indexes, "_ON_A_PAGE", 4)
    letters = demo.page("/authors").xpath("//*[@class='letters']/a/@href")[1:]
    rows, addresses = [], letters[::-1]
    while addresses:
        rows += listed(page := demo.page(addresses.pop()))
        addresses += page.xpath("//a[@rel='next']/@href")
    names = {" ".join(label.split(", ")[::-1]): works for label, works, _ in rows if works}
    assert names == truth.counted(truth.authors)
    families = [label.removeprefix("van der ")[0] for label, _, _ in rows]
    assert families == sorted(families) and any(row[0].startswith("van der F") for row in rows)
    assert [
        demo.get(f"/authors?letter={letter}").status_code for letter in ("1", "ab", "other")
    ] == [400, 400, 200]
