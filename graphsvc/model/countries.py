"""The codes and the names of countries."""

import gettext
import re
from collections.abc import Iterator
from functools import cache

_LANGUAGES = "cs de es fr it ja ko nl pl pt ru sv tr zh_CN"


def is_country_code(code: str) -> bool:
    """Whether ISO 3166 assigns this two-letter code, or reserves it for private use."""
    import pycountry  # it takes a while to load, and few runs need it

    return bool(re.fullmatch("AA|Q[M-Z]|X[A-Z]|ZZ", code) or pycountry.countries.get(alpha_2=code))


@cache
def country_name(code: str) -> str:
    import pycountry

    found = pycountry.countries.get(alpha_2=code)
    return str(getattr(found, "common_name", None) or found.name) if found else code


def translated_names() -> Iterator[tuple[str, str]]:
    """Each country's names in English and in a dozen other languages, each with its code."""
    import pycountry

    languages = [
        gettext.translation("iso3166-1", pycountry.LOCALES_DIR, [language], fallback=True)
        for language in _LANGUAGES.split()
    ]
    for country in pycountry.countries:
        names = [getattr(country, f"{k}name", country.name) for k in ("", "common_", "official_")]
        names += [language.gettext(name) for language in languages for name in names[:2]]
        yield from ((name, country.alpha_2) for name in names)


def country_code(name: str) -> str:
    """The code of the country with this code or English name; empty if there is none."""
    import pycountry

    try:
        return (
            name.upper()
            if is_country_code(name.upper())
            else str(pycountry.countries.lookup(name).alpha_2)
        )
    except LookupError:
        return ""
