"""Cuts the e-mail addresses of withdrawn people out of records and texts."""

import re
from collections.abc import Iterable

from graphsvc.derive.curation import fingerprints

_MAILBOX = re.compile(r"(?:mailto:|(?<![\w.+-]))(\w[\w.+'-]{0,63}+@[\w-]++(?:\.[\w-]++)*+)", re.I)


class WithdrawnMailboxes:
    """E-mail addresses, given by their marks. Marks of other things are ignored."""

    def __init__(self, withdrawn: Iterable[str]) -> None:
        self._marks = set(filter(fingerprints.is_of_a_mailbox, withdrawn))

    def __bool__(self) -> bool:
        return bool(self._marks)

    def cut(self, text: str) -> str:
        return _MAILBOX.sub(self._unless_withdrawn, text) if self and "@" in text else text

    def redact(self, xml: bytes) -> bytes:
        return self.cut(xml.decode()).encode() if b"@" in xml else xml

    def found_in(self, xml: bytes) -> set[str]:
        """The fingerprints of those that a record has."""
        addresses = _MAILBOX.findall(xml.decode()) if b"@" in xml else ()
        return self._marks.intersection(map(fingerprints.of_mailbox, addresses))

    def _unless_withdrawn(self, found: re.Match[str]) -> str:
        return "" if fingerprints.of_mailbox(found[1]) in self._marks else found[0]
