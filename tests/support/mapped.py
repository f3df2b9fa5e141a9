"""Maps one record in memory, for tests of what a field is taken to say."""

from functools import cache

from records import wrap

from graphsvc.derive.mapping import overrides
from graphsvc.derive.mapping.mapper import Mapper
from graphsvc.read.parsing import parse


@cache
def mapper():
    return Mapper(overrides.load(None))


def oai_dc(fields, title="Seashell currency"):
    return (
        '<oai_dc:dc xmlns:oai_dc="http://www.openarchives.org/OAI/2.0/oai_dc/"'
        f' xmlns:dc="http://purl.org/dc/elements/1.1/"><dc:title>{title}</dc:title>{fields}'
        "</oai_dc:dc>"
    )


def dublin_core(fields, title="Seashell currency", sets=()):
    return mapper().map(parse(wrap(oai_dc(fields, title), sets=sets))[0]).item


def stated(item, property):
    return dict(item.statements).get(property)


def venues_of(item):
    return [(venue.rdf_class, venue.title and venue.title.value) for venue in item.venues]
