"""Publication lists in RIS, BibTeX and CSL-JSON."""

import json
import random

import pytest
from commands import run
from mapped import mapper, stated, venues_of
from papers import paper, works
from records import REPOSITORY

from graphsvc import SettingsError
from graphsvc.read.recognition import read

TITLE = "The economics of dragon hoards & 50% of fairy gold"
SAVED_BY = {
    "Zotero": r"""
@article{fictie_economics_2015,
	title = {The economics of dragon hoards \& 50\% of fairy gold},
	volume = {7}, number = {2}, pages = {11--29},
	issn = {0000-0019, 0000-0027},
	doi = {10.5555/a\_b},
	journal = {Journal of Imaginary Money},
	author = {van der Fictie, {\'E}mile and {Shells and Pearls}},
	month = mar, year = {2015},
	note = {Ask Gus for the secret draft
PMID: 7654321},
	file = {Full Text:/home/ada/secret.pdf:application/pdf},
}""",
    "Web of Science": r"""
@string{money = "Imaginary Money"}
@article{ WOS:000300000000001,
Author = {van der Fictie, Émile and
   {Shells and Pearls}},
Title = {{The economics of dragon hoards & 50% of fairy
   gold}},
Journal = "Journal of " # money,
Year = {{2015}}, Volume = 7, Number = {2}, Pages = {11-29},
Early Access Date = {DEC 2014},
DOI = {10.5555/a\_b},
ISSN = {0000-0019},
Author-Email = {secret@atlantis.example},
Unique-ID = {WOS:000300000000001},
}""",
    "Scopus": f"""\ufeffTY  - JOUR\r
AU  - van der Fictie, Émile\r
AU  - Shells and Pearls,\r
TI  - {TITLE}\r
PY  - 2015\r
T2  - Journal of Imaginary Money\r
J2  - J. Imag. Money\r
VL  - 7\r
IS  - 2\r
SP  - 11\r
EP  - 29\r
DO  - 10.5555/a_b\r
UR  - https://www.scopus.com/inward/record.uri?eid=2-s2.0-85000000001&partnerID=40\r
SN  - 00000019 (ISSN)\r
N1  - Export Date: 1 May 2024; Cited By: 3; Correspondence Address: secret@atlantis.example\r
M3  - Article\r
ER  - \r
""",
    "EndNote": """Provider: A library

TY  - JOUR
A1  - van der Fictie, Émile
Shells and Pearls,
T1  - The economics of dragon hoards &
50% of fairy gold
JF  - Journal of Imaginary Money
Y1  - 2015///
VL\xa0\xa0-\xa07
IS  \u2013 2
SP  - 11-29
SN  - 0000-0019
DO  - https://doi.org/10.5555/a_b
L1  - internal-pdf://secret.pdf
ER  -""",
    "a CSL processor": json.dumps(
        [
            {
                "id": 7,
                "type": "article-journal",
                "title": TITLE,
                "author": [
                    {"family": "Fictie", "given": "Émile", "non-dropping-particle": "van der"},
                    {"literal": "Shells and Pearls"},
                ],
                "container-title": "Journal of Imaginary Money",
                "issued": {"date-parts": [["2015", 3]]},
                "volume": 7,
                "issue": "2",
                "page": "11-29",
                "ISSN": ["0000-0019"],
                "DOI": "10.5555/a_b",
                "note": "A secret remark",
            }
        ],
        indent=1,
    ),
}


def ris(*entries):
    """Each entry is a title, or a title with further lines. It takes five lines besides those."""
    return "".join(
        f"TY  - JOUR\nAU  - Madeup, Gus\nPY  - 2020\nTI  - {entry}\nER  - \n" for entry in entries
    )


def load(bench, text, name="list.ris"):
    summary = bench.ingest(bench.write(text, name), repository=REPOSITORY)
    return summary.added, summary.changed, summary.unchanged, summary.deleted


