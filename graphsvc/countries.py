"""Validation of country codes."""

import re


def is_country_code(code: str) -> bool:
    """Whether ISO 3166 assigns this two-letter code, or reserves it for private use."""
    import pycountry  # it takes a while to load, and few runs need it

    return bool(re.fullmatch("AA|Q[M-Z]|X[A-Z]|ZZ", code) or pycountry.countries.get(alpha_2=code))
