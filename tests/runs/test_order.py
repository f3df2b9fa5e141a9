"""Any order of adds, changes and deletions gives the triples that a rebuild gives."""

import os
import random

import papers
import pytest
from conftest import ADMIN_FILE
from random_records import ADMIN_FILES, event
from records import deletion, response

from graphsvc import SettingsError
from graphsvc.system import parallel

SEEDS = int(os.environ.get("ORDER_SEEDS", 2))


@pytest.mark.parametrize("seed", range(SEEDS))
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


def admin_file_with(rng):
    """The scholar, her identifier and the repository that is declared all come and go."""
    given, family = rng.choice([("Ada", "Exampleton"), ("Jan", "Smit"), ("Budi", "Suharto")])
    text = ADMIN_FILE.replace("Ada", given).replace("Exampleton", family)
    text = text.replace(
        "atlantis.example/dai/1", rng.choice(["a.example/dai/1", "a.example/dai/3"])
    )
    return text.replace("ir.atlantis.", rng.choice(["ir.atlantis.", "ir.lemuria."]))


@pytest.mark.parametrize("seed", range(SEEDS))
def test_links_and_decisions_patch_to_what_a_rebuild_gives(seed, bench, caplog):
    rng, decided = random.Random(seed), 0
    names = [f"{g} {f}" for g in ("J.", "Jan", "Joke", "Wei") for f in ("Smit", "Madeup")]
    names += ["Suharto", "Suharto", "Smit", "Ada Exampleton", "Budi Suharto", "Dewi Suharto"]
    titles = ["The price of dragon hoards", "The price of dragon hoards: a view", "Introduction"]

    def version(day):
        number, stamp = rng.randrange(8), f"2020-01-01T00:{day:02}:00Z"
        at = rng.choice(["atlantis", "lemuria"])
        if rng.random() < 0.15:
            return response(deletion(number, stamp), repository=f"https://ir.{at}.example/oai")
        ids = [[], [], [], [], ["a.example/dai/1"], ["a.example/dai/2"], [papers.ORCID]]
        authors = [(whole, *rng.choice(ids)) for whole in rng.choices(names, k=rng.randint(1, 3))]
        more = papers.journal(rng.choice("AB"), *rng.sample(["0000-0019", "0000-0027"], day % 3))
        more += rng.choice(["", "", *map(papers.organisation, ["Dragon Bank", "Suharto"])])
        title, year = rng.choice([*titles, None, None]), rng.randint(2018, 2020)
        about = {
            "stamp": stamp,
            "year": year,
            "genre": "workingPaper" if day % 4 == 0 else "article",
        }
        return papers.paper(number, *authors, title=title, at=at, more=more, **about)

    for start in range(0, 48, 4):
        admin_files = [admin_file_with(rng)] * (rng.random() < 0.3)
        bench.load(*map(version, range(start, start + 4)), *admin_files)
        decided += decide(bench, rng) or decide(bench, rng)
        if start % 16 == 12:
            patched = bench.triples()
            bench.rebuild()
            assert patched == bench.triples()
    assert decided
    assert not caplog.records


@pytest.mark.parametrize("seed", range(SEEDS))
def test_a_name_that_grows_common_or_rare_is_linked_as_in_a_rebuild(seed, bench):
    """How common a name is depends on records that have nothing else to do with its bearer.

    It is evidence on the bearer, and on those who wrote with them.
    """
    rng = random.Random(seed)
    bearer = ["Suharto", "B. Suharto", "Budi Suharto"][seed % 3]
    bench.load(papers.paper(1, bearer, "W. Wang"))
    bench.load(papers.paper(2, bearer, "W. Wang", at="lemuria"))
    namesakes = [
        f"{first}{last} Suharto" for first in "DEFGHKLM" for last in ("ewi", "ara", "ono", "ina")
    ]
    for step, count in enumerate([2, rng.randint(4, 32), rng.randint(0, 1)]):
        names = rng.sample(namesakes, count) or ["Gus Madeup"]
        bench.load(papers.paper(3, *names, stamp=f"202{step}-01-01"))
        patched = bench.triples()
        bench.rebuild()
        assert patched == bench.triples()


def test_helper_processes_give_the_same_graph(bench, other, monkeypatch):
    rng = random.Random(0)
    events = [event(rng, day) for day in range(40)]
    alone = other.load(*events)
    monkeypatch.setattr(parallel, "DONE_ALONE", 0)
    monkeypatch.setattr(parallel, "_BATCH_BYTES", 1000)
    assert bench.load(*events).added == alone.added > 0
    assert bench.triples() == other.triples()
