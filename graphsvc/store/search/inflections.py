"""The endings of words in other languages than English, whose endings every text is stripped of.

The index has each word of a text in such a language as a form, such as `sv:lar:larare`: the
language, the stem and the spelling. So a search finds the other spellings that share a stem.
"""

from collections.abc import Iterator
from functools import cache

from tantivy import Filter, Index, TextAnalyzer

from graphsvc.store.search.words import analyzer, prepared, spellings

_STEMMERS = {
    "ar": "arabic",
    "da": "danish",
    "de": "german",
    "el": "greek",
    "es": "spanish",
    "fi": "finnish",
    "fr": "french",
    "hu": "hungarian",
    "it": "italian",
    "nl": "dutch",
    "no": "norwegian",
    "pt": "portuguese",
    "ro": "romanian",
    "ru": "russian",
    "sv": "swedish",
    "ta": "tamil",
    "tr": "turkish",
}
_WRITTEN_FORMS = {"nb": "no", "nn": "no"}
_MOST_FORMS = 40  # of one stem in one language


def forms_in(text: str, language_tag: str) -> list[str]:
    """The forms of a text's words. There are none if the language's endings are not known."""
    language = language_tag.partition("-")[0]
    if (language := _WRITTEN_FORMS.get(language, language)) not in _STEMMERS:
        return []
    pairs = zip(_stemmer(language).analyze(prepared(text)), spellings(text), strict=True)
    return [f"{language}:{stem}:{word}" for stem, word in pairs]


def other_forms(index: Index, word: str) -> Iterator[tuple[str, str]]:
    """The indexed forms of a word that are spelt differently, each with its spelling."""
    searcher = index.searcher()
    for language in _STEMMERS:
        for own in forms_in(word, language):
            start = own[: own.rindex(":") + 1]
            found = searcher.terms_with_prefix("forms", start, limit=_MOST_FORMS)
            yield from ((form, form.removeprefix(start)) for form, _ in found if form != own)


@cache
def _stemmer(language: str) -> TextAnalyzer:
    return analyzer(Filter.stemmer(_STEMMERS[language]), Filter.ascii_fold())
