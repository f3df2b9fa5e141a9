"""The statements about keywords, classes and their schemes."""

from functools import cache

from graphsvc import bundled
from graphsvc.describing.description import Description
from graphsvc.mapping.values.subjects import ANZSRC, JEL, Subject
from graphsvc.rdf.claims import Weight
from graphsvc.rdf.iris import mint
from graphsvc.rdf.turtle import literal
from graphsvc.settings import read_toml


def describe_subject(out: Description, subject: Subject) -> str:
    """Make the claims on a subject's node, and return that node."""
    if subject.scheme == JEL:
        out.claims |= _jel(subject.code).claims
        return _jel_node(subject.code)
    if subject.scheme == ANZSRC and len(subject.code) == 6 and subject.code.isdigit():
        return _anzsrc(out, subject)
    node = mint("subject", _key(subject))
    lines = ["a skos:Concept", f"skos:prefLabel {out.term(subject.label)}"]
    if subject.scheme:
        scheme = mint("scheme", subject.scheme)
        lines += [f"skos:notation {literal(subject.code)}", f"skos:inScheme {scheme}"]
        _describe_scheme(out, scheme, subject.scheme)
    out.claim(node, Weight.STATED, lines)
    return node


def _key(subject: Subject) -> str:
    """The key that a subject's IRI is hashed from. Changing it would change published IRIs."""
    if subject.scheme:
        return f"class {subject.scheme} {subject.code}"
    return f"keyword {subject.label.language} {subject.label.value.casefold()}"


def _describe_scheme(out: Description, node: str, title: str) -> None:
    out.claim(node, Weight.STATED, ["a skos:ConceptScheme", f"dcterms:title {literal(title)}"])


def _anzsrc(out: Description, subject: Subject) -> str:
    """Describe an ANZSRC field, its group and its division, such as 140202, 1402 and 14."""
    _describe_scheme(out, "<scheme/anzsrc>", "ANZSRC Fields of Research")
    for code in (subject.code, subject.code[:4], subject.code[:2]):
        label = subject.label.value if code == subject.code else code
        lines = ["a skos:Concept", "skos:inScheme <scheme/anzsrc>", f'skos:notation "{code}"']
        lines += [f"skos:broader <subject/anzsrc-{code[:-2]}>"] * (len(code) > 2)
        out.claim(f"<subject/anzsrc-{code}>", Weight.ADDITIVE, lines)
        weight = Weight.FALLBACK if label == code else Weight.STATED
        out.claim(f"<subject/anzsrc-{code}>", weight, [f"skos:prefLabel {literal(label)}"])
    return f"<subject/anzsrc-{subject.code}>"


def _jel_node(code: str) -> str:
    return f"<subject/jel-{code}>"


@cache
def _jel_categories() -> dict[str, str]:
    return read_toml(bundled.ONTOLOGY / "jel.toml")


@cache
def _jel(code: str) -> Description:
    """Describe a JEL code and its broader codes, such as E52, E5 and E."""
    out = Description("")
    _describe_scheme(out, "<scheme/jel>", "JEL classification")
    while code:
        name = _jel_categories().get(code)
        lines = [
            "a skos:Concept",
            "skos:inScheme <scheme/jel>",
            f"skos:notation {literal(code)}",
            f"skos:prefLabel {literal(name, 'en') if name else literal(code)}",
        ]
        node, code = _jel_node(code), code[:-1]
        out.claim(node, Weight.STATED, lines + [f"skos:broader {_jel_node(code)}"] * bool(code))
    return out
