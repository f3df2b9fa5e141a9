"""The statements that are derived from an item's text, rather than stated by its repository."""

import re
from collections.abc import Mapping

from graphsvc.derive.describing.concepts import describe_subject
from graphsvc.derive.describing.description import Description
from graphsvc.derive.mapping.values.subjects import JEL
from graphsvc.model.item import Item
from graphsvc.model.statements import Statement, is_a, link, literal
from graphsvc.model.values import Subject, Text

ENRICHMENT = "#enrichment"  # appended to an item's IRI; each suggestion's starts so too

_CODE = r"[A-RYZ] ?\d{1,2}(?!\w)"
_LABEL = r" ?\([^()]{0,80}\)"
_JEL_LINE = re.compile(
    r"\bJ\.? ?E\.? ?L\b"
    r"(?:[\W_]|(?i:classifications?|class|codes?|numbers?|nos?|categor\w+|subject))*"
    rf"((?:{_CODE}(?:{_LABEL})?(?:[,;]\n|[ ,;/.·–-]|and)*)+)"
)


def jel_codes(text: str) -> set[str]:
    """The codes that a text lists after "JEL"."""
    lists = (re.sub(_LABEL, "", found) for found in _JEL_LINE.findall(text))
    return {code.replace(" ", "") for found in lists for code in re.findall(_CODE, found)}


def persistent_identifier(item: Item, identifier: str) -> str:
    """The record's own identifier, else a handle or a DOI, else `identifier`."""
    own = (str(value) for name, value in item.statements if name == "dcterms:identifier")
    lasting = (id.given for id in item.identifiers if id.scheme in ("handle", "doi"))
    return next(own, None) or next(lasting, identifier)


def describe_enrichment(
    out: Description,
    item: str,
    identifier: str,
    texts: Mapping[str, str],
    suggested: Mapping[str, float],
) -> None:
    """Describe what `texts` (by URL) yield, and the suggested codes with their confidences."""
    codes = sorted({code for text in texts.values() for code in jel_codes(text)})
    about = [
        is_a("gs:Enrichment"),
        link("gs:enriches", f"item/{item}"),
        literal("gs:persistentIdentifier", identifier),
        *(link("prov:wasDerivedFrom", url) for url in texts if out.is_foreign(url)),
        *(link("gs:derivedSubject", _class(out, code)) for code in codes),
    ]
    for code, confidence in suggested.items():
        node, subject = f"item/{item}{ENRICHMENT}-{code}", _class(out, code)
        how_sure = Statement("gs:confidence", f"{confidence:g}", "xsd:decimal")
        out.state(node, [link("gs:suggests", subject), how_sure])
        about += link("gs:suggestedSubject", subject), link("gs:suggestion", node)
    out.state(f"item/{item}{ENRICHMENT}", about)


def _class(out: Description, code: str) -> str:
    return describe_subject(out, Subject(Text(code), JEL, code))


def enrichment_id(item: str) -> str:
    """The owner of an item's enrichment in the catalog. It can change without the item."""
    return f"enrichment {item}"
