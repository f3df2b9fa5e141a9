"""How many people must bear a name, going by what else the collection has under it."""

from collections import Counter, defaultdict
from collections.abc import Sequence

from graphsvc.derive.linking.clusters import Member
from graphsvc.derive.linking.mentions import SCHOLAR, Mention
from graphsvc.derive.linking.name_forms import Form, block_of, fit

_MOST_SPELLINGS = 200  # in one block; the rest are not looked at
_MOST_BEARERS = 32


class Bearers:
    def __init__(self, members: Sequence[Member[Mention]]) -> None:
        self._blocks: dict[str, dict[Form, list[Member[Mention]]]] = defaultdict(dict)
        for member in members:
            form = member.facts.form
            self._blocks[block_of(form)].setdefault(form, []).append(member)
        self._found: dict[Form, int] = {}

    def of(self, name: Form) -> int:
        """The fewest people who can have signed all that fits this name.

        "J. Smit" has two bearers if there are a Jan and a Joke Smit, or two ORCID iDs under it, or
        two such authors on one item.
        """
        if name not in self._found:
            block = self._blocks[block_of(name)]
            fitting = [form for form in list(block)[:_MOST_SPELLINGS] if fit(form, name)]
            members = [member for form in fitting for member in block[form]]
            issued = Counter(authority for authority, _ in {id for m in members for id in m.ids})
            listed = Counter(
                m.owner for m in members if m.facts.rank or m.facts.position == SCHOLAR
            )
            most = max(1, _distinct(fitting), *issued.values(), *listed.values())
            self._found[name] = min(most, _MOST_BEARERS)
        return self._found[name]


def _distinct(names: list[Form]) -> int:
    """How many of these names exclude each other."""
    found: list[Form] = []
    for name in sorted(names, key=lambda name: (-len("".join(name)), name)):
        if len(found) < _MOST_BEARERS and not any(fit(name, other) for other in found):
            found.append(name)
    return len(found)
