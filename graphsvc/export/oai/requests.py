"""Checks the arguments of an OAI-PMH request, and reads and writes resumption tokens."""

import base64
import json
import re
import zlib
from collections.abc import Sequence
from datetime import datetime
from typing import NamedTuple, Self

from graphsvc.store.catalog.headers import Position, Selection

TOKEN = "resumptionToken"
_OF_LISTS = {"metadataPrefix"}, {"from", "until", "set", TOKEN}
_ARGUMENTS: dict[str, tuple[set[str], set[str]]] = {  # those that are required, and optional
    "Identify": (set(), set()),
    "ListMetadataFormats": (set(), {"identifier"}),
    "ListSets": (set(), {TOKEN}),
    "GetRecord": ({"identifier", "metadataPrefix"}, set()),
    "ListIdentifiers": _OF_LISTS,
    "ListRecords": _OF_LISTS,
}
_WORD = r"[A-Za-z0-9_.!~*'()-]+"
_IN_A_URI = r"(?:[\w.!~*'();/?:@&=+$,-]|%[0-9A-Fa-f]{2})"
_TIME = r"[0-9]{4}-[0-9]{2}-[0-9]{2}(?:T[0-9]{2}:[0-9]{2}:[0-9]{2}Z)?"
_SYNTAX = {
    "metadataPrefix": _WORD,
    "set": rf"{_WORD}(?::{_WORD})*",
    "from": _TIME,
    "until": _TIME,
}
_URI = re.compile(rf"[A-Za-z][A-Za-z0-9+.-]*:(?!//){_IN_A_URI}+")
_LONGEST = 2000  # characters in an argument


class ProtocolError(Exception):
    """One of the errors that OAI-PMH defines."""

    def __init__(self, code: str, message: str) -> None:
        super().__init__(message)
        self.code = code


class Bookmark(NamedTuple):
    """A list, and how far it has come. A token holds all of this, so the server keeps nothing."""

    verb: str
    prefix: str = ""
    selection: Selection = Selection()
    position: Position = ("", "")
    cursor: int = 0
    size: int = 0

    def as_token(self) -> str:
        packed = json.dumps(self, separators=(",", ":")).encode()
        checked = packed + zlib.crc32(packed).to_bytes(4)
        return base64.urlsafe_b64encode(checked).decode().rstrip("=")

    @classmethod
    def from_token(cls, token: str, verb: str) -> Self:
        try:
            checked = base64.b64decode(token + "=" * (-len(token) % 4), b"-_", validate=True)
            if zlib.crc32(checked[:-4]).to_bytes(4) == checked[-4:]:
                own, prefix, (earliest, latest, spec), (changed, item), cursor, size = json.loads(
                    checked[:-4]
                )
                texts = "".join([prefix, earliest, latest, spec, changed, item])
                if own == verb and texts.isascii() and 0 <= int(cursor) <= int(size):
                    selection = Selection(earliest, latest, spec)
                    return cls(verb, prefix, selection, (changed, item), int(cursor), int(size))
        except (ValueError, TypeError, OverflowError, RecursionError):
            pass
        raise ProtocolError("badResumptionToken", f"This is no token that {verb} gave out.")


def checked(given: Sequence[tuple[str, str]]) -> dict[str, str]:
    """A request's arguments, with its verb. Raises badVerb or badArgument."""
    verbs = [value for name, value in given if name == "verb"]
    if len(verbs) != 1 or verbs[0] not in _ARGUMENTS:
        raise ProtocolError("badVerb", f"Give one verb of these: {', '.join(_ARGUMENTS)}.")
    arguments, (required, optional) = dict(given), _ARGUMENTS[verbs[0]]
    names = arguments.keys() - {"verb"}
    if len(arguments) < len(given):
        raise _bad("An argument is repeated.")
    if names - required - optional:
        raise _bad(f"{verbs[0]} takes {', '.join(sorted(required | optional)) or 'no arguments'}.")
    if TOKEN in names and len(names) > 1:
        raise _bad(f"A {TOKEN} comes with the verb alone.")
    if TOKEN not in names and required - names:
        raise _bad(f"{verbs[0]} needs {' and '.join(sorted(required))}.")
    for name in sorted(names):
        value = arguments[name]
        if len(value) > _LONGEST or not re.fullmatch(_SYNTAX.get(name, "(?s:.+)"), value):
            raise _bad(f"The value of {name} is empty, too long or not well formed.")
    selection_in(arguments)
    return arguments


def selection_in(arguments: dict[str, str]) -> Selection:
    """The datestamps and the set that are asked for. A day counts from its start to its end."""
    earliest, latest = arguments.get("from", ""), arguments.get("until", "")
    try:
        for time in filter(None, (earliest, latest)):
            datetime.fromisoformat(time)
    except ValueError:
        raise _bad(f"There is no such time as {time}.") from None
    if earliest and latest and (len(earliest) != len(latest) or earliest > latest):
        raise _bad("from and until must be equally precise, and from must not be the later.")
    return Selection(
        earliest and earliest + "T00:00:00Z"[len(earliest) - 10 :],
        latest and latest + "T23:59:59Z"[len(latest) - 10 :],
        arguments.get("set", ""),
    )


def echoed(arguments: dict[str, str]) -> dict[str, str | None]:
    """The arguments that a response repeats. The schema allows only a URI as an identifier."""
    return {n: v for n, v in arguments.items() if n != "identifier" or _URI.fullmatch(v)}


def _bad(message: str) -> ProtocolError:
    return ProtocolError("badArgument", message)
