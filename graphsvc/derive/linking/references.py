"""Finds a text's reference list, and in that the works that the graph has.

The list is not cut into references, which every style marks differently. A work is cited where its
DOI stands, or where its whole title stands between punctuation, after its first author's name and
beside its year.
"""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import accumulate
from typing import NamedTuple

from graphsvc.derive.mapping.values.text import folded
from graphsvc.model.registries import DOI

_HEADING = re.compile(
    r"^(?:[\dIVX]+\.? |§ ?)?(?:references?(?: cited| list)?|bibliograph(?:y|ie)"
    r"|(?:works|literature) cited"
    r"|literatu+re?(?:verzeichnis|lijst)?|referenties|bibliogra[fph]+[ií]a|r[ée]f[ée]rences"
    r"(?: bibliographiques)?|referencias|bronnen(?:lijst)?) ?:?$",
    re.I | re.M,
)
_DOI = re.compile(r"10\.\d{4,9}/(\S*)(?:\n(\S+))?")
PUNCTUATION = re.compile(r"""([.,;:?!"“”„‘’«»()\[\]]+|\n)""")
_YEAR = re.compile(r"(?<![\d/–-])(?<!\d\.)(?<!pp\. )((?:19|20)\d\d)[a-z]?(?![\d/–]|-\d{3})")
END_OF_REFERENCE = re.compile(r"(?<=[a-z\d)])\.\n")  # but not an initial's stop
_KEY, _LONGEST_LIST, _AROUND_A_YEAR = 12, 400_000, 16
_BEFORE, _AFTER = 400, 300  # characters around a title


class Citable(NamedTuple):
    """What a reference may give of a deposit."""

    work: str
    title: str
    families: tuple[str, ...]  # of its first authors, as `cited_family` gives them
    year: int
    keys: tuple[str, ...]  # its DOIs and OpenAlex IDs, as in `model/registries.py`
    volume: str = ""
    page: str = ""
    is_early: bool = False  # a working paper or a preprint
    is_registered: bool = False  # a registry's answer counts for it


def cited_family(family_name: str) -> str:
    """The last word of a family name, folded. A reference may put particles elsewhere."""
    return folded(family_name).rpartition(" ")[2]


def reference_list(text: str) -> str:
    """The text after the first references heading that is not in a table of contents.

    The first heading is used because each chapter may have its own list.
    """
    headings = (h for h in _HEADING.finditer(text) if _YEAR.search(text, h.end(), h.end() + 500))
    found = list(headings)
    late = [heading for heading in found if heading.start() > len(text) / 10] or found
    return text[late[0].end() :][-_LONGEST_LIST:] if late else ""


class Matcher:
    def __init__(self, works: Iterable[Citable]) -> None:
        self._by_title: dict[str, list[tuple[str, Citable]]] = defaultdict(list)
        self._by_doi: dict[str, set[str]] = defaultdict(set)
        for work in works:
            if len(title := _letters(work.title)) >= _KEY and work.families:
                self._by_title[title[:_KEY]].append((title, work))
            for key in work.keys:
                self._by_doi[key.removeprefix(DOI)].add(work.work)

    def cited_in(self, references: str) -> set[str]:
        return {*self._by_their_dois(references), *self._by_their_titles(references)}

    def _by_their_dois(self, references: str) -> Iterator[str]:
        """Yield works cited by DOI, even across a line break. A DOI that works share is skipped."""
        for found in _DOI.finditer(references.lower()):
            for doi in (found[0].replace("\n", ""), found[0].partition("\n")[0]):
                if works := self._by_doi.get(doi.rstrip(".,;)]>")):
                    yield from works if len(works) == 1 else ()
                    break

    def _by_their_titles(self, references: str) -> Iterator[str]:
        pieces = PUNCTUATION.split(references)  # text and punctuation by turns
        chunks = [_letters(text) for text in pieces[::2]]
        letters = "".join(chunks)
        places = [0, *accumulate(map(len, pieces))]
        offsets = [0, *accumulate(map(len, chunks))]
        ending_at = {offsets[n + 1]: n for n, chunk in enumerate(chunks) if chunk}
        for first, chunk in enumerate(chunks):
            at = offsets[first]
            candidates = self._by_title.get(letters[at : at + _KEY], ()) if chunk else ()
            works = set()
            for title, work in candidates:
                last = ending_at.get(at + len(title))
                if last is not None and letters.startswith(title, at):
                    start, end = places[2 * first], places[2 * last + 1]
                    before = references[max(start - _BEFORE, 0) : start]
                    if _is_cited(work, before, references[end : end + _AFTER]):
                        works.add(work.work)
            yield from works if len(works) == 1 else ()


def _is_cited(work: Citable, before: str, after: str) -> bool:
    ends = [end.end() for end in END_OF_REFERENCE.finditer(before[:-_AROUND_A_YEAR])]
    before = before[max(ends, default=0) :]
    if not _stands_alone(before, after) or f" {work.families[0]} " not in f" {folded(before)} ":
        return False
    # Author-date styles have the year just before the title, and the others have it after.
    date = re.search(r"\([^()]*\)\W*$", before)
    years = _YEAR.findall(date[0] if date else before[-_AROUND_A_YEAR:])
    years = years or _YEAR.findall(END_OF_REFERENCE.split(after, maxsplit=1)[0])
    return str(work.year) in (years or _YEAR.findall(after)[:1])


def _stands_alone(before: str, after: str) -> bool:
    """Whether the text around a matched title shows that it is not part of a longer title."""
    if re.search(r"\b[a-z]+ ?\n$", before):
        return False
    is_between_commas = re.search(r",\s*$", before) and after.startswith(",")
    return bool(
        is_between_commas or re.match(r"""\s*(?:$|[.?!"”’»()\[\]]|,["”’]|,\s[Ii]n\b)""", after)
    )


def _letters(text: str) -> str:
    """Fold text and remove its spaces, so that a word split between lines still matches."""
    return folded(text).replace(" ", "")
