"""The graph as tidy tables for pandas, R and DuckDB. Each file in `queries/tables/` makes one."""

import re
from contextlib import closing
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

from graphsvc.model.formats import CSV, TSV
from graphsvc.query.datasets import dataset_of
from graphsvc.query.named import query_files, read_query
from graphsvc.query.sparql.engine import Engine
from graphsvc.query.sparql.results import Answer
from graphsvc.settings import Settings
from graphsvc.store.snapshot.snapshot import Snapshot
from graphsvc.store.tables.parquet import write_parquet
from graphsvc.system.errors import GraphsvcError

TABLE_FORMATS = "parquet", "csv"
_TYPE = re.compile(r"@type\s+(\w+)\s+(\w+)")
_LEAST_MEMORY = 4096  # megabytes


def write_tables(settings: Settings, snapshot: Snapshot, folder: Path, format: str) -> None:
    """The limits on queries are for the public, and do not hold here."""
    memory = max(settings.query_memory, _LEAST_MEMORY)
    engine = Engine(
        replace(settings, query_timeout=86_400, query_memory=memory, query_result_size=1e6)
    )
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with closing(engine), TemporaryDirectory(dir=folder, prefix=".") as scratch:
            for name, path in query_files(settings.data, "tables").items():
                query, draft = read_query(path), Path(scratch, f"{name}.csv")
                request = query.bind({}, lambda iri, _: iri)._replace(
                    results=TSV if format == "csv" else CSV
                )
                reshape = Answer.without_formulas if format == "csv" else None
                draft.write_bytes(engine.run_here(dataset_of(snapshot), request, reshape).body)
                if format == "parquet":
                    write_parquet(
                        draft, dict(_TYPE.findall(query.notes)), draft.with_suffix(".parquet")
                    )
            # Only now, so that all are of one graph.
            for table in Path(scratch).glob(f"*.{format}"):
                table.replace(folder / table.name)
    except OSError as error:
        raise GraphsvcError(f"{folder} cannot be written: {error.strerror or error}") from None
