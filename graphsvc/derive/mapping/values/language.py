"""Languages, as BCP 47 tags."""

import re
from functools import lru_cache

import langcodes

from graphsvc.derive.mapping.values.base import BadValue, Node, quoted
from graphsvc.read.parsing import text_of

_NO_LANGUAGE = {"", "und", "zxx", "mis", "other", "n/a", "unknown"}
_WELL_FORMED = re.compile(r"[a-z]{2,3}(-[A-Z][a-z]{3})?(-[A-Z]{2}|-\d{3})?")


def language(node: Node) -> str:
    value = text_of(node)
    tag = language_tag(value)
    if not tag and value.lower() not in _NO_LANGUAGE:
        first_part = language_tag(re.split(r"[-_ ;,]", value)[0])
        raise BadValue(f"{quoted(value)} is not a language code such as en or nl", first_part)
    return tag


@lru_cache(maxsize=1024)
def language_tag(value: str) -> str:
    """The tag for a code of two or three letters or an English name; empty if there is none."""
    value = value.strip()
    if value.lower() in _NO_LANGUAGE or len(value) > 40:
        return ""
    if value.isascii() and langcodes.tag_is_valid(value):
        core = _WELL_FORMED.match(langcodes.standardize_tag(value))
        return core[0] if core else ""
    import pycountry  # it takes a while to load, and few records need it

    named = pycountry.languages.get(name=value) if len(value) > 3 else None
    return langcodes.standardize_tag(named.alpha_3) if named else ""
