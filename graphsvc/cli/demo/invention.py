"""Makes up the demo's universities, people and papers."""

import random
from itertools import product
from typing import NamedTuple


class Place(NamedTuple):
    slug: str
    name: str
    french_name: str
    country: str  # from the range that ISO 3166 leaves to its users


class Field(NamedTuple):
    name: str
    journal: str
    jel: list[str]
    topics: list[str]


class Person(NamedTuple):
    given: str
    family: str
    place: Place
    field: Field
    number: int
    registered: bool


class Paper(NamedTuple):
    number: int
    place: Place
    title: str
    abstract: str
    topic: str
    field: Field
    genre: str
    year: int
    authors: list[Person]
    files: list[tuple[str, str]]  # version and access


PLACES = [
    Place("atlantis", "University of Atlantis", "Université de l'Atlantide", "XA"),
    Place("lilliput", "Lilliput School of Microeconomics", "École de Lilliput", "XL"),
    Place("eldorado", "El Dorado Institute of Finance", "Institut d'Eldorado", "XE"),
    Place("utopia", "Free University of Utopia", "Université libre d'Utopie", "XU"),
    Place("laputa", "Laputa Floating Academy", "Académie flottante de Laputa", "XL"),
]
FIELDS = [
    Field("Money", "Journal of Imaginary Money", ["E42", "E52", "E58", "G21"],
          ["seashell currency", "dragon hoards", "fairy gold", "wishing-well deposits"]),
    Field("Trade", "Review of Mythical Trade", ["F13", "F14", "L91", "R41"],
          ["flying-carpet freight", "troll bridge tolls", "magic bean tariffs", "kraken risk"]),
    Field("Labour", "Fabulous Labour Studies", ["J24", "J31", "J61", "I26"],
          ["elf apprenticeships", "genie working hours", "golem automation", "mermaid migration"]),
]  # fmt: skip
_GIVEN = ["Ada", "Bruno", "Céline", "Dara", "Émile", "Farah", "Gus", "Hana", "Ivo", "Jun", "Kofi"]
_FAMILY = [
    "Exampleton", "Madeup", "van der Fictie", "Notreal", "Pretendersen", "Imaginário", "Dummyson",
    "Placeholder", "Fabelmann", "Inventée", "Samplewood", "de Verzonnen", "Makebelieve",
]  # fmt: skip
_TITLES = [
    "The economics of {topic}: {evidence}",
    "Who gains from {topic}? {Evidence}",
    "{Topic} and {outcome}",
    "A theory of {topic} and {outcome}",
    "{Topic} after the flood: {evidence}",
    "Do {outcome} and {topic} go together? {Evidence}",
]
_OUTCOMES = ["growth", "inequality", "inflation", "productivity", "trust", "public debt", "prices"]
_EVIDENCE = ["evidence from", "a natural experiment in", "lessons from", "a century of data from"]
_REGIONS = ["Atlantis", "Lilliput", "El Dorado", "Utopia", "Laputa", "Cockaigne", "Erewhon"]
_GENRES = ["article"] * 5 + ["workingPaper"] * 4 + ["conferencePaper", "report"]
_ACCESS = ["openAccess"] * 7 + ["embargoedAccess", "restrictedAccess", "closedAccess"]
_GROUP_SIZE, _REGISTERED_IN_GROUP, _WORKS = 6, 4, 340


def funder_of(paper: Paper) -> str:
    """Every fifth paper has a grant, from the council of its first author's field."""
    return "" if paper.number % 5 else f"Imaginary Council for {paper.field.name} Research"


def invent() -> tuple[list[Person], list[Paper]]:
    rng = random.Random(1)
    names = rng.sample(list(product(_GIVEN, _FAMILY)), len(PLACES) * len(FIELDS) * _GROUP_SIZE)
    people = [
        Person(*names[number], place, field, number + 1, rank < _REGISTERED_IN_GROUP)
        for number, (place, field, rank) in enumerate(product(PLACES, FIELDS, range(_GROUP_SIZE)))
    ]
    papers: dict[str, Paper] = {}
    while len(papers) < _WORKS:
        paper = paper_by(len(papers) + 1, _team(people, rng), rng)
        papers.setdefault(paper.title, paper)
    # Now and then, the library of a co-author abroad deposits a paper too.
    again = [
        paper._replace(place=paper.authors[-1].place, files=[])
        for paper in papers.values()
        if paper.authors[-1].place != paper.place and paper.number % 2
    ]
    return people, [*papers.values(), *again]


def _team(people: list[Person], rng: random.Random) -> list[Person]:
    """Pick a paper's authors: mostly from one group, but seniors also from their field abroad."""

    def standing(person: Person) -> float:
        return 1 / (1 + (person.number - 1) % _GROUP_SIZE)

    def affinity(person: Person) -> float:
        near = {(True, True): 1.0, (True, False): 0.05, (False, True): 0.25 * standing(lead) ** 2}
        return standing(person) * near.get(
            (person.place == lead.place, person.field == lead.field), 0
        )

    (lead,) = rng.choices(people, list(map(standing, people)))
    others = rng.choices(people, list(map(affinity, people)), k=rng.choice([1, 2, 2, 3, 4]))
    return [lead, *{p.number: p for p in others if p.number != lead.number}.values()]


def paper_by(number: int, authors: list[Person], rng: random.Random) -> Paper:
    field, outcome, region = authors[0].field, rng.choice(_OUTCOMES), rng.choice(_REGIONS)
    topic, evidence = rng.choice(field.topics), f"{rng.choice(_EVIDENCE)} {region}"
    words = {"topic": topic, "outcome": outcome, "evidence": evidence}
    words |= {key.title(): value[0].upper() + value[1:] for key, value in words.items()}
    abstract = (
        f"We study {topic} in {region}, using {rng.randrange(12, 300)} years of invented records."
        f" The effect on {outcome} is {rng.choice(['large', 'small', 'negative', 'short-lived'])},"
        " which is remarkable, as this paper and its authors do not exist."
    )
    versions = rng.sample(["acceptedVersion", "publishedVersion"], rng.choice([0, 1, 1, 1, 1, 2]))
    return Paper(
        number,
        authors[0].place,
        rng.choice(_TITLES).format(**words),
        abstract,
        topic,
        field,
        rng.choice(_GENRES),
        int(rng.triangular(2010, 2026, 2025)),
        authors,
        [(version, rng.choice(_ACCESS)) for version in versions],
    )
