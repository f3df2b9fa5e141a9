"""Partners without an Admin file: an institution that is only named, and its staff list."""

import io

import openpyxl
import pytest
from commands import run
from conftest import ADMIN_FILE
from records import REPOSITORY, name, record, response
from repository import Reply, Repository
from shapes import as_rdflib, assert_conforms

from graphsvc import SettingsError

ATLANTIS = "University of Atlantis"
HEADER = ["Institution", "Department", "Family name", "Given name", "ORCID", "E-mail", "Homepage"]
ORCID = "0000-0002-1825-0097"
ROWS = [
    [
        ATLANTIS,
        "Économie",
        "Inventée",
        "Céline",
        ORCID,
        "ci@atlantis.example",
        "atlantis.example/ci",
    ],
    [ATLANTIS, "Trade, Tides", "Smith", "Gus", "", "", ""],
]
OWN = f'[repositories."{REPOSITORY}"]\ninstitution = "{ATLANTIS}"'


def as_csv(rows, delimiter=",", header=HEADER):
    quoted = (
        [f'"{cell}"' if delimiter in cell else cell for cell in row] for row in [header, *rows]
    )
    return "".join(delimiter.join(row) + "\n" for row in quoted)


def as_xlsx(*rows):
    book = openpyxl.Workbook()
    book.active.append(HEADER[:2])  # a sheet of choices for the other
    sheet = book.create_sheet("Staff")
    for row in rows:
        sheet.append(row)
    book.save(out := io.BytesIO())
    return out.getvalue()


def staff(*people):
    return as_csv(
        [[ATLANTIS, unit, *person.split()[::-1]] for unit, person in people], header=HEADER[:4]
    )


def papers(*authors, repository=REPOSITORY):
    records = (record(n, f"By {a}", name(*a.split())) for n, a in enumerate(authors, 1))
    return response(*records, repository=repository)


def scholars(bench):
    return bench.values("[] gs:scholarId [] ; foaf:name ?x")


def by_scholars(bench):
    return bench.values("[] dcterms:title ?x ; dcterms:creator/gs:scholarId []")


def test_a_repository_gets_its_institution(bench, ir):
    options = ("--institution", ATLANTIS, "--country", "nl", "--ror", "02hpadn98")
    assert run("add", ir.url, *options, "--data", bench.data).returncode == 0
    bench.harvest()
    (institution,) = bench.values("?x a gs:Institution ; gs:country 'NL'")
    assert bench.values(f"<{institution}> owl:sameAs ?x") == ["https://ror.org/02hpadn98"]
    assert len(bench.values(f"?x a ore:Aggregation ; gs:institution <{institution}>")) == 9
    assert "Paper 1" in bench.page(institution).text_content()
    assert [row["works"] for row in bench.query("output-by-institution")] == [9]
    assert_conforms(as_rdflib(bench.triples()))
    bench.add(ir.url, prefix="didl")
    bench.add(ir.url, institution=ATLANTIS)
    assert bench.status().sources[0].prefix == "didl"
    bench.remove(ir.url, keep_items=True)
    assert len(bench.values(f"?x a ore:Aggregation ; gs:institution <{institution}>")) == 9


def test_institutions_that_are_only_named_form_a_network(bench, ir):
    with Repository() as other:
        for repository, owner in ((ir, ATLANTIS), (other, "Lilliput School")):
            repository.put(1, xml=record(1, more='<identifier type="doi">10.5555/1</identifier>'))
            bench.add(repository.url, institution=owner, country="XA")
        bench.harvest()
    assert [edge["weight"] for edge in bench.network("institutions").edges] == [1]


@pytest.mark.parametrize(
    ("owner", "complaint"),
    [
        ({"institution": ATLANTIS, "country": "Atlantis"}, "ISO 3166"),
        ({"institution": ATLANTIS, "ror": "02hpadn99"}, "not a valid ROR ID"),
        ({"country": "NL"}, "needs the institution's name"),
    ],
)
def test_a_wrong_country_or_ror_id_is_refused_before_anything_is_stored(
    owner, complaint, bench, ir
):
    with pytest.raises(SettingsError, match=complaint):
        bench.add(ir.url, **owner)
    assert not bench.data.exists()


