"""Parses free-text name fields: several names, roles, affiliations, iDs or placeholders."""

import re
from collections.abc import Callable
from contextlib import suppress
from typing import NamedTuple

from graphsvc.derive.mapping.values import names
from graphsvc.derive.mapping.values.base import BadValue
from graphsvc.derive.mapping.values.markup import plain
from graphsvc.derive.mapping.values.person_ids import person_id
from graphsvc.derive.mapping.values.text import folded
from graphsvc.derive.mapping.values.words import any_of
from graphsvc.model.names import PersonId

_PLACEHOLDER = re.compile(any_of("placeholders"))
_MAILBOX = re.compile(r"[<(\[]?(?:mailto:)?(?<![\w.+'-])[\w.+'-]++@[\w-]++(?:\.[\w-]++)++[>)\]]?")
_IDENTIFIER = re.compile(
    r"[<(\[]?(?:(?:orcid(?: id)?|isni)\W{1,3})?(?:(?:https?://|orcid\.org/|info:eu-repo/dai/)"
    r"[^\s;,<>()\[\]]++|\b(?:\d{4}-){3}\d{3}[\dX]\b)[>)\]]?",
    re.I,
)
_AND_OTHERS = re.compile(r"[,;]? ?\[?(?:\.\.\. ?)?\b(?:et\.? al(?:ii)?|and others|u\. ?a)\b\.?\]?$")
_AND = re.compile(r",? (?:and|&|und|et) ")
_BRACKETED = re.compile(r" ?[(\[]([^()\[\]]*+(?:\([^()]*+\)[^()\[\]]*+)?)[)\]][.,]?$")
_TITLE = re.compile(
    r"(?:(?:assoc|assist|emerit|jun|univ|apl)\w*\W+)?"
    r"(?:prof(?:essor)?|dr|ph\.? ?d|dipl|pd|m\.? ?sc)\b.*",
    re.I,
)
_HAS_INITIAL = re.compile(r"(?:^| )[^\W\d]\. ?\S.*\w\w\.?$")
_INITIALS = re.compile(r"(?:[^\W\d]\.[ -]?)+|[A-Z]{1,3}")
_SUFFIXES = re.compile(r", (?=[JS]r\b|II|Inc\b|Ltd\b)")
_BEFORE_A_ROLE = re.compile(r"(?<=\d{4}-) |(?:(?<=[a-ząę]{3})|(?<=\d\)))\. (?=\w+\.$)")
_OF_A_SENTENCE = re.compile(rf"(?<= ){any_of('sentence_words')}\b")
_CLASS_YEAR = re.compile(
    r",? \(?(?:[A-Z][A-Za-z.]{0,3}[A-Z.] )?(?:['’‘]\d\d|[Cc]lass of \d{4})\b\)?"
)
_MARK = r"(?:[*†‡§¹²³⁰-⁹]|\d\d?(?![\d-]))"
_FOOTNOTE = re.compile(
    rf"(?<=[^\W\d¹²³⁰-⁹]{{2}}) ?{_MARK}(?:,? ?{_MARK}){{0,8}}\)?(?= ?(?:,|&|and |$))"
)
_ABBREVIATED_ROLE = re.compile(r"(?:[^\W\dA-Z]{2,}\.,? ?){1,3}")
_MOST_WORDS = 8  # in one person's name
_LONGEST = 20_000


class Named(NamedTuple):
    printed: str
    is_body: bool = False
    roles: tuple[str, ...] = ()
    ids: tuple[PersonId, ...] = ()
    affiliations: tuple[str, ...] = ()


def is_placeholder(name: str) -> bool:
    """Whether a name is a placeholder: "None" and "None, None", but not "None, Ada"."""
    parts = [part for part in map(folded, name.split(",")) if part]
    is_code = re.fullmatch(r"[A-Z]+\(0x\w+\)|[\d\W_]*", name)
    return bool(is_code) or (
        all(_PLACEHOLDER.fullmatch(part) for part in parts) and name not in ("Na", "Na, Na")
    )


def mailboxes_in(text: str) -> list[str]:
    found = _MAILBOX.findall(text.lower()) if "@" in text else []
    return [mailbox.strip("<([])>").removeprefix("mailto:") for mailbox in found]


def without_mailboxes(text: str) -> str:
    return " ".join(_MAILBOX.sub(" ", text).split()).strip(" ,;") if "@" in text else text


def names_in(field: str, is_role: Callable[[str], object]) -> list[Named]:
    """Parse the names in a field. Text after a semicolon may describe the name before it."""
    found: list[Named] = []
    for part in without_mailboxes(plain(field[:_LONGEST])).split(";"):
        ids = tuple(id for given in _IDENTIFIER.findall(part) if (id := _person_id(given)))
        text = _AND_OTHERS.sub("", " ".join(_IDENTIFIER.sub(" ", part).split())).strip(" ,|")
        if found and text and is_role(text):
            found[-1] = found[-1]._replace(roles=(*found[-1].roles, text))
        elif found and text and _is_affiliation(text, found[-1]):
            found[-1] = found[-1]._replace(affiliations=(*found[-1].affiliations, text))
        elif not is_placeholder(text):
            found += _listed(text, is_role)
        if found and ids:
            found[-1] = found[-1]._replace(ids=found[-1].ids + ids)
    return found


