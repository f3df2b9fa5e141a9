"""Gives each term in the changes its text and its tag.

Nearly all are IRIs or strings, which SQL handles. Oxigraph makes the few others canonical.
"""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from msgspec import json
from pyoxigraph import BlankNode

from graphsvc.model.statements import LINK, NAME, Statement
from graphsvc.model.terms import terms_of
from graphsvc.store.tables.connection import quoted
from graphsvc.store.tables.terms import IRI_TAG, TAG_MASK, Kind, Tag, canonical, classify
from graphsvc.system.parallel import batches

if TYPE_CHECKING:
    from duckdb import DuckDBPyConnection

_LONGEST_LINE = 20_000_000  # bytes; Oxigraph reads no term of more than 16 MB
_TERMS_AT_A_TIME = 20_000
_IS_BLANK = f"(type = '{LINK}' AND starts_with(value, '_:'))"


class TooManyTags(Exception):
    pass


class _Tags(dict[tuple[Kind, str], int]):
    def __missing__(self, key: tuple[Kind, str]) -> int:
        if len(self) > TAG_MASK:
            raise TooManyTags(f"there are more than {TAG_MASK:,} languages and datatypes")
        return self.setdefault(key, len(self))


def json_lines(path: Path, **types: str) -> str:
    """SQL that reads a file with a JSON object on each line."""
    return f"""read_json(
        {quoted(path)}, columns = {types}, auto_detect = false, format = 'newline_delimited',
        maximum_object_size = {_LONGEST_LINE}
    )"""


def read_terms(
    db: "DuckDBPyConnection", known: Sequence[Tag], base_url: str, scratch: Path
) -> tuple[Tag, ...]:
    """Fill the table `terms` from the view `changes`. Returns all tags, known and new."""
    tags = _Tags({(tag.kind, tag.label): tag.number for tag in known})
    db.execute(
        f"""
        CREATE TABLE given AS
        SELECT DISTINCT unnest([s, p, o]) AS value, unnest(['{LINK}', '{NAME}', type]) AS type
        FROM changes
        """
    )
    types = [
        type for (type,) in db.execute("SELECT DISTINCT type FROM given ORDER BY 1").fetchall()
    ]
    simple = {type: tags[Kind.STRING, type[1:].lower()] for type in types if type[:1] in ("", "@")}
    simple[LINK] = IRI_TAG.number
    db.execute(
        f"""
        CREATE TABLE terms AS
        SELECT value, type, tag,
            if(type = '{LINK}' AND NOT contains(value, ':'), $base || value, value) AS text
        FROM given JOIN (
            SELECT unnest($types::VARCHAR[]) AS type, unnest($tags::INTEGER[]) AS tag
        ) USING (type) WHERE NOT {_IS_BLANK}
        """,
        {"base": base_url, "types": list(simple), "tags": list(simple.values())},
    )
    query = f"FROM given WHERE NOT list_contains(?, type) OR {_IS_BLANK} ORDER BY ALL"
    others, object_of = db.execute(query, [list(simple)]).fetchall(), terms_of(base_url).object_of
    with (scratch / "others").open("wb") as file:
        for batch in batches(others, _TERMS_AT_A_TIME):
            terms = canonical(
                [
                    BlankNode(value[2:]) if type == LINK else object_of(Statement("", value, type))
                    for value, type in batch
                ]
            )
            rows = [
                {"value": value, "type": type, "tag": tags[classify(term)], "text": term.value}
                for (value, type), term in zip(batch, terms, strict=True)
            ]
            file.write(json.Encoder().encode_lines(rows))
    columns = json_lines(scratch / "others", value="TEXT", type="TEXT", tag="INT", text="TEXT")
    db.execute(f"INSERT INTO terms FROM {columns}; DROP TABLE given")
    return tuple(Tag(number, *key) for key, number in tags.items())
