"""Problems as the public may see them, and all of them as a file for a spreadsheet."""

import re
from collections.abc import Callable, Iterable

from graphsvc.query.sparql.results import Result, Value
from graphsvc.read.problems import Problem

_COLUMNS = ["source", "severity", "record", "file", "line", "problem"]
_WITH_A_LINE = re.compile(r"(?!https?://[^/]*$)(.*):([0-9]+)", re.S)  # a port is no line


def for_the_public(text: str) -> str:
    """Remove local folder names and e-mail addresses from a text, and secrets from its URLs."""
    text = re.sub(r"(https?://)(?:[^\s/@]*@)?([^\s?]*)\S*", r"\1\2", text)
    text = re.sub(r"(?<![\w.+-])[\w.+-]+@(?=[\w-]+\.\w)", "…@", text)
    return re.sub(r"(?<![\w:/.'])(?:\.{0,2}/[^\s/]+)+/", "", text)


def problems_as_csv(problems: Iterable[tuple[str, Problem]], clean: Callable[[str], str]) -> bytes:
    """Each problem is given with its source. `clean` is applied to places and messages."""

    def row(source: str, problem: Problem) -> list[Value]:
        found = _WITH_A_LINE.fullmatch(problem.origin)
        file, line = (found[1], int(found[2])) if found else (problem.origin, None)
        file = file if "://" in file else file.rpartition("/")[2]
        return [source, problem.severity, problem.record, clean(file), line, clean(problem.message)]

    return Result.of(_COLUMNS, (row(*one) for one in problems)).to_csv(for_excel=True)
