"""Search: what is found, in which order, and that the index follows the graph."""

import random
from collections import Counter
from datetime import UTC, datetime

import pytest
import truth
from conftest import Bench, text_of
from papers import paper
from random_records import event
from records import deletion, file, response

from graphsvc.system import clock

TITLES = {
    1: "Gold and inflation",
    2: "Café prices in Łódź",
    3: "Shell money",
    4: "Money from a shell company",
    5: "龙的经济学研究",
    6: "Ελληνική οικονομία",
}
FILLER = "Nothing of note happens in this sentence. " * 20
MORE = {
    3: f"<abstract>{FILLER}Islanders liked gold &amp; &lt;silver&gt;. {FILLER}</abstract>",
    4: "<subject><topic>Tax havens</topic></subject>",
}


@pytest.fixture(scope="module")
def shelf(tmp_path_factory):
    with Bench(tmp_path_factory.mktemp("shelf")) as bench:
        names = {1: ["Émile Imaginário"]}
        bench.load(
            *(paper(n, *names.get(n, []), title=t, more=MORE.get(n, "")) for n, t in TITLES.items())
        )
        yield bench


def found(service, text="", **choices):
    answer = service.get("/search.json", query_string={"q": text, **choices})
    assert answer.status_code == 200, (text, answer.text)
    return answer.json


def titles(service, text):
    return [hit["title"] for hit in found(service, text)["hits"]]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("gold", [1, 3]),  # a title ranks above an abstract
        ("shell money", [3, 4]),
        ('"shell money"', [3]),
        ("“shell company”", [4]),
        ("money -company", [3]),
        ("CAFE lodz", [2]),
        ("cafe\u0301", [2]),
        ("price", [2]),
        ("imaginario emile", [1]),
        ("havens", [4]),
        ("inflation,gold", [1]),
        ("İNFLATİON", [1]),
        ("经济", [5]),
        ("οικονομια", [6]),
        ("gold platinum", []),
        ("title:gold", [1]),
    ],
)
def test_hits_and_their_order(shelf, text, expected):
    assert titles(shelf, text) == [TITLES[number] for number in expected]


def test_a_word_as_it_was_typed_ranks_above_one_with_the_same_stem(bench):
    bench.load(paper(1, title="The odd man out"), paper(2, "Gus Manning", title="Shells"))
    assert titles(bench, "manning") == ["Shells", "The odd man out"]


def test_any_text_is_a_valid_search(shelf):
    rng = random.Random(1)
    signs = [
        *"\"'()[]{}:^~*?\\/+-!&|<>%_ \0\n\u0301龙😀",
        " AND ",
        " OR ",
        "author:",
        "year:",
        "10.1234/",
        "gold",
        "x" * 70,
    ]
    for text in ["gold " * 5000, *("".join(rng.choices(signs, k=8)) for _ in range(150))]:
        assert found(shelf, text)["total"] <= len(TITLES)
        shelf.page("/search", query_string={"q": text, "year": text[:9], "jel": text[:3]})


def test_a_snippet_shows_the_match_as_text(shelf):
    page = shelf.page("/search?q=islander+silver")
    (snippet,) = page.find_class("snippet")
    assert [mark.text for mark in snippet.iter("mark")] == ["Islanders", "silver"]
    assert "gold & <silver>." in text_of(snippet)
    assert len(text_of(snippet)) < 300


def test_a_name_leads_to_the_person(shelf):
    (link,) = shelf.page("/search?q=imaginario").xpath("//*[@aria-label='People']//a")
    assert shelf.page(link.get("href")).findtext(".//h1") == "Émile Imaginário"


def test_a_word_is_found_within_a_thai_title(bench):
    bench.load(paper(1, title="ราคาเปลือกหอยในเกาะ"), paper(2, title="ราคาทองคำ"))
    assert [found(bench, word)["total"] for word in ("เปลือกหอย", "ราคา", "ทองคำ", "หอยทอง")] == [
        1,
        2,
        1,
        0,
    ]


