"""The countries and the cities that an affiliation names."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from graphsvc.derive.affiliations.words import Phrase, Words, bodies, city_phrase, lists
from graphsvc.model.countries import translated_names
from graphsvc.model.organisations import Organisation

COUNTRY, STATE, CITY = "country", "state", "city"
_LONGEST = 4  # words


class Place(NamedTuple):
    kind: str
    phrase: Phrase
    countries: set[str]  # that have a place of this name
    start: int
    end: int


class Gazetteer:
    """Its cities are those in which the registry has an organisation."""

    def __init__(self, organisations: Iterable[Organisation]) -> None:
        self._places: dict[Phrase, dict[str, set[str]]] = defaultdict(lambda: defaultdict(set))
        cities = {(CITY, o.city, o.country) for o in organisations if o.city}
        for kind, name, country in (*cities, *_countries_and_states()):
            self._places[city_phrase(name)][kind].update(lists()["within"].get(country, [country]))
        self._first_words = {phrase[0] for phrase in self._places if phrase}

    def places_in(self, words: Words) -> list[Place]:
        """The longest at each point. A place in the midst of an organisation's name is none."""
        texts, found, at = words.spelt, [], 0
        last_body = {words.parts[n]: n for n, word in enumerate(texts) if word in bodies()}
        while at < len(texts):
            start, at = at, at + 1
            if texts[start] not in self._first_words:
                continue
            if start < last_body.get(words.parts[start], 0):
                continue
            for end in range(min(start + _LONGEST, len(texts)), start, -1):
                if kinds := self._places.get(phrase := texts[start:end]):
                    if len(phrase[0]) > 2 or phrase[1:] or words.written[start].isupper():
                        found += [Place(k, phrase, own, start, end) for k, own in kinds.items()]
                    at = end
                    break
        return found


def _countries_and_states() -> Iterator[tuple[str, str, str]]:
    import pycountry

    further = ((name, code) for code, own in lists()["countries"].items() for name in own)
    for name, code in (*translated_names(), *further):
        yield COUNTRY, name.partition(",")[0], code
    for code in lists()["with_states"].split():
        for state in (one for one in pycountry.subdivisions if one.country_code == code):
            yield STATE, re.sub(r" (?:Sheng|Shi|\w+ Zizhiqu)$", "", state.name), code
            if code in ("AU", "CA", "US"):
                yield STATE, state.code[3:], code
