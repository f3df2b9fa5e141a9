"""Which institutions the operator has renamed, or has declared to be one.

Both decisions name institutions by their keys, and the first key stands for all of them from then
on. The second key of a renaming is the one that the new name would have had.
"""

from collections import defaultdict
from collections.abc import Iterable

from graphsvc.archive.decisions import RENAME, Decision

INSTITUTION = "institution"


class Renamings:
    def __init__(self, decisions: Iterable[Decision]) -> None:
        self._joined: dict[str, str] = {}
        self.new_names: dict[str, str] = {}
        named = []
        for decision in (d for d in decisions if d.kind == INSTITUTION):
            named += (sides := [side[0] for side in decision.sides])
            kept = self.key_for(sides[0][0])
            for key, _ in sides[1:]:
                if (other := self.key_for(key)) != kept:
                    self._joined[other] = kept
            if decision.action == RENAME:
                self.new_names[kept] = sides[-1][1]
        self.all_names: dict[str, list[str]] = defaultdict(list)
        for key, name in named:
            self.all_names[self.key_for(key)].append(name)

    def key_for(self, partner: str) -> str:
        """The key of the institution that this partner is, or has become part of."""
        while partner in self._joined:
            partner = self._joined[partner]
        return partner

    def joined(self) -> dict[str, str]:
        """Each key that another now stands for, and that other."""
        return {key: self.key_for(key) for key in sorted(self._joined)}
