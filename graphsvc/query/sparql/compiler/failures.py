"""The reasons for which a query is not answered by SQL. Their messages never quote the query."""

import logging
import re
from collections.abc import Iterator
from contextlib import contextmanager

from graphsvc.system.errors import GraphsvcError

DECLINED = "declined: "  # the start of the error that the SQL raises for a value it cannot handle
fault_log = logging.getLogger("graphsvc.query.sparql.compiler")
# What DuckDB says of a value or a statement that is beyond it. An error that comes after the
# first rows has no class of its own, so only its text tells.
_LIMITS = {
    "Out of Range Error": "a number that is too large",
    "Conversion Error": "a value that is out of range",
    "expression depth limit": "too deep a nesting",
    "memory exhausted": "too deep a nesting",
}


class Untranslatable(Exception):
    """The query has a construct that is not compiled."""


class Declined(Untranslatable):
    """The SQL met a value for which it would not give the standard's answer."""


class CompilerFault(Untranslatable):
    """The compiler or its SQL failed in a way that it never should."""


@contextmanager
def explained() -> Iterator[None]:
    """Turn what the compiler or DuckDB raises into one of the above, and log a fault."""
    import duckdb

    try:
        yield
    except (Untranslatable, GraphsvcError, MemoryError, OSError):
        raise
    except RecursionError:
        raise Untranslatable("too deep a nesting") from None
    except Exception as error:
        said = str(error).partition("LINE ")[0] if isinstance(error, duckdb.Error) else ""
        if "Out of Memory" in said:
            raise MemoryError from None
        if "IO Error" in said:
            raise OSError(error) from None
        if declined := re.search(rf"{DECLINED}([\w ]+)", said):
            raise Declined(declined[1]) from None
        for words, reason in _LIMITS.items():
            if words in said:
                raise Declined(reason) from None
        fault_log.exception("A fault in the query compiler; the query is answered without it.")
        raise CompilerFault("a fault in the compiler") from error
