"""ANZSRC Fields of Research: finds codes in subjects, and maps terms by the operator's table."""

import csv
import re
from collections import defaultdict
from pathlib import Path

from graphsvc.derive.mapping.values.subjects import ANZSRC
from graphsvc.derive.mapping.values.text import folded
from graphsvc.model.values import Subject, Text
from graphsvc.read.encoding import read_text
from graphsvc.system.errors import SettingsError

FILE_NAME = "anzsrc.csv"
# The divisions are 01 to 22 in the 2008 edition, and 30 to 52 in that of 2020.
_CODE = r"(?:0[1-9]|1\d|2[0-2]|[34]\d|5[0-2])\d{4}"
_CODED = re.compile(
    rf"(?:.*::|ANZSRC\W*|FoR\W*)?({_CODE})(?:[ :–-]+(\D.*))?|(?:.*::)?(\D.*?) ?\(({_CODE})\)", re.A
)


def read_table(path: Path) -> dict[str, list[str]]:
    """The terms for each code. Rows above the first code are taken for a heading."""
    lines = read_text(path).splitlines()
    delimiter = max(",;\t", key=lambda mark: sum(bool(re.search(rf'\d"?{mark}', n)) for n in lines))
    table: dict[str, list[str]] = {}
    rows = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    for row in rows:
        code, *terms = [" ".join(cell.split()) for cell in row] or [""]
        code = code.zfill(6) if len(code) == 5 else code  # spreadsheets drop a leading zero
        if re.fullmatch(_CODE, code, re.A):
            table.setdefault(code, []).extend(filter(None, terms))
        elif any([code, *terms]) and (table or code[:1].isdigit()):
            raise SettingsError(f"{path}:{rows.line_num}: {code!r} is not a six-digit ANZSRC code")
    if not table:
        raise SettingsError(f"{path}: expected rows of a six-digit ANZSRC code and its terms")
    return table


class FieldsOfResearch:
    def __init__(self, table: dict[str, list[str]]) -> None:
        self._labels = {code: terms[0] for code, terms in table.items() if terms}
        self._codes: dict[str, list[str]] = defaultdict(list)
        for code, terms in table.items():
            for term in terms:
                self._codes[folded(term)].append(code)

    def classify(self, subjects: list[Subject]) -> list[Subject]:
        """Replace a keyword that holds a code by that code, and add the codes of known terms."""
        found = []
        for subject in subjects:
            text = subject.code or subject.label.value
            if subject.scheme and ANZSRC not in subject.scheme:
                found.append(subject)
            elif coded := _CODED.fullmatch(text):
                label = coded[2] or coded[3] or (subject.label.value if subject.code else "")
                found.append(self._field(coded[1] or coded[4], label))
            else:
                codes = self._codes.get(folded(text), []) if self._codes else []
                found += [subject, *(self._field(code, "") for code in codes)]
        return found

    def _field(self, code: str, label: str) -> Subject:
        return Subject(Text(self._labels.get(code) or label or code), ANZSRC, code)
