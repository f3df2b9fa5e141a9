"""The evidence on people and works, without a store. The cases are model-labelled."""

import random
from collections import Counter
from math import log
from statistics import fmean

import pytest
from papers import author, identifier, journal
from records import name, record

from graphsvc.derive.linking import mentions, work_features
from graphsvc.derive.linking.name_frequency import NameFrequency
from graphsvc.derive.linking.people import People, PeopleModel
from graphsvc.derive.linking.self_citations import ReferenceList, title_marks
from graphsvc.derive.linking.works import Works
from graphsvc.derive.mapping.mapper import Mapper
from graphsvc.derive.mapping.overrides import load
from graphsvc.read.parsing import parse

MAPPER = Mapper(load(None))
MODEL = PeopleModel(MAPPER.matching.people, NameFrequency({}, {}, MAPPER.matching.common_names))
TITLE = "The price of dragon hoards in the northern kingdoms"
TEAM = "Ada Exampleton", "Gus Madeup", "Jun Notreal"


def item(title=TITLE, authors=TEAM, more="", **about):
    xml = record(1, title, "".join(map(author, authors)) + more, **about)
    oai = xml.replace("<record>", '<record xmlns="http://www.openarchives.org/OAI/2.0/">')
    return MAPPER.map(parse(oai)[0]).item


def grouped(clusters):
    clusters.link([])
    return sorted(sorted(map(int, cluster.owners)) for cluster in clusters)


def works(*items):
    members = [work_features.of_item(str(n), one) for n, one in enumerate(items, 1)]
    return grouped(Works(members, MAPPER.matching.works))


def wangs(*items, kind=People):
    """The names Wang on these items, as yet unlinked. All are from one repository."""
    names = (m for n, one in enumerate(items, 1) for m in mentions.of_item(str(n), one, (), "ir"))
    return kind([member for member in names if member.facts.form[0] == "wang"], MODEL)


def printed(venue, volume, page):
    detail = f'<detail type="volume"><number>{volume}</number></detail>'
    return journal(
        venue, more=f'<part>{detail}<extent unit="pages"><start>{page}</start></extent></part>'
    )


IN_PRINT = printed("Journal of Dragon Economics", 7, 101)
SAME_WORK = {
    "markup": {"title": "The price of &lt;i&gt;dragon&lt;/i&gt; hoards in the northern kingdoms"},
    "a catalogue's notes": {"title": f"{TITLE}. [Review] [108 refs]"},
    "a translation's brackets": {"title": f"[{TITLE}]. [Dutch]"},
    "word of a later erratum": {"title": f"{TITLE}.[Erratum appears in Shells. 2021;8(2):12]"},
    "a cut end": {"title": TITLE[:42]},
    "words run together": {"title": TITLE.replace("dragon hoards", "dragonhoards")},
    "two misprints": {"title": "The price of dragon hoadrs in the nothern kingdoms"},
    "a list of authors that is cut": {"authors": TEAM[:1]},
    "initials, in another order": {"authors": ["J. Notreal", "A. Exampleton", "G. Madeup"]},
    "names turned round": {"authors": ["Exampleton Ada", "Madeup Gus", "Notreal Jun"]},
    "an abbreviated venue, a year on": {"more": journal("J. Dragon Econ."), "year": 2021},
    "the volume and page spelt out": {"more": printed("J Dragon Econ", "Vol. 07", "p. 101")},
    "another type": {"genre": "conferencePaper"},
    "a preprint with the article's pages": {"more": IN_PRINT, "genre": "preprint"},
}
OTHER_WORK = {
    "an erratum": {"title": f"Erratum to: {TITLE}", "more": IN_PRINT},
    "an erratum that only cites": {"title": f"{TITLE} (vol 7, pg 101, 2020)"},
    "a reply": {"title": f"{TITLE} [Reply]"},
    "a comment": {"title": f"Comment on “{TITLE}”"},
    "a part": {"title": f"{TITLE}. Part B"},
    "an edition": {"title": f"{TITLE}, 2nd edition"},
    "another region": {"title": TITLE.replace("northern", "eastern")},
    "another topic after one opening": {
        "title": TITLE.replace("northern kingdoms", "years of famine")
    },
    "words put into the middle": {"title": TITLE.replace("hoards", "hoards and fairy gold")},
    "another volume": {"more": printed("Journal of Dragon Economics", 8, 55)},
    "the conference before": {"more": journal("Proceedings of WYRM"), "year": 2019},
    "a conference in the same year": {
        "more": printed("Wyrm Days", "", 55),
        "genre": "conferencePaper",
    },
    "years before": {"year": 2015},
    "its data": {"genre": "dataset"},
    "a working paper": {"genre": "workingPaper"},
    "a review by someone else": {"authors": ["Quirin Fabelmann"]},
}


