"""Makes up the organisations that the demo's authors work at, as a dump like ROR's."""

import io
import json
import zipfile
from typing import Any

from graphsvc.cli.demo.invention import PLACES, Paper, Person

# Each with its country and its sector. The last is part of the first.
_OUTSIDE = [
    ("University of Erewhon", "XR", "education"),
    ("Cockaigne Pie Works", "XC", "company"),
    ("Central Bank of Atlantis", "XA", "government"),
    ("Brobdingnag College of Macroeconomics", "XB", "education"),
    ("Erewhon Institute for Unreason", "XR", "facility"),
]


def affiliations_of(person: Person, paper: Paper) -> list[str]:
    """Two papers in three give any. Those who are not registered also work elsewhere."""
    if paper.number % 3 == 0:
        return []
    other = [] if person.registered else [_OUTSIDE[person.number % len(_OUTSIDE)][0]]
    return [f"Dept. of {person.field.name}, {person.place.name}", *other]


def ror_dump() -> bytes:
    listed = [*_OUTSIDE, *((place.name, place.country, "education") for place in PLACES)]
    records: list[dict[str, Any]] = [
        {
            "id": f"https://ror.org/0zzzzz{number:03}",  # far from any that ROR has given out
            "names": [{"value": name, "types": ["ror_display"]}],
            "locations": [{"geonames_details": {"country_code": country}}],
            "types": [sector],
        }
        for number, (name, country, sector) in enumerate(listed)
    ]
    records[len(_OUTSIDE) - 1]["relationships"] = [{"type": "parent", "id": records[0]["id"]}]
    with zipfile.ZipFile(content := io.BytesIO(), "w") as archive:
        archive.writestr(zipfile.ZipInfo("fictional-ror-data.json"), json.dumps(records))
    return content.getvalue()
