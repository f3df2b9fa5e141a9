"""The standard's answer to a query, worked out slowly and from the bottom up, as section 18 has it.

It shares no code with graphsvc, not even a parser: a query is a tree of `Node`s, which
random_queries.py builds together with its text. judge_expressions.py has the functions.
"""

from functools import cmp_to_key
from itertools import pairwise, product
from typing import NamedTuple

from judge_expressions import Error, Open, aggregated, applied, canonical, compare, truth
from pyoxigraph import BlankNode, Literal, NamedNode, Triple


class Node(NamedTuple):
    text: str
    operator: str
    operands: tuple = ()


def is_compatible(row, other):
    return all(row[name] == other[name] for name in row.keys() & other.keys())


def join(left, right):
    return [a | b for a, b in product(left, right) if is_compatible(a, b)]


def once_each(things):
    return [one for at, one in enumerate(things) if one not in things[:at]]


class Judge:
    """`outer` has the values that an EXISTS puts in the place of variables."""

    def __init__(self, triples, outer=None):
        self.triples, self.outer = triples, outer or {}
        self.nodes = once_each([term for t in triples for term in (t.subject, t.object)])

    def answer(self, query):
        """A truth, a set of triples, or a list of rows. Raises Open."""
        if query.operator == "select":
            return self.rows(query)
        rows = self.rows(query.operands[0])
        if query.operator == "ask":
            return bool(rows)
        filled = ([self.slot(s, row) for s in t] for t in query.operands[1] for row in rows)
        return {
            Triple(s, p, o)
            for s, p, o in filled
            if isinstance(s, NamedNode | BlankNode) and isinstance(p, NamedNode) and o is not None
        }

    def slot(self, node, row):
        return row.get(node.text) if node.operator == "variable" else node.operands[0]

    def rows(self, node):
        is_substituted = any(name in node.text for name in self.outer)
        if is_substituted and node.operator in ("select", "values", "minus"):
            raise Open("the standard's substitution is not defined here")
        match node.operator, node.operands:
            case "triple", (subject, verb, object):
                return self.triple(subject, verb, object)
            case "values", (rows,):
                return rows
            case "union", groups:
                return [row for group in groups for row in self.rows(group)]
            case "minus", (group,):
                return self.rows(group)
            case "group", parts:
                rows, filters = self.group(parts)
                return [row for row in rows if self.passes(filters, row)]
        return self.select(*node.operands)

    def group(self, parts):
        rows = [{}]
        for part in parts:
            if len(rows) > 2000:
                raise Open("it is too slow to judge")
            if part.operator == "optional":
                right, filters = self.group(part.operands[0].operands)
                found = [[r for r in join([row], right) if self.passes(filters, r)] for row in rows]
                rows = [r for row, own in zip(rows, found, strict=True) for r in own or [row]]
            elif part.operator == "minus":
                right = self.rows(part)
                rows = [
                    row
                    for row in rows
                    if not any(row.keys() & r.keys() and is_compatible(row, r) for r in right)
                ]
            elif part.operator == "bind":
                if part.operands[1] in self.outer:
                    raise Open("the standard's substitution is not defined here")
                rows = [self.extended(row, *part.operands) for row in rows]
            elif part.operator != "filter":
                rows = join(rows, self.rows(part))
        return rows, [part.operands[0] for part in parts if part.operator == "filter"]

    def select(self, where, columns, keys, having, order, is_distinct, offset, limit):
        rows = self.rows(where)
        if keys is not None:
            groups = {} if keys else {(): []}
            for row in rows:
                groups.setdefault(tuple(map(row.get, keys)), []).append(row)
            rows = [
                {name: term for name, term in zip(keys, key, strict=True) if term} | {"*": members}
                for key, members in groups.items()
            ]
            rows = [row for row in rows if self.passes(having, row)]
        for name, expression in columns:
            rows = [self.extended(row, expression, name) if expression else row for row in rows]
        rows = [{name: row[name] for name, _ in columns if name in row} for row in rows]

        def before(row, other):
            signs = (compare(self.value(e, row), self.value(e, other)) * sign for e, sign in order)
            return next((sign for sign in signs if sign), 0)

        if order:
            rows.sort(key=cmp_to_key(before))
            if any(a != b and not before(a, b) for a, b in pairwise(rows)):
                raise Open("the order of a tie")
        return (once_each(rows) if is_distinct else rows)[offset:][:limit]

    def triple(self, subject, verb, object):
        start, end = (self.end(node) for node in (subject, object))
        if verb.operator == "variable":
            found = [(t.subject, t.predicate, t.object) for t in self.triples]
        else:
            found = [(a, None, b) for a, b in self.pairs(verb, start, end)]
        rows = []
        for terms in found:
            row, slots = [self.outer], zip((subject, verb, object), terms, strict=True)
            for node, term in slots:
                if node.operator == "variable":
                    row = join(row, [{node.text: term}])
                elif node.operator == "term" and term and canonical(node.operands[0]) != term:
                    row = []
            rows += [{n: t for n, t in one.items() if n not in self.outer} for one in row]
        return rows

    def end(self, node):
        if node.operator != "term":
            return self.outer.get(node.text)
        if (term := canonical(node.operands[0])) not in (node.operands[0], *self.nodes):
            raise Open("graphsvc takes a number in a pattern by its value")
        return term

    def pairs(self, path, start, end):
        """The ends of a path's matches. An end that is None is a variable."""
        inner = path.operands[0] if path.operands else None
        match path.operator:
            case "term":
                found = [(t.subject, t.object) for t in self.triples if t.predicate == inner]
            case "!":
                found = [(t.subject, t.object) for t in self.triples if t.predicate != inner]
            case "^":
                found = [(b, a) for a, b in self.pairs(inner, end, start)]
            case "|":
                found = [pair for one in path.operands for pair in self.pairs(one, start, end)]
            case "/":
                halves = self.pairs(inner, start, None), self.pairs(path.operands[1], None, end)
                found = [(a, d) for (a, b), (c, d) in product(*halves) if b == c]
            case "?":
                itself = [(n, n) for n in ([start or end] if start or end else self.nodes)]
                found = once_each(itself + self.pairs(inner, start, end))
            case _ if end and not start:
                backwards = Node("", path.operator, (Node("", "^", (inner,)),))
                found = [(b, a) for a, b in self.pairs(backwards, end, None)]
            case _:
                starts = [start] if start else self.nodes
                found = [(a, b) for a in starts for b in self.closure(path, a)]
        return [(a, b) for a, b in found if start in (None, a) and end in (None, b)]

    def closure(self, path, start):
        def step(node):
            return [b for _, b in self.pairs(path.operands[0], node, None)]

        reached = [start] if path.operator == "*" else once_each(step(start))
        for node in reached:
            reached += [one for one in once_each(step(node)) if one not in reached]
        return reached

    def extended(self, row, expression, name):
        value = self.value(expression, row)
        return row if value is None else row | {name: value}

    def passes(self, filters, row):
        try:
            return all(truth(self.value(one, row)) for one in filters)
        except Error:
            return False

    def value(self, node, row):
        """The value of an expression, or None for an error."""
        row = self.outer | row
        match node.operator:
            case "variable" | "term":
                return self.slot(node, row)
            case "exists":
                return Literal(bool(Judge(self.triples, row).rows(node.operands[0])))
            case "aggregate":
                name, is_distinct, argument = node.operands
                values = [self.value(argument, one) if argument else one for one in row["*"]]
                return aggregated(name, once_each(values) if is_distinct else values)
        return applied(node, lambda operand: self.value(operand, row))
