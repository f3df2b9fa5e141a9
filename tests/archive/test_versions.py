"""Which version of a record stands, and what the summary says."""

import pytest
from records import REPOSITORY, deletion, descriptor, didl, file, mods, name, record, response

OLD = response(record(1, "Old", stamp="2020-01-01"))
NEW = response(record(1, "New", stamp="2020-01-01T08:00:00Z"))
FLAWED = response(record(1, "Flawed", "<colour>red</colour>", stamp="2021-01-01"))


def counts(summary):
    return summary.added, summary.changed, summary.unchanged, summary.deleted, summary.refused


def test_a_newer_record_replaces_an_older_one_and_not_the_reverse(bench):
    assert counts(bench.load(OLD)) == (1, 0, 0, 0, 0)
    assert counts(bench.load(NEW)) == (0, 1, 0, 0, 0)
    assert counts(bench.load(OLD)) == (0, 0, 1, 0, 0)
    assert bench.titles() == ["New"]


def test_loading_twice_changes_nothing_and_publishes_nothing(bench):
    inputs = OLD, response(record(1, "Same day")), response(record(2), deletion(3))
    bench.load(*inputs)
    before = bench.triples(), (bench.data / "snapshots/CURRENT").read_text()
    assert counts(bench.load(*inputs)) == (0, 0, 4, 0, 0)
    assert (bench.triples(), (bench.data / "snapshots/CURRENT").read_text()) == before


def test_a_file_edited_by_hand_takes_effect_and_so_does_undoing_that(bench):
    for title in ("Old", "Edited", "Old"):
        bench.load(OLD.replace("Old", title))
        assert bench.titles() == [title]


def test_on_one_day_the_later_response_wins(bench):
    bench.load(response(record(1, "Evening"), date="2020-01-01T20:00:00Z"))
    bench.load(response(record(1, "Morning"), date="2020-01-01T08:00:00Z"))
    assert bench.titles() == ["Evening"]


def test_bare_didl_is_ordered_by_its_own_date(bench):
    for title, year in (("New", 2021), ("Old", 2020)):
        modified = descriptor(f"<dcterms:modified>{year}-01-01</dcterms:modified>")
        bench.load(didl(mods(title)).replace("<didl:Item>", "<didl:Item>" + modified, 1))
    assert bench.titles() == ["New"]


def test_a_deletion_removes_whatever_only_that_item_supported(bench, other):
    shared = name("Ada", "Exampleton") + '<classification authority="jel">E52</classification>'
    own = name("Gus", "Madeup") + '<classification authority="jel">E58</classification>'
    kept = record(2, "Kept", shared)
    bench.load(response(record(1, "Gone", shared + own, file("https://a.example/1.pdf")), kept))
    assert counts(bench.load(response(deletion(1)))) == (0, 0, 0, 1, 0)
    other.load(response(kept))
    assert bench.triples() == other.triples()
    bench.load(response(deletion(2)))
    assert bench.triples() == set()


def test_a_deletion_holds_against_older_records_only(bench):
    bench.load(response(deletion(1, "2020-01-01")))
    bench.load(OLD, NEW)  # the deletion is of the same day, and no later response undoes it
    assert bench.titles() == []
    assert counts(bench.load(response(record(1, stamp="2020-01-02")))) == (1, 0, 0, 0, 0)


def test_a_deletion_without_a_datestamp_dates_from_its_response(bench):
    bench.load(NEW, response(deletion(1, ""), date="2019-01-01T00:00:00Z"))
    assert bench.titles() == ["New"]


def test_a_record_cut_from_its_response_and_corrected_takes_effect(bench):
    bench.load(OLD)
    bench.load(record(1, "Corrected"), repository=REPOSITORY)
    assert bench.titles() == ["Corrected"]


