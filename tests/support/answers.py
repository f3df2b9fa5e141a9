"""Small fictional answers of Crossref and OpenAlex, and the records that they are about."""

import json

from papers import identifier, oai, paper

TITLES = {
    1: "Seashell currency and the price of salt",
    2: "Dragon hoards as a store of value",
    3: "Troll bridge tolls under competition",
    4: "Genie working hours and the length of wishes",
    5: "Kraken risk in marine insurance",
}
AUTHORS = "Ada Exampleton", "Bruno Madeup"


def doi(number):
    return f"10.5555/fiction.{number}"


def title(number):
    return TITLES.get(number, f"Fairy gold in the year {number}")


def held(number, *authors, of=None, has_doi=True, more="", **about):
    """A repository's record. `of` is the paper that it is a deposit of, if not its own number."""
    own = identifier("doi", doi(of or number)) * has_doi
    about.setdefault("title", title(of or number))
    return paper(number, *(authors or AUTHORS), more=own + more, **about)


def at_crossref(number, *authors, cites=(), count=7, day="2025-01-01", **more):
    def listed(author):
        whole, details = (author, {}) if isinstance(author, str) else author
        return dict(zip(("given", "family"), whole.split(" ", 1), strict=True)) | details

    return {
        "DOI": doi(number),
        "type": "journal-article",
        "indexed": {"date-time": f"{day}T00:00:00Z"},
        "is-referenced-by-count": count,
        "title": [title(number)],
        "author": list(map(listed, authors or AUTHORS)),
        "issued": {"date-parts": [[2020]]},
        "container-title": ["Journal of Imaginary Money"],
        "reference": [one if isinstance(one, dict) else {"DOI": doi(one)} for one in cites],
    } | {name.replace("_", "-"): value for name, value in more.items()}


def at_openalex(
    number, *authors, cites=(), count=9, day="2025-01-01", items=(), route="closed", **more
):
    def listed(author):
        whole, details = (author, {}) if isinstance(author, str) else author
        return {"raw_author_name": whole} | details

    return {
        "id": work_id(number),
        "doi": f"https://doi.org/{doi(number)}",
        "title": title(number),
        "type": "article",
        "publication_year": 2020,
        "publication_date": "2020-06-01",
        "updated_date": f"{day}T00:00:00",
        "authorships": list(map(listed, authors or AUTHORS)),
        "primary_location": {
            "source": {"display_name": "Journal of Imaginary Money", "type": "journal"}
        },
        "locations": [{"id": f"pmh:{oai(item)}"} for item in items],
        "open_access": {"oa_status": route},
        "cited_by_count": count,
        "referenced_works": list(map(work_id, cites)),
    } | more


def work_id(number):
    return f"https://openalex.org/W0{number}"


def lines(*answers):
    return "".join(f"{json.dumps(answer)}\n" for answer in answers)


def of_work(service, number, pattern):
    """The values of ?x, with ?work as the work of the item with this number."""
    return service.values(f'[] gs:oaiIdentifier "{oai(number)}" ; gs:work ?work . {pattern}')


def work_of(service, number):
    (found,) = of_work(service, number, "BIND (?work AS ?x)")
    return found
