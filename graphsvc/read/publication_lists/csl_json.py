"""The entries of a list in CSL-JSON."""

import json
import re
from collections.abc import Iterator
from typing import Any

from graphsvc.read.publication_lists.entries import BadEntry, Entry, Value

_BETWEEN = re.compile(r"[\s,]*")
_decode = json.JSONDecoder(strict=False).raw_decode


def entries(text: str) -> Iterator[Entry | BadEntry]:
    """Each entry is parsed alone. After a bad one, the next is known by its indentation."""
    at = _skip(text, text.index("[") + 1)
    margin = text[text.rfind("\n", 0, at) + 1 : at]
    next_entry = re.compile(rf"\n{'' if margin.strip() else margin}(?=\{{)")
    line, counted = 1, 0
    while not text.startswith("]", at):
        line, counted = line + text.count("\n", counted, at), at
        try:
            parsed, end = _decode(text, at)
            if isinstance(parsed, dict):
                yield _entry(line, parsed)
            else:
                yield BadEntry(line, "the entry is no JSON object", text[at:end])
        except (ValueError, RecursionError) as error:
            following = next_entry.search(text, at)
            end = following.end() if following else len(text)
            yield BadEntry(line, f"the entry is not valid JSON: {error}", text[at:end])
            if not following:
                return
        at = _skip(text, end)


def _skip(text: str, at: int) -> int:
    found = _BETWEEN.match(text, at)
    return found.end() if found else at


def _entry(line: int, parsed: dict[str, Any]) -> Entry:
    fields = [
        (name, _value(value))
        for name, values in parsed.items()
        for value in (values if isinstance(values, list) else [values])
        if name != "type"
    ]
    return Entry(line, "csl", str(parsed.get("type", "")), str(parsed.get("id", "")), fields)


def _value(value: object) -> Value:
    """A text or a number, a date, or a name."""
    if not isinstance(value, dict):
        return str(value) if isinstance(value, str | int) else ""
    if isinstance(dates := value.get("date-parts"), list) and dates and isinstance(dates[0], list):
        return "-".join(str(part).removesuffix(".0") for part in dates[0][:3] if part)
    if raw := value.get("raw"):
        return str(raw)

    def joined(*names: str) -> str:
        return " ".join(str(value[name]) for name in names if value.get(name))

    family = joined("dropping-particle", "non-dropping-particle", "family")
    return {"family": family, **{part: joined(part) for part in ("given", "suffix", "literal")}}
