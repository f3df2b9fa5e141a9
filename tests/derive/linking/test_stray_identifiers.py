"""An identifier is strong evidence, and can be wrong. The cases are model-labelled."""

import pytest
from conftest import ADMIN_FILE
from linked import linked
from papers import ORCID, identifier, journal, oai, paper, people_called, venues, works
from records import deletion, response, wrap

ADA, GUS = "Ada Exampleton", "Gus Madeup"
SHARED_ISSN, OWN, OTHER = "0000-0019", "0000-0027", "0000-0035"


def warned(problems):
    return sorted(int(p.record.rpartition(":")[2]) for p in problems if "is not used" in p.message)


def test_an_id_that_slips_to_a_coauthor_stays_with_its_usual_name(bench):
    right = [paper(n, (ADA, ORCID), GUS) for n in (1, 2)]
    summary = bench.load(*right, paper(3, ADA, (GUS, ORCID)))
    assert people_called(bench, "Madeup") == people_called(bench, "Exampleton") == [[1, 2, 3]]
    assert bench.values("[] owl:sameAs [] ; foaf:name ?x") == [ADA]
    assert warned(summary.problems) == warned(bench.status().problems) == [3]
    assert "'Gus Madeup' is not used" in summary.problems[-1].message
    assert warned(bench.load(paper(4, "Jun Notreal")).problems) == []


def test_an_id_in_doubt_is_nobodys_until_the_record_goes(bench):
    bench.load(paper(1, (ADA, ORCID)), paper(2, (GUS, ORCID)))
    assert bench.values("?x a foaf:Person ; owl:sameAs []") == []
    assert warned(bench.status().problems) == [1, 2]
    bench.load(response(deletion(2)))
    assert bench.values("[] owl:sameAs [] ; foaf:name ?x") == [ADA]
    assert warned(bench.status().problems) == []


def test_the_operator_may_say_that_both_names_are_one_persons(bench):
    bench.load(paper(1, (ADA, ORCID)), paper(2, (GUS, ORCID)))
    bench.merge(ADA, GUS)
    assert len(bench.values("?x a foaf:Person ; owl:sameAs []")) == 1
    assert warned(bench.status().problems) == []


def test_a_registered_scholar_keeps_an_id_that_most_records_give_to_another(bench):
    bench.load(ADMIN_FILE, *(paper(n, (GUS, "atlantis.example/dai/1")) for n in (1, 2, 3)))
    assert bench.values("[] dcterms:creator [ foaf:name ?x ]") == [GUS] * 3
    assert warned(bench.status().problems) == [1, 2, 3]


@pytest.mark.parametrize(
    "given", [lambda word: word, lambda _: "Ada"], ids=["any", "one first name"]
)
def test_one_id_on_many_names_joins_nobody(given):
    words = [f"{a}{b}{c}".title() * 2 for a in "bdfgk" for b in "aeiou" for c in "lmnr"]
    papers = [
        paper(n, (f"{given(word[::-1].title())} {word}", ORCID)) for n, word in enumerate(words)
    ]
    assert len(linked(papers, "author")) == len(words)


@pytest.mark.parametrize(
    "other",
    [
        "Ada Newlywed",
        "A. Newlywed",
        "Betty Exampleton",
        "Exampleton Ada",
        "Bo Exampelton",
        "Ада Пример",
    ],
)
def test_an_id_joins_the_other_names_that_one_person_has(other):
    assert linked([paper(1, (ADA, ORCID)), paper(2, (other, ORCID))], "author") == [[1, 2]]


def test_an_id_joins_no_other_name_for_being_in_another_script():
    assert linked([paper(1, (ADA, ORCID)), paper(2, ("Гус Выдумкин", ORCID))], "author") == [
        [1],
        [2],
    ]


JOURNALS = {
    "two journals with a word in common": (
        "Journal of Shell Fishing",
        (SHARED_ISSN, OTHER),
        2020,
        [[1, 2], [3]],
    ),
    "two journals": ("Pearl Fishing", (SHARED_ISSN, OTHER), 2020, [[1, 2], [3]]),
    "a journal that was renamed": ("Pearl Fishing", (SHARED_ISSN, OTHER), 2023, [[1, 2, 3]]),
    "a translated title": ("Schelpengeld", (SHARED_ISSN,), 2020, [[1, 2, 3]]),
    "an abbreviation": ("J. Shell Curr.", (SHARED_ISSN, OTHER), 2020, [[1, 2, 3]]),
}


@pytest.mark.parametrize(("title", "issns", "year", "expected"), JOURNALS.values(), ids=JOURNALS)
def test_an_issn_that_strays_joins_no_journals(bench, title, issns, year, expected):
    usual = journal("Journal of Shell Currency", SHARED_ISSN, OWN)
    bench.load(
        *(paper(n, ADA, more=usual) for n in (1, 2)),
        paper(3, GUS, more=journal(title, *issns), year=year),
    )
    assert venues(bench) == expected
    assert len(bench.values(f'?x bibo:issn "{SHARED_ISSN}"')) == 1
    assert warned(bench.status().problems) == ([3] if expected[1:] else [])


def data_set(number, relation, other):
    related = (
        f'<relatedIdentifier relatedIdentifierType="DOI" relationType="{relation}">10.5555/{other}'
    )
    resource = (
        '<resource xmlns="http://datacite.org/schema/kernel-4">'
        f'<identifier identifierType="DOI">10.5555/{number}</identifier>'
        f"<titles><title>Readings, release {number}</title></titles>"
        '<publicationYear>2020</publicationYear><resourceType resourceTypeGeneral="Dataset"/>'
        f"<relatedIdentifiers>{related}</relatedIdentifier></relatedIdentifiers></resource>"
    )
    return response(wrap(resource, number))


def test_versions_of_one_thing_link_to_each_other(bench):
    def pairs():
        rows = bench.query(
            """SELECT * { [ gs:oaiIdentifier ?a ]
               gs:work/gs:otherVersion/^gs:work [ gs:oaiIdentifier ?b ] }"""
        )
        return {(row["a"], row["b"]) for row in rows}

    bench.load(data_set(1, "IsVersionOf", "All"), data_set(3, "Cites", "all"))
    bench.load(
        data_set(2, "IsVersionOf", "all"),
        data_set(4, "IsNewVersionOf", 3),
        *(
            paper(n, ADA, more=identifier("doi", f"10.5555/set.v{n}"), title="Shells")
            for n in (5, 6)
        ),
        paper(7, ADA, more=identifier("doi", "10.5555/set.v7"), title="Another volume"),
    )
    assert works(bench) == [[n] for n in range(1, 8)]
    both_ways = [(1, 2), (2, 1), (3, 4), (4, 3), (5, 6), (6, 5)]
    assert pairs() == {(oai(a), oai(b)) for a, b in both_ways}
