"""The names on an item, with their roles and identifiers."""

import re
import unicodedata
from collections import Counter, defaultdict
from typing import NamedTuple

from rapidfuzz import fuzz

from graphsvc.derive.mapping.crosswalks import Crosswalk
from graphsvc.derive.mapping.reader import Remark, Values
from graphsvc.derive.mapping.values import names
from graphsvc.derive.mapping.values.name_lists import (
    Named,
    is_a_sentence,
    is_placeholder,
    mailboxes_in,
    names_in,
    without_mailboxes,
)
from graphsvc.derive.mapping.values.text import folded, language_of
from graphsvc.model.item import Signature
from graphsvc.model.names import Name, PersonId
from graphsvc.model.values import PropertyValue, Term

_RELATORS = "http://id.loc.gov/vocabulary/relators/"
_RELATOR_CODE = re.compile(r"(?:https?://id\.loc\.gov/vocabulary/relators/)?([a-z]{3})", re.I)
_KINDS_OF_BODIES = ("corporate", "conference", "organizational", "orgunit")
_MOST_COMPARED = 200


class Signatures(NamedTuple):
    found: list[Signature]
    has_doubtful_name: bool


def signatures(
    item: Values, roles: Crosswalk, remarks: list[Remark], language: str = ""
) -> Signatures:
    """Read an item's names. `language`, the title's, helps choose among translated names."""
    listed: dict[str, list[PersonId]] = defaultdict(list)
    for entry in item.all("dai list"):
        listed[entry.first("name id", "")] += entry.all("dai")
    found, has_doubtful_name = [], False
    for values in _once_each(item.all("names"), language):
        ids = listed.get(values.first("id"), []) + values.all("identifiers")
        ids += values.all("cris id")
        in_field = _names(values, bool(ids), roles)
        for name, named in in_field:
            if is_a_sentence(named) and not values.first("kind") and not values.first("family"):
                has_doubtful_name = True
            else:
                is_alone = len(in_field) == 1
                signature = _signature(values, name, named, ids if is_alone else [], roles)
                found.append(_with_mailboxes(signature, values) if is_alone else signature)
    name_ids = {values.first("id") for values in item.all("names")} if listed else ()
    remarks += [
        Remark(f"daiList: IDref {reference!r} is the ID of no name")
        for reference in listed
        if reference not in name_ids
    ]
    return Signatures(_without_repeats(found), has_doubtful_name)


def _names(values: Values, is_identified: bool, roles: Crosswalk) -> list[tuple[Name, Named]]:
    given, family = " ".join(values.all("given")), " ".join(values.all("family"))
    given, family, parts = without_mailboxes(given), without_mailboxes(family), values.all("whole")
    kind = values.first("kind", "").lower()
    if kind == "organizational" and re.fullmatch(r"[\w'’-]+, [\w. -]{1,20}", "".join(parts)):
        kind = ""  # Dataverse guesses the kind, and labels any unfamiliar name an organisation
    if kind in _KINDS_OF_BODIES:
        printed = (
            ". ".join(part.rstrip(".") for part in parts) if len(parts) > 1 else "".join(parts)
        )
        printed = without_mailboxes(
            printed or f"{given} {family}".strip() or values.first("display", "")
        )
        return [] if is_placeholder(printed) else [(Name("", printed), Named(printed, True))]
    if family or (given and parts):
        terms = values.first("terms of address", "")
        name = names.from_parts(given or " ".join(parts), family or " ".join(parts), terms)
        printed = f"{given} {family}".strip()
        if "," in family or parts or family.startswith(f"{given.rpartition(' ')[2]} "):
            printed = str(name)
        is_nobody = is_placeholder(name.family) and is_placeholder(name.given)
        is_nobody &= not (is_identified and any(map(str.isalpha, printed)))
        return [] if is_nobody else [(name, Named(printed))]
    found = names_in(", ".join(parts) or values.first("display") or given, roles.get)
    if kind == "personal":
        found = [named._replace(is_body=False) for named in found]
    read = [(Name("", n.printed) if n.is_body else names.from_whole(n.printed), n) for n in found]
    return [(name, named) for name, named in read if any(map(str.isalnum, str(name)))]


def _signature(
    values: Values, name: Name, named: Named, ids: list[PersonId], crosswalk: Crosswalk
) -> Signature:
    roles, unknown = _roles(list(named.roles) or values.all("roles"), crosswalk)
    statements: list[PropertyValue] = [("gs:roleLabel", label) for label in unknown]
    for property, value in [
        *values.statements,
        *(("gs:affiliation", a) for a in named.affiliations),
    ]:
        is_affiliation = property == "gs:affiliation" and isinstance(value, str)
        statements.append(
            (property, without_mailboxes(str(value)) or None if is_affiliation else value)
        )
    return Signature(
        name, named.printed, named.is_body, roles, sorted({*ids, *named.ids}), statements
    )


def _with_mailboxes(signature: Signature, values: Values) -> Signature:
    """Add the e-mail addresses that stand beside a name, or in its affiliation."""
    beside = [*values.all("whole"), *values.all("affiliation"), *values.all("mailbox")]
    mailboxes = mailboxes_in(" ".join(map(str, beside)))
    return signature._replace(mailboxes=tuple(mailboxes)) if mailboxes else signature


def _roles(words: list[str], crosswalk: Crosswalk) -> tuple[list[Term], list[str]]:
    """The roles as MARC relators, and the unrecognised role words. No role means author."""
    roles, unknown = [], []
    for word in words:
        if known := crosswalk.get(word):
            roles.append(known)
        elif code := _RELATOR_CODE.fullmatch(word):
            roles.append(Term(code[1].lower(), _RELATORS + code[1].lower()))
        else:
            unknown.append(word)
    return list(dict.fromkeys(roles)) or [crosswalk["ctb" if unknown else "aut"]], unknown


def _without_repeats(found: list[Signature]) -> list[Signature]:
    """Drop the second mention of an author who is also listed as a contact or contributor."""
    authors = {s.name for s in found if s.roles[0].property == "dcterms:creator"}
    return [s for s in found if s.name not in authors or [r.key for r in s.roles] != ["ctb"]]


def _once_each(fields: list[Values], language: str) -> list[Values]:
    """Keep one language's names, as OJS lists each author once per language of the journal.

    A name in another language stays if it is plainly somebody else's.
    """
    tagged = [
        (language_of(values.element), values) for values in fields if values.first("per language")
    ]
    counts = Counter(tag for tag, _ in tagged)
    if len(counts) < 2:
        return fields
    main = max(counts, key=lambda tag: (counts[tag], tag == language))
    kept = [folded(values.first("whole", "")) for tag, values in tagged if tag == main]
    repeats = {
        id(values)
        for tag, values in tagged
        if tag != main and _is_among(folded(values.first("whole", "")), kept[:_MOST_COMPARED])
    }
    return [values for values in fields if id(values) not in repeats]


def _is_among(name: str, others: list[str]) -> bool:
    """Whether a name repeats one of `others`. A name in another script counts as a translation."""
    is_similar = any(fuzz.token_set_ratio(name, other) >= 80 for other in others)
    return is_similar or any(_script(name) != _script(other) for other in others)


def _script(name: str) -> str:
    return unicodedata.name(name[:1] or " ", "").partition(" ")[0]
