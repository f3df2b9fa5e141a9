"""Makes the tables, or changes a copy of the last ones.

`texts(rank, text)` has each text once, and `triples(s, p, o)` has ids, sorted by predicate.
Ranks are spread out, so that a later text finds room between its neighbours. When one does
not, or when many triples are out of order, both tables are written afresh.
"""

import shutil
from bisect import bisect_right
from collections.abc import Iterable, Sequence
from contextlib import closing, suppress
from itertools import groupby
from operator import itemgetter
from pathlib import Path
from typing import TYPE_CHECKING, Any

from msgspec import json
from pyoxigraph import Quad

from graphsvc.model.statements import LINK, NAME, Node
from graphsvc.model.terms import terms_of
from graphsvc.store.tables.connection import JOIN_PLANNING, configuration, quoted
from graphsvc.store.tables.summary import DATABASE, Predicate, Summary
from graphsvc.store.tables.term_texts import TooManyTags, json_lines, read_terms
from graphsvc.store.tables.terms import END_OF_RANKS, SMALL_INTEGER_TAG, TAG_BITS, TAG_MASK

if TYPE_CHECKING:
    from duckdb import DuckDBPyConnection

_LEAST_MEMORY = 800_000_000
_NOTED_PER_BYTE = 3  # bytes of the changes file per byte of memory, in a large graph
_RETRIES = 3
_LONGEST_ROW = 100_000  # bytes; a longer description gets a row for each statement
_ROWS_PER_GROUP = 32_768  # a group is what a scan can skip, and what one thread takes
_TEXTS_PER_RANK_SAMPLE = 4096
_LONGEST_RANK_SAMPLE = 200
_MOST_SPANS = 60  # reading more of them one by one takes as long as reading all the texts
_FEW_OBJECTS = 200  # a predicate with no more objects, such as rdf:type, is sorted by object
_MOST_DISORDER = 0.05  # the fraction of the triples that may be out of order


