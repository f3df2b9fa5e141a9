"""Citation figures, the report on open access and the tidy tables, against plain Python."""

import csv
import random
from collections import Counter, defaultdict
from itertools import combinations

import duckdb
import pandas
import pytest
from answers import at_crossref, held, lines
from commands import run
from conftest import text_of
from records import BASE

from graphsvc import SettingsError
from graphsvc.export.networks import shared_references


def pairs(demo, pattern):
    found = defaultdict(set)
    for row in demo.query(f"SELECT ?a ?b {{ {pattern} }}"):
        found[row["a"]].add(row["b"])
    return dict(found)


def h(counts):
    return max(n for n in range(len(counts) + 1) if sum(count >= n for count in counts) >= n)


@pytest.fixture(scope="module")
def references(demo):
    return pairs(demo, "?a schema:citation ?b")


def test_h_indexes_follow_their_definition_and_pages_show_the_same(demo, references):
    written = pairs(demo, "?b schema:author ?a")
    counts = {
        registry: pairs(demo, f'?a gs:answer [ gs:registry "{registry}" ; gs:citations ?b ]')
        for registry in ("OpenAlex", "Crossref")
    }
    times = Counter(cited for own in references.values() for cited in own)
    counts["this graph"] = {work: {times[work]} for work in demo.values("?x a gs:Work")}
    rows = demo.query("h-index", params={"everyone": True}).rows
    for row in rows:
        works, known = written[row["author"]], counts[row["source"]]
        every = {work: max(known[work]) for work in works if work in known}
        others = [
            max(n - sum(work in references.get(w, ()) for w in works), 0)
            for work, n in every.items()
        ]
        expected = (
            h([*every.values()]),
            h(others),
            sum(every.values()),
            sum(others),
            len(every),
            len(works),
        )
        assert tuple(row.values())[2:-1] == expected
    assert {row["source"] for row in rows} == set(counts)
    assert any(row["h_index"] > row["h_index_without_self"] for row in rows)
    scholars = demo.query("h-index").rows
    assert {row["author"] for row in scholars} < {row["author"] for row in rows}
    for row in random.Random(0).sample(scholars, 8):
        table = demo.page(row["author"]).get_element_by_id("citations")
        shown = {
            text_of(tr[0]).lower(): [text_of(td).replace(",", "") for td in tr[1:6]]
            for tr in table.iter("tr")
        }
        names = "citations", "citations_without_self", "h_index", "h_index_without_self"
        assert shown[row["source"].lower()] == [
            f"{row['works_covered']} of {row['works']}",
            *(str(row[n]) for n in names),
        ]


def test_the_most_cited_works(demo, references):
    authors = pairs(demo, "?a schema:author ?b")
    times = Counter(cited for own in references.values() for cited in own if cited.startswith(BASE))
    rows = demo.query("most-cited-works").rows
    assert [row["citations"] for row in rows] == [count for _, count in times.most_common(50)]
    for row in rows:
        others = [
            w
            for w, own in references.items()
            if row["work"] in own and not authors[w] & authors[row["work"]]
        ]
        assert (row["without_self_citations"], row["works_with_references"]) == (
            len(others),
            len(references),
        )
    counts, top = demo.values("[] gs:citedByCount ?x"), demo.query("citation-counts").rows
    assert [row["citations"] for row in top] == counts[::-1][:50]
    assert {row["source"] for row in top} == {"OpenAlex", "Crossref"}
    assert {(row["works_covered"], row["works"]) for row in top} == {
        (len(counts), demo.status().counts["work"])
    }


def test_citations_per_year_add_up(demo):
    top = {row["source"]: row for row in reversed(demo.query("h-index").rows)}
    for source in ("OpenAlex", "this graph"):
        rows = demo.query("citations-per-year", params={"author": top[source]["author"]})
        own = [row for row in rows if row["source"] == source]
        assert sum(row["citations"] for row in own) == top[source]["citations"]
        assert {row["works_covered"] for row in own} == {top[source]["works_covered"]}
    assert (
        sum(row["without_self_citations"] for row in own)
        == top["this graph"]["citations_without_self"]
    )


@pytest.mark.parametrize("name", ["cocitation", "coupling"])
def test_networks_are_over_all_references_and_filters_only_leave_out(demo, references, name):
    groups = references if name == "cocitation" else pairs(demo, "?b schema:citation ?a")
    expected = Counter(
        frozenset(pair) for group in groups.values() for pair in combinations(group, 2)
    )

    def ties(network):
        return {frozenset((e["source"], e["target"])): e["weight"] for e in network.edges}

    whole = demo.network(name)
    assert ties(whole) == expected
    heavy = demo.network(name, min_weight=3)
    assert ties(heavy) == {pair: n for pair, n in expected.items() if n >= 3}
    assert len(heavy.nodes) == len(whole.nodes)
    top = demo.network(name, top=20)
    kept = {
        node["id"]
        for node in sorted(whole.nodes, key=lambda n: (-n["weighted_degree"], n["id"]))[:20]
    }
    assert {node["id"] for node in top.nodes} == kept and top.omitted == len(whole.nodes) - 20
    assert ties(top) == {pair: n for pair, n in expected.items() if pair <= kept}
    tie = whole.edges.rows[0]
    shared = demo.get(
        f"/network/{name}.works.json", query_string={k: tie[k] for k in ("source", "target")}
    ).json
    assert len(shared) == tie["weight"] and not any(
        row["title"].startswith("http") for row in shared
    )


