"""Small graphs and queries drawn from a seed, rich in what an engine may get wrong."""

from functools import cache

from judge import Node
from judge_expressions import REGEXES
from pyoxigraph import Literal, RdfFormat, parse
from two_engines import BASE, PREFIXES

NODES = [":a", ":b", ":c", ":d", ":p"]
PREDICATES = [":p", ":q", ":r"]
STRINGS = [
    *('""', '"a"', '"ab"', '"B bb"', '" 1"', '"2.5"', '"true"', '"2020-02-03"', f'"{BASE}a"'),
    *('"a"@en', '"ab"@en-GB', '"a"@nl', '"Straße İ"@de', '"ΟΔΟΣ é٣"', r'"x\n\"y\\"', '"😀_"'),
]
INTEGERS = ["0", "1", "2", "3", "-7", "9", '"02"^^xsd:int']
NUMBERS = ["1.5", "-0.25", "2.0", "0.5e0", "4e0", '"2.5"^^xsd:float', "9000000000000000000"]
DATES = [
    *('"2020"^^xsd:gYear', '"1999-05"^^xsd:gYearMonth', '"2020-02-03"^^xsd:date'),
    *('"2021-01-01"^^xsd:date', '"2020-02-03T04:05:06Z"^^xsd:dateTime'),
    '"2020-02-05T00:00:00Z"^^xsd:dateTime',
]
OTHERS = ["true", "false", '"a"^^:t', '"b"^^:t', '"a"^^:u', '"a"^^xsd:anyURI']
RARE = [
    *('"2020-02-03T12:00:00"^^xsd:dateTime', '"2020-02-03T06:05:06+02:00"^^xsd:dateTime'),
    *('"2020-02-03Z"^^xsd:date', '"x"^^xsd:integer', '"P1D"^^xsd:duration', '"1"^^xsd:boolean'),
]
EXACT = [*INTEGERS, "1.5", "-0.25", "0.333333333333333333", "100.0", "12345.678"]
POOLS = NODES, STRINGS, INTEGERS, EXACT, NUMBERS, DATES, OTHERS
VARIABLES = ["?a", "?b", "?c", "?d"]
UNARY = """STR LANG DATATYPE isIRI isBlank isLiteral isNumeric STRLEN LCASE UCASE ABS ROUND CEIL
FLOOR YEAR MONTH DAY HOURS SECONDS TZ MD5 ENCODE_FOR_URI IRI ! xsd:string xsd:integer
xsd:decimal xsd:double xsd:float xsd:boolean xsd:date xsd:dateTime xsd:gYear"""
BINARY = "CONTAINS STRSTARTS STRENDS STRBEFORE STRAFTER CONCAT COALESCE sameTerm SUBSTR"
OPERATORS = "= = != < <= > >= + - * / && ||"
DECLARED = "".join(f"PREFIX {name}: <{iri}>\n" for name, iri in PREFIXES.items())


def graph(rng):
    """Each predicate has its own kinds of object, as in real data."""
    lines = []
    for predicate in PREDICATES:
        pools = [NODES] if predicate == ":p" else rng.sample(POOLS, rng.choice([1, 1, 2, 3]))
        objects = [term for pool in pools for term in pool] + ["_:x"] * rng.randint(0, 1)
        objects += rng.sample(RARE, 2) * (rng.random() < 0.1)
        for _ in range(rng.randint(3, 9)):
            lines.append(f"{rng.choice([*NODES[:4], '_:x'])} {predicate} {rng.choice(objects)} .")
    return list(parse(DECLARED + "\n".join(lines), RdfFormat.TURTLE))


@cache
def atom(text):
    if text.startswith("?"):
        return Node(text, "variable")
    [quad] = parse(f"{DECLARED} :s :p {text} .", RdfFormat.TURTLE)
    return Node(text, "term", (quad.object,))


def string(text):
    return atom(str(Literal(text)))


def call(name, *operands):
    return Node(f"{name}({', '.join(one.text for one in operands)})", name, operands)


def infix(operator, *operands):
    return Node(f"({f' {operator} '.join(one.text for one in operands)})", operator, operands)


def bracketed(expression):
    return Node(f"({expression.text})", "COALESCE", (expression,))


def group(*parts):
    return Node(f"{{ {' '.join(part.text for part in parts)} }}", "group", parts)


def clause(keyword, operand):
    return Node(f"{keyword} {operand.text}", keyword.lower(), (operand,))


def triple(*slots):
    return Node(f"{' '.join(slot.text for slot in slots)} .", "triple", slots)


