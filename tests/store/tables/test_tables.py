"""The tables hold exactly the store's triples, after a patch as after a rebuild."""

import random

import duckdb
import pytest
from pyoxigraph import Literal, NamedNode, Quad, Store
from random_queries import graph
from random_records import ADMIN_FILES, event
from records import record, response
from two_engines import BASE, as_bag, compiled, evaluated

from graphsvc.query.sparql.stores import Stores
from graphsvc.store.snapshot.snapshot import TABLES
from graphsvc.store.snapshot.snapshots import Snapshots
from graphsvc.store.tables import writing
from graphsvc.store.tables.reading import Tables
from graphsvc.store.tables.writing import TablesDraft

EVERYTHING = "SELECT * { ?s ?p ?o }"
PADDING = [Quad(NamedNode(f"{BASE}n{n}"), NamedNode(f"{BASE}n"), Literal(n)) for n in range(3000)]


def opened(folder, store, base_url=BASE):
    return Stores(store, Tables(folder, 560_000_000, folder.parent / "spilled"), base_url, {})


def assert_alike(stores):
    assert as_bag(compiled(stores, EVERYTHING)) == as_bag(evaluated(stores, EVERYTHING))
    texts = [
        text
        for (text,) in stores.tables.db.execute("SELECT text FROM texts ORDER BY rank").fetchall()
    ]
    assert texts == sorted(set(texts))


class Generations:
    def __init__(self, folder):
        self._folder, self._last, self.store = folder, None, Store()

    def change(self, *steps):
        folder = self._folder / str(len(list(self._folder.iterdir())))
        draft = TablesDraft(folder, self._last, BASE)
        for gone, new in steps:
            for quad in gone:
                self.store.remove(quad)
            self.store.extend(new)
            draft.replace(gone, new)
        draft.finish()
        self._last = folder
        assert_alike(stores := opened(folder, self.store))
        stores.tables.close()
        return stores.tables.summary


@pytest.mark.parametrize("padding", [PADDING, []], ids=["patched", "written afresh"])
def test_after_any_changes(padding, tmp_path):
    rng, tables, present = random.Random(1), Generations(tmp_path), []
    tables.change(([], padding))
    for _ in range(3):
        new, gone = graph(rng), rng.sample(present, len(present) // 2)
        summary = tables.change((gone, new), (new[:3], gone[:2]))
        present += new
        assert bool(summary.disorder) == bool(padding)


def test_ranks_are_spread_out_again_when_a_gap_is_full(tmp_path):
    """Each batch sorts just after the last, as datestamps do."""
    tables, disorders = Generations(tmp_path), []
    tables.change(([], PADDING * 4 + [Quad(q.subject, q.subject, q.subject) for q in PADDING]))
    for batch in range(8):
        stamps = [Literal(f"{batch} {n:02}") for n in range(31)]
        new = [Quad(PADDING[0].subject, PADDING[0].predicate, stamp) for stamp in stamps]
        disorders.append(tables.change(([], new)).disorder)
    assert disorders[0] and 0 in disorders


def test_a_published_graph_is_the_same_in_both_stores(bench):
    rng = random.Random(0)
    tricky = response(record(900, 'Tab\t, \\ " \u2028 😀 &lt;item/y&gt; "@en'))
    bench.load(*ADMIN_FILES[:1], tricky, response(*map(record, range(100, 300))))
    patched = []
    for start in range(0, 12, 3):
        bench.load(*(event(rng, start + day) for day in range(3)))
        snapshot = Snapshots(bench.data).current()
        assert_alike(stores := opened(snapshot.folder / TABLES, snapshot.store))
        stores.tables.close()
        patched.append(stores.tables.summary.disorder > 0)
    assert any(patched)


def test_a_statement_can_reach_nothing_but_the_tables(tmp_path):
    Generations(tmp_path).change(([], PADDING[:1]))
    (own := tmp_path / "own.csv").write_text("a\n1\n")
    db = opened(tmp_path / "0", Store()).tables.db
    for statement in (
        f"FROM read_csv('{own}')",
        f"COPY triples TO '{tmp_path}/copy.csv'",
        f"ATTACH '{tmp_path}/other.duckdb'",
        f"LOAD '{own}'",
        "DELETE FROM triples",
        "SET enable_external_access = true",
    ):
        with pytest.raises(duckdb.Error, match=r"disabled|read-only|locked"):
            db.execute(statement)


def test_the_longest_texts_are_kept_whole(tmp_path):
    node = NamedNode(f"{BASE}n")
    Generations(tmp_path).change(
        ([], [Quad(node, node, Literal(f"{n}😀" * 1_500_000)) for n in range(4)])
    )


def test_a_writer_that_runs_out_of_memory_takes_more(tmp_path, monkeypatch):
    monkeypatch.setattr(writing, "_LEAST_MEMORY", 1_000_000)
    monkeypatch.setattr(writing, "_RETRIES", 8)
    assert Generations(tmp_path).change(([], PADDING)).triples == len(PADDING)
    monkeypatch.setattr(writing, "_RETRIES", 0)
    with pytest.raises(OSError, match="Out of Memory"):
        Generations(tmp_path).change(([], PADDING))
