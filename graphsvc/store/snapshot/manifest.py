"""The file that says what a snapshot holds, and what it was made from."""

import json
from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import Any, Self

from graphsvc.store.snapshot.inventory import Inventory
from graphsvc.system.errors import DataFolderError

MANIFEST = "manifest.json"
FORMAT = 5  # raise it when the previous release cannot even answer SPARQL from the snapshots
# Raise this when a change to the code gives other triples or another catalog, as any change to
# `Item` does. The graph is then made again.
REVISION = 22


@dataclass(frozen=True)
class Manifest:
    base_url: str
    recipe: str = ""  # a digest of everything besides the archive that the triples depend on
    run: tuple[int, str] = (0, "")  # the last run whose changes are included
    published: str = ""
    history_from: str = ""  # since when every change to a resource map is known
    triples: int = 0
    counts: dict[str, int] = field(default_factory=dict)
    patches: int = 0  # since the store was last compacted
    placements: dict[str, str] = field(default_factory=dict)  # a digest for each repository
    partners: dict[str, str] = field(default_factory=dict)  # a digest for each partner
    decisions: list[int] = field(default_factory=list)
    repec_series: dict[str, dict[str, str]] = field(default_factory=dict)  # partners' templates
    usage_mark: str = ""
    usage: dict[str, int] = field(default_factory=dict)
    edition: str = ""  # a random id, unique to this snapshot
    files: Inventory = field(default_factory=dict)
    format: int = 0
    revision: int = 0  # of the code that mapped and described its items
    coverage: dict[str, dict[str, Any]] = field(default_factory=dict)  # of each repository
    withdrawals: list[int] = field(default_factory=list)  # those among the decisions
    released: str = ""  # when it took the place of the last; `published` is a little earlier
    is_interim: bool = False  # made beside a writer, so the archive may lack some of its IRIs
    take_downs: dict[str, str] = field(default_factory=dict)  # a digest of what each one covers
    heirs: dict[str, list[str]] = field(default_factory=dict)  # of the sources in the decisions
    lapsed: dict[str, str] = field(default_factory=dict)  # why a decision applies to nothing
    # For each backup that was restored, when it was taken and when it was restored.
    lost_periods: list[list[str]] = field(default_factory=list)
    registry: str = ""  # a digest of ROR's dump and of the partners' ROR IDs

    @classmethod
    def read(cls, folder: Path) -> Self:
        """Raises DataFolderError for a newer format, and OSError or ValueError for damage."""
        stored = json.loads((folder / MANIFEST).read_text())
        if stored.get("format", 0) > FORMAT:
            raise DataFolderError(f"{folder} was made by a newer release: upgrade graphsvc")
        known = {field.name for field in fields(cls)}  # an earlier format may have had more
        return cls(**{name: value for name, value in stored.items() if name in known})