@pytest.mark.parametrize("about", SAME_WORK.values(), ids=SAME_WORK)
def test_one_work(about):
    assert works(item(more=IN_PRINT), item(**about)) == [[1, 2]]


@pytest.mark.parametrize("about", OTHER_WORK.values(), ids=OTHER_WORK)
def test_two_works(about):
    assert works(item(more=IN_PRINT), item(**about)) == [[1], [2]]


@pytest.mark.parametrize(
    "words",
    ["male female", "linear nonlinear", "typical atypical", "Iran Iraq", "1990 2000"],
)
def test_one_word_tells_two_works_apart(words):
    items = (item(f"Error correction in the {word} trade in dragons") for word in words.split())
    assert works(*items) == [[1], [2]]


def test_a_translated_title_finds_its_original():
    translated = f'<titleInfo type="translated" xml:lang="en"><title>{TITLE}</title></titleInfo>'
    assert works(item(), item("De prijs van drakenschatten", more=translated)) == [[1, 2]]


def test_a_copy_that_fits_two_dois_equally_joins_neither():
    first, second = (item(more=identifier("doi", f"10.5555/{n}")) for n in "ab")
    assert works(first, item(), second) == [[1], [2], [3]]


def test_an_item_of_no_type_does_not_chain_a_working_paper_to_its_article():
    found = works(item(genre="workingPaper"), item(genre="other"), item(more=IN_PRINT))
    assert not any({1, 3} <= set(work) for work in found)


def test_a_column_is_a_new_work_each_time():
    column = {"title": "News from the dragon hoard desk", "more": journal("Shells")}
    issues = [item(year=year, **column) for year in (2018, 2019, 2019, 2020)]
    assert works(*issues) == [[1], [2], [3], [4]]


def wang(title, *coauthors, at="", more="", **about):
    own = name("Wei", "Wang", more=f"<affiliation>{at}</affiliation>" * bool(at))
    return item(title, coauthors, own + more, **about)


HOARDS, SPORES = "Dragon hoard valuation", "Fungal spore dispersal"
CLUES = {
    "nothing": ({}, {}, False),
    "an affiliation": ({"at": "Numismatics, Atlantis"}, {"at": "Atlantis Numismatics Dept"}, True),
    "a venue": ({"more": journal("Shells")}, {"more": journal("Shells")}, True),
    "a venue, against the affiliations and sixty years": (
        {"more": journal("Shells"), "at": "Atlantis", "year": 1950},
        {"more": journal("Shells"), "at": "Lemuria"},
        False,
    ),
    "an e-mail address, against the affiliations": (
        {"at": "Atlantis. ww@mail.example"},
        {"at": "Lemuria &lt;WW@mail.example&gt;"},
        True,
    ),
}


@pytest.mark.parametrize(("one", "other", "are_one"), CLUES.values(), ids=CLUES)
def test_a_common_name_needs_a_clue(one, other, are_one):
    found = grouped(wangs(wang(HOARDS, **one), wang(SPORES, **other)))
    assert found == ([[1, 2]] if are_one else [[1], [2]])


