"""Value types: each turns an XML node into a clean value, or says what is wrong with it.

A type returns nothing for an empty node, and may return a list where one node holds several values.
"""

from collections.abc import Callable

from graphsvc.derive.mapping.values import (
    dates,
    identifiers,
    language,
    person_ids,
    registration,
    subjects,
    text,
    url,
    xhtml,
)
from graphsvc.derive.mapping.values.base import Node

ValueType = Callable[[Node], object]

# These can be written to the graph as they are, so a rule may give them a `property`.
SIMPLE_TYPES: dict[str, ValueType] = {
    "string": text.string,
    "text": text.text,
    "catalogue-string": text.catalogue_string,
    "catalogue-text": text.catalogue_text,
    "integer": text.integer,
    "date": dates.calendar_date,
    "timestamp": dates.timestamp,
    "url": url.url,
    "link": url.link,
    "mailbox": url.mailbox,
    "language": language.language,
    "media-type": text.media_type,
    "country": registration.country,
    "series-handle": registration.series_handle,
    "xhtml": xhtml.xhtml,
}

TYPES: dict[str, ValueType] = {
    **SIMPLE_TYPES,
    "identifier": identifiers.identifier,
    "address": identifiers.address,
    "funder-id": registration.funder_id,
    "person-id": person_ids.person_id,
    "dai": person_ids.dai,
    "short-id": person_ids.short_id,
    "cris-id": person_ids.cris_id,
    "identified-organisation": registration.identified_organisation,
    "ror": registration.ror,
    "keyword": subjects.keyword,
    "keyword-list": subjects.keyword_list,
    "jel-list": subjects.jel_list,
    "classification": subjects.classification,
    "base-url": registration.base_url,
    "verbatim": registration.verbatim,
    "element": lambda node: node,
}
