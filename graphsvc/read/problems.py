"""The problems and counts that a run reports to its caller."""

import re
from dataclasses import dataclass, field

from graphsvc.read.credentials import without_secrets

MOST_PROBLEMS_KEPT = 1000
_VARIABLE_PARTS = re.compile(
    r"""(?<!Element )(?<!attribute )(?<![\w'])(?:'[^']*'|"[^"]*")"""
    r"""|https?://\S+|\b\d[\d,:TZ-]*\b(?![^ ]*')"""
)
_ATTEMPTS = re.compile(r" \(after \d+ attempts\)")


@dataclass(frozen=True)
class Problem:
    origin: str  # a file and a line, or an address
    record: str  # an identifier; empty where the problem is with a whole source
    message: str
    refused: bool
    failed: bool = False  # a source could not be fetched, or not all of it

    def __post_init__(self) -> None:
        """Remove secrets, as problems are printed, mailed and shown in public."""
        for name in ("origin", "message"):
            object.__setattr__(self, name, without_secrets(getattr(self, name)))

    def __str__(self) -> str:
        return ": ".join(filter(None, (self.origin, self.record, self.message)))

    @property
    def severity(self) -> str:
        return "failed" if self.failed else "refused" if self.refused else "warning"

    @property
    def kind(self) -> str:
        """The message without quoted values, URLs and numbers, for grouping similar problems."""
        return _VARIABLE_PARTS.sub("…", _ATTEMPTS.sub("", self.message))


@dataclass
class Summary:
    """A run's counts. The first four are its net effect on items, whatever the input order.

    A record that has no effect, because it is already stored or a newer one is, is `unchanged`.
    `refused` counts records, Admin files and unreadable files alike.
    """

    added: int = 0
    changed: int = 0
    unchanged: int = 0
    deleted: int = 0
    refused: int = 0
    warnings: int = 0
    failed: int = 0
    admin_files: int = 0
    admin_files_changed: int = 0
    problems: list[Problem] = field(default_factory=list)  # the first thousand of each severity
    usage_events: int = 0
    usage_events_new: int = 0  # those in new or changed records
    scholars: int = 0  # in the staff lists that were read
    found_at: str = ""  # the OAI-PMH base URL, if `add` or `move` was given a home page or a host
    organisations: int = 0  # in the dump of ROR's that was read
    answers: int = 0  # of Crossref and OpenAlex
    answers_changed: int = 0  # those that are new or differ from the last

    def note(self, problem: Problem) -> None:
        counter = "warnings" if problem.severity == "warning" else problem.severity
        setattr(self, counter, getattr(self, counter) + 1)
        if getattr(self, counter) <= MOST_PROBLEMS_KEPT:
            self.problems.append(problem)
