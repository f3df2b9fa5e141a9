"""A decision is published at once, whatever another run is doing, and that run keeps it."""

import os
import random
import threading
from contextlib import suppress

import pytest
from commands import run
from conftest import Bench
from oai_client import Mirror, headers
from papers import oai, paper, people_called
from random_records import event
from records import file

from graphsvc import SettingsError
from graphsvc.archive import database

SEEDS = int(os.environ.get("ORDER_SEEDS", 2))
STEPS = ["Reading", "Linking", "Building the graph", "Publishing"]


def once_at(step, action):
    """A progress function that acts when a step is first reported."""
    actions = [action]
    return lambda reported, *_: actions.pop()() if reported == step and actions else None


def test_during_a_harvest_that_waits_for_its_repository(bench, ir):
    bench.add(ir.url)
    bench.harvest()
    ir.fill(9, title="Renamed", stamp="2025-06-01T00:00:00Z")
    is_stuck, may_go_on = threading.Event(), threading.Event()
    ir.on(
        lambda request: request.page == 2,
        lambda reply: (is_stuck.set(), may_go_on.wait(), reply)[2],
    )
    harvest = threading.Thread(target=Bench(bench.folder).harvest)
    harvest.start()
    try:
        assert is_stuck.wait(60)
        item = bench.item(1)
        assert run("withdraw", item, "--reason", "asked", "--data", bench.data).returncode == 0
        assert bench.correct(oai(2), "year", 1999) == 2
        assert bench.get(item).status_code == 410
        assert bench.values("[] gs:year 1999 ; dcterms:title ?x") == ["Paper 2"]
        bench.backup(bench.folder / "backup/data")
    finally:
        may_go_on.set()
        harvest.join()
    assert bench.titles() == ["Renamed"] * 8
    assert bench.values("[] gs:year 1999 ; dcterms:title ?x") == ["Renamed"]
    assert bench.status().up_to_date
    assert len(Bench(bench.folder / "backup").decisions()) == 2


@pytest.mark.parametrize("is_rebuilt", [False, True])
def test_a_graph_that_was_being_written_never_shows_what_was_withdrawn_meanwhile(is_rebuilt, bench):
    title, pdf = "The price of dragon hoards", "https://f.example/1.pdf"
    bench.load(paper(1, "Ada Exampleton", title=title), paper(2, parts=file(pdf)))
    later = [paper(3, "Ada Exampleton", title=title, at="b"), paper(4, parts=file(pdf))]
    seen = []

    def withdraw():
        Bench(bench.folder).withdraw(title, reason="asked")
        Bench(bench.folder).withdraw(pdf, reason="asked")

    def progress(step, done, total, act=once_at("Publishing", withdraw)):  # noqa: B008
        seen.append((title in bench.titles(), bool(bench.decisions())))
        act(step)

    if is_rebuilt:
        bench.load(*later)
        bench.rebuild(progress=progress)
    else:
        bench.load(*later, progress=progress)
    assert set(seen) == {(True, False), (False, True)}
    assert (bench.titles(), bench.values("?x a gs:ObjectFile")) == (
        ["Paper number 2", "Paper number 4"],
        [],
    )
    bench.undo([1, 2])
    assert len(bench.titles()) == 4 and len(bench.values(f"?x ore:aggregates <{pdf}>")) == 2


def test_a_merge_beside_a_writer_keeps_its_redirect_and_a_purge_waits(bench, caplog):
    bench.load(*(paper(n, "Wei Wang", at=f"u{n}") for n in (1, 2, 3)))
    authors = [bench.values(f"<{bench.item(n)}> dcterms:creator ?x")[0] for n in (1, 2)]
    with database.writing(bench.data):
        bench.merge(*authors)
        bench.withdraw(oai(3), reason="asked", purge=True)
        assert people_called(bench, "Wang") == [[1, 2]]
        assert "Erasing waits" in caplog.text and "not erased yet" in str(bench.status().to_review)
    bench.ingest([])
    assert sorted(bench.get(author).status_code for author in authors) == [302, 303]
    assert not bench.status().to_review


def decide(bench, rng):
    """Withdraw, correct or undo something at random."""
    nodes = bench.values("{ ?x gs:work [] } UNION { [] gs:work ?x } UNION { ?x a gs:ObjectFile }")
    items, made = bench.values("?x gs:work []"), [row["number"] for row in bench.decisions()]
    values = [("title", "Gold"), ("year", "2019"), ("name:1", "Gus Madeup"), ("venue", "Letters")]
    choices = [
        lambda: bench.withdraw(rng.choice(nodes), reason="chance"),
        lambda: bench.correct(rng.choice(items), *rng.choice(values)),
        lambda: bench.undo(rng.choice(made)),
    ]
    with suppress(SettingsError, IndexError):
        rng.choice(choices)()


@pytest.mark.parametrize("seed", range(SEEDS))
def test_whenever_decisions_come_the_graph_is_a_rebuilds_and_a_harvester_misses_nothing(
    seed, bench, ticking, caplog
):
    rng, mirror, operator = random.Random(seed), Mirror(bench), Bench(bench.folder)
    bench.load(*(event(rng, day) for day in range(12)))

    def decide_twice():
        for _ in range(2):
            decide(operator, rng)
            mirror.harvest()

    for start in range(12, 27, 3):
        events = [event(rng, day) for day in range(start, start + 3)]
        bench.load(*events, progress=once_at(rng.choice(STEPS), decide_twice))
        mirror.harvest()
        decide(bench, rng)
    mirror.harvest()
    (afresh := Mirror(bench)).harvest()
    assert mirror.records == afresh.records
    patched, listed = bench.triples(), headers(bench)
    bench.rebuild()
    assert (bench.triples(), headers(bench), mirror.harvest()) == (patched, listed, [])
    assert [said for said in caplog.messages if not said.startswith("Take-down")] == []
