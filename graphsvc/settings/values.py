"""How each kind of setting is read. A ValueError says what was expected."""

import math
import re
from contextlib import suppress
from datetime import timedelta
from urllib.parse import urlsplit

from graphsvc.model.countries import is_country_code
from graphsvc.read.staff_lists import COLUMNS, heading_key
from graphsvc.settings.quiet_hours import QuietHours

_BASE_URL = re.compile(
    r"https?://(?:[A-Za-z0-9.-]+|\[[0-9a-fA-F:]+\])(?::\d+)?(?:/[\w.~-]+)*/?", re.A
)
_UNITS = {"s": "seconds", "m": "minutes", "h": "hours", "d": "days"}


def base_url(value: object) -> str:
    if not _BASE_URL.fullmatch(str(value)) or not urlsplit(str(value)).hostname:
        raise ValueError("expected an http(s) address such as https://graph.example.org/")
    return str(value).rstrip("/") + "/"


def address(value: object) -> str:
    if value and not re.fullmatch(
        r"https?://[A-Za-z0-9.:-]+(?:/[\w/.~@+=?&#-]*)?", str(value), re.A
    ):
        raise ValueError("expected an http(s) address")
    return str(value)


def folder_address(value: object) -> str:
    return "" if value in ("off", "", False) else address(value).rstrip("/") + "/"


def script_address(value: object) -> str:
    return folder_address(value).removesuffix("/")


def colour(value: object) -> str:
    if not (found := re.fullmatch(r"#?((?:[0-9a-f]{3}){1,2})", str(value).strip().lower())):
        raise ValueError("expected a colour such as #0b5c8a")
    return "#" + (found[1] if found[1][3:] else "".join(digit * 2 for digit in found[1]))


def hashes(value: object) -> str:
    if not re.fullmatch(r"(?: *sha(?:256|384|512)-[A-Za-z0-9+/]+=*(?: |$))+", str(value)):
        raise ValueError("expected integrity hashes such as sha384-..., with spaces between them")
    return str(value)


def amount(value: object) -> float:
    try:
        if 0 <= float(str(value)) < math.inf:
            return float(str(value))
    except ValueError:
        pass
    raise ValueError("expected a number")


def limit(value: object) -> float:
    if not amount(value):
        raise ValueError("expected a number above zero")
    return amount(value)


def share(value: object) -> float:
    try:
        if 0 < float(str(value)) <= 1:
            return float(str(value))
    except ValueError:
        pass
    raise ValueError("expected a number above 0 and at most 1, such as 0.75")


def count(value: object) -> int:
    if not str(value).isdecimal() or int(str(value)) < 1:
        raise ValueError("expected a whole number above zero")
    return int(str(value))


def switch(value: object) -> bool:
    word = str(value).lower()
    if word not in ("true", "yes", "on", "1", "false", "no", "off", "0"):
        raise ValueError("expected true or false")
    return word in ("true", "yes", "on", "1")


def interval(value: object) -> timedelta:
    if isinstance(value, timedelta):
        return value
    found = re.fullmatch(r"(\d{1,5}(?:\.\d+)?) ?([smhd])", str(value).strip(), re.A)
    if not found or not float(found[1]):
        raise ValueError("expected an interval such as 90m, 24h or 3.5d")
    return timedelta(**{_UNITS[found[2]]: float(found[1])})


def email(value: object) -> str:
    if not re.fullmatch(r"[\w.+'-]+@[\w.-]+", str(value), re.A):
        raise ValueError("expected an e-mail address")
    return str(value)


def country(value: object) -> str:
    if not is_country_code(code := str(value).upper()):
        raise ValueError("expected an ISO 3166 code such as FR or GB")
    return code


def smtp_url(value: object) -> str:
    expected = "smtp://host:port or smtps://user:password@host"
    return _with_account(value, ("smtp", "smtps"), expected)


def headings(value: object) -> dict[str, str]:
    """The headings of staff lists, each with the column that it stands for."""
    known = {heading_key(name): name for name in COLUMNS}
    found = {own: known.get(heading_key(name), "") for own, name in _table(value).items()}
    if not all(found.values()):
        raise ValueError(f"expected each heading with one of {', '.join(COLUMNS)}")
    return found


def encodings(value: object) -> dict[str, str]:
    """The names of files, each with its encoding."""
    try:
        for label in _table(value).values():
            b"a".decode(label, "replace")
    except LookupError:
        raise ValueError("expected encodings such as windows-1250") from None
    return _table(value)


def _table(value: object) -> dict[str, str]:
    if not isinstance(value, dict) or not all(isinstance(text, str) for text in value.values()):
        raise ValueError('expected a table, with lines such as "one" = "other"')
    return value


def endpoint(value: object) -> str:
    expected = "an http(s) address, with user:password@ if it needs them"
    return "" if value == "off" else _with_account(value, ("http", "https"), expected)


def _with_account(value: object, schemes: tuple[str, str], expected: str) -> str:
    """Check a URL that may hold a password. Errors never quote the value, for that reason."""
    with suppress(ValueError):
        parts = urlsplit(str(value))
        is_whole = "@" not in parts.path + parts.query + parts.fragment
        if parts.scheme in schemes and parts.hostname and parts.port != 0 and is_whole:
            return str(value)
    raise ValueError(f"expected {expected}, with any signs in the password percent-encoded")


def quiet_hours(value: object) -> tuple[QuietHours, ...]:
    return tuple(map(QuietHours.from_setting, value if isinstance(value, list) else [value]))


def key(value: object) -> str:
    if not re.fullmatch(r"[!-~]*", text := str(value).strip()):
        raise ValueError("expected a key without spaces or accents")
    return text
