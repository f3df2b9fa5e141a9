"""Citations, JEL codes and words in extracted text. The cases are model-labelled."""

import pytest

from graphsvc.derive.describing.enrichment import jel_codes
from graphsvc.derive.linking.references import Citable, Matcher
from graphsvc.runs.fulltext.extraction import extract
from graphsvc.runs.fulltext.extractors import Job
from graphsvc.store.search.words import passage

TITLE = "Seashell currency in Atlantis"


@pytest.mark.parametrize(
    ("references", "is_cited"),
    [
        (f"Madeup, G. (2015, September 12). {TITLE}. Shells.", True),
        (f"Madeup, Gus, and Jun Notreal\n{TITLE}. Shells, 2015.", True),
        (f"[3] G. Madeup, “{TITLE},” Shells, pp. 1999–2001, 2015.", True),
        (f"[3] G. Madeup, {TITLE}, Shells 7 (2015) 1–9.", True),
        (f"Madeup, G. (2011). Other things. Shells 2, 1-9.\nNotreal, J. (2015). {TITLE}.", False),
        (f"Madeup, G. (2015). {TITLE}\nRevisited.", False),
        (f"Madeup, G. (2015). {TITLE}, Lemuria and Mu.", False),
        (f"Madeup, G. (2015). Against\nall odds for\n{TITLE}.", False),
    ],
)
def test_citations(references, is_cited):
    matcher = Matcher([Citable("work", TITLE, ("madeup",), 2015, ())])
    assert bool(matcher.cited_in(references)) == is_cited


def test_jel_codes():
    assert jel_codes("JEL codes: E31,\nE52\nA 10 percent rise") == {"E31", "E52"}
    assert jel_codes("J.E.L. Classification: E31 (M2 and prices), F41") == {"E31", "F41"}


@pytest.mark.parametrize(
    ("content", "declared", "language", "expected"),
    [
        (
            rb"\documentclass{a}\begin{document}\href{https://a.example}{See} \texttt{this}",
            "application/x-latex",
            "eng",
            "See this",
        ),
        (
            b"<!-- x -->\n" * 50 + b"<title>Design in Mu</title><h5>A</h5><div>b<p><i>c</i>d</p>",
            "text/html",
            "eng",
            "Design in Mu\nA\nb\ncd",
        ),
        (b"<form><input type=password>" + b"x " * 900, "application/pdf", "eng", ""),
        ("Wpływ polityki".encode("cp1250"), "text/plain", "pol", "Wpływ polityki"),
        (
            b"A long term, long-\nterm eco-\nnomy",
            "text/plain",
            "eng",
            "A long term, long-term economy",
        ),
    ],
)
def test_extraction(content, declared, language, expected):
    assert extract(content, Job(declared, language, 10, 2_000_000_000, 30)).text == expected


def test_a_passage_is_found_among_words_that_begin_alike():
    pieces = passage("table takes " * 500 + "the tax is", [("tax",)], 100)
    assert [piece.text for piece in pieces if piece.is_match] == ["tax"]
