"""The triples of keywords, classes and their schemes."""

from functools import cache

from graphsvc import bundled
from graphsvc.graph.description import Description, Weight, literal
from graphsvc.graph.iris import mint
from graphsvc.linking import keys
from graphsvc.mapping.values.subjects import JEL, Subject
from graphsvc.settings import read_toml


def describe(out: Description, subject: Subject) -> str:
    if subject.scheme == JEL:
        out.claims |= _jel(subject.code).claims
        return _jel_node(subject.code)
    node = mint("subject", keys.subject(subject))
    lines = ["a skos:Concept", f"skos:prefLabel {out.term(subject.label)}"]
    if subject.scheme:
        scheme = mint("scheme", subject.scheme)
        lines += [f"skos:notation {literal(subject.code)}", f"skos:inScheme {scheme}"]
        _describe_scheme(out, scheme, subject.scheme)
    out.claim(node, Weight.STATED, lines)
    return node


def _describe_scheme(out: Description, node: str, title: str) -> None:
    out.claim(node, Weight.STATED, ["a skos:ConceptScheme", f"dcterms:title {literal(title)}"])


def _jel_node(code: str) -> str:
    return f"<subject/jel-{code}>"


@cache
def _jel_categories() -> dict[str, str]:
    return read_toml(bundled.ONTOLOGY / "jel.toml")


@cache
def _jel(code: str) -> Description:
    """A code and the broader ones above it: E52, E5, E."""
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
