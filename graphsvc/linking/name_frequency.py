"""How likely it is that two people in the consortium share a name.

With N different names, of which F have this family name and G this first name, about F * G / N
other people have both. Each count is rounded down to a power of two, so that a new record seldom
changes anything. The result is the estimate's exponent, its base-2 logarithm.
"""

from collections.abc import Container, Mapping

from graphsvc.linking.name_forms import Form, has_first_name

# A small consortium says little about what is common, so it is treated as one of this size.
_LEAST_SIZE = 14
_LISTED_FAMILY, _LEAST_GIVEN = 7, 4
_FIRST_INITIAL, _FURTHER_INITIAL = 4, 3  # how much each narrows things down


def frequency_class(count: int) -> int:
    return max(count.bit_length() - 1, 0)


def size_class(names: int) -> int:
    return max(frequency_class(names), _LEAST_SIZE)


class NameFrequency:
    """Estimates how common a name is. The two tables may omit words found in only one name."""

    def __init__(
        self,
        names: int,
        with_family: Mapping[str, int],
        with_given: Mapping[str, int],
        listed: Container[str],
    ) -> None:
        self._size, self._listed = size_class(names), listed
        self._with_family, self._with_given = with_family, with_given

    def of(self, form: Form, by_initials: bool = False) -> int:
        family = frequency_class(self._with_family.get(form[0], 0))
        is_listed = form[0] in self._listed
        if is_listed:
            family = max(family, _LISTED_FAMILY)
        if len(form) == 1:
            return family
        if by_initials or not has_first_name(form):
            further = 0 if has_first_name(form) else min(len(form) - 2, 2)
            return family - _FIRST_INITIAL - _FURTHER_INITIAL * further
        given = max(frequency_class(self._with_given.get(form[1], 0)), _LEAST_GIVEN * is_listed)
        return family + given - self._size
