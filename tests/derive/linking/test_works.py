"""Which items are one work, and which venues one journal. The cases are model-labelled."""

import pytest
from conftest import ADMIN_FILE
from linked import linked
from papers import identifier, journal, paper, venues, works
from records import deletion, file, response

ADA, GUS = "Ada Exampleton", "Gus Madeup"
TITLE = "The price of dragon hoards"
DOI, ISBN = identifier("doi", "10.5555/book"), identifier("isbn", "9780000000002")


def side(*authors, title=TITLE, **about):
    return {"authors": authors or [ADA], "title": title, **about}


def pages(first):
    extent = f'<part><extent unit="pages"><start>{first}</start></extent></part>'
    return journal("Shells", more=extent)


def placed(venue="Shells", kind="host", first="", **details):
    parts = "".join(f'<detail type="{t}"><number>{n}</number></detail>' for t, n in details.items())
    parts += f'<extent unit="pages"><start>{first}</start></extent>' * bool(first)
    return journal(venue, kind=kind, more=f"<part>{parts}</part>")


def numbered(series, number, **about):
    return side(more=placed(series, "series", number=number), genre="workingPaper", **about)


SAME = {
    "a DOI and a misprint, before the issue came out": (
        side(title=f"{TITLE} at the workplace", more=DOI + placed(volume=1, first=1)),
        side(title=f"{TITLE} at the workspace", more=DOI + placed(volume=25, first=13)),
    ),
    "one page, and a slip in the issue": (
        side(more=placed(volume=9, issue=1, first=150)),
        side(more=placed(volume=9, issue=2, first=150)),
    ),
    "a number, written in two ways": (numbered("Shells", "09-08"), numbered("Shells", "2009/8")),
    "an introduction to a subject": (side(), side(title=f"{TITLE}: an introduction")),
    "a paper in two series": (numbered("Shell Papers", 7), numbered("Pearl Notes", 12)),
    "a DOI, written in two ways": (
        side(ADA, more=DOI),
        side(GUS, more=identifier("uri", "https://doi.org/10.5555/BOOK"), year=2015),
    ),
    "a DOI, and a long title retyped": (
        side(title=f"{TITLE} at the workplace in Utopia", more=DOI),
        side(title=f"{TITLE} at the workspace in Utopia", more=DOI),
    ),
    "title and authors": (side(ADA, GUS), side("G. MADEUP", "A. Exampleton", title=TITLE.upper())),
    "only one has the DOI": (side(more=DOI), side()),
    "a subtitle left off": (side(), side(title=f"{TITLE}: evidence from Utopia")),
    "a slip of the pen": (side(), side(title="The price of dragon hoadrs")),
    "online first": (side(year=2019), side(year=2020)),
    "only its own author listed": (side(ADA, GUS), side(GUS, ADA, "Jun Notreal")),
    "a numeral in two scripts": (side(title=f"{TITLE}, part II"), side(title=f"{TITLE}, part 2")),
}
DIFFERENT = {
    "a column in two issues": (
        side(more=placed(volume=9, issue=1, first=50)),
        side(more=placed(volume=9, issue=2, first=101)),
    ),
    "a column that opens each issue": (
        side(more=placed(volume=9, issue=1, first=1)),
        side(more=placed(volume=9, issue=2, first=1)),
    ),
    "a column without pages": (side(more=placed(volume=9)), side(more=placed(volume=10))),
    "a book and its introduction": (side(genre="book"), side(genre="bookPart")),
    "a book and a chapter with its DOI": (
        side(genre="book", more=DOI),
        side(genre="bookPart", more=DOI + placed(TITLE, first=9)),
    ),
    "a book of no type, and its chapter": (
        side(genre="other"),
        side(genre="bookPart", more=placed(TITLE, first=9)),
    ),
    "a book and a chapter with its ISBN": (
        side(genre="book", more=ISBN),
        side(genre="bookPart", more=ISBN),
    ),
    "an introduction of no type": (
        side(genre="book"),
        side(title=f"Introduction: {TITLE}", genre="other"),
    ),
    "chapters on two countries, with their book's ISBN": (
        side(title=f"{TITLE} in Kenya", genre="bookPart", more=ISBN),
        side(title=f"{TITLE} in Ghana", genre="bookPart", more=ISBN),
    ),
    "a book and its review": (side(genre="book"), side(genre="bookReview")),
    "two numbers of one series": (numbered("Shells", "09-08"), numbered("Shells", "09-11")),
    "a yearly report": (side(genre="report", year=2019), side(genre="report")),
    "chapters with their book's DOI and nearly one title": (
        side(title=f"{TITLE} in Austria", genre="bookPart", more=DOI + placed("B", first=1)),
        side(title=f"{TITLE} in Australia", genre="bookPart", more=DOI + placed("B", first=40)),
    ),
    "chapters with their book's DOI": (side(more=DOI), side(title="Fairy gold at par", more=DOI)),
    "chapters with their book's ISBN": (side(more=ISBN), side(title="Fairy gold", more=ISBN)),
    "comments in one book": (
        side(ADA, title="Comment", more=DOI),
        side(GUS, title="Comment", more=DOI),
    ),
    "introductions by two people": (
        side(ADA, title="Introduction"),
        side(GUS, title="Introduction"),
    ),
    "one editor's yearly editorials": (side(title="Editorial", year=2019), side(title="Editorial")),
    "introductions in two journals": (
        side(title="Introduction", more=journal("Shells")),
        side(title="Introduction", more=journal("Pearls")),
    ),
    "parts I and II": (side(title=f"{TITLE}, part I"), side(title=f"{TITLE}, part II")),
    "parts I and II with one DOI": (
        side(title=f"{TITLE} I", more=DOI),
        side(title=f"{TITLE} II", more=DOI),
    ),
    "an erratum": (side(), side(title=f"{TITLE}: erratum")),
    "micro and macro": (
        side(title=f"{TITLE} in microeconomics"),
        side(title=f"{TITLE} in macroeconomics"),
    ),
    "one title, other authors": (side(ADA), side(GUS)),
    "two DOIs": (side(more=DOI), side(more=identifier("doi", "10.5555/other"))),
    "a column on other pages": (side(more=pages(1)), side(more=pages(101))),
    "a thesis and its article": (side(genre="doctoralThesis"), side()),
}


