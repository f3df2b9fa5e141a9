"""A shorthand for papers in several repositories, and for reading back how they were grouped."""

from collections import defaultdict

from records import name, record, response

ORCID, OTHER_ORCID = "orcid 0000-0000-0000-001X", "orcid 0000-0000-0000-0028"
ISNI = "isni 0000000400000000"


def author(described):
    """ "Given Family", alone or in a tuple with identifiers. An underscore is a space."""
    whole, *ids = [described] if isinstance(described, str) else described
    typed = (id.split() if " " in id else ("dai", id) for id in ids)
    more = "".join(f'<nameIdentifier type="{kind}">{id}</nameIdentifier>' for kind, id in typed)
    given, family = whole.split(" ", 1) if " " in whole else ("", whole)
    return name(given.replace("_", " "), family, more=more)


def organisation(called):
    role = '<role><roleTerm type="code">aut</roleTerm></role>'
    return f'<name type="corporate"><namePart>{called}</namePart>{role}</name>'


def paper(number, *authors, title=None, at="atlantis", more="", **about):
    title = title or f"Paper number {number}"
    one = record(number, title, "".join(map(author, authors)) + more, **about)
    return response(one, repository=f"https://ir.{at}.example/oai")


def oai(number):
    return f"oai:ir.atlantis.example:{number}"


def identifier(kind, value):
    return f'<identifier type="{kind}">{value}</identifier>'


def journal(title, *issns, kind="host", more=""):
    numbers = "".join(identifier("issn", issn) for issn in issns)
    heading = f"<titleInfo><title>{title}</title></titleInfo>"
    return f'<relatedItem type="{kind}">{heading}{numbers}{more}</relatedItem>'


def grouped(service, pattern):
    """The numbers of the papers, for each ?node that `pattern` finds from ?item."""
    groups = defaultdict(list)
    for row in service.query(f"SELECT * {{ ?item gs:oaiIdentifier ?id . {pattern} }}"):
        groups[row["node"]].append(int(row["id"].rpartition(":")[2]))
    return sorted(map(sorted, groups.values()))


def people_called(service, word):
    return grouped(
        service,
        "?item gs:signature [ gs:agent ?node ; gs:printedName ?printed ]"
        f' FILTER CONTAINS(LCASE(?printed), "{word.lower()}")',
    )


def works(service):
    return grouped(service, "?item gs:work ?node")


def venues(service):
    return grouped(service, "?item dcterms:isPartOf ?node")
