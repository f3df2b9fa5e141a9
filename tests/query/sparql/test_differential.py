"""Each engine gives the standard's answer to queries drawn at random, by an independent judge.

For a long run: DIFFERENTIAL_SEEDS=1000 pytest tests/query/sparql/test_differential.py -n auto
"""

import os
import random
from collections import Counter

import pytest
from judge import Judge
from judge_expressions import Open, type_of
from pyoxigraph import QueryBoolean, parse, parse_query_results
from random_queries import Queries, graph
from two_engines import as_for_a_user, compiled, evaluated, in_both_stores, partly_compiled

from graphsvc.model.formats import GRAPH_FORMATS
from graphsvc.query.sparql.compiler.failures import Untranslatable

SEEDS, QUERIES = int(os.environ.get("DIFFERENTIAL_SEEDS", "6")), 100
DIGITS = {"decimal": 11, "double": 11, "float": 4}  # the standard leaves the last ones open


def read(answer):
    if answer.format in GRAPH_FORMATS:
        return {quad.triple for quad in parse(answer.body, answer.format.rdf)}
    solutions = parse_query_results(answer.body, answer.format.results)
    if isinstance(solutions, QueryBoolean):
        return bool(solutions)
    names = list(map(str, solutions.variables))
    return [{n: t for n, t in zip(names, row, strict=True) if t is not None} for row in solutions]


def roughly(term):
    if not (digits := DIGITS.get(type_of(term))):
        return term
    return term.datatype, f"{round(float(term.value), 12) + 0:.{digits}e}"


def comparable(result, is_ordered):
    if not isinstance(result, list):
        return result
    rows = [frozenset((name, roughly(term)) for name, term in row.items()) for row in result]
    return rows if is_ordered else Counter(rows)


@pytest.mark.parametrize("seed", range(SEEDS))
def test_every_engine_gives_the_judges_answer(seed, tmp_path, record_property):
    rng = random.Random(seed)
    stores, queries = in_both_stores(graph(rng), tmp_path / "tables"), Queries(rng)
    judge, tally, wrong = Judge([quad.triple for quad in stores.store]), Counter(), []
    for query in (queries.query() for _ in range(QUERIES)):
        is_ordered = query.operator == "select" and bool(query.operands[4])
        try:
            right = comparable(judge.answer(query), is_ordered)
        except Open:
            tally["open"] += 1
            continue
        for run in as_for_a_user, evaluated, compiled, partly_compiled:
            try:
                if comparable(read(run(stores, query.text)), is_ordered) != right:
                    wrong.append((run.__name__, query.text))
                tally[run.__name__] += bool(right)
            except Untranslatable:
                tally["not compiled"] += 1
    record_property("outcomes", dict(tally))
    assert wrong == []
    assert min(tally["evaluated"], tally["compiled"]) >= QUERIES // 5