def test_a_staff_list_does_what_an_admin_files_scholars_do(bench):
    summary = bench.load(as_csv(ROWS))
    assert (summary.scholars, summary.problems) == (2, [])
    (row,) = bench.query(
        "SELECT * { [] foaf:name ?name ; owl:sameAs ?orcid ; foaf:mbox ?mail ;"
        " foaf:homepage ?page ; gs:institution ?i ;"
        " org:memberOf [ foaf:name ?unit ; org:unitOf ?i ] }"
    )
    assert [row[key] for key in ("name", "orcid", "mail", "page", "unit")] == [
        "Céline Inventée",
        f"https://orcid.org/{ORCID}",
        "mailto:ci@atlantis.example",
        "https://atlantis.example/ci",
        "Économie",
    ]
    assert bench.get("/scholar/smith-gus").status_code == 303
    assert len(bench.query("scholars-without-items").rows) == 2
    assert_conforms(as_rdflib(bench.triples()))


SAVED = {
    "semicolons in Windows-1252": as_csv(ROWS, ";").replace("\n", "\r\n").encode("cp1252"),
    "Unicode text": as_csv(ROWS, "\t").encode("utf-16"),
    "a byte-order mark and old line ends": as_csv(ROWS).replace("\n", "\r").encode("utf-8-sig"),
    "other letter case": as_csv(
        ROWS, header=[f" {h.upper()} ".replace("Y N", "Y_N") for h in HEADER]
    ),
    "a title and empty rows": "sep=;\nStaff, 2026;;\n\n" + as_csv([[""] * 7, *ROWS, []], ";"),
    "other columns": as_csv([["7", *row[::-1]] for row in ROWS], header=["Room", *HEADER[::-1]]),
    "other names": as_csv(
        [[*r, "0.8"] for r in ROWS], header=[*HEADER[:2], "Surname", *HEADER[3:], "Unit"]
    ),
    "a workbook": as_xlsx(["Staff"], [], HEADER, [], *ROWS),
    "an iD as a number": as_xlsx(HEADER, [*ROWS[0][:4], 218250097, *ROWS[0][5:]], ROWS[1]),
}


def test_it_is_read_as_people_save_it(bench, other):
    other.load(as_csv(ROWS))
    for way, content in SAVED.items():
        summary = bench.load(content)
        problems = [p for p in summary.problems if "columns are ignored" not in p.message]
        assert (way, summary.scholars, problems) == (way, 2, [])
        assert bench.triples() == other.triples(), way


def test_a_bad_row_is_named_by_its_line_and_the_rest_is_kept(bench):
    rows = [
        [ATLANTIS, "Law", "", "Hana"],
        [ATLANTIS, "Law", "Elm", "Ada", "0000-0002-1825-0098"],
        ["", "Law", "Oak", "Gus"],
        [ATLANTIS, "Law", "Ash", "Ivo", "", "", "", "stray"],
        [ATLANTIS, '"Law', "Yew", "Jun"],
        [ATLANTIS, 'Law"', "Yew", "Joy"],
    ]
    summary = bench.ingest(bench.write(as_csv([*rows, *ROWS]), "staff.csv"))
    assert [(p.origin.rpartition("/")[2], p.refused) for p in summary.problems] == [
        ("staff.csv:2", True),
        ("staff.csv:3", False),
        ("staff.csv:4", True),
        ("staff.csv:5", True),
    ]
    assert scholars(bench) == ["Ada Elm", "Céline Inventée", "Gus Smith", "Joy Yew", "Jun Yew"]
    assert set(bench.status().problems) == set(summary.problems)
    assert bench.validate(bench.folder / "staff.csv").problems == summary.problems


@pytest.mark.parametrize(
    ("content", "complaint"),
    [
        ("Institution,Department,Name\nA,B,C", "line 1: a staff list needs the column Family name"),
        (as_csv([]), "no usable row"),
        (as_xlsx(["Title", "Year"]), "needs the column Family name"),
        (as_xlsx(HEADER, *ROWS)[:-100], "a damaged workbook"),
    ],
    ids=["a column", "rows", "another table", "its end"],
)
def test_a_list_that_lacks_something_leaves_the_last_in_force(content, complaint, bench):
    bench.ingest(bench.write(as_csv(ROWS), "staff.csv"))
    (problem,) = bench.ingest(bench.write(content, "staff.csv")).problems
    assert (complaint in problem.message, problem.refused, len(scholars(bench))) == (True, True, 2)


