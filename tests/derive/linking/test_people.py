"""Who is who. The cases are model-labelled, and lean towards homonyms."""

import random
from string import ascii_lowercase

import pytest
from conftest import ADMIN_FILE
from linked import linked
from papers import ISNI, ORCID, OTHER_ORCID, journal, paper, people_called
from records import name

from graphsvc.derive.mapping.values.text import folded

A, B = "atlantis.example/dai/7", "atlantis.example/dai/8"
HELPER, SECOND = "Ottoline Fabelmann", "Quirin Notreal"

# Each case: the papers, a word of the name in question, and which papers have the same person.
CASES = {
    "a DAI, an ORCID iD and an ISNI in a chain": (
        [
            paper(1, ("Wei Wang", A), at="a"),
            paper(2, ("W. Wang", A, ORCID), at="b"),
            paper(3, ("Wei Wang", ORCID, ISNI), at="c"),
            paper(4, ("Wang Wei", ISNI), at="d"),
        ],
        "Wang",
        [[1, 2, 3, 4]],
    ),
    "two DAIs of one authority, whatever else agrees": (
        [paper(n, ("Zebedee Madeup", dai), HELPER, SECOND) for n, dai in [(1, A), (2, B)]],
        "Madeup",
        [[1], [2]],
    ),
    "two ORCID iDs": (
        [paper(n, ("Zebedee Madeup", id), HELPER) for n, id in [(1, ORCID), (2, OTHER_ORCID)]],
        "Madeup",
        [[1], [2]],
    ),
    "a veto through a shared identifier": (
        [
            paper(1, ("Zebedee Madeup", A, ORCID)),
            paper(2, ("Zebedee Madeup", B, ISNI)),
            paper(3, ("Zebedee Madeup", A, ORCID, ISNI)),
        ],
        "Madeup",
        [[1, 3], [2]],
    ),
    "a bare name between two who have identifiers joins neither": (
        [
            paper(1, ("Zebedee Madeup", A), HELPER),
            paper(2, "Zebedee Madeup", HELPER),
            paper(3, ("Zebedee Madeup", B), HELPER),
        ],
        "Madeup",
        [[1], [2], [3]],
    ),
    "a co-author decides between two who have identifiers": (
        [
            paper(1, ("Wei Wang", A), HELPER),
            paper(2, "Wei Wang", HELPER, at="b"),
            paper(3, ("Wei Wang", B), SECOND),
        ],
        "Wang",
        [[1, 2], [3]],
    ),
    "DAIs of two authorities may be one person's": (
        [
            paper(1, ("Zebedee Madeup", A), HELPER),
            paper(2, ("Zebedee Madeup", "b.example/dai/1"), HELPER, at="b"),
        ],
        "Madeup",
        [[1, 2]],
    ),
    "a common name alone": (
        [paper(1, "Wei Wang", at="a"), paper(2, "Wei Wang", at="b")],
        "Wang",
        [[1], [2]],
    ),
    "common initials in one journal": (
        [paper(n, "J. Smith", at=at, more=journal("Shells")) for n, at in [(1, "a"), (2, "b")]],
        "Smith",
        [[1], [2]],
    ),
    "common initials at one university": (
        [paper(1, "J. Smith"), paper(2, "J. Smith")],
        "Smith",
        [[1], [2]],
    ),
    "a common name with the same co-authors": (
        [paper(1, "J. Smith", HELPER, SECOND), paper(2, SECOND, "John Smith", HELPER, at="b")],
        "Smith",
        [[1, 2]],
    ),
    "a rare name alone": (
        [paper(1, "Zebedee Madeup", at="a"), paper(2, "Zebedee Madeup", at="b")],
        "Madeup",
        [[1, 2]],
    ),
    "an initial, if nobody else bears it": (
        [paper(1, "Z. Madeup"), paper(2, "Zebedee Madeup")],
        "Madeup",
        [[1, 2]],
    ),
    "an initial that others bear, elsewhere": (
        [paper(1, "Z. Madeup", at="a"), paper(2, "Zebedee Madeup", "Zora Madeup", at="b")],
        "Madeup",
        [[1], [2], [2]],
    ),
    "a middle name on one side, a short form, a nickname and a lost letter": (
        [
            paper(n, f"{given} Madeup")
            for n, given in enumerate(["Katherine", "Katherine_Q.", "Kath", "Katherine"], 1)
        ]
        + [paper(5, "Mike Madeup"), paper(6, "Michael Madeup"), paper(7, "Zebedee Madeup")]
        + [paper(8, "Zebdee Madeup")],
        "Madeup",
        [[1, 2, 3, 4], [5, 6], [7, 8]],
    ),
    "an author, and a contributor elsewhere": (
        [paper(1, "Zebedee Madeup"), paper(2, HELPER, more=name("Zebedee", "Madeup", role="ctb"))],
        "Madeup",
        [[1, 2]],
    ),
    "father, son and grandson": (
        [
            paper(n, f"Zebedee Madeup{suffix}", HELPER)
            for n, suffix in enumerate([", Sr.", " Jr.", " Júnior", " III"], 1)
        ],
        "Madeup",
        [[1], [2, 3], [4]],
    ),
    "an initial that fits two people": (
        [paper(n, f"{given} Smit", HELPER) for n, given in enumerate(["Jan", "J.", "Joke"], 1)],
        "Smit",
        [[1], [2], [3]],
    ),
    "other middle initials": (
        [paper(1, "Zebedee_A. Madeup", HELPER), paper(2, "Zebedee_B. Madeup", HELPER)],
        "Madeup",
        [[1], [2]],
    ),
    "accents, case and particles": (
        [
            paper(1, "Émile van der Fictie", HELPER, at="a"),
            paper(2, "EMILE VAN DER FICTIE", HELPER, at="b"),
            paper(3, "E._van_der Fictie", HELPER, at="c"),
            paper(4, "Emile Fictie", HELPER, at="d"),
        ],
        "Fictie",
        [[1, 2, 3, 4]],
    ),
    "the same place on a duplicate": (
        [
            paper(1, ("Wei Wang", A), title="The price of dragon hoards", at="a"),
            paper(2, "W. Wang", title="The Price of Dragon Hoards", at="b"),
        ],
        "Wang",
        [[1, 2]],
    ),
    "two names on one item": (
        [paper(1, "Zebedee Madeup", "Zebedee Madeup")],
        "Madeup",
        [[1], [1]],
    ),
    "an adviser who is also on the committee": (
        [
            paper(1, HELPER, more=name("Zebedee", "Madeup", role="ths") * 2),
            paper(2, "Zebedee Madeup", HELPER),
        ],
        "Madeup",
        [[1, 1, 2]],
    ),
    "two names on one item, with one DAI by mistake": (
        [paper(1, ("Zebedee Madeup", A), ("Yolanda Madeup", A))],
        "Madeup",
        [[1], [1]],
    ),
    "namesakes on a duplicate keep their places": (
        [
            paper(n, "W. Wang", "W. Wang", title="The price of dragon hoards", at=at)
            for n, at in [(1, "a"), (2, "b")]
        ],
        "Wang",
        [[1, 2], [1, 2]],
    ),
}


