"""Validation of country codes."""

import re
from functools import cache


def is_country_code(code: str) -> bool:
    """Whether ISO 3166 assigns this two-letter code, or reserves it for private use."""
    import pycountry  # it takes a while to load, and few runs need it

    return bool(re.fullmatch("AA|Q[M-Z]|X[A-Z]|ZZ", code) or pycountry.countries.get(alpha_2=code))


@cache
def country_name(code: str) -> str:
    import pycountry

    found = pycountry.countries.get(alpha_2=code)
    return str(getattr(found, "common_name", None) or found.name) if found else code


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
