"""The other versions of a publication that its record names."""

from urllib.parse import unquote

from graphsvc.derive.mapping.crosswalks import spelling
from graphsvc.derive.mapping.reader import Values
from graphsvc.model.iris import doi_link

_RELATIONS = "isversionof", "hasversion", "isnewversionof", "ispreviousversionof", "otherversion"


def other_versions(values: Values) -> tuple[str, ...]:
    """Their DOIs. An archive such as Zenodo gives a "concept DOI", which stands for them all."""
    addresses = (
        related.first("address", "")
        for related in values.all("related")
        if spelling(related.first("relation", "")) in _RELATIONS
    )
    dois = (
        address.removeprefix(doi_link(""))
        for address in addresses
        if address.startswith(doi_link(""))
    )
    return tuple(map(unquote, dict.fromkeys(dois)))
