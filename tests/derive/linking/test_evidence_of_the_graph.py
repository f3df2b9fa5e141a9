"""Organisations, appointments and citations tell namesakes apart. The cases are model-labelled."""

import pytest
from answers import at_crossref, held, lines, title
from papers import paper, people_called
from registry import dump, working_at


def test_two_names_of_one_organisation_are_one_place(bench):
    places = "Erewhon University of Technology", "EUT, Germany", "Cockaigne Pieworks, France"
    bench.load(*(paper(n, more=working_at("Wei Wang", at)) for n, at in enumerate(places)))
    assert people_called(bench, "Wang") == [[0], [1], [2]]
    bench.ingest([bench.write(dump(), "ror-data.zip")])
    assert people_called(bench, "Wang") == [[0, 1], [2]]


@pytest.mark.parametrize("reference", [1, {"article-title": title(1)}], ids=["DOI", "title"])
def test_authors_cite_themselves(bench, reference):
    bench.load(*(held(n, "Wei Wang", at=f"u{n}") for n in (1, 2, 3)))
    assert people_called(bench, "Wang") == [[1], [2], [3]]
    bench.ingest([bench.write(lines(at_crossref(2, "Wei Wang", cites=[reference])), "a.jsonl")])
    assert people_called(bench, "Wang") == [[1, 2], [3]]


def test_appointments_tell_which_of_two_scholars_wrote_a_paper(bench):
    staff = (
        "Institution,Given name,Family name,Department,Start date,End date\n"
        "Atlantis,Zebedee,Madeup,Money,1980,1995\nAtlantis,Zora,Madeup,Money,2010,\n"
    )
    bench = bench.configured(
        '[repositories."https://ir.atlantis.example/oai"]\ninstitution = "Atlantis"'
    )
    bench.load(
        paper(1, "Z. Madeup", title="Dragon hoards", year=1990),
        paper(2, "Z. Madeup", title="Fungal spores", year=2020),
    )
    bench.ingest([bench.write(staff, "staff.csv")])
    assert bench.values('[ dcterms:title "Dragon hoards" ] dcterms:creator/foaf:name ?x') == [
        "Zebedee Madeup"
    ]
    assert bench.values('[ dcterms:title "Fungal spores" ] dcterms:creator/foaf:name ?x') == [
        "Zora Madeup"
    ]
