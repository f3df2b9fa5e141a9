"""Makes up what Crossref and OpenAlex would answer on the demo's papers."""

import json
import random
from typing import Any

from graphsvc.cli.demo.invention import FIELDS, Paper, Person
from graphsvc.cli.demo.organisations import affiliations_of

Answer = dict[str, Any]

_TODAY = "2026-01-01T00:00:00"
_CLASSICS = ["Grimmwald", "Aesopson", "Fontainebleu", "Perrow", "Andersdatter", "Munchhouse"]
_ROUTES = ["gold", "hybrid", "green", "green", "diamond", "closed", "closed"]
_RETRACTED = 2  # articles


def crossref_answers(papers: list[Paper]) -> bytes:
    """Only the articles have DOIs. They cite earlier papers in their field, and some classics."""
    rng, works = random.Random(2), _each_once(papers)
    articles, answers = [paper for paper in works if paper.genre == "article"], []
    for paper in articles:
        earlier = [p for p in works if p.field == paper.field and p.year < paper.year]
        weights = [_appeal(p) * (4 if p.topic == paper.topic else 1) for p in earlier]
        cited = {p.number: p for p in rng.choices(earlier, weights, k=7)} if earlier else {}
        classics = [
            _classic(paper, topic, rng)
            for topic in (paper.topic, *rng.sample(paper.field.topics, 2))
        ]
        answers.append(_at_crossref(paper, [*map(_reference, cited.values()), *classics]))
    for answer in answers[10:][:_RETRACTED]:
        answer["updated-by"] = [{"DOI": f"{answer['DOI']}.notice", "type": "retraction"}]
    return _lines(answers)


def openalex_answers(papers: list[Paper]) -> bytes:
    """It knows four in five of the papers, and those without a DOI by their OAI identifiers."""
    return _lines([_at_openalex(paper) for paper in _each_once(papers) if is_in_openalex(paper)])


def is_in_openalex(paper: Paper) -> bool:
    return paper.number % 5 != 2


def route_of(paper: Paper) -> str:
    is_known = paper.genre == "article" and is_in_openalex(paper)
    return _ROUTES[(paper.number + paper.year) % len(_ROUTES)] if is_known else ""


def added_affiliations(person: Person, paper: Paper) -> list[str]:
    """A few articles have affiliations that their records lack."""
    is_added = route_of(paper) and paper.number % 12 == 0
    return affiliations_of(person, paper._replace(number=1)) if is_added else []


def added_funder(paper: Paper) -> str:
    return "Fairy Godmother Foundation" if paper.genre == "article" and not paper.number % 7 else ""


def _each_once(papers: list[Paper]) -> list[Paper]:
    return sorted(
        {p.number: p for p in reversed(papers)}.values(), key=lambda p: (p.year, p.number)
    )


def _appeal(paper: Paper) -> int:
    return 1 + 40 // (1 + paper.number * 7 % 23)


def _citations(paper: Paper) -> dict[int, int]:
    years = range(max(paper.year + 1, 2014), 2026)
    return {year: 1 + _appeal(paper) * (3 + (paper.number + year) % 4) // 8 for year in years}


def _reference(paper: Paper) -> Answer:
    found = {
        "article-title": paper.title,
        "author": paper.authors[0].family,
        "year": str(paper.year),
    }
    return found | ({"DOI": f"10.5555/fiction.{paper.number}"} if paper.genre == "article" else {})


def _classic(paper: Paper, topic: str, rng: random.Random) -> Answer:
    author = rng.choice(_CLASSICS[:2] if rng.random() < 0.6 else _CLASSICS)
    number = (
        100 * FIELDS.index(paper.field)
        + 10 * paper.field.topics.index(topic)
        + _CLASSICS.index(author)
    )
    return {
        "DOI": f"10.5555/classic.{number}",
        "article-title": f"Principles of {topic}",
        "author": author,
        "year": str(1950 + number % 47),
    }


def _at_crossref(paper: Paper, references: list[Answer]) -> Answer:
    return {
        "DOI": f"10.5555/fiction.{paper.number}",
        "type": "journal-article",
        "indexed": {"date-time": f"{_TODAY}Z"},
        "is-referenced-by-count": sum(_citations(paper).values()) * 4 // 5,
        "title": [paper.title],
        "author": [{"given": person.given, "family": person.family} for person in paper.authors],
        "issued": {"date-parts": [[paper.year]]},
        "container-title": [paper.field.journal],
        "volume": str(paper.year - 2000),
        "issue": str(1 + paper.number % 4),
        "funder": [{"name": name} for name in [added_funder(paper)] if name],
        "reference": references,
    }


def _at_openalex(paper: Paper) -> Answer:
    is_article, counts = paper.genre == "article", _citations(paper)
    route = route_of(paper)
    journal = {"source": {"display_name": paper.field.journal, "type": "journal"}}
    is_open = route not in ("", "closed")
    return {
        "id": f"https://openalex.org/W0{paper.number}",  # no real one starts with a zero
        "doi": f"https://doi.org/10.5555/fiction.{paper.number}" if is_article else None,
        "title": paper.title,
        "type": "article" if is_article else "report",
        "publication_year": paper.year,
        "updated_date": _TODAY,
        "authorships": [
            {
                "raw_author_name": f"{person.given} {person.family}",
                "raw_affiliation_strings": added_affiliations(person, paper),
            }
            for person in paper.authors
        ],
        "primary_location": journal if is_article else None,
        "locations": [{"id": f"pmh:oai:{paper.place.slug}.example:{paper.number}"}],
        "open_access": {
            "oa_status": route or None,
            "oa_url": f"https://journals.example/{paper.number}.pdf" if is_open else None,
        },
        "best_oa_location": {"license": "cc-by" if is_open and route != "green" else None},
        "cited_by_count": sum(counts.values()),
        "counts_by_year": [{"year": year, "cited_by_count": n} for year, n in counts.items()],
        "fwci": round(_appeal(paper) / 7, 2) if counts else None,
    }


def _lines(answers: list[Answer]) -> bytes:
    return "".join(f"{json.dumps(answer)}\n" for answer in answers).encode()