def test_outside_works_are_labelled_and_can_be_the_ego(demo):
    (classic, *_) = (node for node in demo.network("cocitation").nodes if "classic" in node["id"])
    assert "Principles of" in classic["label"]
    assert len(demo.network("cocitation", ego=classic["id"]).nodes) == classic["degree"] + 1


def test_too_many_pairs_are_refused_at_once(demo, monkeypatch):
    monkeypatch.setattr(shared_references, "MOST_PAIRS", 1000)
    with pytest.raises(SettingsError, match="give top"):
        demo.network("cocitation")
    assert len(demo.network("cocitation", top=10).nodes) == 10


def test_the_report_on_open_access_agrees_with_the_other_figures(demo):
    shared = "works", "open", "unknown"
    (everyone,) = demo.open_access().tables["total"]
    (overall,) = demo.query("open-access-share")
    assert [everyone[n] for n in shared] == [overall[n] for n in shared]
    assert everyone["open_elsewhere"] and everyone["not_open"]
    period = {"since": 2015, "until": 2022}
    tables = demo.open_access("University of Atlantis", **period).tables
    (total,), (reported,) = (
        tables["total"],
        demo.report("University of Atlantis", **period).tables["open-access"],
    )
    assert [total[n] for n in shared] == [reported[n] for n in shared]
    for by in ("year", "route", "licence"):
        for column in (*shared, "open_elsewhere", "not_open"):
            assert sum(row[column] for row in tables[by]) == total[column]
    assert [tables[by].rows[-1][by] for by in ("route", "licence", "funder")] == ["unknown"] * 3
    assert "By funder" in text_of(demo.page("/report/open-access.html"))
    assert (
        demo.get("/report/open-access.xlsx?institution=University+of+Atlantis").status_code == 200
    )
    assert demo.get("/report/open-access.csv?institution=Nowhere").status_code == 400


def test_the_tidy_tables_join_and_are_the_same_in_both_formats(demo, references, tmp_path):
    for format in ("parquet", "csv"):
        run("export", "--format", format, "--output", tmp_path / "tables", "--data", demo.data)
    names = "works", "authorships", "affiliations", "citations", "funding"
    assert {p.name for p in (tmp_path / "tables").iterdir()} == {
        f"{n}.{f}" for n in names for f in ("csv", "parquet")
    }
    tables = {name: duckdb.read_parquet(f"{tmp_path}/tables/{name}.parquet") for name in names}
    types = dict(zip(tables["works"].columns, map(str, tables["works"].types), strict=True))
    assert [types[name] for name in ("year", "volume", "retracted", "impact")] == [
        "BIGINT",
        "VARCHAR",
        "BOOLEAN",
        "DOUBLE",
    ]
    frames = {name: table.df() for name, table in tables.items()}
    for name, frame in frames.items():
        assert pandas.read_csv(tmp_path / f"tables/{name}.csv").shape == frame.shape
        assert not frame.duplicated().any() and set(frame["work"]) <= set(frames["works"]["work"])
    assert sorted(frames["works"]["work"]) == demo.values("?x a gs:Work")
    assert len(frames["authorships"]) == len(demo.values("[] schema:author ?x"))
    assert len(frames["citations"]) == sum(map(len, references.values()))
    assert (
        frames["citations"]["in_graph"] == frames["citations"]["cited"].str.startswith(BASE)
    ).all()
    for name, column, link in (
        ("affiliations", "organisation", "gs:writtenAt"),
        ("funding", "funder", "schema:funder"),
    ):
        expected = {
            (a, b) for a, own in pairs(demo, f"?a a gs:Work ; {link} ?b").items() for b in own
        }
        assert (
            set(frames[name][["work", column]].dropna().itertuples(index=False, name=None))
            == expected
        )
        assert "repository" in set(frames[name]["source"]) and len(set(frames[name]["source"])) > 1


def test_text_stays_text_in_the_tables(bench):
    awkward = '=1+1, "quoted"'
    bench.load(held(1, title=awkward), lines(at_crossref(1)))
    for format in ("parquet", "csv"):
        bench.export(bench.folder, format)
    with (bench.folder / "works.csv").open(encoding="utf-8") as table:
        assert [row["title"] for row in csv.DictReader(table)] == [f"'{awkward}"]
    assert duckdb.read_parquet(f"{bench.folder}/works.parquet")["title"].fetchall() == [(awkward,)]
