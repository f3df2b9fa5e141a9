"""Which of a repository's formats is harvested, and what `status` says came of it."""

import re

import pytest
from commands import run
from conftest import ROOT, text_of
from lxml import html
from mapped import oai_dc
from records import didl, mods, name
from repository import Reply

UNKNOWN = '<thesis xmlns="urn:example:unknown"/>'
AUTHOR = "<dc:creator>Exampleton, Ada</dc:creator>"
JOURNAL = "<dc:source>Tidewater Economics; Vol. 1 (2020)</dc:source>"


def dc(title, count=9, more=AUTHOR):
    return [oai_dc(f"<dc:date>2020</dc:date><dc:type>Article</dc:type>{more}", title)] * count


def rich(title, count=9):
    doi = '<identifier type="doi">10.5555/1</identifier>'
    return [mods(title, name("Ada", "Exampleton") + doi)] * count


def documents_of(case):
    text = (ROOT / "tests/cases" / case / "page.xml").read_text("utf-8")
    return re.findall(r"<metadata>\n(.*?)\n</metadata></record>", text, re.S)


@pytest.fixture
def ir(ir):
    ir.formats.clear()
    return ir


def harvested(bench, ir, **options):
    bench.add(ir.url, **options)
    summary = bench.harvest()
    return summary, bench.status().repositories[0]


def test_the_format_that_tells_most_is_taken_though_another_is_preferred(bench, ir):
    ir.offer("didl", [didl(mods("Hollow"))] * 9)
    ir.offer("oai_dc", dc("Full", more=AUTHOR + JOURNAL))
    ir.offer("marc", [UNKNOWN] * 9)
    _, status = harvested(bench, ir)
    assert (set(bench.titles()), status.format_choice) == ({"Full"}, "oai_dc was chosen over didl")
    assert "marc" not in {request.arguments.get("metadataPrefix") for request in ir.requests}
    ir.requests.clear()
    bench.harvest()
    assert {request.arguments["metadataPrefix"] for request in ir.asked()} == {"oai_dc"}


def test_a_format_is_known_by_its_namespace_under_any_prefix(bench, ir):
    ir.offer("oai_dc", dc("Plain"))
    ir.offer("local", rich("Rich"), "http://www.loc.gov/mods/v3")
    assert harvested(bench, ir)[1].prefix == "local"


def test_a_format_that_is_refused_or_fails_in_the_trial_is_passed_over(bench, ir):
    ir.offer("didl", [UNKNOWN] * 9)
    ir.offer("mods", rich("Rich"))
    ir.offer("oai_dc", dc("Plain"))
    ir.on(lambda request: request.arguments.get("metadataPrefix") == "mods", Reply("", 500))
    summary, status = harvested(bench, ir)
    assert (summary.added, summary.problems) == (9, [])
    assert status.format_choice == (
        "oai_dc was chosen over mods (could not be fetched), didl (3 of 3 records refused)"
    )


@pytest.mark.parametrize("announce", [True, False])
def test_a_format_that_has_only_some_of_the_records_loses(announce, bench, ir):
    ir.announce = announce
    ir.offer("mods", [None, *rich("Rich", 8)])
    ir.offer("oai_dc", dc("Plain"))
    assert harvested(bench, ir)[1].prefix == "oai_dc"


def test_a_failure_in_a_trial_changes_no_format_that_works(bench, ir):
    ir.offer("oai_dc", dc("Plain"))
    harvested(bench, ir)
    ir.offer("mods", rich("Rich", 5))
    ir.on(lambda r: r.arguments.get("metadataPrefix") == "oai_dc", Reply("", 500), times=3)
    summary, status = harvested(bench, ir)
    assert (summary.deleted, status.prefix, bench.titles()) == (0, "oai_dc", ["Plain"] * 9)


def test_where_no_list_can_be_fetched_the_records_are_asked_for_one_by_one(bench, ir):
    ir.offer("rioxx", [])
    ir.offer("oai_dc", dc("Plain"))
    is_list = lambda r: r.verb == "ListRecords" and r.arguments["metadataPrefix"] == "oai_dc"  # noqa: E731
    ir.on(is_list, Reply("", 500))
    assert harvested(bench, ir)[0].added == 9


def test_an_empty_repository_is_tried_again_once_it_has_records(bench, ir):
    ir.offer("didl", [])
    ir.offer("oai_dc", [])
    harvested(bench, ir)
    ir.offer("didl", [UNKNOWN] * 9)
    ir.offer("oai_dc", dc("Plain"))
    assert bench.harvest().added == 9


def test_it_does_not_fall_back_to_a_format_that_gives_less(bench, ir):
    ir.offer("mods", rich("Rich", 4) + [UNKNOWN] * 5)
    ir.offer("oai_dc", dc("Plain", 2))
    ir.offer("rioxx", [])
    summary, status = harvested(bench, ir)
    assert (summary.added, summary.deleted, status.prefix) == (4, 0, "mods")


