"""Whether an answer is about an item, as repositories hold wrong DOIs, and which name is whose."""

from collections import Counter, defaultdict
from collections.abc import Sequence

from rapidfuzz import fuzz

from graphsvc.derive.linking.mentions import is_author
from graphsvc.derive.linking.name_forms import Form, block_of, fit, form_of
from graphsvc.derive.linking.titles import Heading, heading, letters, objection
from graphsvc.derive.linking.work_features import MATERIAL, stage_of
from graphsvc.derive.mapping.values import names
from graphsvc.derive.mapping.values.citations import BOOK
from graphsvc.derive.mapping.values.markup import plain
from graphsvc.model.item import Item
from graphsvc.model.registries import ListedAuthor, RegistryAnswer

_SAME_TITLE = 90  # of 100
_TELLING = 20  # letters; a shorter title, such as "Introduction", is that of many works
_MOST_YEARS_APART = 1  # if only the authors fit
_MARKED = ("retracted article ", "retracted ", "withdrawn ")  # as publishers begin such a title
_MOST_TITLES = 5


def is_about(answer: RegistryAnswer, item: Item, listed: Sequence[Form]) -> bool:
    """The title must fit; or, as for a translated title, most authors and the year.

    `listed` are the answer's authors.
    """
    if stage_of(item) == MATERIAL and answer.venue:  # data that has its paper's DOI and title
        return False
    writers = [s for s in item.signatures if is_author(s)] or item.signatures
    ours = Counter(form_of(s.name)[0] for s in writers if not s.corporate)
    theirs = Counter(form[0] for form in listed)
    shared = (ours & theirs).total()
    own = [heading(t.value) for t in (item.title.text, *item.alternatives[:_MOST_TITLES])]
    pairs = [(one, _heading(title)) for one in own for title in answer.titles]
    if alike := [pair for pair in pairs if _are_alike(*pair)]:
        are_strangers = bool(ours and theirs) and not shared
        return any(
            not objection(one.whole, other.whole)
            and not (are_strangers and min(len(one.whole), len(other.whole)) < _TELLING)
            for one, other in alike
        )
    is_its_book = answer.type == "book" and item.genre.host == BOOK
    is_contemporary = abs((item.year or 0) - (answer.year or 0)) <= _MOST_YEARS_APART or not (
        item.year and answer.year
    )
    return 2 * shared > max(ours.total(), theirs.total()) and is_contemporary and not is_its_book


def form_of_listed(author: ListedAuthor) -> Form:
    given, family = plain(author.given), plain(author.family)
    return form_of(names.from_parts(given, family) if given else names.from_whole(family))


def pair_names(item: Item, listed: Sequence[Form]) -> dict[int, int]:
    """For each signature that fits just one listed author, and is the only one to, that author.

    Both are given by their places. Namesakes are paired if they stand at the same place.
    """
    by_block = defaultdict(list)
    for place, form in enumerate(listed):
        by_block[block_of(form)].append(place)
    writers = [n for n, s in enumerate(item.signatures) if is_author(s)]
    found = {}
    for rank, position in enumerate(writers or range(len(item.signatures))):
        form = form_of(item.signatures[position].name)
        fits = {place: fit(form, listed[place]) for place in by_block.get(block_of(form), ())}
        best = [place for place, how in fits.items() if how and how == max(fits.values())]
        if len(best) == 1 or (rank in best and len(writers) == len(listed)):
            found[position] = best[0] if len(best) == 1 else rank
    claimed = Counter(found.values())
    return {position: place for position, place in found.items() if claimed[place] == 1}


def _heading(title: str) -> Heading:
    found = heading(plain(title))
    mark = next((mark for mark in _MARKED if found.whole.startswith(mark)), "")
    return heading(plain(title)[len(mark) :]) if mark else found


def _are_alike(one: Heading, other: Heading) -> bool:
    """They differ by misprints, or one has words before or after the other."""
    shorter, longer = sorted((letters(one.whole), letters(other.whole)), key=len)
    return bool(shorter) and (
        one.whole == other.main
        or one.main == other.whole
        or fuzz.ratio(shorter, longer) >= _SAME_TITLE
        or (len(shorter) >= _TELLING and shorter in longer)
    )