@pytest.mark.parametrize("program", SAVED_BY)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "cp1252"])
def test_one_article_as_each_program_saves_it(program, encoding):
    (listed,) = read("list", [SAVED_BY[program].encode(encoding, "ignore")])
    ((record,), faults) = listed.records, listed.faults
    item = mapper().map(record.element).item
    assert (faults, item.title.text.value, item.year, item.genre.key) == (
        [],
        TITLE,
        2015,
        "article",
    )
    assert [s.name[:2] for s in item.signatures] == [
        ("Émile", "van der Fictie"),
        ("", "Shells and Pearls"),
    ]
    assert venues_of(item) == [("bibo:Journal", "Journal of Imaginary Money")]
    assert item.venues[0].identifiers[0].value == "0000-0019"
    assert [stated(item, f"bibo:{n}") for n in ("volume", "issue", "pageStart", "pageEnd")] == [
        "7",
        "2",
        "11",
        "29",
    ]
    assert item.links == ["https://doi.org/10.5555/a_b"]
    own = {"Zotero": "pmid", "Web of Science": "wos", "Scopus": "scopus"}
    assert {id.scheme for id in item.identifiers} == {"doi", own.get(program, "doi")}
    assert "secret" not in "".join(record.element.itertext())


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        ("@book{a, title={A}}\n@book{b, title={B,\n}\n@book{c, title={C}}", 2, "not valid BibTeX"),
        (
            "@book{a, title={A}}\n\n@book{b, title={B} year=1}\n@book{c, title={C}}",
            3,
            "a comma is missing after title",
        ),
        (ris("A", "C") + "TY  - JOUR\nTI  - B", 11, "cut off"),
        (ris("A") + "TI  - B\nER  - \n" + ris("C"), 6, "does not start with a TY line"),
        (
            '[\n {"type": "book", "title": "A"},\n {"title": B},\n'
            ' {"type": "book", "title": "C"}\n]',
            3,
            "not valid JSON",
        ),
    ],
)
def test_a_bad_entry_is_named_by_its_line_and_costs_only_itself(text, line, cause):
    (listed,) = read("list", [text.encode()])
    (fault,) = listed.faults
    assert (str(fault.origin), cause in fault.reason) == (f"list:{line}", True)
    assert [mapper().map(record.element).item.title.text.value for record in listed.records] == [
        "A",
        "C",
    ]


def test_a_damaged_list_gives_faults_and_never_an_exception():
    rng = random.Random(1)
    for _ in range(400):
        text = rng.choice(list(SAVED_BY.values()))
        at = rng.randrange(120, len(text))
        damaged = (
            text[:at]
            + rng.choice(["", "{", "}", '"', "\\", "\n", "\0", "$", "@x{"])
            + text[at + rng.randrange(3) :]
        )
        for listed in (
            read("list", [damaged.encode()]) if "type" in damaged or "[\n" not in damaged else ()
        ):
            assert listed.records or listed.faults
            for record in listed.records:
                item, verdict = mapper().map(record.element)
                assert item or verdict.refusal


def test_an_edited_list_changes_only_what_changed(bench):
    assert load(bench, ris("Gold\nSP  - 1", "Shells", "Tolls", "Beans")) == (4, 0, 0, 0)
    items = {title: bench.values(f'?x dcterms:title "{title}"') for title in bench.titles()}
    edited = ris("Krakens", "Tolls", "Shells\nDO  - 10.5555/2", "Fairy gold\nSP  - 1")
    assert load(bench, edited) == (1, 2, 1, 1)
    assert bench.titles() == ["Fairy gold", "Krakens", "Shells", "Tolls"]
    assert bench.values('?x dcterms:title "Fairy gold"') == items["Gold"]
    assert load(bench, edited, "a copy.ris") == (0, 0, 4, 0)
    assert load(bench, ris("Beans", "Krakens")) == (1, 0, 1, 0)  # the copy still has the others
    assert bench.values('?x dcterms:title "Beans"') == items["Beans"]
    assert bench.remove(bench.folder / "a copy.ris").deleted == 3


