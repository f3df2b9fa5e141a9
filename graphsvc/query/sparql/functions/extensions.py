"""What Oxigraph adds to SPARQL 1.1, such as durations, and the functions of SPARQL 1.2."""

from functools import lru_cache
from typing import Any

from pyoxigraph import QuerySolutions, Store, Variable

from graphsvc.query.sparql.functions.terms import NoValue, Term

_NO_DATA = Store()


def ask_oxigraph(name: str, *arguments: Term, base: str | None = None) -> Term:
    """The value that Oxigraph gives a function or an operator on these terms."""
    given: dict[Variable, Any] = {Variable(f"v{n}"): term for n, term in enumerate(arguments)}
    solutions = _NO_DATA.query(_query(name, len(given)), base_iri=base, substitutions=given)
    assert isinstance(solutions, QuerySolutions)
    value: Term | None = next(solutions)["value"]
    if value is None:
        raise NoValue
    return value


@lru_cache(maxsize=100)
def is_known_to_oxigraph(name: str, arguments: int) -> bool:
    try:
        _NO_DATA.query(_query(name, arguments))
    except (RuntimeError, SyntaxError):
        return False
    return True


def _query(name: str, arguments: int) -> str:
    operands = [f"?v{number}" for number in range(arguments)]
    if len(name) <= 2 and not name.isalpha():
        call = f" {name} ".join(operands) if operands[1:] else name + operands[0]
    else:
        call = f"{name}({', '.join(operands)})"
    return f"SELECT {' '.join(operands)} ({call} AS ?value) {{}}"