def test_series_with_a_generic_title_or_a_placeholder_issn_stay_apart(bench):
    def series(title):
        issn = '<identifier type="issn">0000-0000</identifier>'
        title = f"<titleInfo><title>{title}</title></titleInfo>"
        return f'<relatedItem type="Series">{title}{issn}</relatedItem>'

    both = record(1, more=series("Working Papers")), record(2, more=series("Shell Studies"))
    bench.load(response(*both), response(*both, repository="https://b.example/"))
    titles = bench.values("[] a bibo:Series ; dcterms:title ?x")
    assert titles == ["Shell Studies", "Working Papers", "Working Papers"]


def test_a_file_without_a_usable_address_does_not_make_the_item_closed(bench):
    bench.load(response(record(parts=file("ftp://a.example/1.pdf"))))
    assert bench.values("[] dcterms:accessRights ?x") == []


@pytest.mark.parametrize("title", ["", "<b>Unclosed"])
def test_a_refused_version_leaves_the_earlier_one_standing(title, bench):
    bench.load(OLD)
    assert counts(bench.load(response(record(1, title, stamp="2021-01-01")))) == (0, 0, 0, 0, 1)
    bench.rebuild()
    assert bench.titles() == ["Old"]
    assert bench.status().repositories[0].refused == 1
    bench.load(response(record(1, "Mended", stamp="2022-01-01")))
    assert bench.status().problems == []


def test_strict_refuses_what_would_be_a_warning_also_after_a_rebuild(bench):
    bench.load(OLD)
    (problem,) = bench.load(FLAWED, strict=True).problems
    assert problem.refused
    assert "MODS schema: Element 'colour'" in problem.message
    bench.rebuild()
    assert bench.titles() == ["Old"]
    summary = bench.load(FLAWED)
    assert (summary.changed, summary.warnings, bench.titles()) == (1, 1, ["Flawed"])


def test_didl_and_dai_lists_are_validated_too(bench):
    dai = '<extension><daiList xmlns="info:eu-repo/dai"/></extension>'
    page = response(record(1, more=dai)).replace(' mimeType="application/xml"', "", 1)
    kinds = [problem.message.partition(":")[0] for problem in bench.load(page).problems]
    assert kinds == ["DIDL schema", "DAI schema"]


def test_a_repository_is_its_base_url_without_the_scheme(bench):
    bench.load(response(record(1), repository="http://IR.atlantis.example:80/oai/"))
    assert counts(bench.load(response(record(1)))) == (0, 0, 1, 0, 0)
    assert bench.values("[] gs:baseUrl ?x") == [REPOSITORY]
    assert counts(bench.load(response(record(1), repository="https://b.example/oai")))[0] == 1


def test_a_single_record_is_filed_where_the_operator_says(bench):
    bench.load(OLD)
    summary = bench.load(record(1, "Single", stamp="2022-01-01"), repository=REPOSITORY)
    assert (summary.changed, summary.problems, bench.titles()) == (1, [], ["Single"])


def test_iris_are_fixed(bench):
    """These are published: a release that changes them breaks every link."""
    bench.load(response(record(1, more=name("Ada", "Exampleton", "a.example/dai/1"))))
    assert bench.values("?x gs:work []") == ["http://localhost:8000/item/33j7o7oe37fsuzxl"]
    assert bench.values("?x gs:dai []") == ["http://localhost:8000/author/y3d4syux5qyrfkkm"]


def test_a_record_cannot_describe_a_node_of_ours(bench):
    bench.load(OLD)
    (item,) = bench.values("?x gs:work []")
    bench.load(response(record(2, parts=file(item))))
    assert bench.values("?x a gs:ObjectFile") == []
    assert bench.values(f"<{item}> dcterms:title ?x") == ["Old"]


def test_a_crowd_of_authors_gets_signatures_but_no_coauthor_links(bench):
    bench.load(response(record(1, more="".join(name("A.", f"Crowd{n}") for n in range(3000)))))
    assert len(bench.values("[] gs:signature ?x")) == 3000
    assert not bench.query("ASK { [] gs:coauthor [] }")
