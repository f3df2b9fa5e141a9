"""The settings under which DuckDB runs, for reading and for writing alike."""

from pathlib import Path

from graphsvc.system.parallel import usable_cores

# Without these optimisers, joins run as they are written, and the right side is held in memory.
JOIN_PLANNING = "join_order, build_side_probe_side"
_MEMORY_PER_THREAD = 150_000_000


def configuration(memory: int, scratch: Path) -> dict[str, str | bool | int | float | list[str]]:
    """DuckDB settings that spill to `scratch` beyond `memory` bytes, and never load extensions."""
    return {
        "memory_limit": f"{memory}B",
        "threads": max(1, min(usable_cores(), memory // _MEMORY_PER_THREAD)),
        "temp_directory": str(scratch),
        "autoinstall_known_extensions": False,
        "autoload_known_extensions": False,
        "allow_community_extensions": False,
        "python_enable_replacements": False,
    }


def quoted(text: object) -> str:
    """The text as an SQL string literal, for statements that take no parameters."""
    return "'" + str(text).replace("'", "''") + "'"
