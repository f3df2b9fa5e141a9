"""The functions on strings, and those that take a term apart or make one."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from string import ascii_lowercase, ascii_uppercase

from pyoxigraph import Literal, NamedNode

from graphsvc.query.sparql.algebra import RDF
from graphsvc.query.sparql.compiler import regexes
from graphsvc.query.sparql.compiler.comparisons import compare_texts, is_plain, same_label
from graphsvc.query.sparql.compiler.failures import Untranslatable
from graphsvc.query.sparql.compiler.letter_case import in_lower_case, in_upper_case
from graphsvc.query.sparql.compiler.numbers import spelt
from graphsvc.query.sparql.compiler.sql import NULL, all_of, any_of, decline, first_of, when
from graphsvc.query.sparql.compiler.statement import Statement
from graphsvc.query.sparql.compiler.values import (
    NO_LABEL,
    SQL_TYPES,
    TEXT,
    Part,
    Value,
    boolean,
    computed,
)
from graphsvc.query.sparql.functions.terms import NoValue, with_language
from graphsvc.store.tables.terms import (
    DATATYPES,
    PLAIN_TAG,
    TAG_BITS,
    TAG_MASK,
    XSD,
    Kind,
    classify,
)

_LONGEST = 2**31  # DuckDB takes no larger position in a string
_ABSOLUTE = r"^(https?://[a-zA-Z0-9.-]+(:[0-9]+)?[/?#]|urn:[^/])"
_ODD = r"[^\x00-\x{d7ff}]"
_IN_AN_IRI = r"([!$&-;=?-Z_a-z~\x{a0}-\x{d7ff}]|%[0-9a-fA-F]{2})*"


def plain_text(value: Value) -> str:
    """SQL for the value's text if it is a string without a language tag, and null otherwise."""
    string = value.parts.get(Kind.STRING)
    return when(is_plain(string), string.sql) if string else NULL


def text_of(kind: Kind, part: Part) -> str:
    """SQL for a term's text, which for a number such as 1.50 is as it was written."""
    if kind not in SQL_TYPES:
        return part.sql
    as_written = when(part.present, f"split_part({part.label}, '\"', 2)")
    return when(is_plain(part), spelt(kind, part.sql), as_written)


def _string(statement: Statement, value: Value) -> Value:
    """The cast to xsd:string, which gives a number's canonical text."""
    parts = {
        k: replace(p, label=NO_LABEL) if k in SQL_TYPES else p for k, p in value.regular().items()
    }
    return _str(statement, replace(value, parts=parts))


def _str(statement: Statement, value: Value) -> Value:
    parts = {kind: part for kind, part in value.parts.items() if kind is not Kind.BLANK}
    text = first_of(text_of(kind, part) for kind, part in parts.items())
    is_whole = len(parts) == len(value.parts)
    if text == NULL or not value.id or not is_whole or any(kind in SQL_TYPES for kind in parts):
        return computed(Kind.STRING, text)
    string = Part(value.id + TEXT, NO_LABEL, f"({value.id} >> {TAG_BITS})", None, value.is_certain)
    id = f"({value.id} & ~{TAG_MASK} | {PLAIN_TAG.number})"
    return Value({Kind.STRING: string}, id, frozenset([PLAIN_TAG]), value.is_certain)


def _lang(statement: Statement, value: Value) -> Value:
    languages = (
        when(part.present, part.label if kind is Kind.STRING else NO_LABEL)
        for kind, part in value.parts.items()
        if kind not in (Kind.IRI, Kind.BLANK)
    )
    return computed(Kind.STRING, first_of(languages))


def datatype_of(kind: Kind, part: Part) -> str:
    if kind is Kind.STRING:
        return when(is_plain(part), f"'{XSD}string'", f"'{RDF}langString'")
    if kind not in DATATYPES:
        return part.label
    return when(is_plain(part), f"'{DATATYPES[kind]}'", f"split_part({part.label}, '<', 2)[:-2]")


def _datatype(statement: Statement, value: Value) -> Value:
    literals = (one for one in value.parts.items() if one[0] not in (Kind.IRI, Kind.BLANK))
    return computed(Kind.IRI, first_of(when(p.present, datatype_of(k, p)) for k, p in literals))


def _iri(statement: Statement, value: Value) -> Value:
    found = [part.sql for kind, part in value.parts.items() if kind is Kind.IRI]
    if (text := plain_text(value)) != NULL:
        is_usual = f"regexp_matches({text}, '{_ABSOLUTE}') AND NOT regexp_matches({text}, '{_ODD}')"
        is_valid = f"regexp_full_match({text}, '{_IN_AN_IRI}(#{_IN_AN_IRI})?')"
        unusual = when(f"{text} IS NOT NULL", decline("a relative or unusual IRI"))
        found.append(when(is_usual, when(is_valid, text), unusual))
    return computed(Kind.IRI, first_of(found))


def _strlang(statement: Statement, value: Value, language: Value) -> Value:
    try:
        sample = with_language(Literal(""), _known(language))
    except NoValue:
        return Value()
    return computed(Kind.STRING, plain_text(value), statement.bind(sample.language or ""))


def _strdt(statement: Statement, value: Value, datatype: Value) -> Value:
    iri = _known(datatype)
    if not isinstance(iri, NamedNode):
        return Value()
    kind, label = classify(Literal("", datatype=iri))
    if kind is Kind.IRREGULAR or iri.value.startswith(RDF):
        raise Untranslatable("STRDT with a datatype of XML Schema or RDF")
    return computed(kind, plain_text(value), statement.bind(label))


def _known(value: Value) -> NamedNode | Literal:
    if value.constant is None:
        raise Untranslatable("a pattern, language or datatype that is not a constant")
    return value.constant


