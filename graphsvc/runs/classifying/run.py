"""`graphsvc classify`: learns from the graph's coded works, and archives its suggestions."""

from collections.abc import Iterator
from dataclasses import replace
from importlib.util import find_spec
from typing import NamedTuple

from graphsvc.archive.suggestions import Suggested
from graphsvc.derive.mapping.classified_text import Paper, jel_codes_of
from graphsvc.runs.classifying.outcome import LEVELS, Classification, TooFewExamples
from graphsvc.runs.publishing.publish import publish, up_to_date
from graphsvc.runs.writer import Writer
from graphsvc.store.snapshot.snapshot import Snapshot
from graphsvc.system import clock
from graphsvc.system.errors import SettingsError

_MEASURES = ("precision", "recall", "threshold")


class _Work(NamedTuple):
    example: Paper | None  # the fullest of its deposits that state codes
    codes: set[str]
    uncoded: dict[str, Paper]  # the others, by id


def require_extra() -> None:
    if not find_spec("sklearn"):
        raise SettingsError("classify needs scikit-learn: pip install 'graphsvc[classify]'")


def classify(writer: Writer, precision: float) -> Classification:
    outcome = _suggest(writer, up_to_date(writer), precision)
    writer.archive.remember("classify", outcome.made)
    if outcome.is_reached:
        writer.archive.remember("classification", outcome.as_json())
    writer.archive.commit()
    publish(writer)
    return outcome


def _suggest(writer: Writer, snapshot: Snapshot, precision: float) -> Classification:
    from graphsvc.runs.classifying.classifier import Classifier  # of the extra

    works = list(_works(writer, snapshot))
    examples = [work.example for work in works if work.example]
    codes = [work.codes for work in works if work.example]
    uncoded = {id: paper for work in works for id, paper in work.uncoded.items()}
    levels = {name: dict.fromkeys(_MEASURES) for name in LEVELS}
    outcome = Classification(clock.stamp(), precision, len(examples), len(uncoded), 0, levels)
    try:
        classifier = Classifier(examples, codes, [*uncoded.values()], precision, writer.progress)
    except TooFewExamples:
        return outcome
    if not classifier.measured:
        return outcome
    suggestions, ids = {}, list(uncoded)
    for place, sure in classifier.suggestions():
        for key in snapshot.catalog.items.record_keys([id := ids[place]]):
            suggestions[key] = Suggested(uncoded[id].digest(), sure)
        writer.progress("Suggesting", place, len(ids))
    writer.progress("Suggesting", len(ids), len(ids))
    writer.archive.suggestions.replace_all(suggestions)
    for name, length in LEVELS.items():
        if found := classifier.measured.get(length):
            levels[name] = {measure: round(getattr(found, measure), 4) for measure in _MEASURES}
    return replace(outcome, suggested=len(suggestions))


def _works(writer: Writer, snapshot: Snapshot) -> Iterator[_Work]:
    done, total = 0, snapshot.manifest.counts.get("item", 0)
    for work in snapshot.catalog.works.all():
        items = {
            id: placed.with_series()
            for id in sorted(d.item for d in work.deposits)
            if (placed := snapshot.catalog.items.get(id))
        }
        codes = {id: jel_codes_of(item) for id, item in items.items()}
        coded = (Paper.of(item) for id, item in items.items() if codes[id])
        example = max(coded, key=lambda paper: len("".join(paper)), default=None)
        uncoded = {id: Paper.of(item) for id, item in items.items() if not codes[id]}
        yield _Work(example, set().union(*codes.values()), uncoded)
        writer.progress("Reading the items", done := done + len(items), total)
