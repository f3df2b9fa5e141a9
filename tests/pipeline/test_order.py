"""Any order of adds, changes and deletions gives the triples that a rebuild gives."""

import random

import papers
import pytest
from random_records import ADMIN_FILES, event
from records import deletion, response

from graphsvc import SettingsError, parallel


@pytest.mark.parametrize("seed", range(8))
def test_patching_equals_rebuilding_in_any_order(seed, bench, other, caplog):
    rng = random.Random(seed)
    events = [event(rng, day) for day in range(40)]
    arriving = rng.sample(events, len(events))
    admin_files = rng.choices(ADMIN_FILES, k=2)
    for start in range(0, len(events), 4):
        admin = {8: admin_files[:1], 24: admin_files[1:]}.get(start, [])
        bench.load(*arriving[start : start + 4], *rng.sample(events, 1), *admin)
    patched, counted = bench.triples(), bench.status()
    assert len(patched) == counted.triples > 100
    assert not caplog.records  # no patch gave way to a rebuild

    other.load(admin_files[-1], *events)
    assert patched == other.triples()
    bench.rebuild()
    assert patched == bench.triples()
    assert counted.counts == bench.status().counts


def decide(bench, rng):
    """Merge, split or undo something at random. Returns whether that was allowed."""
    kind = rng.choice(["dcterms:creator", "gs:work", "dcterms:isPartOf"])
    links = bench.query(f"SELECT * {{ ?item {kind} ?node }} ORDER BY ?item ?node").rows
    made = [row["number"] for row in bench.decisions()]
    try:
        one, other = rng.choices(links, k=2)
        rng.choice(
            [
                lambda: bench.merge(one["node"], other["node"]),
                lambda: bench.split(one["node"], one["item"]),
                lambda: bench.undo(rng.choice(made)),
            ]
        )()
    except (SettingsError, IndexError):
        return False
    return True


@pytest.mark.parametrize("seed", range(6))
def test_links_and_decisions_patch_to_what_a_rebuild_gives(seed, bench, caplog):
    rng, decided = random.Random(seed), 0
    names = [f"{g} {f}" for g in ("J.", "Jan", "Joke", "Wei") for f in ("Smit", "Madeup")]
    titles = ["The price of dragon hoards", "The price of dragon hoards: a view", "Introduction"]

    def version(day):
        number, stamp = rng.randrange(14), f"2020-01-01T00:{day:02}:00Z"
        if rng.random() < 0.15:
            return response(deletion(number, stamp))
        ids = [[], [], [], ["a.example/dai/1"], ["a.example/dai/2"], [papers.ORCID]]
        authors = [(whole, *rng.choice(ids)) for whole in rng.choices(names, k=rng.randint(1, 3))]
        host = papers.journal(rng.choice("AB"), *rng.sample(["0000-0019", "0000-0027"], day % 3))
        title, year = rng.choice([*titles, None, None]), rng.randint(2018, 2020)
        return papers.paper(number, *authors, title=title, more=host, stamp=stamp, year=year)

    for start in range(0, 48, 4):
        bench.load(*map(version, range(start, start + 4)))
        decided += decide(bench, rng)
        if start % 16 == 12:
            patched = bench.triples()
            bench.rebuild()
            assert patched == bench.triples()
    assert decided
    assert not caplog.records


def test_helper_processes_give_the_same_graph(bench, other, monkeypatch):
    rng = random.Random(0)
    events = [event(rng, day) for day in range(40)]
    alone = other.load(*events)
    monkeypatch.setattr(parallel, "DONE_ALONE", 0)
    monkeypatch.setattr(parallel, "_BATCH_BYTES", 1000)
    assert bench.load(*events).added == alone.added > 0
    assert bench.triples() == other.triples()