@pytest.mark.parametrize(
    ("listed", "authors", "matched"),
    [
        (["Wei Wang"], ["Wei Wang", "W. Wang", "Li Wang"], ["W. Wang", "Wei Wang"]),
        (["Jan Smit", "Joke Smit"], ["Jan Smit", "J. Smit"], ["Jan Smit"]),
        (["Jan Smit"], ["Jan Smit", "J. Smit", "Joke Smit"], ["Jan Smit"]),
        (["J. Smit"], ["Jan Smit", "Joke Smit"], []),
        (["Jan Smit", "Jan Smit"], ["Jan Smit"], []),
    ],
)
def test_a_scholar_is_matched_by_name_unless_that_is_ambiguous(listed, authors, matched, bench):
    with bench.configured(OWN) as service:
        service.load(staff(*((f"Unit {n}", who) for n, who in enumerate(listed))), papers(*authors))
        assert by_scholars(service) == [f"By {author}" for author in matched]
        assert len(scholars(service)) == len(listed)


def test_a_name_is_matched_only_within_the_institution_and_not_across_two_ids(bench):
    dais = [f"info:eu-repo/dai/nl/{number}" for number in (1, 2)]
    twins = (record(n, "Twin", name("Li", "Zhang", dai)) for n, dai in enumerate(dais, 1))
    with bench.configured(OWN) as service:
        service.load(staff(("Law", "Wei Wang"), ("Law", "Li Zhang")), response(*twins))
        service.load(papers("Wei Wang", repository="https://lilliput.example/oai"))
        assert by_scholars(service) == []


def test_two_rows_with_one_identifier_are_one_scholar_in_two_departments(bench):
    bench.load(as_csv([ROWS[0], [ATLANTIS, "Law", *ROWS[0][2:]]]))
    assert scholars(bench) == ["Céline Inventée"]
    assert bench.values("[] org:memberOf/foaf:name ?x") == ["Law", "Économie"]


def test_one_identifier_on_two_names_joins_nobody(bench):
    (problem,) = bench.load(as_csv([ROWS[0], [*ROWS[0][:3], "Claire", ORCID]])).problems
    assert (len(scholars(bench)), "is given for Céline Inventée too" in problem.message) == (
        2,
        True,
    )


def test_namesakes_keep_their_iris_when_the_list_is_sorted(bench):
    namesakes = [("Law", "Wei Wang"), ("Art", "Wei Wang")]
    bench.load(staff(*namesakes))
    before = bench.triples()
    bench.load(staff(*namesakes[::-1]))
    assert bench.triples() == before


def test_a_later_list_replaces_the_institutions_and_a_patch_equals_a_rebuild(bench):
    elsewhere = as_csv([["Lilliput School", "Law", "Oak", "Gus"]])
    with bench.configured(OWN) as service:
        service.load(papers("Wei Wang", "W. Wang", "Ada Elm"), staff(("Law", "Ada Elm")), elsewhere)
        service.load(staff(("Law", "Wei Wang")), staff(("Art", "Ivo Ash")))
        assert scholars(service) == ["Gus Oak", "Ivo Ash", "Wei Wang"]
        service.load(response(record(4, "By Wen Wang", name("Wen", "Wang"))))
        assert by_scholars(service) == ["By Wei Wang"]
        patched = service.triples()
        service.rebuild()
        assert service.triples() == patched


def test_a_registered_list_is_read_again_at_each_harvest_until_it_is_removed(bench, ir):
    path = bench.write(staff(("Law", "Ada Elm")), "staff.csv")
    address = ir.publish("staff.xlsx", as_xlsx(HEADER, *ROWS))
    assert "Registered, with 1 scholars" in run("add", path, "--data", bench.data).stdout
    bench.add(address)
    bench.load(staff(("Art", "Jun Yew")))
    path.write_text(staff(("Law", "Ivo Ash")))
    ir.on(lambda request: True, Reply("", 500))
    assert bench.harvest().failed == 1
    assert scholars(bench) == ["Céline Inventée", "Gus Smith", "Ivo Ash", "Jun Yew"]
    assert {(s.kind, s.in_force) for s in bench.status().sources} == {("staff-list", True)}
    bench.remove(address)
    assert scholars(bench) == ["Ivo Ash", "Jun Yew"]


def test_an_admin_file_that_comes_later_takes_over_the_institution(bench, other):
    other.load(ADMIN_FILE)
    bench.load(staff(("Law", "Ivo Ash")))
    before = bench.values("?x a gs:Institution")
    bench.load(ADMIN_FILE)
    assert bench.values("?x a gs:Institution") == before
    assert scholars(bench) == sorted([*scholars(other), "Ivo Ash"])
    assert_conforms(as_rdflib(bench.triples()))


def test_a_country_in_the_settings_is_checked_too(bench):
    with pytest.raises(SettingsError, match="ISO 3166"):
        bench.configured('[repositories."https://ir.example/oai"]\ncountry = "UK"')
