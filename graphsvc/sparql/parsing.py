"""Translates a query's syntax tree to its algebra, following section 18.2 of SPARQL 1.1."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import count

from pyoxigraph import Literal, NamedNode
from tree_sitter import Node

from graphsvc.sparql.algebra import (
    HIDDEN,
    Aggregate,
    Call,
    Compound,
    Exists,
    Expression,
    Extend,
    Filter,
    Group,
    Join,
    LeftJoin,
    Minus,
    Path,
    Pattern,
    Query,
    Select,
    Slot,
    Triple,
    Union,
    Untranslatable,
    Values,
    Walk,
    joined,
    mentioned,
    possible,
    steps,
)
from graphsvc.sparql.prologue import RDF, Prologue, dataset_clauses
from graphsvc.sparql.syntax import Syntax, parts

_FUNCTIONS = {
    "build_in_function",
    "regex_expression",
    "substring_expression",
    "string_replace_expression",
}
_ARGUMENT_LISTS = "expression_list", "arg_list"


def parse_query(query: str, base_url: str, prefixes: Mapping[str, str]) -> tuple[Query, str]:
    """The algebra, and the base for relative IRIs. It does not check that the query is valid."""
    syntax = Syntax(query)
    if syntax.root.has_error:
        raise Untranslatable("syntax that the compiler does not know")
    if dataset_clauses(syntax):
        raise Untranslatable("a dataset other than the data")
    try:
        prologue = Prologue(syntax, base_url, prefixes)
        return _Reader(syntax, prologue).query(), prologue.base
    except ValueError:
        raise Untranslatable("a term that the compiler cannot read") from None


class _Reader:
    def __init__(self, syntax: Syntax, prologue: Prologue) -> None:
        self._root, self._text, self._prologue = syntax.root, syntax.text, prologue
        self._bracketed = syntax.bracketed
        self._names = (f"{HIDDEN} {number}" for number in count())
        self._aggregates: list[tuple[str, Aggregate, Expression | None]] = []

    def query(self) -> Query:
        forms = parts(self._root, "select_query", "ask_query", "construct_query")
        if not forms:
            raise Untranslatable("DESCRIBE")
        form, values = forms[0], parts(self._root, "values_clause")
        lists = parts(form, "triples_template")
        lists += [one for template in parts(form, "construct_template") for one in parts(template)]
        template = [t for one in lists for t in self._triples(one) if isinstance(t, Triple)]
        where = None if parts(form, "where_clause") else joined(*template)
        if where and any(name.startswith(HIDDEN) for name in mentioned(where)):
            raise Untranslatable("a blank node in CONSTRUCT WHERE")
        return Query(
            form.type.removesuffix("_query").upper(),
            self._select(form, values, where),
            tuple(template),
        )

    def _select(self, form: Node, values: list[Node], where: Pattern | None = None) -> Select:
        pattern = where or self._group(parts(parts(form, "where_clause")[0])[0])
        clauses = {one.type: one for all in parts(form, "solution_modifier") for one in parts(all)}
        listed = {name: parts(clause) for name, clause in clauses.items()}
        outer, self._aggregates = self._aggregates, []
        projection = [one for clause in parts(form, "select_clause") for one in self._named(clause)]
        having = [self._expression(parts(one)[0]) for one in listed.get("having_clause", [])]
        order = tuple(
            (self._expression(parts(one)[0]), bool(parts(one, "DESC")))
            for one in listed.get("order_clause", [])
        )
        if self._aggregates or "group_clause" in clauses:
            pattern = self._grouped(pattern, listed.get("group_clause", []))
        self._aggregates = outer
        if having:
            pattern = Filter(pattern, _conjuncts(having))
        pattern = joined(pattern, *(self._values(parts(clause)[0]) for clause in values))
        for variable, expression in projection:
            pattern = pattern if expression is None else Extend(pattern, variable, expression)
        variables = [variable for variable, _ in projection] or sorted(
            name for name in possible(pattern) if not name.startswith(HIDDEN)
        )
        keywords = {word.type for all in parts(form, "select_clause") for word in all.children}
        if "REDUCED" in keywords:
            raise Untranslatable("REDUCED")
        slice = {
            one.type: int(self._text(parts(one)[0]))
            for one in listed.get("limit_offset_clauses", [])
        }
        offset, limit = slice.get("offset_clause", 0), slice.get("limit_clause")
        return Select(pattern, tuple(variables), order, "DISTINCT" in keywords, offset, limit)

    def _named(self, clause: Node) -> Iterator[tuple[str, Expression | None]]:
        """The variables of a clause, each with the expression before its AS."""
        children = [*clause.children]
        for at, child in enumerate(children):
            if child.type == "AS":
                yield self._variable(children[at + 1]), self._expression(children[at - 1])
            elif child.type == "var" and all(n.type != "AS" for n in children[at - 1 : at + 2]):
                yield self._variable(child), None

    def _grouped(self, pattern: Pattern, conditions: list[Node]) -> Pattern:
        def as_variable(expression: Expression, name: str) -> str:
            nonlocal pattern
            if isinstance(expression, str):
                return expression
            pattern = Extend(pattern, name, expression)
            return name

        keys = []
        for expression, *alias in map(parts, conditions):
            name = self._variable(alias[0]) if alias else next(self._names)
            if name in possible(pattern):
                raise Untranslatable("GROUP BY that binds a variable again")
            keys.append(as_variable(self._expression(expression), name))
        aggregates = []
        for name, aggregate, argument in self._aggregates:
            variable = None if argument is None else as_variable(argument, next(self._names))
            aggregates.append(
                (name, replace(aggregate, variable=variable, is_computed=_computes(argument)))
            )
        return Group(pattern, tuple(dict.fromkeys(keys)), tuple(aggregates))

    def _group(self, node: Node) -> Pattern:
        pattern, conditions = self._group_and_filters(node)
        return Filter(pattern, conditions) if conditions else pattern

    def _group_and_filters(self, node: Node) -> tuple[Pattern, tuple[Expression, ...]]:
        pattern: Pattern = Join(())
        conditions = []
        for child in parts(node):
            match child.type:
                case "triples_block":
                    pattern = joined(pattern, *self._triples(child))
                case "filter":
                    conditions.append(self._expression(parts(child)[0]))
                case "bind":
                    expression, variable = parts(child)
                    pattern = Extend(
                        pattern, self._variable(variable), self._expression(expression)
                    )
                case "inline_data":
                    pattern = joined(pattern, self._values(parts(child)[0]))
                case "optional_graph_pattern":
                    pattern = LeftJoin(pattern, *self._group_and_filters(parts(child)[0]))
                case "minus_graph_pattern":
                    pattern = Minus(pattern, self._group(parts(child)[0]))
                case "group_or_union_graph_pattern":
                    groups = tuple(map(self._group, parts(child)))
                    pattern = joined(pattern, Union(groups) if groups[1:] else groups[0])
                case "sub_select":
                    pattern = self._select(child, parts(child, "values_clause"))
                case _:
                    raise Untranslatable("GRAPH or SERVICE")
        return pattern, _conjuncts(conditions)

    def _values(self, block: Node) -> Values:
        variables = tuple(map(self._variable, parts(block, "var")))
        body = block.children[block.children.index(parts(block, "{")[0]) :]
        if not variables:
            return Values((), tuple(() for node in body if node.type in ("nil", "(")))
        cells = [
            self._prologue.constant(node) if node.is_named else None
            for node in body
            if node.is_named or node.type == "UNDEF"
        ]
        if len(cells) % len(variables):
            raise Untranslatable("VALUES with a row that is too short")
        starts = range(0, len(cells), len(variables))
        return Values(variables, tuple(tuple(cells[at : at + len(variables)]) for at in starts))

    def _triples(self, block: Node) -> list[Triple | Walk]:
        found: list[Triple | Walk] = []
        for subject, *properties in map(parts, parts(block)):
            self._describe(self._slot(subject, found), properties, found)
        return found

    def _describe(self, subject: Slot, lists: list[Node], found: list[Triple | Walk]) -> None:
        for property in (one for listed in lists for one in parts(listed)):
            verb, objects = property.children
            for object in [self._slot(node, found) for node in parts(objects)]:
                if verb.type == "var":
                    found.append(Triple(subject, self._variable(verb), object))
                else:
                    found += steps(subject, self._path(verb), object, self._names)

    def _slot(self, node: Node, found: list[Triple | Walk]) -> Slot:
        match node.type:
            case "var":
                return self._variable(node)
            case "blank_node_label":
                return self._text(node)
            case "anon" | "blank_node_property_list":
                if (properties := self._bracketed(node)) is None:
                    raise Untranslatable("syntax that the compiler does not know")
                self._describe(blank := next(self._names), properties, found)
                return blank
            case "nil" | "collection":
                rest: Slot = NamedNode(f"{RDF}nil")
                for member in reversed(parts(node)):
                    first = self._slot(member, found)
                    found.append(Triple(cell := next(self._names), NamedNode(f"{RDF}first"), first))
                    found.append(Triple(cell, NamedNode(f"{RDF}rest"), rest))
                    rest = cell
                return rest
        return self._prologue.constant(node)

    def _path(self, node: Node) -> Path:
        inner = [child for child in node.children if child.is_named or child.type == "a"]
        match node.type:
            case "binary_path":
                return Compound(node.children[1].type, tuple(map(self._path, inner)))
            case "path_negated_property_set":
                return Compound("!", tuple(map(self._path, inner)))
            case "path_element" | "path_one_in_property_set":
                [primary] = (one for one in inner if one.type not in ("path_inverse", "path_mod"))
                path = self._path(primary)
                for modifier in parts(node, "path_mod"):
                    path = Compound(self._text(modifier), (path,))
                return Compound("^", (path,)) if parts(node, "path_inverse", "^") else path
        return self._prologue.iri(node)

    def _expression(self, node: Node) -> Expression:
        match node.type:
            case "var":
                return self._variable(node)
            case "bracketted_expression":
                return self._expression(parts(node)[0])
            case "binary_expression":
                operator = " ".join(child.type for child in node.children if not child.is_named)
                call = Call(operator.removeprefix("NOT "), self._arguments(parts(node)))
                return Call("!", (call,)) if operator == "NOT IN" else call
            case "unary_expression":
                return Call(node.children[0].type, self._arguments(parts(node)))
            case "function_call":
                name, arguments = parts(node)
                return Call(str(self._prologue.iri(name)), self._arguments([arguments]))
            case "exists_func" | "not_exists_func":
                exists = Exists(self._group(parts(node)[0]))
                return exists if node.type == "exists_func" else Call("!", (exists,))
            case "aggregate":
                return self._aggregate(node)
            case _ if node.type in _FUNCTIONS:
                return Call(node.children[0].type.upper(), self._arguments(parts(node)))
        return self._prologue.constant(node)

    def _arguments(self, nodes: list[Node]) -> tuple[Expression, ...]:
        flat = (one for n in nodes for one in (parts(n) if n.type in _ARGUMENT_LISTS else [n]))
        return tuple(self._expression(node) for node in flat if node.type != "nil")

    def _aggregate(self, node: Node) -> str:
        separator = next(map(self._prologue.string, parts(node, "string")), " ")
        aggregate = Aggregate(node.children[0].type, None, bool(parts(node, "DISTINCT")), separator)
        argument = next(map(self._expression, parts(node)), None)
        for name, *known in self._aggregates:
            if known == [aggregate, argument]:
                return name
        self._aggregates.append((name := next(self._names), aggregate, argument))
        return name

    def _variable(self, node: Node) -> str:
        return self._text(node)[1:]


def _computes(expression: Expression | None) -> bool:
    match expression:
        case Call("IF", (_, *choices)) | Call("COALESCE", [*choices]):
            return any(map(_computes, choices))
    is_signed = isinstance(expression, Literal) and expression.value.startswith(("+", "-"))
    return is_signed or isinstance(expression, Call | Exists)  # to Oxigraph, a sign is an operator


def _conjuncts(conditions: list[Expression]) -> tuple[Expression, ...]:
    """Split the conditions at `&&`: a filter on `a && b` equals one on `a` and one on `b`."""
    return tuple(
        part
        for one in conditions
        for part in (
            _conjuncts([*one.arguments]) if isinstance(one, Call) and one.name == "&&" else [one]
        )
    )
