"""What a run of the classifier found and measured."""

import json
from dataclasses import asdict, dataclass
from typing import Self

LEVELS = {"E": 1, "E5": 2, "E52": 3}  # the length of a code at each


class TooFewExamples(Exception):
    """There is too little to learn from."""


@dataclass(frozen=True)
class Classification:
    """`levels` has the `precision`, `recall` and `threshold` of "E", "E5" and "E52".

    They are None at a level where the precision was not reached, and no codes are suggested there.
    """

    made: str
    precision: float  # that was asked for
    examples: int  # works with stated codes
    uncoded: int  # items without
    suggested: int  # those of them that got a code
    levels: dict[str, dict[str, float | None]]

    @property
    def is_reached(self) -> bool:
        """Whether the examples sufficed to reach the precision. If not, nothing was changed."""
        return any(level["precision"] for level in self.levels.values())

    def as_json(self) -> str:
        return json.dumps(asdict(self))

    @classmethod
    def from_json(cls, text: str) -> Self:
        return cls(**json.loads(text))
