"""The names and identifiers of people."""

import re
from typing import NamedTuple

_HAN_OR_HANGUL = re.compile("[\u3400-\u9fff\uf900-\ufaff\uac00-\ud7af\U00020000-\U0002ffff]")


class Name(NamedTuple):
    """A person's name. A particle belongs to the family name: "R.G." and "van Os"."""

    given: str
    family: str
    suffix: str = ""

    def __str__(self) -> str:
        is_turned = self.given and leads_with_family(self.family)
        return " ".join(filter(None, (self.family, self.given, self.suffix) if is_turned else self))


def leads_with_family(name: str) -> bool:
    """Whether a name is in Chinese characters or in Hangul, where the family name comes first."""
    return bool(_HAN_OR_HANGUL.match(name))


class PersonId(NamedTuple):
    scheme: str  # dai, orcid, isni, repec or cris
    value: str  # a DAI is `authority/id`; an ORCID iD and an ISNI are IRIs

    @property
    def authority(self) -> str:
        """The issuer of the identifier. A person has at most one identifier from each."""
        if self.scheme == "cris":  # but a CRIS may have several records of one person
            return self.key
        if self.scheme != "dai":
            return self.scheme
        return re.sub(r"[/:][^/:]*$", "", self.key)

    @property
    def key(self) -> str:
        """A form in which variant spellings are equal: a DAI's authority may omit `http://`."""
        host, slash, rest = re.sub(r"^https?://", "", self.value, flags=re.I).partition("/")
        return f"{self.scheme} {host.lower()}{slash}{rest}"