def is_a_sentence(named: Named) -> bool:
    """Whether a name is really a sentence, such as a grant note among OJS's contributors."""
    is_long = named.printed.count(" ") >= _MOST_WORDS * (4 if named.is_body else 1)
    return is_long or (named.printed.count(" ") > 2 and bool(_OF_A_SENTENCE.search(named.printed)))


def _person_id(given: str) -> PersonId | None:
    given = given.strip("<>()[].")
    with suppress(BadValue):
        return person_id(f"orcid {given}" if given[:1].isdigit() else given)
    return None


def _is_affiliation(text: str, before: Named) -> bool:
    """Whether `text` is an affiliation of the name before it, rather than another name.

    After "Family, Given", only another name in that form is a person.
    """
    if before.is_body or is_placeholder(text):
        return False
    if before.affiliations or names.is_of_a_body(text):
        return True
    is_inverted = text.count(",") in (1, 2) and text.count(" ") < _MOST_WORDS
    return not is_inverted if "," in before.printed else not 0 < text.count(" ") < _MOST_WORDS


def _listed(text: str, is_role: Callable[[str], object]) -> list[Named]:
    whole = _without_asides(text, is_role)
    if is_placeholder(whole.printed):
        return []
    if names.is_of_a_body(whole.printed):
        return [whole._replace(is_body=True)]
    marked = _CLASS_YEAR.sub("", whole.printed)
    bare = names.without_degrees(unmarked := _FOOTNOTE.sub("", marked))
    whole = whole._replace(printed=unmarked if "," in bare else bare)
    # A footnote mark ends a name, so a comma after one is no inversion.
    groups = (group.strip(" ,") for part in _FOOTNOTE.split(marked) for group in _AND.split(part))
    people = [
        name for group in groups if group for name in _between_commas(names.without_degrees(group))
    ]
    if len(people) == 1 or not all(map(_is_whole_name, people)):
        return [whole]
    return [_without_asides(name, is_role, whole.roles) for name in people]


def _is_whole_name(text: str) -> bool:
    words = text.replace(",", " ").split()
    in_lower_case = sum(word[0].islower() for word in words)
    return 1 < len(words) <= _MOST_WORDS and in_lower_case * 2 <= len(words)


def _between_commas(text: str) -> list[str]:
    """Split text at the commas that separate names, but not at the one in "Family, Given"."""
    parts = [
        p.replace("\0", ", ").strip() for p in _SUFFIXES.sub("\0", text).split(",") if p.strip()
    ]
    if len(parts) > 1 and all(" " in part and not _INITIALS.fullmatch(part) for part in parts):
        is_list = len(parts) > 2 or _HAS_INITIAL.search(parts[0])
        if is_list and not any(character.isdigit() for character in text):
            return parts
    if len(parts) > 2 and len(parts) % 2 == 0 and all(map(_INITIALS.fullmatch, parts[1::2])):
        return [", ".join(pair) for pair in zip(parts[::2], parts[1::2], strict=True)]
    return [text]


def _without_asides(
    text: str, is_role: Callable[[str], object], roles: tuple[str, ...] = ()
) -> Named:
    """Takes off a role, a title or an affiliation in brackets, and a role before or after."""
    affiliations: tuple[str, ...] = ()
    for _ in range(3):
        label, colon, named = text.partition(": ")
        start, comma, last = _BEFORE_A_ROLE.sub(", ", text).rpartition(", ")
        aside = _BRACKETED.search(text)
        if aside and aside.start() and (is_role(aside[1]) or _is_abbreviated_role(aside[1])):
            text, roles = text[: aside.start()], (*roles, aside[1])
        elif aside and aside.start() and (_TITLE.fullmatch(aside[1]) or _is_code(aside[1], text)):
            text = text[: aside.start()]
        elif aside and _is_employer(aside[1], text[: aside.start()]):
            text, affiliations = text[: aside.start()], (aside[1],)
        elif comma and ("," in start or " " in start) and _is_role_word(last, start, is_role):
            text, roles = start, (*roles, last.rstrip("."))
        elif colon and is_role(label):
            text, roles = named, (*roles, label)
        else:
            break
    return Named(text.strip(" ,"), False, roles, (), affiliations)


def _is_abbreviated_role(aside: str) -> bool:
    """Whether `aside` is like "oprac.", which a catalogue writes for a role."""
    return (
        aside.islower() and bool(_ABBREVIATED_ROLE.fullmatch(aside)) and not _TITLE.fullmatch(aside)
    )


def _is_code(aside: str, text: str) -> bool:
    """Whether `aside` looks like an unknown role written as an upper-case database code."""
    return bool(re.fullmatch(r"[A-Z_]{8,}", aside)) and not text.isupper()


def _is_employer(aside: str, name: str) -> bool:
    is_person = ("," in name or " " in name) and not names.is_of_a_body(name)
    return is_person and (names.is_of_a_body(aside) or "_" in name)


def _is_role_word(last: str, start: str, is_role: Callable[[str], object]) -> bool:
    """Whether `last` is a role. In "van Dijk, Ed" and "Dijk, E., Ed", Ed is part of the name."""
    is_given_name = (
        last.istitle() and len(last) <= len("Red") and not (last.endswith(".") and "," in start)
    )
    return (bool(is_role(last)) and not is_given_name) or ("," in start and _is_code(last, start))
