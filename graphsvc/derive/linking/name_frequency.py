"""How common a family name or a first name is in the consortium.

A name's *class* says how many different names it is part of: the base-2 logarithm of that number,
rounded down, so that a new record seldom changes anything.
"""

from collections.abc import Iterable, Mapping

from graphsvc.derive.linking.name_forms import Form, form_of
from graphsvc.derive.mapping.matching_rules import CommonNames
from graphsvc.model.names import Name

_LEAST_OF_LISTED = 4  # a small consortium says little about what is common
_SHORT = 4  # letters
_RARITIES = 1.0, 0.75, 0.5, 0.3, 0.15  # each for two classes


def frequency_class(count: int) -> int:
    return max(count.bit_length() - 1, 0)


def rarity(family_class: int) -> float:
    """How much it says, from 0 to 1, to share a co-author whose family name is of this class."""
    return _RARITIES[min(family_class // 2, len(_RARITIES) - 1)]


class NameFrequency:
    """The classes of names. The two tables may omit words found in only one name."""

    def __init__(
        self, with_family: Mapping[str, int], with_given: Mapping[str, int], listed: CommonNames
    ) -> None:
        self._with_family, self._with_given = with_family, with_given
        self.commonest = _families(listed.commonest)
        self.listed = _families(listed.common) | self.commonest

    def of_family(self, family: str) -> int:
        found = frequency_class(self._with_family.get(family, 0))
        return max(found, _LEAST_OF_LISTED) if family in self.listed else found

    def of_given(self, name: Form) -> int:
        """The class of a name's first name. Wei in Wei Wang and Jan in Jan Smit are never rare."""
        found = frequency_class(self._with_given.get(name[1], 0))
        is_stock = name[0] in self.listed and len(name[1]) <= _SHORT
        return max(found, _LEAST_OF_LISTED) if is_stock else found


def _families(names: Iterable[str]) -> set[str]:
    return {form_of(Name("", name))[0] for name in names}
