"""What SPARQL 1.1 and XPath say of operators, functions, aggregates and paths, on each engine."""

import re
from contextlib import suppress

import pytest
from pyoxigraph import RdfFormat, parse
from two_engines import BASE, as_for_a_user, compiled, content, evaluated, in_both_stores

from graphsvc.query.sparql.compiler.failures import Untranslatable
from graphsvc.store.tables.terms import XSD

DATA = """PREFIX : <http://example.org/>
:a :p :b, :c ; :q :b ; :n 1, 2 ; :title "One"@en .
:b :p :c ; :n 4 ; :title "Two"@en .
:c :title ""@en ."""
# Each line has an expression and its value. $x stands for x, in a way that is not a constant.
EXPRESSIONS = r"""
$1 / $3 * 0.5                       0.166666666666666667
$0 / $1.5                           "0"^^decimal
$200 / ($1 / $3)                    "600"^^decimal
FLOOR($1 / $3 * $3)                 "1"^^decimal
FLOOR(ABS($-1 / $3) * $3)           "1"^^decimal
$0.5 / $3 * $3                      0.5
-($1 / $3) * $3                     "-1"^^decimal
STR($"2020-01-02T00:00:00"^^xsd:dateTime - $"2020-01-01T00:00:00Z"^^xsd:dateTime)    "P1D"
REPLACE($"a b", "\\W|\\b", "_")     error
REPLACE($"a1 b2\nc3", "(.*)[0-9]", "<$1>")    "<a1 b>\n<c>"
REPLACE($"aab aab", "a*?b|a", "-")  "- -"
$-2 / $3                            -0.666666666666666667
$1234.5678 * $8765.4321             10821520.22374638
$0.000000001 * $0.000000001         0.000000000000000001
$1000000.5 / $0.25                  "4000002"^^decimal
$1.5 / $123456789.5                 0.000000012150000061
$9000000000000000000 * $9           81000000000000000000
$1 / $0                             error
$1e0 / $0                           "INF"^^double
$0e0 / $0 != $0e0 / $0              true
$0e0 / $0 < $1                      false
ROUND($-2.5)                        "-2"^^decimal
ROUND($-0.2e0)                      "-0"^^double
$10 - $3 - $2                       5
$false < $true                      true
$"1"^^xsd:boolean = $true           true
$:a <= $:a                          error
?unbound NOT IN ()                  true
?unbound IN ()                      false
$2 IN (1/0, 2)                      true
$2 NOT IN (1/0, 3)                  error
$2.0 IN (1, 2, 3, 4, 5, 6)          true
$"a"@en IN ("a", "b", "c", "d", "e")    false
$"a"^^:t IN ("a", "b", "c", "d", "e")   error
!$"x"@en                            false
!$"x"^^xsd:integer                  true
!$"300"^^xsd:byte                   true
isNumeric($"300"^^xsd:byte)         false
STR($1.50)                          "1.50"
sameTerm($1.0, $1.00)               false
DATATYPE($"1"^^xsd:int)             <int>
STRDT($"007", xsd:integer)          007
xsd:string($1.50)                   "1.5"
xsd:string($1e6)                    "1.0E6"
xsd:string($-0.00000012e0)          "-1.2E-7"
xsd:integer($" 12 ")                12
xsd:integer($"1.5")                 error
xsd:integer($-1.9e0)                -1
xsd:int($"12")                      "12"^^int
xsd:byte($300)                      error
xsd:double($"infinity")             error
xsd:boolean($"yes")                 error
$"2020-01-01T00:00:00"^^xsd:dateTime < $"2020-01-01T01:00:00Z"^^xsd:dateTime     true
$"2020-01-01T00:00:00"^^xsd:dateTime = $"2020-01-01T00:00:00Z"^^xsd:dateTime     true
$"2020-01-01"^^xsd:date < $"2021"^^xsd:gYear                                     error
YEAR($"1999-12-31T24:00:00"^^xsd:dateTime)                                       2000
SECONDS($"2020-01-01T00:00:01.50-05:30"^^xsd:dateTime)                           1.5
TIMEZONE($"2020-01-01T00:00:00-05:30"^^xsd:dateTime)          "-PT5H30M"^^dayTimeDuration
$"2020-01-02"^^xsd:date - $"2020-01-01"^^xsd:date             "P1D"^^dayTimeDuration
SUBSTR($"metadata", $0, $3)                                   "me"
STRAFTER($"abc"@en, $"")                                      "abc"@en
REPLACE($"Elm, Ada", "(.+), (.+)", "$2_$1")                   "Ada_Elm"
REPLACE($"abc", "(b)", "$12\\$\\\\$3")                        "ab2$\\c"
REPLACE($"abc", "b", "$")                                     error
REPLACE($"abc", "b", "\\n")                                   error
REPLACE($"abc", "x*", "-")                                    error
REPLACE($"a.c", ".", "$0", "q")                               "a$0c"
REPLACE($"abcd"@en, "(ab)|(a)", "[1=$1][2=$2]")               "[1=ab][2=]cd"@en
REPLACE($"education", "[a-z-[aeiou]]", "")                    "euaio"
REPLACE($"AbIo", "[A-Z-[IO]]", "", "i")                       "Io"
REPLACE($"aBc", "\\P{Ll}", "-", "i")                          "a-c"
REPLACE($"a_b+c é", "\\w", "x")                               "x_xxx x"
REPLACE($"a\u00a0b c", "\\s", "")                             "a\u00a0bc"
REPLACE($"a&b", "[a&&b]", "x")                                "xxx"
REGEX($"Mum", "([md])[aeiou]\\1", "i")                        true
REGEX($"Mud", "([md])[aeiou]\\1", "i")                        false
REGEX($"b", "^(a)?\\1b")                                      true
REGEX($"aa", "\\1(a)")                                        error
REGEX($"q", "[^Q]", "i")                                      false
REGEX($"a\r", "a.")                                           false
REGEX($"a\n", "a$")                                           false
REGEX($"a\nb", "a$", "m")                                     true
REGEX($"a\n", "^$", "m")                                      false
REGEX($"hello world", "hello[ ]world", "x")                   true
REGEX($"a#b", "a # b", "x")                                   true
REGEX($"é", "^\\p{IsLatin-1Supplement}$")                     true
REGEX($"x:1", "^\\i\\c*$")                                    true
REGEX($"naïve tax", "\\bve")                                  false
REGEX($"naïve tax", "(?i)\\bTAX\\b")                          true
REGEX($"a", "a{1001}")                                        false
REGEX($"a", "a**")                                            error
REGEX($"a", "a", "g")                                         error
hasLANG($"a"@en--rtl)                                         true
"""
QUERIES = """
SELECT (COUNT(DISTINCT *) AS ?n) { ?s :p [] }                                      2
SELECT (COUNT(*) AS ?n) { ?s :p|:q ?o }                                            4
SELECT (COUNT(*) AS ?n) { :a (:p|:q)+ ?o }                                         2
SELECT (COUNT(*) AS ?n) { :a !:n :b }                                              2
SELECT ?o { :nowhere :p* ?o }                                                      <nowhere>
SELECT (COUNT(*) AS ?n) { :nowhere (:p?|:q*) :nowhere }                            2
SELECT (COUNT(*) AS ?n) { VALUES ?s { :nowhere :a } ?s :q* ?s }                    1
SELECT ?s { VALUES ?s { :nowhere } FILTER EXISTS { ?s :p* ?s } }                   <nowhere>
SELECT ?t { [] :title ?t FILTER (?t) } ORDER BY ?t                                 "One"@en "Two"@en
SELECT ?y { [] :n ?n } GROUP BY (?n AS ?y) ORDER BY ?y                             1 2 4
SELECT ?n { [] :n ?n } GROUP BY (?n > 1 AS ?n) ORDER BY ?n                         false true
SELECT (SUM(?n) AS ?sum) (?sum * 2 AS ?twice) { [] :n ?n }                         7 14
SELECT ?s { ?s :n ?n } GROUP BY ?s HAVING (?n > 2)                                 <b>
SELECT ?s { ?s :n ?n } GROUP BY ?s ORDER BY DESC(?n)                               <b> <a>
SELECT (GROUP_CONCAT(?t) AS ?all) { :a :title ?t }                                 "One"
SELECT (SUM(FLOOR(?c / 3 * 3)) AS ?n) { VALUES ?c { 1 2.5 } }                      "3"^^decimal
SELECT ?s { ?s :n ?n } GROUP BY ?s ORDER BY ?n ?s VALUES ?n { 0 }                  <a> <b>
SELECT (STR(MAX(?d)) AS ?x) { VALUES ?d { "P9D"^^xsd:duration "P1Y"^^xsd:duration } }    "P1Y"
SELECT (COUNT(*) AS ?c) { ?n :p* "01"^^xsd:int . :a :n ?n }                        1
SELECT (COUNT(1 / (?n - 1)) AS ?c) { [] :n ?n }                                    2
SELECT (MAX(?n) AS ?m) (MIN(?n) AS ?l) { ?s :title [] OPTIONAL { ?s :n ?n } }      4 error
SELECT (MAX(?never) AS ?m) { ?s :n [] }                                            error
SELECT ?n { [] :n ?n { SELECT (AVG(?m) AS ?mean) { [] :n ?m } } FILTER (?n > 1.5 * ?mean) }    4
SELECT (AVG((?n - 7/3) * (?n - 7/3)) AS ?variance) { [] :n ?n }        1.555555555555555556
SELECT ?n { ?s :q [] LATERAL { SELECT ?s ?n { ?s :n ?n } ORDER BY DESC(?n) LIMIT 1 } }     2
SELECT (COUNT(*) AS ?n) { << ?s :p ?o >> :q ?z }                                   0
"""


