import re

import pytest
from conftest import ROOT
from records import REPOSITORY, file, record, response, wrap

from graphsvc import SettingsError

WITH_A_LOCAL_FIELD = """<dim xmlns="http://www.dspace.org/xmlns/dspace/dim">
  <field mdschema="dc" element="title">Salt</field>
  <field mdschema="dc" element="type">Article</field>
  <field mdschema="dc" element="date" qualifier="issued">2021</field>
  <field mdschema="local" element="journal" qualifier="name">Tides</field>
</dim>"""


def override(bench, name, text):
    bench.write(text, f"data/mappings/{name}")


def test_the_examples_in_the_manual_work(bench):
    manual = (ROOT / "docs/mappings.md").read_text("utf-8")
    examples = re.findall(r"```toml\n# graphsvc-data/mappings/(\S+)\n(.*?)```", manual, re.S)
    assert len(examples) == 3
    note = "<location><shelfLocator>G-7</shelfLocator></location>"
    bench.load(response(record(1, more=note, genre="Oratie"), record(2, genre="transcription")))
    bench.load(response(wrap(WITH_A_LOCAL_FIELD, 3)))
    for name, text in examples:
        override(bench, name, text)
    bench.rebuild()
    assert bench.values("[] <https://library.example/terms#shelf> ?x") == ["G-7"]
    assert bench.values("[] dcterms:type/rdfs:label ?x") == [
        "journal article",
        "lecture",
        "transcription",
    ]
    assert bench.values("[] a bibo:Journal ; dcterms:title ?x") == ["Tides"]
    assert bench.status().problems == []


def test_new_rules_reconsider_a_refusal_at_the_next_run(bench):
    assert bench.load(response(record(1, "", "<note>Found</note>"))).refused == 1
    override(bench, "mods.toml", "[item.titles]\npath = 'mods:note'\n[title.main]\npath = '.'")
    bench.load(response())
    assert bench.titles() == ["Found"]


def test_a_format_can_be_known_by_what_its_root_holds(bench):
    title = '<title xmlns="http://purl.org/dc/elements/1.1/">Salt</title>'
    assert bench.load(response(wrap(f'<own xmlns="urn:own">{title}</own>', 1))).refused == 1
    override(bench, "dc.toml", '[format]\nroots = ["oai_dc:dc"]\nholds = ["dc:title"]')
    bench.rebuild()
    assert bench.titles() == ["Salt"]


def test_a_field_can_be_turned_off_in_a_file_saved_by_notepad(bench):
    override(bench, "mods.toml", "[item.abstract]\r\npath = []\r\n".encode("utf-16"))
    bench.load(response(record(more="<abstract>Secret</abstract>")))
    assert (len(bench.titles()), bench.values("[] dcterms:abstract ?x")) == (1, [])


@pytest.mark.parametrize(
    ("name", "text", "advice"),
    [
        ("mod.toml", "", "overrides nothing"),
        ("mods.toml", "[item.x", "not valid TOML"),
        ("mods.toml", "[item.x]\npth = 'a'", "has no key 'pth'"),
        ("mods.toml", "[item.x]\npath = 'mods:a['", "not valid XPath"),
        ("mods.toml", "[item.x]\npath = 'count(*)'", "neither nodes nor a string"),
        ("mods.toml", "[item.x]\npath = 'hbo:a'", "declare the prefix hbo"),
        ("mods.toml", "[item.x]\npath = 'a'\ntype = 'colour'", "'colour' is not one of"),
        ("mods.toml", "[item.x]\npath = 'a'\nproperty = 'a b'", "not a prefixed name"),
        ("mods.toml", "[item.issued]\ntype = 'string'", "cannot change"),
        ("crosswalks/genre.toml", "[x]\nlabel = 'x'", "needs an iri"),
        ("crosswalks/genre.toml", "[x]\niri = 'a> <b'", "not an absolute IRI"),
    ],
)
def test_a_wrong_override_names_its_file_and_stops_the_run(name, text, advice, bench):
    override(bench, name, text)
    with pytest.raises(SettingsError, match=re.escape(advice)) as caught:
        bench.load(response(record()))
    assert f"data/mappings/{name}" in str(caught.value)


@pytest.mark.parametrize("separator", [",", ";", "\t"])
def test_terms_and_pbrf_subjects_become_anzsrc_codes_through_the_operators_table(separator, bench):
    rows = [
        "Code|Term|PBRF",
        '140210|"Trade, international"|Economics',
        "10101|Algebra|",
        "140212|Money|Economics",
        "",
    ]
    bench.write(
        "\r\n".join(rows).replace("|", separator).encode("utf-8-sig"), "data/mappings/anzsrc.csv"
    )
    topics = "<subject><topic>ALGEBRA</topic><topic>Economics</topic><topic>Tides</topic></subject>"
    bench.load(response(record(more=topics)))
    assert bench.values("[] dcterms:subject/skos:notation ?x") == ["010101", "140210", "140212"]
    assert bench.values("[] skos:notation '140210' ; skos:prefLabel ?x") == ["Trade, international"]


def test_a_wrong_row_in_that_table_is_named(bench):
    bench.write("140210,Trade\n1402,Applied", "data/mappings/anzsrc.csv")
    with pytest.raises(SettingsError, match=r"anzsrc\.csv:2: '1402' is not"):
        bench.load(response(record()))


def test_open_access_is_the_default_only_where_the_operator_chooses_it(bench):
    unstated = file("https://a.example/1.pdf").replace("openAccess", "x")
    bench.load(
        response(
            record(1, parts=unstated),
            record(2, parts=file("https://a.example/2.pdf", "closedAccess")),
        )
    )
    labels = "[] dcterms:accessRights/rdfs:label ?x"
    assert bench.values(labels) == ["metadata only access"] * 2
    bench.configured(f'[repositories."{REPOSITORY}"]\nopen_access = true').load(response())
    assert bench.values(labels) == ["metadata only access"] * 2 + ["open access"] * 2
