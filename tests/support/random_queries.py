"""Small graphs and queries drawn from a seed, rich in what two engines may disagree on."""

from pyoxigraph import RdfFormat, parse
from two_engines import BASE, PREFIXES

NODES = [":a", ":b", ":c", ":d", ":p"]
PREDICATES = [":p", ":q", ":r"]
STRINGS = [
    *('""', '"a"', '"ab"', '"B b"', '"1"', '"2.5"', '"true"', '"2020-02-03"', f'"{BASE}a"'),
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
    *('"2020-02-03Z"^^xsd:date', '"x"^^xsd:integer', '"P1D"^^xsd:duration', '"NaN"^^xsd:double'),
]
POOLS = NODES, STRINGS, INTEGERS, NUMBERS, DATES, OTHERS
VARIABLES = ["?a", "?b", "?c", "?d"]
UNARY = """STR LANG DATATYPE isIRI isBlank isLiteral isNumeric STRLEN LCASE UCASE ABS ROUND CEIL
FLOOR YEAR MONTH DAY HOURS SECONDS TZ MD5 ENCODE_FOR_URI IRI ! - + xsd:string xsd:integer
xsd:decimal xsd:double xsd:float xsd:boolean xsd:date xsd:dateTime xsd:gYear"""
BINARY = "CONTAINS STRSTARTS STRENDS STRBEFORE STRAFTER CONCAT COALESCE sameTerm SUBSTR"
OPERATORS = "= = != < <= > >= + - * / && ||"
REGEX_PARTS = r"""a b B é ß σ . ^ $ | ( ) (?:a|b) (.) * + ? {2} {1,2} *? [a-c] [^a] [\w-] [^\W_]
[\d\s] \w \W \d \D \s \S \b \B \. \n \p{Lu} \z (?i) [[:alpha:]] (?=a) { \1"""


def quoted(text):
    return '"' + text.replace("\\", "\\\\") + '"'


def graph(rng):
    """Each predicate has its own kinds of object, as in real data."""
    lines = [f"PREFIX {name}: <{iri}>" for name, iri in PREFIXES.items()]
    for predicate in PREDICATES:
        pools = [NODES] if predicate == ":p" else rng.sample(POOLS, rng.choice([1, 1, 2, 3]))
        objects = [term for pool in pools for term in pool] + ["_:x"] * rng.randint(0, 1)
        objects += rng.sample(RARE, 2) * (rng.random() < 0.1)
        for _ in range(rng.randint(3, 9)):
            lines.append(f"{rng.choice([*NODES[:4], '_:x'])} {predicate} {rng.choice(objects)} .")
    return list(parse("\n".join(lines), RdfFormat.TURTLE))