def _known_texts(*values: Value) -> list[str] | None:
    """The texts of constant arguments, or None if any is not a plain string."""
    terms = list(map(_known, values))
    is_right = all(classify(term) == (Kind.STRING, "") for term in terms)
    return [term.value for term in terms] if is_right else None


def _of_string(
    function: Callable[..., Value], statement: Statement, value: Value, *rest: Value
) -> Value:
    string = value.parts.get(Kind.STRING)
    return function(statement, string, *rest) if string else Value()


def _strlen(statement: Statement, string: Part) -> Value:
    return computed(Kind.INTEGER, f"length({string.sql})")


def _recased(recase: Callable[[Statement, str], str], statement: Statement, string: Part) -> Value:
    return computed(Kind.STRING, recase(statement, string.sql), string.label)


def _encode_for_uri(statement: Statement, string: Part) -> Value:
    return computed(Kind.STRING, f"url_encode({string.sql})")


def _digest(name: str, statement: Statement, string: Part) -> Value:
    return computed(Kind.STRING, when(is_plain(string), f"{name}({string.sql})"))


def _substr(statement: Statement, string: Part, *numbers: Value) -> Value:
    found = [number.regular().get(Kind.INTEGER) for number in numbers]
    if not all(found):
        return Value()
    start, *length = (part.sql for part in found if part)
    first = f"least(greatest({start}, 1), {_LONGEST})"
    count = "".join(f", least(greatest({start} + {n} - {first}, 0), {_LONGEST})" for n in length)
    is_given = all_of(part.present for part in found if part)
    return computed(
        Kind.STRING, when(is_given, f"substr({string.sql}, {first}{count})"), string.label
    )


def _search(name: str, statement: Statement, string: Part, sought: Value) -> Value:
    """CONTAINS and the like, whose second string must be plain or in the language of the first."""
    other = sought.parts.get(Kind.STRING)
    if other is None:
        return Value()
    text, part = string.sql, other.sql
    fits = any_of([is_plain(other), same_label(string, other)])
    if name == "STRSTARTS" and string.rank and other.text and other.text[-1] < "\ud7ff":
        after = other.text[:-1] + chr(ord(other.text[-1]) + 1)
        beyond = replace(other, sql=statement.bind(after), text=after)
        bounds = (
            compare_texts(statement, ">=", string, other),
            compare_texts(statement, "<", string, beyond),
        )
        return boolean(when(fits, all_of(bounds)))
    if test := {"CONTAINS": "contains", "STRSTARTS": "starts_with", "STRENDS": "ends_with"}.get(
        name
    ):
        return boolean(when(fits, f"{test}({text}, {part})"))
    at = f"strpos({text}, {part})"
    piece = (
        f"left({text}, {at} - 1)"
        if name == "STRBEFORE"
        else f"substr({text}, {at} + length({part}))"
    )
    found = when(fits, when(f"{at} = 0", "''", piece))
    return computed(Kind.STRING, found, when(f"{at} = 0", NO_LABEL, string.label))


def _regex(statement: Statement, string: Part, *arguments: Value) -> Value:
    if (texts := _known_texts(*arguments)) is None:
        return Value()
    return boolean(regexes.matches(statement, string.sql, texts[0], "".join(texts[1:])))


def _replace(statement: Statement, string: Part, *arguments: Value) -> Value:
    if (texts := _known_texts(*arguments)) is None:
        return Value()
    sql = regexes.replaced(statement, string.sql, texts[0], texts[1], "".join(texts[2:]))
    return computed(Kind.STRING, sql, string.label)


def _concat(statement: Statement, *values: Value) -> Value:
    strings = [value.parts[Kind.STRING] for value in values if Kind.STRING in value.parts]
    if len(strings) < len(values):
        return Value()
    label = when(all_of(same_label(strings[0], one) for one in strings), strings[0].label, NO_LABEL)
    label = NO_LABEL if any(one.label == NO_LABEL for one in strings) else label
    return computed(Kind.STRING, f"({' || '.join(one.sql for one in strings)})", label)


def _langmatches(statement: Statement, language: Value, wanted: Value) -> Value:
    if NULL in (texts := [plain_text(language), plain_text(wanted)]):
        return Value()
    tag, range = (f"translate({t}, '{ascii_uppercase}', '{ascii_lowercase}')" for t in texts)
    return boolean(
        when(f"{range} = '*'", f"({tag} <> '')", f"starts_with({tag} || '-', {range} || '-')")
    )


_OF_A_STRING: dict[str, Callable[..., Value]] = {
    "STRLEN": _strlen,
    "LCASE": partial(_recased, in_lower_case),
    "UCASE": partial(_recased, in_upper_case),
    "ENCODE_FOR_URI": _encode_for_uri,
    "SUBSTR": _substr,
    "REGEX": _regex,
    "REPLACE": _replace,
    **{name: partial(_digest, name) for name in ("MD5", "SHA1", "SHA256")},
    **{
        name: partial(_search, name)
        for name in ("CONTAINS", "STRSTARTS", "STRENDS", "STRBEFORE", "STRAFTER")
    },
}
FUNCTIONS: dict[str, Callable[..., Value]] = {
    "STR": _str,
    f"<{XSD}string>": _string,
    "LANG": _lang,
    "DATATYPE": _datatype,
    "IRI": _iri,
    "URI": _iri,
    "STRLANG": _strlang,
    "STRDT": _strdt,
    "CONCAT": _concat,
    "LANGMATCHES": _langmatches,
    **{name: partial(_of_string, function) for name, function in _OF_A_STRING.items()},
}