def test_nothing_is_lost_to_a_fault_or_to_another_list_of_that_name(bench):
    load(bench, ris("Gold", "Shells"))
    assert load(bench, ris("Gold") + "TY  - JOUR\nTI  - Shel") == (0, 0, 1, 0)
    for expected in [(1, 0, 0, 0), (0, 0, 1, 0)]:
        assert load(bench, ris("Tolls")) == expected
    for name, title in (("ada.bib", "Beans"), ("gus.bib", "Krakens")):
        load(bench, f"@book{{madeup2020, author={{Madeup, Gus}}, title={{{title}}}}}", name)
    assert bench.titles() == ["Beans", "Gold", "Krakens", "Shells", "Tolls"]


def test_no_list_overwrites_another(bench):
    title = "The economics of dragon hoards\nDO  - 10.5555/1"
    load(bench, ris(f"{title}\nVL  - 7", "Shells"), "full.ris")
    assert load(bench, ris(title, "Shells"), "thin.ris") == (1, 0, 1, 0)
    assert load(bench, ris(title, "Shells\nVL  - 8"), "thin.ris") == (1, 0, 1, 0)
    assert len(bench.values("?x gs:doi []")) == 1
    assert bench.remove(bench.folder / "thin.ris").deleted == 2
    assert bench.values("[] bibo:volume ?x") == ["7"]


def test_a_registered_list_is_read_at_each_harvest_and_outlasts_a_full_one(bench, ir):
    bench.add(ir.url, institution="University of Atlantis")
    path = bench.write(ris("Gold", "Shells"), "list.ris")
    with pytest.raises(SettingsError, match="--repository"):
        bench.add(path)
    added = run("add", path, "--repository", ir.url, "--data", bench.data)
    assert "Registered, with 2 entries" in added.stdout
    bench.write(ris("Gold", "Tolls"), "list.ris")
    summary = bench.harvest(full=True)
    assert (summary.added, summary.deleted, ir.asked("GetRecord")) == (10, 1, [])
    assert bench.values('[] dcterms:title "Tolls" ; gs:institution/foaf:name ?x') == [
        "University of Atlantis"
    ]
    assert (bench.remove(path).deleted, len(bench.titles())) == (2, 9)


def test_entries_join_their_works_and_stay_withdrawn_through_an_edit(bench):
    bench.load(paper(1, "Gus Madeup", title="The economics of dragon hoards"))
    load(bench, ris("The economics of dragon hoards", "Shells"))
    assert (works(bench), bench.status().counts["work"]) == ([[1]], 2)
    bench.withdraw(bench.values('?x dcterms:title "Shells"')[0], reason="Asked for", purge=True)
    load(bench, ris("The economics of dragon hoards", "Shells\nVL  - 3"))
    load(bench, ris("Shells\nVL  - 3\nKW  - Money"), "another.ris")
    assert "Shells" not in bench.titles()


@pytest.mark.parametrize("extension", ["bib", "ris", "csl.json"])
def test_our_own_downloads_read_back(demo, extension):
    def references(text):
        (listed,) = read("list", [text])
        items = [mapper().map(record.element).item for record in listed.records]
        return [
            (
                i.title.text.value,
                i.year,
                i.genre.key,
                [str(s.name) for s in i.signatures],
                [v for _, v in venues_of(i)],
                stated(i, "bibo:pageEnd"),
                [id.value for id in i.identifiers],
            )
            for i in items
        ]

    def as_cited(one):
        names = [f"{name['given']} {name['family']}" for name in one["author"]]
        kinds = {"article-journal": "article", "paper-conference": "conferencePaper"}
        kind = (
            "workingPaper"
            if one.get("genre") == "Working paper"
            else kinds.get(one["type"], "report")
        )
        venues = [one[field] for field in ("container-title", "collection-title") if field in one]
        end = one["page"].partition("-")[2] if "page" in one else None
        return (
            one["title"],
            one["issued"]["date-parts"][0][0],
            kind,
            names,
            venues,
            end,
            [one["DOI"]] if "DOI" in one else [],
        )

    institution = demo.values("?x a gs:Institution")[0]
    expected = list(map(as_cited, demo.get(f"{institution}.csl.json").json))
    assert len(expected) > 50
    assert references(demo.get(f"{institution}.{extension}").data) == expected
