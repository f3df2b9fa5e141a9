"""The harvest state of each repository."""

import json
import sqlite3
from dataclasses import asdict, dataclass, field
from typing import NamedTuple


class Cursor(NamedTuple):
    """A position in an OAI-PMH list, from which harvesting can resume."""

    token: str = ""
    received: int = 0
    announced: int | None = None  # the latest completeListSize, which is an estimate


class Trouble(NamedTuple):
    message: str
    failed: bool = False  # it kept the harvest from being complete
    record: str = ""


class Trial(NamedTuple):
    """The result of sampling a few records in one metadata format."""

    prefix: str
    score: float = 0  # how informative a record is, on average
    tried: int = 0
    refused: int = 0
    share: float = 1  # the fraction of the repository's records available in this format
    is_in_sets: bool = False  # the format is served only in dedicated sets
    failure: str = ""  # why no record could be fetched

    @property
    def is_fit(self) -> bool:
        return self.tried > 0 and self.refused * 2 <= self.tried


@dataclass
class Sweep:
    """One pass over a repository's sets. It lasts, through any number of runs, until complete."""

    id: int
    plan: str
    since: str  # empty for a full harvest
    started: str  # by the repository's clock
    done: list[str] = field(default_factory=list)
    cursors: dict[str, Cursor] = field(default_factory=dict)


@dataclass
class HarvestState:
    base_url: str = ""
    sources: list[str] = field(default_factory=list)  # those that last named the repository
    retired: bool = False  # its source was removed, and its items kept
    name: str = ""
    terms: list[str] = field(default_factory=list)
    admin_emails: list[str] = field(default_factory=list)
    prefix: str = ""
    plan: str = ""  # the prefix and the sets of the last complete sweep
    checkpoint: str = ""  # when that sweep started
    last_attempt: str = ""
    last_success: str = ""
    last_full: str = ""
    not_before: str = ""  # at the repository's own request
    missed: list[str] = field(default_factory=list)  # listed, but could not be fetched
    troubles: list[Trouble] = field(default_factory=list)
    sweep: Sweep | None = None
    trials: list[Trial] = field(default_factory=list)  # best first; none for a declared prefix
    given_up: dict[str, str] = field(default_factory=dict)  # why each prefix was abandoned
    set_names: dict[str, str] = field(default_factory=dict)  # by setSpec
    earliest: str = ""  # the earliestDatestamp that it last stated


class Harvests:
    def __init__(self, db: sqlite3.Connection) -> None:
        self._db = db

    def all(self) -> dict[str, HarvestState]:
        rows = self._db.execute("SELECT repository, state FROM harvests ORDER BY 1")
        return {repository: _read(state) for repository, state in rows}

    def save(self, repository: str, state: HarvestState) -> None:
        row = repository, json.dumps(asdict(state))
        self._db.execute("REPLACE INTO harvests VALUES (?, ?)", row)

    def forget(self, repository: str) -> None:
        self._db.execute("DELETE FROM harvests WHERE repository = ?", (repository,))


def _read(text: str) -> HarvestState:
    fields = json.loads(text)
    if sweep := fields["sweep"]:
        cursors = {spec: Cursor(*cursor) for spec, cursor in sweep["cursors"].items()}
        fields["sweep"] = Sweep(**sweep | {"cursors": cursors})
    fields["trials"] = [Trial(*trial) for trial in fields.get("trials", ())]
    return HarvestState(**fields | {"troubles": [Trouble(*t) for t in fields["troubles"]]})
