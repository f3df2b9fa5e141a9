"""What the demo holds, worked out from its inventor's lists without any graph."""

from collections import Counter, defaultdict
from itertools import combinations

from graphsvc.cli.demo.invention import invent
from graphsvc.cli.demo.organisations import affiliations_of
from graphsvc.cli.demo.registries import added_affiliations

PEOPLE, DEPOSITS = invent()
WORKS = list({paper.number: paper for paper in reversed(DEPOSITS)}.values())
DEPOSITORS = defaultdict(set)
for deposit in DEPOSITS:
    DEPOSITORS[deposit.number].add(deposit.place)


def full(person):
    return f"{person.given} {person.family}"


def authors(work):
    return set(map(full, work.authors))


def places(work):
    return DEPOSITORS[work.number] | {p.place for p in work.authors if p.registered}


def outside(work):
    given = (affiliations_of(p, work) or added_affiliations(p, work) for p in work.authors)
    return {name for affiliations in given for name in affiliations[1:]}


def institutions(work):
    return {place.name for place in places(work)}


def departments(work):
    return {f"{p.field.name} Group, {p.place.name}" for p in work.authors if p.registered}


def jel(work):
    return {work.field.jel[n % 4] for n in (work.number, work.number // 4)}


def pairs(parties, works=WORKS):
    return Counter(pair for work in works for pair in combinations(sorted(parties(work)), 2))


def counted(parties):
    return Counter(party for work in WORKS for party in parties(work))


def coauthors(name):
    return Counter(other for w in WORKS if name in authors(w) for other in authors(w) - {name})


BUSIEST = counted(authors).most_common(1)[0][0]
