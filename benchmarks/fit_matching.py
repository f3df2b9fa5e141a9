"""Fits the weights in mappings/matching.toml to labelled sets, by logistic regression.

    python benchmarks/fit_matching.py {people,works} SET[=IMPORTANCE]... [--write] [--leave-out]
        [--ror DUMP]

The examples are the pairs of clusters that matching really weighs, each labelled with the share of
its pairs that are one. As they depend on the weights, matching and fitting take turns. The first
turn knows only whether each kind of evidence counts for or against, and no weight changes sides.

The weights of organisations are fitted last, and only with --ror, so that the others also suit a
graph without ROR. The scores are without it.

With --leave-out, each set is scored with weights that were fitted without it. Sets whose names
begin alike, such as han and han-initials, have the same records and are left out together.
"""

import argparse
import re
from collections import Counter, defaultdict, deque
from collections.abc import Hashable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from functools import cache, partial
from itertools import chain
from math import copysign
from pathlib import Path
from typing import Any, NamedTuple

import numpy
from labelled import Score, Truth, read_truth, score
from scipy.optimize import minimize
from scipy.special import expit

from graphsvc.derive.affiliations.matcher import Matcher
from graphsvc.derive.linking import mentions, work_features
from graphsvc.derive.linking.clusters import Cluster, Member
from graphsvc.derive.linking.name_forms import block_of
from graphsvc.derive.linking.name_frequency import NameFrequency
from graphsvc.derive.linking.people import People, PeopleModel
from graphsvc.derive.linking.weighing import NEEDED, START, Evidence, WeighedClusters
from graphsvc.derive.linking.works import Works
from graphsvc.derive.mapping.mapper import Mapper
from graphsvc.derive.mapping.matching_rules import Weights
from graphsvc.derive.mapping.overrides import load
from graphsvc.model.iris import short_id
from graphsvc.model.item import Item
from graphsvc.model.organisations import Match, Organisation
from graphsvc.read.documents import Record
from graphsvc.read.files import find, read_file
from graphsvc.read.ror import organisations
from graphsvc.system import bundled

WEIGHTS = bundled.MAPPINGS / "matching.toml"
MAPPER = Mapper(load(None))
TURNS, TURNS_KEPT = 4, 2
NEEDED_WHILE_FITTING = 0.5  # at most, so that doubtful joins are among the examples too
SHRINKAGE = 2e-5  # towards 0
OF_ORGANISATIONS = ["the same organisation", "organisations that differ"]

Sets = dict[Path, float]  # with the importance of each


class Example(NamedTuple):
    evidence: Evidence
    share_alike: float
    importance: float


class Trial(NamedTuple):
    score: Score
    examples: list[Example]


@cache
def items_of(folder: Path) -> dict[str, Item]:
    """In the order of a hash, as in an ingest: a set's own order may give its labels away."""
    files = find([folder / "pages"], leave_out=folder / "admin")
    documents = chain.from_iterable(read_file(file, "", lambda _: None) for file in files)
    mapped = (MAPPER.map(found.element).item for found in documents if isinstance(found, Record))
    items = {item.oai_identifier: item for item in mapped if item}
    return {id: items[id] for id in sorted(items, key=short_id)}


@cache
def deposits_of(folder: Path) -> list[Member[Any]]:
    return [work_features.of_item(id, item) for id, item in items_of(folder).items()]


@cache
def matcher_of(ror: Path) -> Matcher:
    known = [found for found in organisations(ror.read_bytes()) if isinstance(found, Organisation)]
    return Matcher(known, MAPPER.matching.organisations)


@cache
def names_of(folder: Path, ror: Path | None) -> tuple[list[list[Member[Any]]], NameFrequency]:
    """The names in each block that has a label, without identifiers, and all names' frequency."""
    works = Works(deposits_of(folder), MAPPER.matching.works)
    works.link([])
    blocks: dict[str, list[Member[Any]]] = defaultdict(list)
    for (id, item), leaf in zip(items_of(folder).items(), works.leaves, strict=True):
        work = min(leaf.root().owners) if len(leaf.root().members) > 1 else ""
        matches = {t: Match(tuple(matcher_of(ror).match(t))) for t in item.affiliations if ror}
        for member in mentions.of_item(id, item, (), "", matches):
            blocks[block_of(member.facts.form)].append(member._replace(ids=(), work=work))
    forms = {member.facts.form[:2] for member in chain(*blocks.values()) if member.facts.form[1:]}
    families, givens = (Counter(form[part] for form in forms) for part in (0, 1))
    labels = truth_of(folder, "people").labels
    wanted = [block for block in blocks.values() if any(key_of(m) in labels for m in block)]
    return wanted, NameFrequency(families, givens, MAPPER.matching.common_names)


@cache
def truth_of(folder: Path, kind: str) -> Truth:
    return read_truth(folder)[kind]


def key_of(member: Member[Any]) -> Hashable:
    return (member.owner, member.facts.position) if member.slot else member.owner


def unlinked(
    kind: str, weights: Weights, folder: Path, ror: Path | None
) -> Iterator[People | Works]:
    if kind == "works":
        yield Works(deposits_of(folder), weights)
    else:
        blocks, frequency = names_of(folder, ror)
        yield from (People(block, PeopleModel(weights, frequency)) for block in blocks)


