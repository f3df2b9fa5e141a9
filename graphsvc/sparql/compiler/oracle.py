"""Asks Oxigraph for the value of a function whose arguments are all known."""

from collections.abc import Sequence

from pyoxigraph import Literal, NamedNode, QuerySolutions, Store

from graphsvc.sparql.algebra import Constant, Untranslatable


def value_of(name: str, arguments: Sequence[Constant], base: str | None = None) -> Constant | None:
    """The value of the function or operator `name`, or None if it is an error."""
    terms = [f"({argument})" for argument in arguments]
    if name == "IN":
        call = f"{terms[0]} IN ({', '.join(terms[1:])})"
    elif name[0].isalpha() or name[0] + name[-1] == "<>":
        call = f"{name}({', '.join(terms)})"
    else:
        call = f" {name} ".join(terms) if terms[1:] else name + terms[0]
    solutions = Store().query(f"SELECT ({call} AS ?value) {{}}", base_iri=base)
    assert isinstance(solutions, QuerySolutions)
    value = next(solutions)[0]
    if not isinstance(value, NamedNode | Literal | None):
        raise Untranslatable("a function that makes blank nodes")
    return value
