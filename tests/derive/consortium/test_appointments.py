"""Faculties, employee IDs and dates in staff lists: who belonged where, and when."""

import pytest
from conftest import Bench, text_of
from exposure import all_that_is_public
from papers import paper
from records import response, wrap

PARTNER = '[repositories."https://ir.atlantis.example/oai"]\ninstitution = "Atlantis"\n'
HEADER = "Institution,Faculty,Department,Family name,Given name,Employee ID,Start date,End date\n"
ROWS = [
    "Economics,Money,Exampleton,Ada,E4711,2010,31-AUG-18",
    "Law,Torts,Exampleton,Ada,e4711,2019-01-01,31-12-9999",
    "Economics,Money,Madeup,Gus,004712,01/02/2011,1900-01-01",
    "Economics,Trade,Madeup,Gus,4712,,",
    "Economics,Research Office,Notreal,Ivo,E4713,,42369",
    "Law,Research Office,Dummyson,Jun,E4714,,",
]
ADA, GUS, IVO = "Ada Exampleton", "Gus Madeup", "Ivo Notreal"
PAPERS = [
    paper(1, ADA, year=2018),
    paper(2, ADA, GUS, year=2019),
    paper(3, GUS, year=2019),
    paper(4, IVO, year=2015),
    paper(5, IVO, year=2016),
]


def staff(bench, rows, header=HEADER, name="staff.csv"):
    return bench.write(header + "".join(f"Atlantis,{row}\n" for row in rows), name)


def papers_of(bench, unit):
    titles = [row["title"] for row in bench.report(unit).tables["works"]]
    return sorted(int(title[-1]) for title in titles)


@pytest.fixture(scope="module")
def graph(tmp_path_factory):
    with Bench(tmp_path_factory.mktemp("units")).configured(PARTNER) as service:
        assert service.ingest([staff(service, ROWS), *map(service.write, PAPERS)]).problems == []
        yield service


def test_a_work_counts_for_the_units_of_its_year_and_for_their_faculty(graph):
    expected = {
        "Money": [1, 2, 3],
        "Torts": [2],
        "Trade": [2, 3],
        "Economics": [1, 2, 3, 4],
        "Law": [2],
    }
    for unit, numbers in expected.items():
        (iri,) = graph.values(f'?x foaf:name "{unit}"@en')
        assert papers_of(graph, unit) == numbers
        assert len(graph.get(f"{iri}.csl.json").json) == len(numbers)
    assert papers_of(graph, "Atlantis") == [1, 2, 3, 4, 5]
    assert graph.report("Economics").tables["partners"].rows == []
    assert len(graph.values('?x a gs:Department ; foaf:name "Research Office"@en')) == 2
    assert papers_of(graph, "Research Office, Economics") == [4]
    assert graph.values("[] a gs:Faculty ; foaf:name ?x") == ["Economics", "Law"]


def test_one_employee_id_is_one_person_and_is_never_published(graph):
    assert graph.values("[] gs:scholarId [] ; foaf:name ?x") == [ADA, GUS, IVO, "Jun Dummyson"]
    assert graph.values(f'[] foaf:name "{ADA}" ; org:memberOf/foaf:name ?x') == ["Torts"]
    (leaver,) = graph.values(f'?x foaf:name "{IVO}"')
    assert "Research Office, –2015" in text_of(page := graph.page(leaver))
    assert "2 works" in text_of(page)
    assert "e4711" not in str(all_that_is_public(graph)).lower()


def test_one_person_in_two_departments_is_no_collaboration(graph):
    def pairs(rows, *columns):
        return {(*sorted(row[c] for c in columns[:2]), row[columns[2]]) for row in rows}

    in_network = pairs(graph.network("departments").edges, "source_label", "target_label", "weight")
    in_query = pairs(graph.query("department-collaboration"), "name", "other_name", "works")
    assert in_network == in_query == {("Money", "Torts", 1), ("Torts", "Trade", 1)}


def test_a_departments_network_tells_members_from_outsiders(graph):
    network = graph.network("coauthors", department="Torts")
    assert {node["label"]: node["member"] for node in network.nodes} == {ADA: "yes", GUS: "no"}
    assert network.write("svg").count(b'stroke-width="2"') == 1
    assert "outside it" in graph.get("/network/coauthors.html?department=Torts").text


def test_an_edited_list_is_a_patch_and_units_keep_their_iris(bench):
    bench = bench.configured(PARTNER)
    plain = staff(bench, ["Money,Exampleton,Ada"], "Institution,Department,Surname,First name\n")
    bench.ingest([plain, *map(bench.write, PAPERS)])
    (money,) = bench.values("?x a gs:Department")
    assert papers_of(bench, money) == [1, 2]
    bench.ingest([staff(bench, ROWS[:1] + ROWS[4:5]), staff(bench, ROWS[1::4], name="law.csv")])
    assert (papers_of(bench, money), bench.status().counts["department"]) == ([1], 6)
    assert len(bench.values(f'?x foaf:name "{ADA}"')) == 1
    patched = bench.triples()
    bench.rebuild()
    assert bench.triples() == patched


def test_rows_that_may_be_one_person_and_ignored_columns_are_named(bench):
    bench = bench.configured(PARTNER)
    header = "Institution,Department,Surname,First name,Room,Start date\n"
    path = staff(bench, ["Money,Madeup,Gus,7,soon", "Trade,Madeup,Gus,8,"], header)
    said = [str(problem) for problem in bench.validate(path).problems]
    for words in ["2: Start date", "3: Gus Madeup is in an earlier row", "are ignored: Room"]:
        assert any(words in line for line in said), said
    bench.ingest([path, bench.write(PAPERS[2])])
    bench.merge(*bench.values("?x gs:scholarId []"))
    assert papers_of(bench, "Money") == papers_of(bench, "Trade") == [3]


def test_a_cris_gives_parents_and_dates(bench):
    def entity(number, kind, id, content):
        cerif = 'xmlns="https://www.openaire.eu/cerif-profile/1.1/"'
        return wrap(f'<{kind} {cerif} id="{id}">{content}</{kind}>', number)

    def unit(number, name, whole=""):
        part = f'<PartOf><OrgUnit id="{whole}"/></PartOf>' if whole else ""
        return entity(number, "OrgUnit", name, f"<Name>{name}</Name>{part}")

    ada = (
        "<PersonName><FamilyNames>Exampleton</FamilyNames><FirstNames>Ada</FirstNames></PersonName>"
        '<Affiliation endDate="2018-08-31"><OrgUnit id="Money"/></Affiliation>'
        '<Affiliation startDate="2019"><OrgUnit id="Torts"/></Affiliation>'
    )
    units = unit(11, "Economics"), unit(12, "Money", "Economics"), unit(13, "Torts")
    bench = bench.configured(PARTNER)
    bench.load(response(*units, entity(14, "Person", "ada", ada)), *PAPERS[:2])
    assert [papers_of(bench, name) for name in ("Money", "Economics", "Torts")] == [[1], [1], [2]]
