"""The names on an item, with their roles and identifiers."""

import re
from collections import defaultdict

from graphsvc.mapping.crosswalks import Crosswalk, Term
from graphsvc.mapping.item import Signature
from graphsvc.mapping.reader import Remark, Statement, Values
from graphsvc.mapping.values import names
from graphsvc.mapping.values.person_ids import PersonId

_RELATORS = "http://id.loc.gov/vocabulary/relators/"
_RELATOR_CODE = re.compile(r"(?:https?://id\.loc\.gov/vocabulary/relators/)?([a-z]{3})", re.I)


def signatures(item: Values, roles: Crosswalk, remarks: list[Remark]) -> list[Signature]:
    listed: dict[str, list[PersonId]] = defaultdict(list)
    for entry in item.all("dai list"):
        listed[entry.first("name id", "")] += entry.all("dai")
    found = []
    for values in item.all("names"):
        ids = listed.get(values.first("id"), []) + values.all("identifiers")
        if signature := _signature(values, ids, roles):
            found.append(signature)
    name_ids = {values.first("id") for values in item.all("names")}
    remarks += [
        Remark(f"daiList: IDref {reference!r} is the ID of no name")
        for reference in listed
        if reference not in name_ids
    ]
    return found


def _signature(values: Values, ids: list[PersonId], crosswalk: Crosswalk) -> Signature | None:
    given, family = " ".join(values.all("given")), " ".join(values.all("family"))
    parts = values.all("whole")
    kind = values.first("kind", "").lower()
    corporate = kind in ("corporate", "conference") if kind else any(map(names.is_of_a_body, parts))
    if corporate:
        printed = (
            ". ".join(part.rstrip(".") for part in parts) if len(parts) > 1 else "".join(parts)
        )
        printed = printed or f"{given} {family}".strip() or values.first("display", "")
        name = names.Name("", printed)
    elif family or (given and parts):
        terms = values.first("terms of address", "")
        name = names.from_parts(given or " ".join(parts), family or " ".join(parts), terms)
        printed = f"{given} {family}".strip()
        if "," in family or parts or family.startswith(f"{given.rpartition(' ')[2]} "):
            printed = str(name)
    else:
        printed = ", ".join(parts) or values.first("display") or given
        name = names.from_whole(printed)
    if not any(map(str.isalnum, str(name))):
        return None
    roles, unknown = _roles(values.all("roles"), crosswalk)
    statements: list[Statement] = [("gs:roleLabel", label) for label in unknown]
    return Signature(
        name, printed, corporate, roles, sorted(set(ids)), values.statements + statements
    )


def _roles(words: list[str], crosswalk: Crosswalk) -> tuple[list[Term], list[str]]:
    """The roles as MARC relators, and the words that are none. No role at all means author."""
    roles, unknown = [], []
    for word in words:
        if known := crosswalk.get(word):
            roles.append(known)
        elif code := _RELATOR_CODE.fullmatch(word):
            roles.append(Term(code[1].lower(), _RELATORS + code[1].lower()))
        else:
            unknown.append(word)
    return list(dict.fromkeys(roles)) or [crosswalk["ctb" if unknown else "aut"]], unknown
