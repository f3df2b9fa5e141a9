"""Splits terms written in Turtle into their texts and tags.

Nearly all are IRIs in brackets or strings, which SQL takes apart. Oxigraph reads the few others.
"""

import json
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, cast

from pyoxigraph import RdfFormat, parse

from graphsvc.parallel import batches
from graphsvc.tables.connection import quoted
from graphsvc.tables.terms import IRI_TAG, TAG_MASK, Kind, Tag, Term, canonical, classify

if TYPE_CHECKING:
    from duckdb import DuckDBPyConnection

_LONGEST_LINE = 20_000_000  # bytes; Oxigraph reads no term of more than 16 MB
_TERMS_AT_A_TIME = 20_000


class TooManyTags(Exception):
    pass


class _Tags(dict[tuple[Kind, str], int]):
    def __missing__(self, key: tuple[Kind, str]) -> int:
        if len(self) > TAG_MASK:
            raise TooManyTags(f"there are more than {TAG_MASK:,} languages and datatypes")
        return self.setdefault(key, len(self))


def tab_separated(path: Path, **types: str) -> str:
    """SQL that reads the file. Turtle needs no tabs, so nothing in it is quoted."""
    return f"""read_csv(
        {quoted(path)}, columns = {types}, auto_detect = false, header = false, delim = '\t',
        new_line = '\\n', quote = '', escape = '',
        max_line_size = {_LONGEST_LINE}, buffer_size = 32_000_000
    )"""


def read_terms(
    db: "DuckDBPyConnection",
    known: Sequence[Tag],
    base_url: str,
    prefixes: Mapping[str, str],
    scratch: Path,
) -> tuple[Tag, ...]:
    """Fill the table `terms` from the view `changes`. Returns all tags, known and new."""
    tags = _Tags({(tag.kind, tag.label): tag.number for tag in known})
    db.execute(
        """
        CREATE TABLE spellings AS
        SELECT spelling, bool_or(is_predicate) AS is_predicate, CASE
            WHEN spelling[1] <> '"' THEN NULL
            WHEN spelling[-1] = '"' THEN ''
            ELSE nullif(regexp_extract(spelling, '"@([a-zA-Z0-9-]+)$', 1), '')
        END AS language
        FROM (
            SELECT unnest([s, p, o]) AS spelling, unnest([false, true, false]) AS is_predicate
            FROM changes
        )
        GROUP BY spelling
        """
    )
    query = "SELECT DISTINCT language FROM spellings WHERE language IS NOT NULL ORDER BY 1"
    languages = [language for (language,) in db.execute(query).fetchall()]
    db.execute(
        f"""
        CREATE TABLE terms AS
        SELECT spelling, if(contains(spelling, ':'), '', $base) || spelling[2:-2] AS text,
            {IRI_TAG.number} AS tag, is_predicate
        FROM spellings WHERE spelling[1] = '<'
        UNION ALL
        SELECT spelling, if(contains(string, '\\'), string ->> '$', string[2:-2]), tag, false
        FROM (
            SELECT spelling, tag,
                if(language = '', spelling, spelling[:-length(language) - 2]) AS string
            FROM spellings JOIN (
                SELECT unnest($languages::VARCHAR[]) AS language, unnest($tags::INTEGER[]) AS tag
            ) USING (language)
        )
        """,
        {
            "base": base_url,
            "languages": languages,
            "tags": [tags[Kind.STRING, language.lower()] for language in languages],
        },
    )
    query = (
        "SELECT spelling FROM spellings WHERE language IS NULL AND spelling[1] <> '<' ORDER BY 1"
    )
    others = (spelling for (spelling,) in db.execute(query).fetchall())
    with (scratch / "others").open("w", encoding="utf-8", newline="") as file:
        for spellings in batches(others, _TERMS_AT_A_TIME):
            for spelling, term in zip(spellings, _read(spellings, base_url, prefixes), strict=True):
                file.write(f"{spelling}\t{json.dumps(term.value)}\t{tags[classify(term)]}\n")
    db.execute(
        f"""
        INSERT INTO terms SELECT spelling, text ->> '$', tag, spelling[1] <> '"'
        FROM {tab_separated(scratch / "others", spelling="TEXT", text="TEXT", tag="INT")};
        DROP TABLE spellings
        """
    )
    return tuple(Tag(number, *key) for key, number in tags.items())


def _read(spellings: Sequence[str], base_url: str, prefixes: Mapping[str, str]) -> list[Term]:
    lines = [f"PREFIX {name}: <{iri}>" for name, iri in prefixes.items()]
    lines += ["<s> a <o> ." if one == "a" else f"<s> <p> {one} ." for one in spellings]
    quads = parse("\n".join(lines), RdfFormat.TURTLE, base_iri=base_url, lenient=True)
    terms = (
        q.predicate if one == "a" else q.object for one, q in zip(spellings, quads, strict=True)
    )
    return canonical(cast("list[Term]", list(terms)))