class TablesDraft:
    """The next version of the tables. Changes are logged to a file, and applied by `finish`."""

    def __init__(self, folder: Path, parent: Path | None, base_url: str) -> None:
        self._folder, self._parent, self._base_url = folder, parent, base_url
        self._scratch = folder / "scratch"
        self._scratch.mkdir(parents=True)
        self._notes = (self._scratch / "changes").open("wb")
        self._step = 1  # odd while adding, even while removing; a triple's last step counts

    def add(self, nodes: Iterable[Node]) -> None:
        encode, step, rows = json.Encoder().encode, self._step, []
        for node, statements in nodes:
            if len(row := encode({"step": step, "s": node, "about": statements})) <= _LONGEST_ROW:
                rows.append(row)
            else:
                rows += (encode({"step": step, "s": node, "about": [one]}) for one in statements)
        self._notes.write(b"\n".join([*rows, b""]))

    def replace(self, gone: Iterable[Quad], new: Iterable[Quad]) -> None:
        statement_in = terms_of(self._base_url).statement_in
        for quads in gone, new:
            self._step += 1
            self.add((str(quad.subject).strip("<>"), [statement_in(quad)]) for quad in quads)

    def finish(self) -> None:
        """Apply the logged changes and write the tables. Raises OSError."""
        import duckdb

        self._notes.close()
        size = (self._scratch / "changes").stat().st_size
        try:
            self._write_within(max(_LEAST_MEMORY, size // _NOTED_PER_BYTE), _RETRIES)
        except (duckdb.Error, TooManyTags) as error:
            raise OSError(f"the query tables: {error}") from error
        shutil.rmtree(self._scratch)

    def release(self) -> None:
        with suppress(OSError):  # the draft may have been abandoned because the disk is full
            self._notes.close()

    def _write_within(self, memory: int, retries: int) -> None:
        """Write the tables, retrying with twice the memory, as DuckDB cannot spill everything."""
        import duckdb

        settings = configuration(memory, self._scratch / "spilled")
        try:
            with closing(duckdb.connect(config=settings)) as db:
                db.execute("SET enable_progress_bar = false")
                self._write(db).write(self._folder)
        except duckdb.OutOfMemoryException:
            if not retries:
                raise
            for unfinished in self._folder.glob(f"{DATABASE}*"):
                unfinished.unlink()
            self._write_within(2 * memory, retries - 1)

    def _write(self, db: "DuckDBPyConnection") -> Summary:
        last = Summary.read(self._parent) if self._parent else Summary()
        nodes = json_lines(self._scratch / "changes", step="INT", s="TEXT", about="TEXT[][]")
        db.execute(
            f"""
            CREATE VIEW changes AS
            SELECT step, s, statement[1] AS p, statement[2] AS o, statement[3] AS type
            FROM (SELECT step, s, unnest(about) AS statement FROM {nodes})
            """
        )
        tags = read_terms(db, last.tags, self._base_url, self._scratch)
        disorder = 0
        if self._parent:
            db.execute(f"ATTACH {quoted(self._parent / DATABASE)} AS last (READ_ONLY)")
            disorder = last.disorder + _one(db, "SELECT count(*) FROM changes")
        is_in_order = self._parent and disorder <= _MOST_DISORDER * last.triples
        if self._parent and is_in_order and _find_room(db, last.rank_samples):
            shutil.copyfile(self._parent / DATABASE, self._folder / DATABASE)
            self._attach(db)
            changed = _patch(db)
            rank_samples = last.rank_samples
            kept = {iri: old for iri, old in last.predicates.items() if old.id not in changed}
            predicates = kept | _predicates(db, changed)
        else:
            self._attach(db)
            _write_afresh(db, has_past=self._parent is not None)
            rank_samples, disorder = _rank_samples(db), 0
            predicates = _predicates(db, None)
        db.execute("DROP TABLE encoded; CHECKPOINT next")
        return Summary(tags, predicates, rank_samples, disorder)

    def _attach(self, db: "DuckDBPyConnection") -> None:
        path = quoted(self._folder / DATABASE)
        db.execute(
            f"ATTACH {path} AS next (ROW_GROUP_SIZE {_ROWS_PER_GROUP}, STORAGE_VERSION 'latest')"
        )


_NEW_TEXTS = f"SELECT text FROM terms WHERE tag <> {SMALL_INTEGER_TAG.number}"
_ENCODE = f"""
    CREATE TABLE ids AS
    SELECT value, type, rank << {TAG_BITS} | tag AS id
    FROM ranked JOIN terms USING (text) WHERE tag <> {SMALL_INTEGER_TAG.number}
    UNION ALL
    SELECT value, type, text::BIGINT * {TAG_MASK + 1} + tag
    FROM terms WHERE tag = {SMALL_INTEGER_TAG.number};
    DROP TABLE terms;
    SET disabled_optimizers = '{JOIN_PLANNING}';  -- it cannot tell how long the file is
    CREATE TABLE encoded AS
    SELECT step, subject.id AS s, predicate.id AS p, object.id AS o
    FROM changes
    JOIN (FROM ids WHERE type = '{NAME}') AS predicate ON p = predicate.value
    JOIN (FROM ids WHERE type = '{LINK}') AS subject ON s = subject.value
    JOIN ids AS object ON o = object.value AND changes.type = object.type;
    RESET disabled_optimizers;
    DROP TABLE ids
"""


def _texts_near(db: "DuckDBPyConnection", samples: Sequence[tuple[str, int]]) -> str:
    """SQL for the stored texts that lie between the same two samples as a text in the changes."""
    texts, ranks = [text for text, _ in samples], [0, *(rank for _, rank in samples), END_OF_RANKS]
    spans = sorted({bisect_right(texts, text) for (text,) in db.execute(_NEW_TEXTS).fetchall()})
    if not 0 < len(spans) <= _MOST_SPANS:
        return "FROM last.texts"
    parts = (f"FROM last.texts WHERE rank BETWEEN {ranks[n]} AND {ranks[n + 1]}" for n in spans)
    return f"SELECT DISTINCT * FROM ({' UNION ALL '.join(parts)})"


def _find_room(db: "DuckDBPyConnection", samples: Sequence[tuple[str, int]]) -> bool:
    """Give each new text a rank between its neighbours'. Returns False if a gap is too small."""
    db.execute(f"CREATE VIEW near AS {_texts_near(db, samples)}")
    db.execute(
        f"""
        SET asof_loop_join_threshold = 0;  -- it takes hundreds of new texts for a few, and loops
        CREATE TABLE arrivals AS
        WITH new AS (SELECT DISTINCT text FROM ({_NEW_TEXTS}) ANTI JOIN near USING (text)),
        after AS (
            SELECT new.text, coalesce(rank, 0) AS low
            FROM new ASOF LEFT JOIN near ON new.text > near.text
        ),
        gaps AS (
            SELECT after.text, low, coalesce(rank, {END_OF_RANKS}) AS high
            FROM after ASOF LEFT JOIN near ON low < rank
        )
        SELECT text, low, low + row_number() OVER (PARTITION BY low ORDER BY text)
            * ((high - low) // (count(*) OVER (PARTITION BY low) + 1)) AS rank
        FROM gaps
        """
    )
    return not _one(db, "SELECT count(*) FROM arrivals WHERE rank = low")


def _patch(db: "DuckDBPyConnection") -> list[int]:
    """Returns the ids of the predicates whose triples have changed."""
    db.execute(
        f"""
        INSERT INTO next.texts SELECT rank, text FROM arrivals ORDER BY rank;
        CREATE VIEW ranked AS FROM near UNION ALL SELECT rank, text FROM arrivals;
        {_ENCODE};
        CREATE TABLE net AS SELECT s, p, o, max(step) % 2 = 1 AS stays FROM encoded GROUP BY ALL;
        DELETE FROM next.triples USING net
        WHERE triples.s = net.s AND triples.p = net.p AND triples.o = net.o;
        INSERT INTO next.triples SELECT s, p, o FROM net WHERE stays ORDER BY p, s, o
        """
    )
    return [p for (p,) in db.execute("SELECT DISTINCT p FROM net").fetchall()]


def _write_afresh(db: "DuckDBPyConnection", has_past: bool) -> None:
    texts, triples = _NEW_TEXTS, "FROM encoded"
    if has_past:
        db.execute(
            f"""
            CREATE TABLE kept AS
            SELECT id, text FROM last.texts
            RIGHT JOIN (SELECT DISTINCT unnest([s, p, o]) AS id FROM last.triples)
            ON rank = id >> {TAG_BITS} AND id & {TAG_MASK} <> {SMALL_INTEGER_TAG.number}
            """
        )
        texts += " UNION ALL SELECT text FROM kept WHERE text IS NOT NULL"
        triples = f"""
            WITH renumbered AS (
                SELECT id AS old, coalesce(rank << {TAG_BITS} | (id & {TAG_MASK}), id) AS new
                FROM kept LEFT JOIN next.texts USING (text)
            )
            {triples} UNION ALL
            SELECT 1, subject.new, predicate.new, object.new FROM last.triples
            JOIN renumbered AS subject ON s = subject.old
            JOIN renumbered AS predicate ON p = predicate.old
            JOIN renumbered AS object ON o = object.old
        """
    spacing = END_OF_RANKS // (_one(db, f"SELECT count(*) FROM ({texts})") + 1)
    db.execute(
        f"""
        CREATE TABLE next.texts AS
        SELECT row_number() OVER () * {spacing} AS rank, text
        FROM (SELECT DISTINCT text FROM ({texts}) ORDER BY text);
        CREATE VIEW ranked AS FROM next.texts;
        {_ENCODE}
        """
    )
    query = (
        f"SELECT p FROM ({triples}) GROUP BY p HAVING approx_count_distinct(o) <= {_FEW_OBJECTS}"
    )
    few = ", ".join(str(p) for (p,) in db.execute(query).fetchall())
    db.execute(
        f"""
        CREATE TABLE next.triples AS
        SELECT s, p, o FROM ({triples}) GROUP BY s, p, o HAVING max(step) % 2 = 1
        ORDER BY p, if(list_contains([{few}]::BIGINT[], p), o, s)
        """
    )


def _rank_samples(db: "DuckDBPyConnection") -> tuple[tuple[str, int], ...]:
    query = f"""
        SELECT text, rank FROM next.texts
        WHERE rowid % {_TEXTS_PER_RANK_SAMPLE} = 0 AND strlen(text) <= {_LONGEST_RANK_SAMPLE}
        ORDER BY rank
    """
    return tuple(db.execute(query).fetchall())


def _predicates(db: "DuckDBPyConnection", only: list[int] | None) -> dict[str, Predicate]:
    """Statistics for each predicate, from queries that keep few groups however large the graph."""
    chosen = "true" if only is None else f"p IN (SELECT unnest({only}::BIGINT[]))"

    def by_predicate(selection: str, condition: str = chosen) -> dict[int, list[list[int]]]:
        query = (
            f"SELECT p, {selection} FROM next.triples WHERE {condition} GROUP BY ALL ORDER BY ALL"
        )
        rows = db.execute(query).fetchall()
        return {p: [rest for _, *rest in own] for p, own in groupby(rows, itemgetter(0))}

    sizes = by_predicate("count(*), approx_count_distinct(s), approx_count_distinct(o)")
    tags = by_predicate(f"s & {TAG_MASK}, o & {TAG_MASK}")
    few = [p for p, [(_, _, objects)] in sizes.items() if objects <= _FEW_OBJECTS]
    counts = by_predicate("o, count(*)", f"p IN (SELECT unnest({few}::BIGINT[]))")
    ranks = [p >> TAG_BITS for p in sizes]
    query = f"SELECT rank, text FROM next.texts WHERE rank IN (SELECT unnest({ranks}::BIGINT[]))"
    iris = dict(db.execute(query).fetchall())
    return {
        iris[p >> TAG_BITS]: Predicate(
            p,
            triples,
            subjects,
            objects,
            sorted({tag for tag, _ in tags[p]}),
            sorted({tag for _, tag in tags[p]}),
            counts.get(p, []),
        )
        for p, [(triples, subjects, objects)] in sizes.items()
    }


def _one(db: "DuckDBPyConnection", query: str) -> Any:
    return db.execute(query).fetchall()[0][0]
