"""What users see of the weighing: confidence, explanations, suggestions and other versions."""

import json

import pytest
from commands import run
from papers import ORCID, journal, oai, paper, people_called, works
from records import deletion, response

from graphsvc import SettingsError

TITLE = "The price of dragon hoards"
HELPER = "Ottoline Fabelmann"


def node(bench, number, link="gs:work"):
    (found,) = bench.values(f'[] gs:oaiIdentifier "{oai(number)}" ; {link} ?x')
    return found


def first_author(bench, number):
    signature = "gs:signature [ gs:position 1 ; gs:agent ?x ]"
    (found,) = bench.values(f'[] gs:oaiIdentifier "{oai(number)}" ; {signature}')
    return found


def by_evidence(result):
    return {row["evidence"]: row for row in result}


def test_each_link_by_name_has_a_confidence_and_a_weak_one_has_less(bench):
    bench.load(
        paper(1, ("Zebedee Madeup", ORCID), HELPER),
        paper(2, "Zebedee Madeup", HELPER),
        paper(3, "Z. Madeup", "Quirin Notreal"),
    )
    rows = bench.query(
        """SELECT * { [] gs:printedName ?name ; gs:identifiedBy ?basis .
           OPTIONAL { [] gs:printedName ?name ; gs:identifiedBy ?basis ; gs:confidence ?sure } }"""
    )
    sure = {(row["name"], row["basis"]): row["sure"] for row in rows}
    assert people_called(bench, "Madeup") == [[1, 2, 3]]
    assert sure["Zebedee Madeup", "orcid"] is None
    assert 0.5 < sure["Z. Madeup", "name"] < sure["Zebedee Madeup", "name"] < 1
    assert sure["Quirin Notreal", "name"] == 1


def test_people_are_explained_and_the_weights_add_up(bench):
    bench.load(
        paper(1, "Wei Wang", HELPER, title=TITLE, more=journal("Shells")),
        paper(2, "W. Wang", HELPER, title="Dragon taxes", more=journal("Shells")),
        paper(3, "Wei Wang", "Quirin Notreal", at="b"),
        paper(4, "Wen Wang", at="b"),
        paper(5, "Gus Madeup"),
    )
    one, other = first_author(bench, 1), first_author(bench, 3)
    rows = json.loads(
        run("merge", "--explain", one, other, "-f", "json", "--data", bench.data).stdout
    )
    found = by_evidence(rows)
    weights = [row["weight"] for row in rows[: rows.index(found["total"])]]
    assert sum(weights) == pytest.approx(found["total"]["weight"], abs=0.05)
    assert found["no co-author in common"]["weight"] < 0
    assert found["in the graph"]["detail"] == "two authors"

    found = by_evidence(bench.explain(one, oai(2)))
    assert found["a shared co-author"]["detail"] == "fabelmann o"
    assert found["a shared venue"]["weight"] > 0
    assert (found["words in common"]["detail"], found["in the graph"]["detail"]) == (
        "dragon",
        "one author",
    )
    assert by_evidence(bench.explain(other, oai(1)))["in the graph"]["detail"] == "two authors"
    assert (
        by_evidence(bench.explain(one, "Wen Wang"))["ruled out"]["detail"] == "the names do not fit"
    )

    bench.split(one, other)
    assert by_evidence(bench.explain(one, other))["decision 1"]["detail"] == "they are not one"
    for nodes, message in [
        ((one, one), "one already"),
        ((one, node(bench, 1)), "different kinds"),
        ((one, oai(5)), "no name on that item fits"),
        ((other, oai(3)), "only that item"),
    ]:
        with pytest.raises(SettingsError, match=message):
            bench.explain(*nodes)


def test_suggestions_put_first_what_would_move_most(bench):
    careers = [("a", HELPER, "Dragon hoards"), ("b", "Quirin Notreal", "Fungal spores")]
    papers = [
        paper(10 * side + n, "Zoe Smit", helper, title=f"{topic} {n}", at=at)
        for side, (at, helper, topic) in enumerate(careers)
        for n in range(5)
    ]
    bench.load(*papers, paper(30, "Wei Wang"), paper(31, "Wei Wang"))
    first, second = bench.suggestions(kind="author")
    assert (first["name"], first["items"], second["items"]) == ("Zoe Smit", 5, 1)
    assert first["probability"] < second["probability"]


def test_a_working_paper_and_its_article_show_each_other(bench):
    bench.load(paper(1, "Ada Exampleton", title=TITLE, year=2016, genre="workingPaper"))
    bench.load(
        paper(2, "A. Exampleton", HELPER, title=f"{TITLE}: new evidence", at="b"),
        paper(3, "Quirin Notreal", title=TITLE),
        paper(4, "Ada Exampleton", title=f"{TITLE}: erratum"),
    )
    early, later = node(bench, 1), node(bench, 2)
    assert works(bench) == [[1], [2], [3], [4]]
    assert bench.values("?x gs:otherVersion []") == sorted([early, later])
    for work, other in ((early, 2), (later, 1)):
        (item,) = bench.values(f'?x gs:oaiIdentifier "{oai(other)}"')
        for page in (work, *bench.values(f"?x gs:work <{work}>")):
            (link,) = bench.page(page).xpath("//*[@id='other-versions']//a[@class='title']/@href")
            assert item.endswith(link.removesuffix(".html"))
    found = by_evidence(bench.explain(oai(1), later))
    assert (found["another year"]["detail"], "other versions" in found) == ("2016 / 2020", True)
    assert not bench.suggestions(kind="work")

    bench.load(response(deletion(2), repository="https://ir.b.example/oai"))
    assert bench.values("?x gs:otherVersion []") == []


def test_the_operator_can_change_a_weight_and_a_mistake_is_named(bench):
    bench.load(paper(1, "Wei Wang"), paper(2, "Wei Wang"))
    own = bench.write('[people]\n"needed to join" = -5', "data/mappings/matching.toml")
    bench.rebuild()
    assert people_called(bench, "Wang") == [[1, 2]]
    for line, message in [
        ('"a hunch" = 1', "no key 'a hunch'"),
        ('"a shared venue" = nan', "from -100"),
    ]:
        own.write_text(f"[people]\n{line}")
        with pytest.raises(SettingsError, match=f"matching.toml.*{message}"):
            bench.rebuild()