class Queries:
    def __init__(self, rng):
        self._rng, self._fresh = rng, 0

    def query(self):
        form = self._rng.random()
        if form < 0.05:
            return f"ASK {self._group(2)}"
        if form < 0.12:
            return f"CONSTRUCT {{ ?a :p ?b . ?c ?a 01 }} WHERE {self._group(2)}"
        if form < 0.4:
            columns = " ".join(f"({self.expression(2)} AS {self._new()})" for _ in range(2))
            return f"SELECT * {{ SELECT ?b ?c {columns} {{ ?a :q ?b OPTIONAL {{ ?a :r ?c }} }} }}"
        return self._select(2)

    def regex(self):
        parts = self._rng.choices(REGEX_PARTS.split(), k=self._rng.randint(1, 4))
        return quoted("".join(parts)), quoted(self._one("", "", "i", "s", "m", "q", "x", "z"))

    def expression(self, depth, *more):
        rng, roll = self._rng, self._rng.random()
        if depth == 0 or roll < 0.15:
            return self._one("?b", "?c", *VARIABLES, *more) if rng.random() < 0.7 else self._term()
        a, b, c = (self.expression(rng.randrange(depth), *more) for _ in range(3))
        if roll < 0.4:
            return f"{rng.choice(UNARY.split())}({a})"
        if roll < 0.7:
            return f"({a} {rng.choice(OPERATORS.split())} {b})"
        if roll < 0.83:
            return f"{rng.choice(BINARY.split())}({a}, {b})"
        pattern, flags = self.regex()
        listed = ", ".join(rng.sample([b, self._term(), ":a"], rng.randint(0, 3)))
        replacement = quoted(self._one("", "x", "[$1]", "$0$$", "${1}a"))
        return self._one(
            f"IF({a}, {b}, {c})",
            f"({a} {self._one('IN', 'NOT IN')} ({listed}))",
            f"BOUND({rng.choice(VARIABLES)})",
            f"SUBSTR({a}, {rng.choice(INTEGERS)}, {rng.choice(INTEGERS)})",
            f"REGEX({a}, {pattern}, {flags})",
            f"REPLACE({a}, {pattern}, {replacement}, {flags})",
            f"LANGMATCHES(LANG({a}), {self._one(*map(quoted, ['*', 'EN', 'en-gb', '']))})",
            f"STRLANG({a}, 'EN')",
            f"STRDT({a}, :t)",
            f"{self._one('', 'NOT ')}EXISTS {self._group(0)}",
        )

    def _select(self, depth):
        rng, where, ending = self._rng, self._group(depth), ""
        variables = columns = rng.sample(VARIABLES, rng.randint(1, 3))
        if rng.random() < 0.4:
            keys, names = variables[1:], [self._new() for _ in range(rng.randint(1, 2))]
            columns = keys + [f"({self._aggregate()} AS {name})" for name in names]
            variables = keys + names
            ending = f"GROUP BY {' '.join(keys)} " * bool(keys)
            ending += f"HAVING (COUNT({rng.choice(VARIABLES)}) > 1) " * (rng.random() < 0.15)
        if rng.random() < 0.4:  # by every column, or the order of ties would be open
            keys = [
                self._one(v, f"DESC({v})", f"STR({v}) {v}")
                for v in rng.sample(variables, len(variables))
            ]
            page = self._one("", "LIMIT 3", "OFFSET 1 LIMIT 2", "OFFSET 2")
            ending += f"ORDER BY {' '.join(keys)} {page}"
        return f"SELECT {self._one('', '', 'DISTINCT')} {' '.join(columns)} {where} {ending}"

    def _aggregate(self):
        name = self._one("COUNT", "COUNT", "SUM", "AVG", "MIN", "MAX", "GROUP_CONCAT")
        argument = (
            "*"
            if name == "COUNT" and self._rng.random() < 0.4
            else self.expression(self._one(0, 0, 1))
        )
        call = f"{name}({self._one('', '', 'DISTINCT')} {argument})"
        return f"CONCAT(STR(STRLEN({call})), '@', LANG({call}))" if name == "GROUP_CONCAT" else call

    def _group(self, depth):
        rng = self._rng
        parts = [self._triple() for _ in range(self._one(1, 1, 1, 2, 0))]
        for _ in range(rng.randint(0, 2)):
            name = self._one("?d", "?c", self._new())
            choices = [
                self._triple,
                lambda: f"FILTER({self.expression(rng.randint(1, 2))})",
                self._values,
            ]
            choices += [lambda n=name: f"BIND({self.expression(rng.randint(0, 2))} AS {n})"]
            if depth:
                choices += [
                    *[lambda: f"OPTIONAL {self._group(depth - 1)}"] * 2,
                    lambda: f"MINUS {self._group(depth - 1)}",
                    lambda: f"{self._group(depth - 1)} UNION {self._group(depth - 1)}",
                    lambda: f"FILTER {self._one('', 'NOT')} EXISTS {self._group(depth - 1)}",
                    lambda: f"{{ {self._select(depth - 1)} }}",
                    lambda: self._group(depth - 1),
                ]
            parts.append(rng.choice(choices)())
        return f"{{ {' '.join(parts)} }}"

    def _triple(self):
        rng = self._rng
        verb = rng.choice([*PREDICATES, *PREDICATES, "?d", self._path(2), self._path(2)])
        subject = self._one("?a", "?a", "?a", "?b", "?c", "[]", rng.choice(NODES))
        return f"{subject} {verb} {self._one(*VARIABLES, '?b', '?b', '?c', self._term())} ."

    def _path(self, depth):
        if depth == 0:
            return self._one(":p", ":p", ":q", ":r", ":none", "!:p", "!(:q|^:p)", "!^:q")
        a, b = self._path(self._rng.randrange(depth)), self._path(self._rng.randrange(depth))
        return self._one(f"({a}/{b})", f"({a}|{b})", f"(^{a})", f"({a}*)", f"({a}+)", f"({a}?)")

    def _values(self):
        names = self._rng.sample(VARIABLES, self._rng.randint(1, 2))
        rows = [
            f"({' '.join(self._one('UNDEF', *NODES[:2], self._term()) for _ in names)})"
            for _ in range(self._one(0, 1, 1, 2, 3))
        ]
        return f"VALUES ({' '.join(names)}) {{ {' '.join(rows)} }}"

    def _term(self):
        return self._rng.choice(RARE if self._rng.random() < 0.03 else self._rng.choice(POOLS))

    def _new(self):
        self._fresh += 1
        return f"?v{self._fresh}"

    def _one(self, *choices):
        return self._rng.choice(choices)
