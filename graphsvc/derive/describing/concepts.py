"""The statements about keywords, classes and their schemes."""

from fnmatch import fnmatchcase
from functools import cache
from typing import Any

from graphsvc.derive.describing.description import Description
from graphsvc.derive.mapping.values.subjects import ANZSRC, JEL
from graphsvc.model.claims import Weight
from graphsvc.model.iris import mint
from graphsvc.model.statements import Statement, is_a, link, literal
from graphsvc.model.values import Subject
from graphsvc.settings import read_toml
from graphsvc.system import bundled


def describe_subject(out: Description, subject: Subject) -> str:
    """Make the claims on a subject's node, and return that node."""
    if subject.scheme == JEL:
        out.claims |= _jel(subject.code).claims
        return _jel_node(subject.code)
    if subject.scheme == ANZSRC and len(subject.code) == 6 and subject.code.isdigit():
        return _anzsrc(out, subject)
    node = mint("subject", _key(subject))
    label = out.statement("skos:prefLabel", subject.label)
    if not subject.scheme:
        out.claim(node, Weight.STATED, [is_a("skos:Concept"), label])
        return node
    scheme = mint("scheme", subject.scheme)
    out.claim(node, Weight.STATED, _in_scheme(out, scheme, subject.scheme, subject.code))
    out.claim(node, Weight.FALLBACK if label.value == subject.code else Weight.STATED, [label])
    return node


def _key(subject: Subject) -> str:
    """The key that a subject's IRI is hashed from. Changing it would change published IRIs."""
    if subject.scheme:
        return f"class {subject.scheme} {subject.code}"
    return f"keyword {subject.label.language} {subject.label.value.casefold()}"


def _in_scheme(out: Description, scheme: str, title: str, code: str) -> list[Statement]:
    """Describe a scheme, and return the statements about the class that has this code in it."""
    out.claim(scheme, Weight.STATED, [is_a("skos:ConceptScheme"), literal("dcterms:title", title)])
    return [is_a("skos:Concept"), link("skos:inScheme", scheme), literal("skos:notation", code)]


def _anzsrc(out: Description, subject: Subject) -> str:
    """Describe an ANZSRC field, its group and its division, such as 140202, 1402 and 14."""
    for code in (subject.code, subject.code[:4], subject.code[:2]):
        node, label = (
            f"subject/anzsrc-{code}",
            subject.label.value if code == subject.code else code,
        )
        about = _in_scheme(out, "scheme/anzsrc", "ANZSRC Fields of Research", code)
        if len(code) > 2:
            about.append(link("skos:broader", node[:-2]))
        out.claim(node, Weight.ADDITIVE, about)
        weight = Weight.FALLBACK if label == code else Weight.STATED
        out.claim(node, weight, [literal("skos:prefLabel", label)])
    return f"subject/anzsrc-{subject.code}"


def _jel_node(code: str) -> str:
    return f"subject/jel-{code}"


@cache
def _jel_names() -> dict[str, Any]:
    return read_toml(bundled.ONTOLOGY / "jel.toml")


def _jel_name(code: str) -> str:
    """The name of a class at any level. It is empty if the classification has no such class."""
    names = _jel_names()
    if len(code) == 1:
        return str(names["categories"].get(code, ""))
    if own := names["classes"].get(code[:2], {}).get(code[2:] or "name"):
        return str(own)
    part = next(
        (part for pattern, part in names["parts"].items() if fnmatchcase(code, pattern)), ""
    )
    above = part and _jel_name(code[:-1])
    return above if above.endswith(part) or not above else f"{above}: {part}"


@cache
def _jel(code: str) -> Description:
    """Describe a JEL code and its broader codes, such as E52, E5 and E."""
    out = Description("")
    while code:
        name, broader = _jel_name(code), code[:-1]
        about = _in_scheme(out, "scheme/jel", "JEL classification", code)
        if broader:  # economists cite such a class by its code, so that is its label
            about += [literal("skos:prefLabel", code), link("skos:broader", _jel_node(broader))]
            about += [literal("skos:altLabel", name, "en")] if name else []
        else:
            about.append(literal("skos:prefLabel", name or code, "en" if name else ""))
        out.claim(_jel_node(code), Weight.STATED, about)
        code = broader
    return out
