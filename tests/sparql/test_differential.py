"""Both engines give the same terms for queries drawn at random.

For a long run: DIFFERENTIAL_SEEDS=1000 pytest tests/test_differential.py -n auto
"""

import os
import random
import re
from collections import Counter
from concurrent.futures.process import BrokenProcessPool, ProcessPoolExecutor
from multiprocessing import get_context

import pytest
from pyoxigraph import RdfFormat, Store, parse
from random_queries import Queries, graph
from two_engines import BASE, PREFIXES, as_bag, compiled, content, in_both_stores, of_oxigraph

from graphsvc.sparql.algebra import Untranslatable
from graphsvc.sparql.stores import Stores

SEEDS, QUERIES = int(os.environ.get("DIFFERENTIAL_SEEDS", "8")), 100


class Reference:
    """Oxigraph in a process of its own, as sorting terms that have no consistent order ends it."""

    def __init__(self):
        self._pool = ProcessPoolExecutor(1, get_context("spawn"))

    def answer(self, lines, text):
        try:
            return self._pool.submit(_answer, "".join(lines), text).result()
        except BrokenProcessPool:
            self.__init__()
            raise


def _answer(triples, text):
    store = Store()
    store.extend(parse(triples, RdfFormat.N_TRIPLES))
    return of_oxigraph(Stores(store, None, BASE, PREFIXES), text)


REFERENCE = Reference()


def in_order(answer):
    """2 and 2.0 tie, so either may come first."""
    rows = re.sub("#(integer|decimal|float|double)>", ">", str(content(answer)))
    return rows, as_bag(answer)


def outcome(stores, quads, text):
    lines = [f"{quad} .\n" for quad in quads]
    read = in_order if "ORDER BY" in text.rpartition("}")[2] else as_bag
    try:
        expected = read(REFERENCE.answer(lines, text))
        answer = compiled(stores, text)
        if read(answer) == expected:
            return "same" if content(answer)[1] else "both empty"
        for seed in range(30):  # MIN may be 2 or 2.0, and 9 < 10 < "5" < 9
            if (
                read(REFERENCE.answer(random.Random(seed).sample(lines, len(lines)), text))
                != expected
            ):
                return "Oxigraph's depends on the order of the triples"
    except SyntaxError:
        return "invalid"
    except Untranslatable:
        return "fell back"
    except BrokenProcessPool:
        return "Oxigraph crashed"
    return "different"


@pytest.mark.parametrize("seed", range(SEEDS))
def test_the_compiled_answer_is_oxigraphs(seed, tmp_path, record_property):
    rng = random.Random(seed)
    stores, queries = in_both_stores(quads := graph(rng), tmp_path / "tables"), Queries(rng)
    outcomes = {
        text: outcome(stores, quads, text) for text in (queries.query() for _ in range(QUERIES))
    }
    record_property("outcomes", dict(tally := Counter(outcomes.values())))
    assert [text for text in outcomes if outcomes[text] == "different"] == []
    assert tally["same"] >= QUERIES // 10
