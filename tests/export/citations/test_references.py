"""BibTeX, RIS, CSL-JSON and feeds, as their usual readers see them."""

import bibtexparser
import feedparser
import pytest
import rispy
import truth
from papers import identifier, journal, paper

from graphsvc.web import downloads

AWKWARD = "50% of {R&amp;D} } @misc{x, \\input ER  - "
PART = """<part><detail type="volume"><number>7</number></detail>
<detail type="issue"><number>2</number></detail>
<extent unit="page"><start>1</start><end>9</end></extent></part>"""
BODY = """<name type="corporate"><namePart>Shells and Pearls, Ltd</namePart>
<role><roleTerm type="code">aut</roleTerm></role></name>"""


def bibtex(text):
    library = bibtexparser.parse_string(text)
    assert not library.failed_blocks
    return library.entries


def test_a_thesis_of_an_unknown_level_is_no_masters_thesis(bench):
    kinds = {
        "studentThesis": "misc",
        "masterThesis": "mastersthesis",
        "doctoralThesis": "phdthesis",
    }
    bench.load(*(paper(n, genre=kind) for n, kind in enumerate(kinds)))
    entries = (bibtex(bench.get(f"{bench.item(n)}.bib").text)[0] for n in range(3))
    assert [entry.entry_type for entry in entries] == list(kinds.values())


def test_an_article_in_each_format(bench):
    more = BODY + journal("Shells", more=PART) + identifier("doi", "10.5555/a_b")
    bench.load(paper(1, "Émile van der Fictie", title=AWKWARD, more=more))
    (item,), (title,) = bench.values("?x gs:work []"), bench.titles()

    (entry,) = bibtex(bench.get(f"{item}.bib").text)
    assert entry.entry_type == "article"
    assert {field.key: field.value for field in entry.fields} == {
        "author": "van der Fictie, Émile and {Shells and Pearls, Ltd}",
        "title": r"{50\% of \textbraceleft{}R\&D\textbraceright{} \textbraceright{}"
        r" {@}misc\textbraceleft{}x, \textbackslash{}input ER -}",
        "year": "2020",
        "journal": "Shells",
        "volume": "7",
        "number": "2",
        "pages": "1--9",
        "doi": "10.5555/a_b",
        "url": "https://doi.org/10.5555/a_b",
    }
    (entry,) = rispy.loads(bench.get(f"{item}.ris").text)
    assert entry["authors"] == ["van der Fictie, Émile", "Shells and Pearls, Ltd"]
    fields = ("type_of_reference", "title", "secondary_title", "start_page", "end_page", "year")
    assert [entry[field] for field in fields] == ["JOUR", title, "Shells", "1", "9", "2020"]
    (entry,) = bench.get(f"{item}.csl.json").json
    assert (entry["type"], entry["title"]) == ("article-journal", title)
    assert entry["author"][0] == {"given": "Émile", "family": "van der Fictie"}
    assert entry["issued"] == {"date-parts": [[2020]]}


@pytest.mark.parametrize(
    ("genre", "kinds"),
    [
        ("doctoralThesis", ("phdthesis", "THES")),
        ("workingPaper", ("techreport", "RPRT")),
        ("bookPart", ("incollection", "CHAP")),
        ("dataset", ("misc", "DATA")),
    ],
)
def test_types(bench, genre, kinds):
    bench.load(paper(1, genre=genre))
    (in_bibtex,) = bibtex(bench.get("/search.bib").text)
    (in_ris,) = rispy.loads(bench.get("/search.ris").text)
    assert (in_bibtex.entry_type, in_ris["type_of_reference"]) == kinds


def test_lists_have_each_work_once(demo, monkeypatch):
    (author,) = demo.values(f'?x foaf:name "{truth.BUSIEST}"')
    own = sorted(work.title for work in truth.WORKS if truth.BUSIEST in truth.authors(work))
    assert sorted(entry["title"] for entry in rispy.loads(demo.get(f"{author}.ris").text)) == own
    assert len({entry.key for entry in bibtex(demo.get("/search.bib").text)}) == len(truth.WORKS)
    monkeypatch.setattr(downloads, "MOST_REFERENCES", 5)
    assert {demo.get(path).status_code for path in (f"{author}.bib", "/search.ris")} == {422}


def test_a_feed_leads_with_what_arrived_last(bench):
    bench.load(paper(1, "Zebedee Madeup", title="New & first".replace("&", "&amp;"), year=2024))
    bench.load(paper(2, "Zebedee Madeup", title="Old &lt;b&gt;", year=1990))
    (author,) = bench.values("?x foaf:name []")
    (address,) = bench.page(author).xpath("//link[@type='application/atom+xml']/@href")
    feed = feedparser.parse(bench.get(address).data)
    assert (feed.version, feed.bozo) == ("atom10", False)
    assert [entry.title for entry in feed.entries] == ["Old <b>", "New & first"]
    assert bench.page(feed.entries[0].id).findtext(".//h1") == "Old <b>"
