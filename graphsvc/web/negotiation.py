"""Choosing a format from what a client asks for."""

from collections.abc import Iterable
from functools import lru_cache

from flask import request
from werkzeug.datastructures import MIMEAccept
from werkzeug.http import parse_accept_header

from graphsvc.model import formats
from graphsvc.model.formats import Format

HTML = Format("html", "HTML", ("text/html", "application/xhtml+xml"))
ATOM = Format("atom", "Atom", ("application/atom+xml",))
_LONGEST_ACCEPT = 4000  # characters


def choose(among: tuple[Format, ...], names: Iterable[str] = ()) -> Format:
    """The first of `names` that fits, else the best by Accept, else the first on offer."""
    for name in names:
        if found := formats.named(name, among):
            return found
    return _best(among, request.headers.get("Accept", "")[:_LONGEST_ACCEPT])


@lru_cache(maxsize=256)  # clients send the same few headers, and matching one takes a while
def _best(among: tuple[Format, ...], header: str) -> Format:
    accepted = MIMEAccept((kind.partition(";")[0], q) for kind, q in parse_accept_header(header))
    refused = {kind for kind, quality in accepted if quality == 0}
    allowed = [choice for choice in among if choice.media_type not in refused]
    # A format's own media type is preferred to its alternative media types.
    offered = [c.media_type for c in allowed] + [t for c in allowed for t in c.media_types[1:]]
    return formats.named(accepted.best_match(offered) or "", among) or among[0]
