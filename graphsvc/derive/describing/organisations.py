"""The statements about an organisation of ROR."""

from functools import lru_cache

from graphsvc.model.claims import Claim, Weight, packed
from graphsvc.model.organisations import Affiliate
from graphsvc.model.statements import is_a, link, literal

_WIKIDATA = "http://www.wikidata.org/entity/"


@lru_cache(maxsize=16_384)
def claims_on(affiliate: Affiliate) -> list[Claim]:
    path, one = affiliate.path, affiliate.organisation
    same = [one.id, *one.funder_dois, *([_WIKIDATA + one.wikidata] if one.wikidata else [])]
    always = [is_a("schema:Organization"), *(link("owl:sameAs", id) for id in same)]
    about = [
        literal("schema:name", one.name),
        *([literal("schema:addressCountry", one.country)] if one.country else []),
        *(literal("gs:sector", sector) for sector in one.sectors),
        *(link("schema:parentOrganization", parent) for parent in one.parents if parent != path),
        *(link("dcterms:isReplacedBy", other) for other in one.successors if other != path),
    ]
    weight = Weight.REGISTERED if affiliate.is_registered else Weight.FALLBACK
    return [(path, int(Weight.ADDITIVE), packed(always)), (path, int(weight), packed(about))]
