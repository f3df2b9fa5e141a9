"""A partner's librarian answers the doubtful pairs in a spreadsheet, and the operator reads it."""

import csv
import io

import openpyxl
import pytest
from commands import run
from conftest import ADMIN_FILE
from papers import paper, people_called

from graphsvc import SettingsError

NAMES = "Wei Wang", "Li Zhang", "Jun Chen"


@pytest.fixture
def doubtful(bench):
    """Each name is on two papers. Only Chen's have nothing to do with Atlantis."""
    homes = ("atlantis", "b"), ("atlantis", "b"), ("b", "c")
    bench.load(
        ADMIN_FILE,
        *(
            paper(2 * n + side, name, at=at, title=f"={'xy'[side] * 5}{n}", sets=["economics"])
            for n, (name, places) in enumerate(zip(NAMES, homes, strict=True))
            for side, at in enumerate(places)
        ),
    )
    return bench


def answered(bench, *rows):
    return bench.write(
        "".join(f"{','.join(row)}\n" for row in [("same", "link", "other link"), *rows]), "r.csv"
    )


def pair(bench, name):
    return bench.values(f'?x foaf:name "{name}"')


def test_a_review_goes_out_comes_back_and_is_undone_as_one_range(doubtful):
    path, data, before = (
        doubtful.folder / "review.xlsx",
        ("--data", doubtful.data),
        doubtful.triples(),
    )
    (atlantis,) = doubtful.values("?x a gs:Institution")
    done = run("merge", "--suggest", "--institution", atlantis, "--output", path, *data)
    assert "doubtful pairs 2" in done.stderr
    book = openpyxl.load_workbook(path)
    headings, *rows = book["Pairs"].iter_rows()
    cells = {row[2].value: {h.value: c for h, c in zip(headings, row, strict=True)} for row in rows}
    wang = cells["Wei Wang"]
    assert sorted(wang[h].hyperlink.target for h in ("Link", "Other link")) == pair(
        doubtful, "Wei Wang"
    )
    assert "the same name; but" in wang["Evidence"].value
    assert (wang["Details"].data_type, wang["Details"].value[:12]) == ("s", "1 work, 2020")
    assert "no row has a yes or a no" in run("decisions", "--from", path, *data).stderr

    wang["Same? yes or no"].value, wang["Note"].value = " Yes", "I asked her"
    cells["Li Zhang"]["Same? yes or no"].value = False
    book.save(path)
    assert "decisions --undo 1-2" in run("decisions", "--from", path, "--by", "Desk", *data).stdout
    assert people_called(doubtful, "Wang") == [[0, 1]]
    assert [row["name"] for row in doubtful.suggestions()] == ["Jun Chen"]
    assert [(d["decision"], d["reason"], d["by"]) for d in doubtful.decisions()] == [
        ("merge", "I asked her", "Desk"),
        ("split", "", "Desk"),
    ]
    assert doubtful.decide_from(path) == []
    run("decisions", "--undo", "1-2", *data)
    assert doubtful.triples() == before


@pytest.mark.parametrize(("encoding", "delimiter"), [("cp1252", ";"), ("utf-16", "\t")])
def test_it_may_come_back_as_csv_sorted_and_with_other_columns(doubtful, encoding, delimiter):
    rows = list(csv.reader(io.StringIO(doubtful.review().write("csv").decode("utf-8-sig"))))
    for row, answer in zip(
        sorted(rows[1:], key=lambda row: row[2]), ["JA", "?", "sí."], strict=True
    ):
        row[0] = answer
    writer = csv.writer(out := io.StringIO(), delimiter=delimiter)
    writer.writerows([["Checked by Zoë"], [], *(["é", *row[::-1]] for row in rows)])
    assert doubtful.decide_from(doubtful.write(out.getvalue().encode(encoding), "r.csv")) == [1, 2]
    assert [row["name"] for row in doubtful.suggestions()] == ["Li Zhang"]


def test_every_row_is_checked_before_anything_changes(doubtful):
    doubtful.load(paper(9, "Ada Madeup", "Gus Madeup"))
    wang, zhang, chen = (pair(doubtful, name) for name in NAMES)
    (ada,), (gus,) = pair(doubtful, "Ada Madeup"), pair(doubtful, "Gus Madeup")
    path = answered(
        doubtful,
        ("yes", *wang),
        ("x", *zhang),
        ("yes", zhang[0], "author/aaaaaaaaaaaaaaaa"),
        ("yes", zhang[0], ""),
        ("no", *wang[::-1]),
        ("yes", ada, chen[0]),
        ("yes", chen[0], gus),
        ("no", chen[1], chen[1]),
    )
    with pytest.raises(SettingsError) as refusal:
        doubtful.decide_from(path)
    faults = dict(
        line.removeprefix(f"{path}:").split(": ", 1) for line in str(refusal.value).split("\n")[1:]
    )
    expected = {
        "3": "give yes or no",
        "4": "is known as",
        "5": "a link is missing",
        "6": "other rows make them one",
        "8": "named together on one item",
        "9": "they have become one",
    }
    assert list(faults) == list(expected)
    assert [row for row, words in expected.items() if words not in faults[row]] == []
    assert not doubtful.decisions()


def test_an_initial_is_not_given_to_two_people(bench):
    bench.load(*(paper(n, f"{given} Smit") for n, given in enumerate(["Jan", "J.", "Joke"])))
    rows = [("yes", pair["node"], pair["other"]) for pair in bench.suggestions()]
    with pytest.raises(SettingsError, match=r"r.csv:3: with other rows, this makes J\w+ Smit and"):
        bench.decide_from(answered(bench, *rows))