def test_the_words_of_a_title_and_an_abstract_are_a_clue():
    abstract = "<abstract>We put a valuation on each dragon and its hoard.</abstract>"
    found = grouped(wangs(wang(HOARDS), wang(SPORES), wang("Wyrm wealth", more=abstract)))
    assert found == [[1, 3], [2]]


def test_a_rare_coauthor_says_more_than_a_common_one():
    def odds(coauthor):
        people = wangs(wang(HOARDS, coauthor), wang(SPORES, coauthor))
        return people.weigh(*people.leaves)

    assert odds("Jun Notreal") > odds("Jun Li") > odds("J. Li")


def test_one_weak_link_does_not_chain_two_careers():
    hoards = [wang(HOARDS, *TEAM, "J. Li", at="Atlantis")]
    hoards += [wang(HOARDS, *TEAM, at="Atlantis") for _ in range(5)]
    spores = [wang(SPORES, "Ode Fabelmann", "Quirin Fictie", at="Lemuria") for _ in range(5)]
    spores.append(wang(SPORES, "Ode Fabelmann", "J. Li"))
    assert grouped(wangs(hoards[0], wang(SPORES, "J. Li", at="Atlantis"))) == [[1, 2]]
    assert grouped(wangs(*hoards, *spores)) == [[1, 2, 3, 4, 5, 6], [7, 8, 9, 10, 11, 12]]


def test_a_reference_list_gives_its_titles_to_their_authors():
    cited = ReferenceList(
        f"Müller, A. and W. Wang (2015). {TITLE[:30]}\n{TITLE[30:]}: a view. Shells 7, 1-9.\n"
        f"Madeup, G. (2016). {SPORES}. Mycology 2."
    )
    assert title_marks(TITLE)[0] in cited.titles_by("wang")
    assert title_marks(TITLE)[0] in cited.titles_by("muller")
    assert title_marks(SPORES)[0] not in cited.titles_by("wang")


def crowd(rng, count):
    """Items by namesakes, each of whom has three co-authors and a topic of their own."""

    def word(*seed):
        return "".join(random.Random(str(seed)).choices("bdfgklmnprstvz", k=7)).title()

    people = [rng.randrange(count // 5) for _ in range(count)]
    return people, [
        wang(
            " ".join(word(person, "topic", n) for n in rng.sample(range(5), 3)),
            *(f"Ada {word(person, n)}" for n in rng.sample(range(3), 2)),
        )
        for person in people
    ]


def test_many_namesakes_are_told_apart_with_a_few_weighings_each():
    weighings = Counter()

    class Counting(People):
        def evidence(self, one, other):
            weighings[len(self.members)] += 1
            return super().evidence(one, other)

    for count in (100, 500):
        people, items = crowd(random.Random(count), count)
        found = grouped(wangs(*items, kind=Counting))
        assert sorted(len({people[n - 1] for n in group}) for group in found) == [1] * len(
            set(people)
        )
    assert 0 < weighings[500] < 8 * weighings[100]


@pytest.mark.parametrize("seed", range(5))
def test_confidence_is_the_mean_probability_of_the_joins_that_made_each_pair(seed):
    rng = random.Random(seed)
    people, chance = wangs(*[wang(HOARDS)] * 12), {}
    while len(left := list(people)) > 2:
        one, other = rng.sample(left, 2)
        p = 1 if rng.random() < 0.3 else rng.uniform(0.5, 0.99)
        for a in one.owners:
            chance |= {frozenset((a, b)): p for b in other.owners}
        if p == 1:
            people.join(one, other)
        else:
            people.join_at(log(p / (1 - p)), one, other)
    for member, leaf in zip(people.members, people.leaves, strict=True):
        own = [p for pair, p in chance.items() if member.owner in pair]
        assert people.confidence(leaf) == pytest.approx(fmean(own or [1]))
