"""Separates the secrets in a URL, such as a password or a key, from the part that may be shown.

A source is always named by the public part. The HTTP client adds the secrets back.
"""

import re
from typing import NamedTuple
from urllib.parse import unquote, unquote_plus

# The second form is a password with a "/", "?" or "#" that was not percent-encoded.
_ACCOUNT = re.compile(r"(\s*\w+://|(?=[^/:@]+:[^/]))([^/?#]*|[^/?#:@\[]*:(?!\d*(?:[/?#]|$))\S*)@")
_ADDRESS = re.compile(r"""\bhttps?://[^\s'"<>]*[^\s'"<>.,;:)]""", re.I)
_SECRET_NAME = re.compile(
    r".*(?:key|token|secret|pass(?:word|wd|code|phrase)?|pwd?|auth(?:orization|code)?|signature"
    r"|credentials?|jwt|ticket|accesscode|session(?:id)?)|sig|user(?:name)?|login"
)
_SELECTOR_NAME = re.compile(
    r".*(?:collection|community|context|journal|repository|set|site|file|name|path|doc).*|.*id"
)
# Long, with no file name's ending, and with digits and letters mixed rather than a word and a year.
_LOOKS_RANDOM = re.compile(r"(?=(?:[^0-9]*+[0-9]++(?=[A-Za-z])){3})[\w+/=~-]{16,}", re.A)
_SEPARATOR = rb"(?:&amp;|&\#38;|&\#x26;|&)"
_SHORTEST_RECOGNISABLE = 4  # characters; a shorter secret cannot be told from ordinary text


class Credentials(NamedTuple):
    address: str  # without the secrets
    user: str = ""
    password: str = ""
    arguments: tuple[str, ...] = ()  # the secret query arguments, as they were written

    @classmethod
    def in_address(cls, address: str) -> "Credentials":
        user = password = ""
        if account := _ACCOUNT.match(address):
            user, _, password = account[2].partition(":")
            address = account[1] + address[account.end() :]
        if "/" not in address.partition("?")[0]:
            return cls(address)
        start, _, query = address.partition("?")
        query, mark, fragment = query.partition("#")
        arguments = query.split("&")
        if secret := tuple(a for a in arguments if any(map(_is_secret, a.split(";")))):
            rest = "&".join(argument for argument in arguments if argument not in secret)
            address = f"{start}?{rest}".rstrip("?") + mark + fragment
        return cls(address, unquote(user), unquote(password), secret)

    def occur_in(self, text: str) -> bool:
        """Whether an address, or a part of one, holds a secret, however often it is encoded."""
        plain = unquote(unquote(unquote(text)))
        return any(secret in plain for secret in self._secrets())

    def mask(self, message: str) -> str:
        """Mask the secrets in a server's message, which may quote the request."""
        for secret in self._secrets():
            message = message.replace(secret, "…")
        return message

    def removed_from(self, content: bytes) -> bytes:
        """Remove the secrets from the URLs in XML content, leaving all other text unchanged."""
        for argument in self.arguments:
            if (written := argument.encode()) in content:
                found = re.escape(written) + rb"(?![\w%.~-])"
                pattern = rb"(?<=\?)%s%s|(?:\?|%s)%s" % (found, _SEPARATOR, _SEPARATOR, found)
                content = re.sub(pattern, b"", content)
        account = f"//{self.user}:{self.password}@".encode()
        return content.replace(account, b"//") if self.password else content

    def _secrets(self) -> list[str]:
        written = [argument.partition("=")[2] or argument for argument in self.arguments]
        found = {*written, *map(unquote, written), self.password or self.user}
        return sorted((s for s in found if len(s) >= _SHORTEST_RECOGNISABLE), key=len, reverse=True)


def public(address: str) -> str:
    return Credentials.in_address(address).address


def private_part(address: str) -> str:
    """The whole address if it has secrets, and otherwise nothing."""
    return address if public(address) != address else ""


def without_secrets(text: str) -> str:
    """A message in which every address is cut down to its public part."""
    return _ADDRESS.sub(lambda found: public(found[0]), text) if "://" in text else text


def _is_secret(argument: str) -> bool:
    name, equals, value = map(unquote_plus, argument.partition("="))
    if not equals:
        return bool(_LOOKS_RANDOM.fullmatch(name))
    name = re.sub(r"[^a-z]", "", name.lower())
    if name in ("resumptiontoken", "identifier", "from", "until", "metadataprefix"):
        return False
    return bool(
        _SECRET_NAME.fullmatch(name)
        or (_LOOKS_RANDOM.fullmatch(value) and not _SELECTOR_NAME.fullmatch(name))
    )