def try_out(kind: str, weights: Weights, folder: Path, ror: Path | None = None) -> Trial:
    """Match a set's records, noting each pair that is weighed."""
    truth, examples = truth_of(folder, kind), []
    found: dict[Hashable, Hashable] = {}

    @cache
    def labels(cluster: Cluster[Any], size: int) -> Counter[Hashable]:
        return Counter(truth.labels[k] for k in map(key_of, cluster.members) if k in truth.labels)

    def noting(clusters: WeighedClusters[Any], one: Cluster[Any], other: Cluster[Any]) -> Evidence:
        evidence = type(clusters).evidence(clusters, one, other)
        sizes = len(one.members), len(other.members)
        if (share := truth.share_alike(*map(labels, (one, other), sizes))) is not None:
            examples.append(Example(evidence, share, min(sizes) ** 0.7 * max(sizes) ** 0.5))
        return evidence

    for clusters in unlinked(kind, weights, folder, ror):
        clusters.evidence = partial(noting, clusters)  # type: ignore[method-assign]
        clusters.link([])
        found |= {key_of(m): key_of(c.members[0]) for c in clusters for m in c.members}
    return Trial(score(found, truth), examples)


def regression(examples: Sequence[Example], weights: Weights, fitted: list[str]) -> Weights:
    """The weights that make the labels likeliest."""
    amounts = numpy.array([[e.evidence.get(name, 0) for name in fitted] for e in examples], float)
    given = {name: weight for name, weight in weights.items() if name not in fitted}
    fixed = numpy.array([sum(e.evidence.get(n, 0) * w for n, w in given.items()) for e in examples])
    shares = numpy.array([example.share_alike for example in examples])
    importance = numpy.array([example.importance for example in examples])
    importance /= importance.sum()

    def loss_and_slope(tried: Any) -> tuple[float, Any]:
        odds = amounts @ tried + fixed
        loss = importance @ (numpy.logaddexp(0, odds) - shares * odds) + SHRINKAGE * tried @ tried
        return loss, amounts.T @ (importance * (expit(odds) - shares)) + 2 * SHRINKAGE * tried

    sides = [
        (None, None) if name == START else (0.01, None) if weights[name] > 0 else (None, -0.01)
        for name in fitted
    ]
    start = [weights[name] for name in fitted]
    best = minimize(loss_and_slope, start, jac=True, bounds=sides, method="L-BFGS-B").x
    return given | {
        name: round(float(weight), 2) for name, weight in zip(fitted, best, strict=True)
    }


def examples_of(kind: str, weights: Weights, sets: Sets, ror: Path | None = None) -> list[Example]:
    found = []
    for folder, importance in sets.items():
        examples = try_out(kind, weights, folder, ror).examples
        scale = importance / sum(example.importance for example in examples)
        found += [e._replace(importance=scale * e.importance) for e in examples]
    return found


def fit(kind: str, sets: Sets, ror: Path | None = None) -> Weights:
    shipped: Weights = getattr(MAPPER.matching, kind)
    marked = [name for name in shipped if _line_of(kind, name).search(WEIGHTS.read_text("utf-8"))]
    fitted = [name for name in marked if name not in OF_ORGANISATIONS]
    weights: Weights = {**shipped, **{name: copysign(1, shipped[name]) for name in fitted}}
    weights = {**weights, NEEDED: min(weights[NEEDED], NEEDED_WHILE_FITTING)}
    turns: deque[list[Example]] = deque(maxlen=TURNS_KEPT)
    for _ in range(TURNS):
        turns.append(examples_of(kind, weights, sets))
        weights = regression([*chain(*turns)], weights, fitted)
    weights = {**weights, NEEDED: shipped[NEEDED]}
    if ror:
        weights = regression(examples_of(kind, weights, sets, ror), weights, OF_ORGANISATIONS)
    return weights


def _line_of(kind: str, name: str) -> re.Pattern[str]:
    """Finds the number on a weight's line, unless a comment follows it."""
    return re.compile(rf'(^\[{kind}\]$[^\[]*^"{re.escape(name)}" = )\S+$', re.M)


def write(kind: str, weights: Weights) -> None:
    text = WEIGHTS.read_text("utf-8")
    for name, weight in weights.items():
        text = _line_of(kind, name).sub(rf"\g<1>{weight}", text)
    WEIGHTS.write_text(text, "utf-8")


def scores_without(kind: str, sets: Sets, left_out: list[Path]) -> dict[Path, Score]:
    weights = fit(kind, {folder: sets[folder] for folder in sets if folder not in left_out})
    return {folder: try_out(kind, weights, folder).score for folder in left_out}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("kind", choices=["people", "works"])
    parser.add_argument("sets", nargs="+")
    parser.add_argument("--write", action="store_true", help="to mappings/matching.toml")
    parser.add_argument("--leave-out", action="store_true")
    parser.add_argument("--ror", type=Path, help="a dump of ROR, for the weights of organisations")
    given = parser.parse_args()
    kind, named = given.kind, (text.partition("=") for text in given.sets)
    sets = {Path(folder): float(importance or 1) for folder, _, importance in named}
    if given.leave_out:
        stems = {f.name for f in sets if not any(f.name.startswith(f"{o.name}-") for o in sets)}
        groups = [
            [f for f in sets if f"{f.name}-".startswith(f"{stem}-")] for stem in sorted(stems)
        ]
        with ProcessPoolExecutor() as pool:
            parts = pool.map(partial(scores_without, kind, sets), groups)
            scores = {folder: found for part in parts for folder, found in part.items()}
    else:
        weights = fit(kind, sets, given.ror)
        scores = {folder: try_out(kind, weights, folder).score for folder in sets}
        print("".join(f"{weight:7.2f}  {name}\n" for name, weight in weights.items()))
        if given.write:
            write(kind, weights)
    for folder, found in scores.items():
        print(f"{folder.name:<24}{found}")


if __name__ == "__main__":
    main()
