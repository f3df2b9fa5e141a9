"""The keys by which registries know withdrawn items, so that no citation names one."""

from collections.abc import Iterable

from graphsvc.archive.decisions import RecordKey
from graphsvc.derive.registries.additions import keys_of
from graphsvc.derive.registries.references import clue
from graphsvc.model.iris import short_id
from graphsvc.model.registries import doi_key
from graphsvc.runs.writer import Writer


def keys_of_records(writer: Writer, records: Iterable[RecordKey]) -> set[str]:
    """Those in any version of these records, and the DOIs that the operator gave them."""
    keys, wanted = set(), set(records)
    for key in wanted:
        items = filter(None, map(writer.item_in, writer.archive.records.all_versions(key)))
        keys.update(keys_of([doi for item in items for doi in item.dois], key[1]))
    for decision in writer.archive.decisions.in_force() if wanted else ():
        for key, correction in decision.corrections():
            if key in wanted and correction.field == "doi":
                keys.update(filter(None, [doi_key(correction.value)]))
    return keys


def withheld_keys(writer: Writer, withdrawn: Iterable[RecordKey]) -> dict[str, int | None]:
    """The digest of each key, with its clue. Of a purged key, only the digest is left."""
    answers = writer.archive.answers
    keys = answers.keys_beside(keys_of_records(writer, withdrawn))
    return dict.fromkeys(answers.purged()) | {short_id(key): clue(key) for key in keys}