def test_it_falls_back_when_most_records_turn_out_to_be_refused(bench, ir):
    ir.offer("mods", rich("Rich", 3) + [UNKNOWN] * 6)
    ir.offer("oai_dc", dc("Plain"))
    summary, status = harvested(bench, ir)
    said = "fell back from mods to oai_dc, as 6 of its 9 records were refused"
    assert (summary.added, summary.refused, bench.titles()) == (9, 0, ["Plain"] * 9)
    assert [p.message for p in summary.problems] == [g.examples[0].message for g in status.problems]
    assert [p.message for p in summary.problems] == [said]
    assert said in run("status", "--data", bench.data).stdout
    assert bench.harvest(full=True).refused == 0


@pytest.mark.parametrize("declared", ["mods", None])
def test_a_declared_format_or_the_only_one_is_kept(declared, bench, ir):
    ir.offer("mods", rich("Rich", 3) + [UNKNOWN] * 6)
    if declared:
        ir.offer("oai_dc", dc("Plain"))
    summary, status = harvested(bench, ir, prefix=declared)
    assert (summary.refused, status.prefix, status.format_choice) == (6, "mods", None)


def test_a_change_of_prefix_replaces_the_records_and_keeps_the_iris(bench, ir):
    changed = "<recordInfo><recordChangeDate>2019-12-31</recordChangeDate></recordInfo>"
    ir.offer("mods", [mods("From MODS", changed)] * 9)
    ir.offer("oai_dc", dc("From DC"))
    harvested(bench, ir, prefix="mods")
    items = bench.values("?x a ore:Aggregation")
    for prefix, title, clock in (("oai_dc", "From DC", "2024"), ("mods", "From MODS", "2023")):
        ir.now = f"{clock}-01-01T00:00:00Z"
        assert harvested(bench, ir, prefix=prefix)[0].changed == 9
        assert (bench.titles(), bench.values("?x a ore:Aggregation")) == ([title] * 9, items)
    before = bench.triples()
    bench.rebuild()
    assert bench.triples() == before


def test_a_cris_is_harvested_set_by_set_with_its_people(bench, ir):
    sets = ["publications", "publications", "persons", "orgunits", "projects"]
    ir.offer(
        "oai_cerif_openaire",
        documents_of("cerif"),
        sets=lambda n: (f"openaire_cris_{sets[n - 1]}",),
    )
    summary, status = harvested(bench, ir, institution="University of Atlantis")
    assert (summary.problems, status.items) == ([], 1)
    asked = {request.arguments.get("set") for request in ir.asked()}
    assert asked == {f"openaire_cris_{kind}" for kind in sets[:4]}
    member = "?p gs:scholarId [] ; org:memberOf/org:unitOf/foaf:name ?x . [] dcterms:creator ?p"
    assert bench.values(member) == ["University of Atlantis"]


def test_the_name_of_a_set_gives_the_type_that_a_record_lacks(bench, ir):
    text = oai_dc("<dc:type>Text</dc:type><dc:date>2020</dc:date>")
    ir.offer("oai_dc", [text] * 2, sets=lambda number: (f"col_1_{number}",))
    ir.set_names = {"col_1_1": "Doctoral Theses", "col_1_2": "Faculty Publications"}
    _, status = harvested(bench, ir)
    assert bench.values("[] dcterms:type/rdfs:label ?x") == ["doctoral thesis", "text"]
    assert status.coverage.shares["type"] == 0.5
    assert list(bench.validate(ir.url).coverage.values()) == [status.coverage]


def test_status_validate_and_their_pages_show_what_the_records_tell(bench, ir):
    orcid = "<dc:creator>Madeup, Gus; https://orcid.org/0000-0002-1825-0097</dc:creator>"
    found = "<dc:identifier>10.5555/1</dc:identifier><dc:identifier>https://a.example/1.pdf"
    odd = oai_dc("<dc:type>Zine &lt;b&gt;</dc:type><dc:relation>10.5555/1</dc:relation>" * 2)
    doubtful = dc("Three", 1, "<dc:source>Some Faculty Research</dc:source>")
    ir.offer(
        "oai_dc", [*dc("One", 1, f"{orcid}{JOURNAL}{found}</dc:identifier>"), odd, odd, *doubtful]
    )
    coverage = harvested(bench, ir)[1].coverage
    assert list(coverage.percentages().values()) == [25, 50, 50, 25, 75, 25, 25]
    assert (coverage.unknown_types, coverage.in_doubt) == ({"Zine <b>": 2}, {"venue": 1})
    with bench.configured(allow_private_hosts=True) as service:
        form = service.wsgi_app().test_client().post("/validate", data={"address": ir.url})
    for page in (bench.page("/status"), html.fromstring(form.text)):
        assert [text_of(d) for d in page.find_class("shares")[0]][:2] == ["author25%", "year50%"]
        assert "Types not understood: 'Zine <b>' (2)." in text_of(page)
    for command in (["status"], ["validate", ir.url]):
        output = run(*command, "--data", bench.data).stdout
        assert re.search(r"25 +50 +50 +25 +75 +25 +25\n", output)
        assert "left out as doubtful: venue 1" in output
    ir.offer("oai_dc", [None, odd])
    bench.harvest(full=True)
    assert bench.status().repositories[0].coverage.unknown_types == {"Zine <b>": 1}