def test_facets_count_each_work_once_and_narrow(demo):
    about_gold = [work for work in truth.WORKS if work.topic == "fairy gold"]
    facets = found(demo, "fairy")["facets"]
    assert len(about_gold) < sum(deposit.topic == "fairy gold" for deposit in truth.DEPOSITS)
    assert found(demo, "fairy")["total"] == len(about_gold)
    assert facets["year"] == Counter(str(work.year) for work in about_gold)
    assert facets["jel"]["G21"] == sum("G21" in truth.jel(work) for work in about_gold)
    places = Counter(place for work in about_gold for place in truth.places(work))
    assert sorted(facets["institution"].values()) == sorted(places.values())
    for facet, counts in facets.items():
        assert counts
        for choice, count in counts.items():
            assert found(demo, "fairy", **{facet: choice})["total"] == count


def test_paging_reaches_every_work_once_and_the_newest_first(demo):
    hits = [hit for page in range(1, 18) for hit in found(demo, page=page)["hits"]]
    assert sorted(hit["work"] for hit in hits) == demo.values("?x a gs:Work")
    assert sorted(item for hit in hits for item in hit["deposits"]) == demo.values("?x gs:work []")
    assert [hit["year"] for hit in hits] == sorted((w.year for w in truth.WORKS), reverse=True)
    by_date = [hit["year"] for hit in found(demo, "gold OR tolls", sort="date")["hits"]]
    assert (
        by_date
        == sorted(by_date, reverse=True)
        != [h["year"] for h in found(demo, "gold OR tolls")["hits"]]
    )
    wrong = ("page=18", "page=0", "page=x", "sort=size")
    assert [demo.get(f"/search?{query}").status_code for query in wrong] == [404, 400, 400, 400]


def test_an_ended_embargo_counts_as_open(bench, monkeypatch):
    until = "<dcterms:available>{}-01-01</dcterms:available>".format
    files = (
        file(f"https://f.example/{year}.pdf", "embargoedAccess", until(year))
        for year in (2001, 2090)
    )
    bench.load(*(paper(n, parts=part) for n, part in enumerate(files)))
    assert found(bench)["facets"]["access"] == {"embargoed access": 1, "open access": 1}
    assert [
        found(bench, access=f"{word} access")["hits"][0]["title"][-1]
        for word in ("open", "embargoed")
    ] == ["0", "1"]
    monkeypatch.setattr(clock, "now", lambda: datetime(2090, 1, 1, tzinfo=UTC))
    assert found(bench)["facets"]["access"] == {"open access": 2}


def test_a_patched_index_finds_and_lists_what_a_rebuilt_one_does(bench):
    def answers():
        texts = ["", "gold", "author:madeup", "venue:review", "0000-0019", "atlantis.example/dai/1"]
        searches = [found(bench, text) for text in texts]
        for search in searches:
            search["hits"] = sorted(
                (hit["work"], sorted(hit["deposits"])) for hit in search["hits"]
            )
            search["people"] = sorted(map(str, search["people"]))
        return searches, [
            text_of(bench.page(f"/{name}")) for name in ("authors", "series", "subjects")
        ]

    rng = random.Random(3)
    for start in range(0, 32, 4):
        twins = (
            paper(
                n,
                "Ada Exampleton",
                title=rng.choice(["The gold of dragon hoards", f"Other {n}"]),
                at=f"u{n}",
                stamp=f"20{start + 10}-01-01",
            )
            for n in (7, 8, 9)
        )
        bench.load(*(event(rng, day) for day in range(start, start + 4)), *twins)
        if start % 12 == 4:
            patched = answers()
            assert patched[0][0]["total"] == len(bench.values("?x a gs:Work"))
            bench.rebuild()
            assert answers() == patched


def test_the_index_is_published_with_the_graph(bench):
    assert found(bench) == found(bench, "gold")
    bench.load(paper(1, title="Gold"), paper(2, title="Gold coins"))
    assert titles(bench, "gold") == ["Gold", "Gold coins"]
    bench.load(paper(1, title="Silver", stamp="2021-01-01"), response(deletion(2)))
    for _ in range(2):
        assert (titles(bench, "gold"), titles(bench, "")) == ([], ["Silver"])
        bench.rebuild()
