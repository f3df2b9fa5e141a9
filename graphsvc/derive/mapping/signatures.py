"""The names on an item, with their roles and identifiers."""

import re
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from graphsvc.derive.mapping.crosswalks import Crosswalk
from graphsvc.derive.mapping.reader import Remark, Values
from graphsvc.derive.mapping.translated_names import in_one_language, in_one_script
from graphsvc.derive.mapping.values import names
from graphsvc.derive.mapping.values.name_lists import (
    Named,
    is_a_sentence,
    is_placeholder,
    mailboxes_in,
    names_in,
    without_mailboxes,
)
from graphsvc.derive.mapping.values.words import any_of
from graphsvc.model.item import Signature
from graphsvc.model.names import Name, PersonId, leads_with_family
from graphsvc.model.values import PropertyValue, Term

_RELATORS = "http://id.loc.gov/vocabulary/relators/"
_RELATOR_CODE = re.compile(r"(?:https?://id\.loc\.gov/vocabulary/relators/)?([a-z]{3})", re.I)
_KINDS_OF_BODIES = ("corporate", "organizational", "orgunit")
_MEETING = re.compile(rf"\b{any_of('meetings')}\b", re.I)


class Signatures(NamedTuple):
    found: list[Signature]
    conferences: list[str]  # which records list among the names
    has_doubtful_name: bool


def signatures(
    item: Values, roles: Crosswalk, remarks: list[Remark], language: str = ""
) -> Signatures:
    """Read an item's names. `language`, the title's, helps choose among translated names."""
    listed: dict[str, list[PersonId]] = defaultdict(list)
    for entry in item.all("dai list"):
        listed[entry.first("name id", "")] += entry.all("dai")
    found, conferences, has_doubtful_name = [], [], False
    in_roles = [
        name for name in item.all("names if in a role") if roles.get(name.first("roles", ""))
    ]
    for values in in_one_language(item.all("names") + in_roles, language):
        if conference := _conference(values):
            conferences.append(conference)
            continue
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
    return Signatures(_without_repeats(in_one_script(found)), conferences, has_doubtful_name)


def _conference(values: Values) -> str:
    """The conference that a name stands for, if any. Its committee is an organisation."""
    name, kind = ", ".join(values.all("whole")), values.first("kind", "").lower()
    is_like_one = (
        _MEETING.search(name)
        and re.search(r"\d|^[IVXL]+\.? ", name)
        and not names.is_of_a_body(name.partition(",")[0])
    )
    return name or values.first("display", "") if kind == "conference" or is_like_one else ""


def _names(values: Values, is_identified: bool, roles: Crosswalk) -> list[tuple[Name, Named]]:
    given, family = " ".join(values.all("given")), " ".join(values.all("family"))
    given, family, parts = without_mailboxes(given), without_mailboxes(family), values.all("whole")
    kind = values.first("kind", "").lower()
    # Dataverse guesses the kind. It calls any unfamiliar name an organisation, and the reverse.
    if kind == "organizational" and re.fullmatch(r"[\w'’-]+, [\w. -]{1,20}", "".join(parts)):
        kind = ""
    elif family and names.is_plainly_of_a_body(whole := values.first("unsplit", "")):
        kind, parts = "corporate", [whole]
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
        if (
            "," in family
            or parts
            or leads_with_family(family)
            or family.startswith(f"{given.rpartition(' ')[2]} ")
        ):
            printed = str(name)
        is_nobody = is_placeholder(name.family) and is_placeholder(name.given)
        is_nobody &= not (is_identified and any(map(str.isalpha, printed)))
        return [] if is_nobody else [(name, Named(printed))]
    found = names_in(", ".join(parts) or values.first("display") or given, roles.get)
    if kind == "personal":
        found = [
            named._replace(is_body=names.is_plainly_of_a_body(named.printed)) for named in found
        ]
    read = [(Name("", n.printed) if n.is_body else names.from_whole(n.printed), n) for n in found]
    return [(name, named) for name, named in read if any(map(str.isalnum, str(name)))]


def _signature(
    values: Values, name: Name, named: Named, ids: list[PersonId], crosswalk: Crosswalk
) -> Signature:
    roles, unknown = _roles(
        named.roles or values.all("roles"), crosswalk, may_be_codes=not named.roles
    )
    statements: list[PropertyValue] = [("gs:roleLabel", label) for label in unknown]
    for property, value in [
        *values.statements,
        *(("gs:affiliation", a) for a in named.affiliations),
    ]:
        is_affiliation = property == "gs:affiliation" and isinstance(value, str)
        statements.append(
            (property, without_mailboxes(str(value)) or None if is_affiliation else value)
        )
    ror_ids = tuple((without_mailboxes(text), id) for text, id in values.all("ror ids"))
    ids = sorted({*ids, *named.ids})
    return Signature(name, named.printed, named.is_body, roles, ids, statements, ror_ids=ror_ids)


def _with_mailboxes(signature: Signature, values: Values) -> Signature:
    """Add the e-mail addresses that stand beside a name, or in its affiliation."""
    beside = [*values.all("whole"), *values.all("affiliation"), *values.all("mailbox")]
    mailboxes = mailboxes_in(" ".join(map(str, beside)))
    return signature._replace(mailboxes=tuple(mailboxes)) if mailboxes else signature


def _roles(
    words: Sequence[str], crosswalk: Crosswalk, may_be_codes: bool
) -> tuple[list[Term], list[str]]:
    """The roles as MARC relators, and the unrecognised role words. No role means author.

    In a role's own field "org" is the code of an originator, and beside a name it means an editor.
    """
    roles, unknown = [], []
    for word in words:
        is_code = may_be_codes and len(word) == 3 and word.islower() and word.isascii()
        if (known := crosswalk.get(word)) and (known.key == word or not is_code):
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
