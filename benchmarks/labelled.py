"""Reads a labelled set of records, and scores a clustering against its labels.

A set is a folder with ListRecords responses in pages/, and either truth.jsonl.gz, as the public
sets have, or the truth.jsonl of a generated corpus.
"""

import gzip
import json
from collections import Counter
from collections.abc import Hashable, Iterable, Mapping
from math import comb
from pathlib import Path
from statistics import fmean, harmonic_mean
from typing import Any, NamedTuple

Labels = Mapping[Hashable, Hashable]  # by OAI identifier, with the position if it is a name


class Truth(NamedTuple):
    """Who or what each name or record is. With `judged`, only those pairs of labels are known."""

    labels: Labels
    judged: Mapping[frozenset[Hashable], bool]

    def share_alike(self, ours: Counter[Hashable], theirs: Counter[Hashable]) -> float | None:
        """The share of the known pairs across two groups of labels that are one."""
        if not self.judged:
            known = ours.total() * theirs.total()
            same = sum(ours[label] * theirs[label] for label in ours.keys() & theirs.keys())
            return same / known if known else None
        pairs = (frozenset((one, other)) for one in ours for other in theirs)
        verdicts = [self.judged[pair] for pair in pairs if pair in self.judged]
        return fmean(verdicts) if verdicts else None


class Score(NamedTuple):
    precision: float  # these two are of pairs
    recall: float
    cubed_precision: float | None = None  # B-cubed: the means over all names or records
    cubed_recall: float | None = None

    def __str__(self) -> str:
        f1 = harmonic_mean(self[:2])
        text = f"P {self.precision:.3f}  R {self.recall:.3f}  F1 {f1:.3f}"
        if self.cubed_precision is None or self.cubed_recall is None:
            return text
        cubed = self.cubed_precision, self.cubed_recall
        return f"{text}  B3: P {cubed[0]:.3f}  R {cubed[1]:.3f}  F1 {harmonic_mean(cubed):.3f}"


def read_truth(folder: Path) -> dict[str, Truth]:
    """The truth about "people", about "works", or about both."""
    if (folder / "truth.jsonl").exists():
        return _of_corpus(list(map(json.loads, (folder / "truth.jsonl").read_bytes().splitlines())))
    with gzip.open(folder / "truth.jsonl.gz") as file:
        lines = list(map(json.loads, file))
    records = [line for line in lines if "oai" in line]
    judged = {frozenset(line["pair"]): line["same"] for line in lines if "pair" in line}
    if works := {record["oai"]: record["work"] for record in records if record["work"]}:
        return {"works": Truth(works, judged)}
    people: Labels = {
        (record["oai"], position): name["person"] if judged else (name["block"], name["person"])
        for record in records
        for position, name in enumerate(record["names"], 1)
        if name["person"]
    }
    return {"people": Truth(people, judged)}


def _of_corpus(records: list[Any]) -> dict[str, Truth]:
    people: Labels = {
        (record["oai"], position): person
        for record in records
        for position, person in enumerate(record["persons"], 1)
    }
    works = {record["oai"]: record["work"] for record in records}
    return {"people": Truth(people, {}), "works": Truth(works, {})}


def score(found: Labels, truth: Truth) -> Score:
    """Something that has a label but was not found counts as matched with nothing."""
    cells = [(found.get(key, key), label) for key, label in truth.labels.items()]
    if truth.judged:
        node_of = {label: node for node, label in cells}
        verdicts = Counter(
            (len({node_of[label] for label in pair}) == 1, same)
            for pair, same in truth.judged.items()
        )
        right = verdicts[True, True]
        return Score(
            right / (right + verdicts[True, False]), right / (right + verdicts[False, True])
        )
    both = Counter(cells)
    made, true = Counter(node for node, _ in cells), Counter(label for _, label in cells)
    return Score(
        _pairs(both.values()) / max(_pairs(made.values()), 1),
        _pairs(both.values()) / max(_pairs(true.values()), 1),
        fmean(both[cell] / made[cell[0]] for cell in cells),
        fmean(both[cell] / true[cell[1]] for cell in cells),
    )


def _pairs(sizes: Iterable[int]) -> int:
    return sum(comb(size, 2) for size in sizes)