def table(text):
    return [pytest.param(*re.split("  +", line), id=line[:60]) for line in text.strip().split("\n")]


@pytest.fixture(scope="module")
def stores(tmp_path_factory):
    return in_both_stores(list(parse(DATA, RdfFormat.TURTLE)), tmp_path_factory.mktemp("t") / "t")


def terms(answer):
    """The terms of all rows, as short as Turtle can write them."""
    text = " ".join(term for row in content(answer)[1] for term in row).replace("None", "error")
    text = text.replace(BASE, "").replace(XSD, "").replace("\xa0", r"\u00a0")
    text = re.sub(r'"([^"]*)"\^\^<(?:integer|boolean)>|"(-?\d+\.\d+)"\^\^<decimal>', r"\1\2", text)
    return re.sub(r"\^\^<(\w+)>", r"^^\1", text)


def assert_gives(stores, query, expected):
    assert terms(as_for_a_user(stores, query)) == expected
    assert terms(evaluated(stores, query)) == expected
    with suppress(Untranslatable):
        assert terms(compiled(stores, query)) == expected


@pytest.mark.parametrize(("expression", "value"), table(EXPRESSIONS))
def test_an_expression_on_constants_and_on_variables(expression, value, stores):
    operands = []

    def variable(found):
        if found[1] is None:
            return found[0]
        operands.append(found[1])
        return f"?v{len(operands)}"

    marked = re.compile(r'\$("[^"]*"(?:@[\w-]+|\^\^[\w:]+)?|[\w:.-]+)|"[^"]*"')
    on_constants = marked.sub(lambda found: found[1] or found[0], expression)
    assert_gives(stores, f"SELECT ({on_constants} AS ?x) {{}}", value)
    on_variables = marked.sub(variable, expression)
    blocks = (f"VALUES ?v{n} {{ {term} {term} }}" for n, term in enumerate(operands, 1))
    assert_gives(stores, f"SELECT DISTINCT ({on_variables} AS ?x) {{ {' '.join(blocks)} }}", value)


@pytest.mark.parametrize(("query", "expected"), table(QUERIES))
def test_a_query(query, expected, stores):
    assert_gives(stores, query, expected)


def test_a_template_may_annotate_a_triple_as_in_sparql_12(stores):
    answer = as_for_a_user(
        stores, "CONSTRUCT { :b :p ?o ~ :claim {| :n ?n |} } { :b :p ?o ; :n ?n }"
    )
    expected = "PREFIX : <http://example.org/> :b :p :c ~ :claim {| :n 4 |} ."
    assert set(parse(answer.body, answer.format.rdf)) == set(parse(expected, RdfFormat.TURTLE))
