"""A small fictional dump of ROR's, and names with affiliations."""

import io
import json
import zipfile
from xml.sax.saxutils import escape

from records import name

_DIGITS = "0123456789abcdefghjkmnpqrstvwxyz"


def ror_id(number):
    body = f"0zzzzz{_DIGITS[number]}"
    value = sum(_DIGITS.index(digit) * 32**n for n, digit in enumerate(body[::-1]))
    return f"https://ror.org/{body}{98 - value * 100 % 97:02}"


def organisation(number, names, country, city, sector="education", status="active", **related):
    """`names` are separated by bars, and one in capitals is an acronym."""
    display, *others = names.split("|")
    return {
        "id": ror_id(number),
        "status": status,
        "types": [sector],
        "names": [{"value": n, "types": ["acronym" if n.isupper() else "label"]} for n in others]
        + [{"value": display, "types": ["ror_display", "label"]}],
        "locations": [{"geonames_details": {"country_code": country, "name": city}}],
        "external_ids": [
            {"type": "wikidata", "all": [f"Q00{number}"], "preferred": None},
            {"type": "fundref", "all": [f"9000000{number}", f"9100000{number}"], "preferred": None},
        ],
        "relationships": [{"type": kind, "id": ror_id(other)} for kind, other in related.items()],
    }


ORGANISATIONS = [
    organisation(0, "University of Atlantis", "NL", "Poseidonia"),
    organisation(
        1, "Erewhon University of Technology|Technische Universität Erewhon|EUT", "DE", "Erewhon"
    ),
    organisation(2, "Erewhon University Hospital", "DE", "Erewhon", "healthcare", parent=1),
    organisation(3, "Cockaigne Pieworks (France)", "FR", "Cockaigne", "company"),
    organisation(4, "Quillmoor College", "US", "Eastwick"),
    organisation(5, "Quillmoor College", "GB", "Barchester"),
    organisation(6, "University of Ruritania System", "US", "Strelsau"),
    organisation(7, "University of Ruritania, Zenda", "US", "Zenda", parent=6),
    organisation(8, "University of Ruritania, Tarlenheim", "US", "Tarlenheim", parent=6),
    organisation(9, "Erewhon Mining Academy", "DE", "Erewhon", status="inactive", successor=1),
    organisation(10, "Goldhoard Research Council", "NL", "Poseidonia", "funder"),
    organisation(11, "Erewhon Polytechnic", "DE", "Erewhon", status="withdrawn", successor=1),
]


def dump(organisations=ORGANISATIONS, member="v9.9-2026-01-01-ror-data.json"):
    with zipfile.ZipFile(content := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(zipfile.ZipInfo(member), json.dumps(organisations, indent=1))
    return content.getvalue()


def working_at(who, *affiliations, role="aut"):
    more = "".join(
        a if a.startswith("<") else f"<affiliation>{escape(a)}</affiliation>" for a in affiliations
    )
    return name(*who.split(), role=role, more=more)