@pytest.mark.parametrize(("papers", "word", "expected"), CASES.values(), ids=CASES)
def test_hard_case(papers, word, expected):
    assert linked(papers, "author", folded(word)) == expected


def test_a_collaborations_members_are_known_by_their_neighbours_but_not_its_namesakes():
    team = [f"A. {one}{two}son" for one in "BCDFGHJKLMN" for two in ascii_lowercase[:10]]
    strangers = [name.replace("son", "berg") for name in team]
    lists = [[*names[:50], "Y. Wang", *names[50:]] for names in (team, team[1:], strangers)]
    papers = [paper(n, *names, at=f"u{n}") for n, names in enumerate(lists, 1)]
    assert linked(papers, "author", "wang") == [[1, 2], [3]]
    twice = paper(2, *team[:50], "Y. Wang", "Y. Wang", *team[50:])
    assert linked([papers[0], twice], "author", "wang") == [[1], [2], [2]]


@pytest.mark.parametrize("order", ["as it stands", "shuffled", "with absences"])
def test_a_collaboration_stays_as_many_people_as_it_has(order):
    rng = random.Random(order)
    families = ["Wang", "Li", "Zhang", "Smith", "Müller", "Garcia", "Madeup", "Notreal"]
    team = [f"{initial}. {family}" for initial in "ABCDEFGH" for family in families]
    team += team[:4] * (order != "with absences")  # namesakes
    lists = {
        "as it stands": lambda: team,
        "shuffled": lambda: rng.sample(team, len(team)),
        "with absences": lambda: rng.sample(team, 52),
    }
    papers = [paper(n, *lists[order](), at=f"u{n % 3}", year=2000 + n) for n in range(12)]
    assert len(linked(papers, "author")) == len(team)


def test_a_signature_keeps_its_printed_name_and_says_what_its_link_rests_on(bench):
    bench.load(
        ADMIN_FILE,
        paper(1, ("A. Exampleton", "atlantis.example/dai/1", ORCID), HELPER),
        paper(2, "ADA EXAMPLETON", HELPER, at="b"),
        paper(3, ("Ada Exampleton-Madeup", ORCID), at="c"),
    )
    rows = bench.query(
        """SELECT ?printed ?basis { [] gs:printedName ?printed ; gs:identifiedBy ?basis ;
           gs:agent [ gs:scholarId "ada.exampleton" ; foaf:name "Ada Exampleton" ] }"""
    )
    assert {row["printed"]: row["basis"] for row in rows} == {
        "A. Exampleton": "dai",
        "ADA EXAMPLETON": "name",
        "Ada Exampleton-Madeup": "orcid",
    }


def test_a_name_that_turns_out_to_be_common_is_taken_apart_again(bench):
    bench.load(paper(1, "Zebedee Madeup", at="a"), paper(2, "Zebedee Madeup", at="b"))
    assert people_called(bench, "Zebedee Madeup") == [[1, 2]]
    words = [f"Q{a}{b}x" for a in "bcdfghjklmnpstvw" for b in "aeiouylrmnpstvwz"]
    crowd = [f"{word} Madeup" for word in words] + [f"Zebedee {word}" for word in words]
    bench.load(paper(3, *crowd, at="c"))
    assert people_called(bench, "Zebedee Madeup") == [[1], [2]]


@pytest.mark.parametrize(("authors", "pairs"), [(50, 1225), (51, 0), (3000, 0)])
def test_only_works_with_up_to_fifty_authors_make_pairs(bench, authors, pairs):
    bench.load(paper(1, *(f"Ada Number{n}" for n in range(authors))))
    assert len(bench.values("[] dcterms:creator ?x")) == authors
    assert len(bench.values("?x gs:sharedWorks 1")) == pairs
    assert len(bench.values("?x gs:coauthor []")) == 2 * pairs
