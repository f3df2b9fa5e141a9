"""Which organisations an affiliation names."""

import random

import pytest
from mapped import mapper
from registry import ORGANISATIONS, dump, organisation, ror_id

from graphsvc.derive.affiliations.matcher import Matcher
from graphsvc.read.ror import organisations
from graphsvc.system.errors import Unusable

CASES = [
    ("Dept. of Money, University of Atlantis, Poseidonia, The Netherlands", [0]),
    ("Atlantis Univ.", [0]),
    ("Università di Atlantis, Paesi Bassi", [0]),
    ("Univeristy of Atlantis", [0]),
    ("Erewhon Univ Technol, Fac Econ, Germany", [1]),
    ("TU Erewhon, Deutschland", [1]),
    ("EUT, Erewhon, Germany", [1]),
    ("Department of PhysicsErewhon University of Technology", [1]),
    ("Universitätsklinikum Erewhon, Erewhon, Germany", [2]),
    ("Cockaigne Pieworks Ltd, France; University of Atlantis, Netherlands", [0, 3]),
    ("Quillmoor College, Eastwick, MA", [4]),
    ("Quillmoor College, UK", [5]),
    ("University of Ruritania at Zenda, USA", [7]),
    ("University of Ruritania, School of Law, Tarlenheim, USA", [8]),
    ("Erewhon Mining Academy", [9]),
    ("Quillmoor College", []),
    ("University of Ruritania, USA", []),
    ("Erewhon, Germany", []),
    ("Department of Economics", []),
    ("EUT, Lima, Peru", []),
    ("", []),
]


@pytest.fixture(scope="module")
def matcher():
    return Matcher(organisations(dump()), mapper().matching.organisations)


@pytest.mark.parametrize(("text", "expected"), CASES)
def test_an_affiliation(matcher, text, expected):
    assert matcher.match(text) == list(map(ror_id, expected))


def test_an_exact_name_wins_over_any_number_of_campuses():
    names = ["Zenda University", *(f"Zenda University at Port {n}" for n in range(12))]
    known = organisations(dump([organisation(n, one, "US", "") for n, one in enumerate(names)]))
    assert Matcher(known, mapper().matching.organisations).match(names[0]) == [ror_id(0)]


def test_the_order_of_the_dump_does_not_matter_and_no_text_fails(matcher):
    rng, words = random.Random(1), " ".join(text for text, _ in CASES).split() + list("(;東&7")
    other = Matcher(organisations(dump(ORGANISATIONS[::-1])), mapper().matching.organisations)
    texts = [" ".join(rng.choices(words, k=rng.randrange(30))) for _ in range(300)]
    found = list(map(matcher.match, texts))
    assert found == list(map(other.match, texts)) and sum(map(bool, found)) > 20


def test_a_bad_record_costs_only_itself_and_a_bad_dump_is_named():
    first, bad, *rest = organisations(dump([ORGANISATIONS[0], {"id": ror_id(1)}, ORGANISATIONS[2]]))
    assert (first.city, len(rest), str(bad)[:26]) == ("Poseidonia", 1, "organisation 2 is left out")
    for content, cause in [(dump()[:-40], "damaged"), (dump([{"name": "Old"}]), "schema 1")]:
        with pytest.raises(Unusable, match=cause):
            list(organisations(content))
