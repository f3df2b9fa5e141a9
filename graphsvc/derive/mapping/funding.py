"""An item's funders, grants and projects."""

import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from urllib.parse import unquote

from graphsvc.derive.mapping.crosswalks import Crosswalk
from graphsvc.derive.mapping.reader import Values
from graphsvc.derive.mapping.values.base import BadValue
from graphsvc.derive.mapping.values.name_lists import Named, is_a_sentence, is_placeholder
from graphsvc.derive.mapping.values.registration import funder_id
from graphsvc.derive.mapping.values.text import foreign_text
from graphsvc.model.item import Funding, Signature

_AGREEMENT = re.compile(r"info:eu-repo/grantAgreement/+(.+)", re.I)
_NUMBER = r"(?:[A-Z]{1,5} )?[^\s,;]*\d[^\s,;]*"
# "Funder [12-3, 45-6]", as DiVA writes it; "Funder: 123"; "Funder, (123)"; "Funder (no. 123)".
_WITH_NUMBERS = re.compile(
    rf"(.+?)(?: ?\[([^\[\]]*)\]|: ({_NUMBER})|, \(([^()]*)\)| \((?:[^()]*? )?({_NUMBER})\))"
)
_LONGEST = 500


def funding_of(values: Values, names: list[Signature], funders: Crosswalk) -> tuple[Funding, ...]:
    """What is stated twice is kept once, in its fuller form."""
    found = [funding for stated in values.all("funding") for funding in _stated(stated, funders)]
    found += (f for text in values.all("funders") for f in _in_words(text[:_LONGEST], funders))
    found += (Funding("", title=title) for title in values.all("projects"))
    found += (Funding(s.printed) for s in names if any(role.key == "fnd" for role in s.roles))
    return _each_once(found)


def cleaned_funding(listed: Iterable[Funding]) -> tuple[Funding, ...]:
    """Funding as a registry gives it, cleaned as a record's is."""
    found = []
    for funding in listed:
        ids = set[str]()
        for given in funding.funder_ids:
            with suppress(BadValue):
                ids.update(map(str, filter(None, [funder_id(given)])))
        texts = funding.funder, funding.number, funding.title
        name, number, title = (_unless_placeholder(foreign_text(t[:_LONGEST])) for t in texts)
        found.append(Funding(name or min(ids, default=""), tuple(sorted(ids)), number, title))
    return _each_once(found)


def _each_once(found: list[Funding]) -> tuple[Funding, ...]:
    found = [f for f in dict.fromkeys(found) if (f.funder or f.number or f.title)]
    with_grants = {name for f in found if f.number or f.title for name in (f.funder, f.funder_code)}
    return tuple(f for f in found if f.number or f.title or f.funder not in with_grants)


def _stated(stated: Values, funders: Crosswalk) -> Iterator[Funding]:
    ids = tuple(sorted(set(map(str, stated.all("funder ids")))))
    name, number = (_unless_placeholder(stated.first(field, "")) for field in ("funder", "number"))
    given = Funding(
        name or "".join(ids[:1]),
        ids,
        number,
        stated.first("title", ""),
        stated.first("programme", ""),
    )
    if _AGREEMENT.match(number):
        for coded in _in_words(number, funders):
            yield coded._replace(funder=name or coded.funder, title=given.title or coded.title)
    else:
        yield given


def _in_words(text: str, funders: Crosswalk) -> Iterator[Funding]:
    if agreement := _AGREEMENT.match(text):
        parts = [unquote(part).strip() for part in agreement[1].split("/")] + [""] * 5
        code, programme, number, _, title, acronym = parts[:6]
        if agreement[1].count("/") == 1:  # the programme is left out
            programme, number = "", programme
        known = funders.get(code)
        name, ids = (known.label, (known.iri,)) if known else (code, ())
        yield Funding(name, ids, number, title or acronym, programme, known.key if known else "")
    elif _unless_placeholder(text) and not is_a_sentence(Named(text, is_body=True)):
        found = _WITH_NUMBERS.fullmatch(text := text.partition(" Funding Source: ")[0])
        numbers = re.split("[,;]", found[found.lastindex or 0]) if found else [""]
        for number in numbers:
            yield Funding(found[1] if found else text, (), _unless_placeholder(number.strip()))


def _unless_placeholder(text: str) -> str:
    return "" if is_placeholder(text) and not any(map(str.isdigit, text)) else text
