"""Writes the whole graph."""

import gzip
from pathlib import Path
from typing import IO, cast

from pyoxigraph import DefaultGraph, RdfFormat

from graphsvc.model.iris import graph_prefixes
from graphsvc.store.snapshot.snapshot import Snapshot
from graphsvc.system.errors import GraphsvcError


def export(snapshot: Snapshot, output: Path | IO[bytes], format: RdfFormat) -> None:
    """Write the graph to a stream or path. An existing file is replaced only by a complete one."""
    if not isinstance(output, Path):
        prefixes = graph_prefixes(snapshot.manifest.base_url)
        snapshot.store.dump(output, format, from_graph=DefaultGraph(), prefixes=prefixes)
        return
    is_special = output.exists() and not output.is_file()
    draft = output if is_special else output.with_name(f".{output.name}.part")
    try:
        packed = output.suffix == ".gz"
        with gzip.open(draft, "wb", compresslevel=4) if packed else draft.open("wb") as file:
            export(snapshot, cast(IO[bytes], file), format)
        if not is_special:
            draft.replace(output)
    except OSError as error:
        raise GraphsvcError(f"{output} cannot be written: {error.strerror or error}") from None
    finally:
        if not is_special:
            draft.unlink(missing_ok=True)
