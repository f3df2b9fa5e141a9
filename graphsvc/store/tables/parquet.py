"""Turns a query's result into a Parquet file."""

from collections.abc import Mapping
from contextlib import closing
from pathlib import Path

from graphsvc.store.tables.connection import configuration, quoted

TYPES = {"integer": "BIGINT", "decimal": "DOUBLE", "boolean": "BOOLEAN", "date": "DATE"}
_MEMORY, _LONGEST_ROW = 800_000_000, 20_000_000  # bytes


def write_parquet(csv: Path, types: Mapping[str, str], target: Path) -> None:
    """`types` has one of `TYPES` for each column that is not text. Raises OSError."""
    import duckdb

    with csv.open(encoding="utf-8") as lines:
        names = lines.readline().strip().split(",")
    columns = {name: TYPES.get(types.get(name, ""), "VARCHAR") for name in names}
    rows = (
        f"read_csv({quoted(csv)}, columns = $columns, header = true, auto_detect = false,"
        f" quote = '\"', escape = '\"', strict_mode = false,"
        f" max_line_size = {_LONGEST_ROW}, parallel = false)"
    )
    try:
        with closing(
            duckdb.connect(config=configuration(_MEMORY, csv.with_suffix(".spilled")))
        ) as db:
            db.execute("SET enable_progress_bar = false")
            query = f"COPY (FROM {rows}) TO {quoted(target)} (FORMAT parquet, COMPRESSION zstd)"
            db.execute(query, {"columns": columns})
    except duckdb.Error as error:
        raise OSError(str(error).partition("\n")[0]) from error