def select(where, columns, keys=None, having=(), order=(), is_distinct=False, page=(0, None)):
    words = ["SELECT DISTINCT" if is_distinct else "SELECT"]
    words += [f"({value.text} AS {name})" if value else name for name, value in columns]
    words += [where.text, *(["GROUP BY", *keys] if keys else [])]
    words += [f"HAVING {condition.text}" for condition in having]
    words += ["ORDER BY"] if order else []
    words += [f"{'ASC' if sign > 0 else 'DESC'}({key.text})" for key, sign in order]
    words += [f"{word} {n}" for word, n in zip(("OFFSET", "LIMIT"), page, strict=True) if n]
    return Node(
        " ".join(words), "select", (where, columns, keys, having, order, is_distinct, *page)
    )


class Queries:
    def __init__(self, rng):
        self._rng, self._fresh = rng, 0

    def query(self):
        form, (a, b, c, _) = self._rng.random(), map(atom, VARIABLES)
        if form < 0.05:
            return clause("ASK", self._group(2))
        if form < 0.1:
            template, where = [(a, atom(":p"), b), (c, a, atom("01"))], self._group(2)
            text = f"CONSTRUCT {{ ?a :p ?b . ?c ?a 01 }} WHERE {where.text}"
            return Node(text, "construct", (where, template))
        if form < 0.45:
            draw = self._arithmetic if form < 0.2 else self._expression
            where = group(
                triple(a, atom(":q"), b), clause("OPTIONAL", group(triple(a, atom(":r"), c)))
            )
            if form < 0.2:
                where = group(self._values(["?b", "?c"], [EXACT], 5))
            return select(
                where,
                [
                    ("?b", None),
                    ("?c", None),
                    *((self._new(), draw(3 if form < 0.2 else 2)) for _ in "12"),
                ],
            )
        return self._select(2)

    def _arithmetic(self, depth):
        if depth == 0:
            return atom(self._one("?b", "?c", self._one(*EXACT)))
        operands = (self._arithmetic(self._rng.randrange(depth)) for _ in "12")
        return infix(self._one(*"+-**//"), *operands)

    def _expression(self, depth):
        rng, roll = self._rng, self._rng.random()
        if depth == 0 or roll < 0.15:
            return atom(self._one("?b", "?c", *VARIABLES)) if rng.random() < 0.7 else self._term()
        a, b, c = (self._expression(rng.randrange(depth)) for _ in range(3))
        if roll < 0.4:
            return call(rng.choice(UNARY.split()), a)
        if roll < 0.68:
            return infix(rng.choice(OPERATORS.split()), a, b)
        if roll < 0.78:
            return call(rng.choice(BINARY.split()), a, b)
        pattern, flags = map(string, rng.choice(list(REGEXES)))
        pool = [atom(text) for text in rng.choice(POOLS)]
        listed = self._one([], [b, atom(":a")], [self._term()], pool, [*pool[1:], self._term()])
        among, exists = self._one("IN", "NOT IN"), self._exists(0)
        return self._one(
            call("IF", a, b, c),
            *[Node(f"({a.text} {call(among, *listed).text})", among, (a, *listed))] * 2,
            infix("||", *(infix("=", a, one) for one in pool), b),
            infix("&&", *(infix("!=", one, a) for one in pool)),
            Node(f"(- {a.text})", "minus", (a,)),
            call("BOUND", atom(rng.choice(VARIABLES))),
            call("SUBSTR", a, *map(atom, rng.choices(INTEGERS, k=2))),
            call("REGEX", a, pattern, flags),
            call("REPLACE", a, pattern, string(self._one("", "x", "[$1]", "$1_$0")), flags),
            call("LANGMATCHES", call("LANG", a), string(self._one("*", "EN", "en-gb", ""))),
            call("STRLANG", a, string("EN")),
            call("STRDT", a, atom(":t")),
            exists,
        )

    def _exists(self, depth):
        exists = clause("EXISTS", self._group(depth))
        return self._one(exists, Node(f"NOT {exists.text}", "!", (exists,)))

    def _select(self, depth):
        rng, where = self._rng, self._group(depth)
        names, options = rng.sample(VARIABLES, rng.randint(1, 3)), {}
        columns = [(name, None) for name in names]
        if rng.random() < 0.4:
            columns = columns[1:] + [
                (self._new(), self._aggregate()) for _ in range(rng.randint(1, 2))
            ]
            options["keys"] = names[1:]
            if rng.random() < 0.15:
                options["having"] = [infix(">", self._aggregate(["COUNT"]), atom("1"))]
        if rng.random() < 0.3:  # by every column, or the order of ties would be open
            keys = [atom(name) for name, _ in rng.sample(columns, len(columns))]
            keys = [call("STR", keys[0]), *keys] if rng.random() < 0.5 else keys
            options["order"] = [(key, self._one(1, -1)) for key in keys]
            options["page"] = self._one((0, None), (0, 3), (1, 2), (2, None))
        return select(where, columns, is_distinct=rng.random() < 0.3, **options)

    def _aggregate(self, names=("COUNT", "COUNT", "SUM", "AVG", "MIN", "MAX", "GROUP_CONCAT")):
        name, is_distinct = self._one(*names), self._rng.random() < 0.3
        is_star = name == "COUNT" and self._rng.random() < 0.4
        argument = None if is_star else self._expression(self._one(0, 0, 1))
        text = f"{name}({'DISTINCT ' if is_distinct else ''}{'*' if is_star else argument.text})"
        found = Node(text, "aggregate", (name, is_distinct, argument))
        if name == "GROUP_CONCAT":
            return call("CONCAT", call("STR", call("STRLEN", found)), call("LANG", found))
        return found

    def _group(self, depth):
        rng = self._rng
        parts = [self._triple() for _ in range(self._one(1, 1, 1, 2, 0))]

        def bind():
            unused = [name for name in VARIABLES if not any(name in part.text for part in parts)]
            value, name = self._expression(rng.randint(0, 2)), self._one(*unused, self._new())
            return Node(f"BIND({value.text} AS {name})", "bind", (value, name))

        def union():
            choices = self._group(depth - 1), self._group(depth - 1)
            return Node(" UNION ".join(one.text for one in choices), "union", choices)

        choices = [
            self._triple,
            lambda: clause("FILTER", bracketed(self._expression(rng.randint(1, 2)))),
            lambda: clause(
                "FILTER", infix("=", self._one(atom("?b"), call("STR", atom("?b"))), self._term())
            ),
            lambda: self._values(
                rng.sample(VARIABLES, rng.randint(1, 2)), POOLS, self._one(0, 1, 1, 2, 3)
            ),
            bind,
        ]
        if depth:
            choices += [
                *[lambda: clause("OPTIONAL", self._group(depth - 1))] * 2,
                lambda: clause("MINUS", self._group(depth - 1)),
                lambda: clause("FILTER", self._exists(depth - 1)),
                lambda: group(self._select(depth - 1)),
                lambda: self._group(depth - 1),
                union,
            ]
        for _ in range(rng.randint(0, 3)):
            parts.append(rng.choice(choices)())
        return group(*parts)

    def _triple(self):
        verbs = [*map(atom, [*PREDICATES, *PREDICATES, "?d"]), self._path(2), self._path(2)]
        subjects = [
            *map(atom, ["?a", "?a", "?a", "?b", "?c", self._one(*NODES)]),
            Node("[]", "blank"),
        ]
        objects = [*map(atom, [*VARIABLES, "?b", "?b", "?c"]), self._term()]
        return triple(*map(self._rng.choice, (subjects, verbs, objects)))

    def _path(self, depth):
        if depth == 0:
            p, q = (Node(f"!{name}", "!", atom(name).operands) for name in (":p", ":q"))
            both = Node("!(:q|^:p)", "|", (q, Node("", "^", (p,))))
            return self._one(
                *map(atom, [":p", ":p", ":q", ":r", ":none"]), p, both, Node("!^:q", "^", (q,))
            )
        a, b = self._path(self._rng.randrange(depth)), self._path(self._rng.randrange(depth))
        repeated = (Node(f"({a.text}{sign})", sign, (a,)) for sign in "*+?")
        return self._one(
            infix("/", a, b), infix("|", a, b), Node(f"(^{a.text})", "^", (a,)), *repeated
        )

    def _values(self, names, pools, count):
        def cell():
            usual = ["UNDEF", *NODES[:2]] if pools is POOLS else []
            return self._one(*usual, self._one(*self._one(*pools)))

        cells = [[cell() for _ in names] for _ in range(count)]
        rows = [
            {
                n: atom(text).operands[0]
                for n, text in zip(names, row, strict=True)
                if text != "UNDEF"
            }
            for row in cells
        ]
        listed = " ".join(f"({' '.join(row)})" for row in cells)
        return Node(f"VALUES ({' '.join(names)}) {{ {listed} }}", "values", (rows,))

    def _term(self):
        return atom(self._rng.choice(RARE if self._rng.random() < 0.03 else self._one(*POOLS)))

    def _new(self):
        self._fresh += 1
        return f"?v{self._fresh}"

    def _one(self, *choices):
        return self._rng.choice(choices)