def deposits(sides):
    for number, (about, at) in enumerate(zip(map(dict, sides), "ab", strict=True), 1):
        yield paper(number, *about.pop("authors"), at=at, **about)


@pytest.mark.parametrize("sides", SAME.values(), ids=SAME)
def test_one_work(sides):
    assert linked(deposits(sides), "work") == [[1, 2]]


@pytest.mark.parametrize("sides", DIFFERENT.values(), ids=DIFFERENT)
def test_two_works(sides):
    assert linked(deposits(sides), "work") == [[1], [2]]


def test_each_deposit_keeps_its_own_files_and_the_pair_counts_once(bench):
    bench.load(
        paper(1, ADA, GUS, title=TITLE, parts=file("https://f.example/1.pdf"), year=2021),
        paper(2, ADA, GUS, title=TITLE, parts=file("https://f.example/2.pdf"), at="b"),
    )
    assert works(bench) == [[1, 2]]
    main = "[] gs:mainItem/ore:aggregates ?x . ?x a gs:ObjectFile"
    assert bench.values(main) == ["https://f.example/2.pdf"]
    assert len(set(bench.values("[] gs:repository ?x"))) == 2
    assert bench.values("[] gs:sharedWorks ?x") == [1]

    bench.load(response(deletion(2), repository="https://ir.b.example/oai"))
    assert bench.values(main) == ["https://f.example/1.pdf"]
    assert bench.values("[] gs:sharedWorks ?x") == [1]


PRINT, ONLINE = "0000-0019", "0000-0027"
VENUES = {
    "an ISSN, whatever the title": ([journal("Shells", PRINT), journal("Sh.", PRINT)], [[1, 2]]),
    "a title": ([journal("The Shell Review", PRINT), journal("SHELL REVIEW")], [[1, 2]]),
    "print and online": (
        [journal("A", PRINT), journal("B", ONLINE), journal("C", PRINT, ONLINE)],
        [[1, 2, 3]],
    ),
    "one title, two ISSNs": (
        [journal("Shells", PRINT), journal("Shells", ONLINE), journal("Shells")],
        [[1], [2], [3]],
    ),
    "everyone's working papers": ([journal("Working Papers", kind="series")] * 2, [[1], [2]]),
}


@pytest.mark.parametrize(("hosts", "expected"), VENUES.values(), ids=VENUES)
def test_venues(bench, hosts, expected):
    bench.load(*(paper(n, ADA, more=host, at=f"u{n}") for n, host in enumerate(hosts, 1)))
    assert venues(bench) == expected


def test_a_series_is_one_by_its_set_and_by_its_title(bench):
    by_title = paper(2, GUS, more=journal("Atlantis working papers", kind="series"), at="b")
    bench.load(ADMIN_FILE, paper(1, ADA, sets=["wp"]), by_title)
    assert venues(bench) == [[1, 2]]
    assert set(bench.values("[] dcterms:isPartOf/gs:repecHandle ?x")) == {"RePEc:dgr:atlawp"}
