"""Says where a query goes wrong and why, from what Oxigraph's parser expected."""

import re
from collections.abc import Mapping
from typing import Any

from pyoxigraph import Store

from graphsvc.errors import QueryError
from graphsvc.sparql.syntax import Syntax, prefixed_names

_UPDATE = re.compile(
    r"(?:\s|#.*|(?:PREFIX[^<]*|BASE\s*)<[^>]*>)*+"
    r"(?:INSERT|DELETE|LOAD|CLEAR|DROP|CREATE|ADD|MOVE|COPY|WITH)\b",
    re.I,
)
_POSITION = re.compile(r"error at (\d+):(\d+): expected (?:one of )?(.*)", re.DOTALL)
_EXPECTED = re.compile(
    r"""("(?:[^"\\]|\\.)*"|\[(?:'(?:[^'\\]|\\.[^']*)'|[^\]])*\]|[^,]+)(?:, |$)"""
)
_WORD = re.compile(r"""[?$]?\w[\w:-]*|<[^<>\s]*>|"[^"\n]*"|'[^'\n]*'|\S""")
_LONGEST_KEYWORD = 20
_LONGEST_QUOTE = 40
_PLAINER = {
    "IRI parsing failed": "this IRI is not valid",
    "The SELECT contains a variable that is unbound": (
        "a selected variable is neither in GROUP BY nor inside an aggregate"
    ),
}


def complaint(query: str, base_url: str, prefixes: Mapping[str, str], **options: Any) -> QueryError:
    """The error to report for a query that Oxigraph cannot parse."""
    if _UPDATE.match(query):
        return QueryError("refused", "Updates are not allowed: this endpoint is read-only.")
    try:  # padded, so that the parser can report which keyword it tried last
        Store().query(
            query + " " * _LONGEST_KEYWORD, base_iri=base_url, prefixes=dict(prefixes), **options
        )
    except SyntaxError as error:
        said = str(error)
    else:
        said = ""
    at, cause = _unknown_prefix(query, prefixes) or _fault(query, said)
    line, column = query.count("\n", 0, at) + 1, at - query.rfind("\n", 0, at)
    return QueryError("syntax", f"The query is not valid at line {line}, column {column}: {cause}.")


def _unknown_prefix(query: str, prefixes: Mapping[str, str]) -> tuple[int, str] | None:
    known = set(prefixes)
    for start, prefix, is_declared in prefixed_names(query):
        if is_declared:
            known.add(prefix)
        elif prefix not in known:
            at = len(query.encode(errors="replace")[:start].decode(errors="ignore"))
            name = prefix[:_LONGEST_QUOTE]
            return at, f'the prefix "{name}:" is unknown. Declare it with PREFIX {name}: <...>'
    return None


def _fault(query: str, said: str) -> tuple[int, str]:
    if not (found := _POSITION.match(said)):
        return 0, said[:200]
    lines = query.split("\n")
    at = sum(len(line) + 1 for line in lines[: int(found[1]) - 1]) + int(found[2]) - 1
    expected = _EXPECTED.findall(found[3])
    for sentence in (one for one in expected if one[0].isalpha() and " " in one):
        if "only available" not in sentence:
            return min(at, len(query)), _PLAINER.get(sentence, sentence.rstrip("."))
    # The parser reads a keyword's length of input to try it, and reports the position after that.
    keywords = [one for one in expected if re.fullmatch(r"\w+", one)]
    if keywords and all(one in keywords or one == "[_]" for one in expected):
        at -= min(map(len, keywords))
    word = _WORD.search(query, at)
    if not Syntax(query).root.has_error:
        cause = "it breaks a rule of SPARQL here or just before"
        return min(at, len(query)), f"{cause}, as does a BIND to a variable that is in use"
    if word is None:
        return len(query.rstrip()), "it ends too soon; a bracket or a quote may be open"
    return word.start(), f"{word[0][:_LONGEST_QUOTE]!r} was not expected"
