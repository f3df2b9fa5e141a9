"""Search: what is found, in which order, and that the index follows the graph."""

import random
from collections import Counter

import pytest
import truth
from conftest import Bench, text_of
from papers import paper
from records import deletion, response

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
        ("title:gold", []),
    ],
)
def test_hits_and_their_order(shelf, text, expected):
    assert titles(shelf, text) == [TITLES[number] for number in expected]


def test_any_text_is_a_valid_search(shelf):
    rng = random.Random(1)
    signs = [*"\"'()[]{}:^~*?\\/+-!&|<>%_ \0\n\u0301龙😀", " AND ", " OR ", "gold", "x" * 70]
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


def test_facets_count_and_narrow(demo):
    about_gold = [deposit for deposit in truth.DEPOSITS if deposit.topic == "fairy gold"]
    facets = found(demo, "fairy")["facets"]
    assert facets["year"] == Counter(str(deposit.year) for deposit in about_gold)
    assert facets["jel"]["G21"] == sum("G21" in truth.jel(deposit) for deposit in about_gold)
    assert sorted(facets["institution"].values()) == sorted(
        Counter(deposit.place for deposit in about_gold).values()
    )
    for facet, counts in facets.items():
        assert counts
        for choice, count in counts.items():
            assert found(demo, "fairy", **{facet: choice})["total"] == count


def test_paging_reaches_every_item_once_and_the_newest_first(demo):
    hits = [hit for page in range(1, 21) for hit in found(demo, page=page)["hits"]]
    assert sorted(hit["iri"] for hit in hits) == demo.values("?x gs:work []")
    assert [hit["year"] for hit in hits] == sorted((d.year for d in truth.DEPOSITS), reverse=True)
    assert [demo.get(f"/search?page={n}").status_code for n in (21, 0, "x")] == [404, 400, 400]


def test_the_index_is_published_with_the_graph(bench):
    assert found(bench) == found(bench, "gold")
    bench.load(paper(1, title="Gold"), paper(2, title="Gold coins"))
    assert titles(bench, "gold") == ["Gold", "Gold coins"]
    bench.load(paper(1, title="Silver", stamp="2021-01-01"), response(deletion(2)))
    for _ in range(2):
        assert (titles(bench, "gold"), titles(bench, "")) == ([], ["Silver"])
        bench.rebuild()
