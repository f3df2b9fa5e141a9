"""Cuts a query into tokens, and says where and why it is not valid."""

import re
from typing import NoReturn

from graphsvc.query.sparql.functions.aggregates import AGGREGATES
from graphsvc.query.sparql.functions.catalogue import ARITIES
from graphsvc.system.errors import QueryError

UPDATES = {"INSERT", "DELETE", "LOAD", "CLEAR", "DROP", "CREATE", "ADD", "MOVE", "COPY", "WITH"}
_CLAUSES = """BASE PREFIX VERSION SELECT CONSTRUCT DESCRIBE ASK DISTINCT REDUCED AS FROM NAMED WHERE
GROUP BY HAVING ORDER ASC DESC LIMIT OFFSET VALUES UNDEF OPTIONAL GRAPH SERVICE SILENT BIND MINUS
UNION FILTER LATERAL IN NOT EXISTS SEPARATOR TRUE FALSE"""
_KEYWORDS = {*_CLAUSES.split(), *UPDATES, *ARITIES, *AGGREGATES}
_ANY_KEYWORD = "|".join(sorted(_KEYWORDS, key=len, reverse=True))
# The grammar needs no space after a keyword, so `LIMIT10` is two tokens.
_RUN_TOGETHER = re.compile(rf"({_ANY_KEYWORD})(?>{_ANY_KEYWORD}|[0-9])++")

_WIDE = r"[^\x00-\x7f\s]"
_IN_A_NAME = rf"(?:[\w-]|{_WIDE})"
_IN_A_LOCAL_NAME = rf"(?:[\w:-]|{_WIDE}|%[0-9a-fA-F]{{2}}|\\[-_~.!$&'()*+,;=/?#@%])"
_STRING = "|".join(
    rf"{q * 3}(?:[^{q}\\]++|\\.|{q}(?!{q * 2}))*+{q * 3}|{q}(?:[^{q}\\\r\n]++|\\.)*+{q}"
    for q in "\"'"
)
_TOKEN = re.compile(
    rf"""(?:\s++|\#[^\r\n]*+)*+ (?:
      (?P<variable>[?$](?:\w++|{_WIDE})++)
    | (?P<iri><(?:[^<>"{{}}|^`\\\x00-\x20]++|\\[uU])*+>)
    | (?P<name>(?:(?:[a-zA-Z]|{_WIDE})(?:\.*+{_IN_A_NAME})*+)?:
        (?:(?![-.])(?:\.*+{_IN_A_LOCAL_NAME})++)?)
    | (?P<string>{_STRING})
    | (?P<blank>_:(?![-.])(?:\.*+{_IN_A_NAME})++)
    | (?P<double>[+-]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)[eE][+-]?[0-9]+)
    | (?P<decimal>[+-]?[0-9]*\.[0-9]+)
    | (?P<integer>[+-]?[0-9]+)
    | (?P<word>\w++)
    | (?P<language>@[a-zA-Z]+(?:--?[a-zA-Z0-9]+)*)
    | (?P<sign>\|\| | && | [<>!]= | \^\^ | <<\(? | \)?>> | \{{\| | \|\}} | .)
    | (?P<end>\Z))""",
    re.VERBOSE | re.DOTALL,
)
_LONGEST_QUOTE = 40
# What people write who know SQL or another language, and what they should write.
_ADVICE = {
    "AND": "write && for AND",
    "OR": "write || for OR",
    "NOT": "write ! for NOT, except in NOT IN and NOT EXISTS",
    "==": "write = for ==",
    "<>": "write != for <>",
    "&": "write && for AND",
    "LIKE": "use CONTAINS or REGEX",
    "BETWEEN": "write two comparisons, joined by &&",
    "IS": "use BOUND to test whether a variable has a value",
    "AS": "put brackets around both, as in (COUNT(*) AS ?n)",
    "LOWER": "the function is called LCASE",
    "UPPER": "the function is called UCASE",
    "LENGTH": "the function is called STRLEN",
    "SUBSTRING": "the function is called SUBSTR",
    **dict.fromkeys("“”‘’„", "write a string between straight quotes"),
}


class Tokens:
    """The next token of a query.

    Its `kind` is a keyword in capitals, `a`, a punctuation mark, or a name such as "variable".
    """

    def __init__(self, query: str) -> None:
        self.query = query
        self.start = self.end = self.last_end = 0
        self.kind = self.text = ""
        self.take()

    def take(self) -> str:
        """Return the token's text, and move on."""
        taken, self.last_end = self.text, self.end
        found = _TOKEN.match(self.query, self.end)
        assert found is not None and found.lastgroup
        self.kind = kind = found.lastgroup
        self.text = text = found[kind]
        self.start, self.end = found.span(kind)
        if kind == "sign" or (text == "a" and kind == "word"):
            self.kind = text
        elif kind == "word" and text.isascii():
            if (word := text.upper()) in _KEYWORDS:
                self.kind = word
            elif words := _RUN_TOGETHER.fullmatch(word):
                self.shorten(words[1])
        return taken

    def shorten(self, kind: str) -> None:
        """Make the start of the token, which is this keyword or mark, a token by itself."""
        self.kind, self.text, self.end = kind, self.text[: len(kind)], self.start + len(kind)

    def accept(self, kind: str) -> bool:
        """Move on if the token is of this kind, and say whether it was."""
        if self.kind != kind:
            return False
        self.take()
        return True

    def expect(self, kind: str, advice: str = "") -> str:
        if self.kind != kind:
            self.unexpected(advice)
        return self.take()

    def unexpected(self, advice: str = "") -> NoReturn:
        if self.kind in ("end", '"', "'"):
            at = self.last_end if self.kind == "end" else self.start
            self.fail("it ends too soon; a bracket or a quote may be open", at)
        is_doubled = self.query.endswith("==", 0, self.end)
        text = "==" if is_doubled else self.text[:_LONGEST_QUOTE]
        advice = _ADVICE.get(text.upper()) or _ADVICE.get(text[0]) or advice
        cause = f"{text!r} was not expected"
        self.fail(f"{cause}; {advice}" if advice else cause)

    def fail(self, cause: str, at: int | None = None) -> NoReturn:
        """Raise a syntax error at this token, or at another place in the text."""
        at = self.start if at is None else at
        line, column = self.query.count("\n", 0, at) + 1, at - self.query.rfind("\n", 0, at)
        raise QueryError(
            "syntax", f"The query is not valid at line {line}, column {column}: {cause}."
        )
