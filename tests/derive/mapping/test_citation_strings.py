"""Venues from the strings in which platforms cite an item. All journals and people are made up."""

import random
from xml.sax.saxutils import escape

import pytest
from mapped import dublin_core, stated, venues_of

TITLE = "Salt prices on the northern coast"
TIDE = "Tidewater Economics"
WHOLE = (TIDE, "12", "3", "45", "67")


def item_with(field, text, kind="Article"):
    return dublin_core(f"<dc:type>{kind}</dc:type><dc:{field}>{escape(text)}</dc:{field}>", TITLE)


def place(item):
    (venue,) = item.venues
    numbers = (stated(item, f"bibo:{name}") for name in ("volume", "issue", "pageStart", "pageEnd"))
    return (venue.title.value, *numbers)


@pytest.mark.parametrize(
    "issue",
    [
        "Vol. 12 No. 3 (2022)",
        "Vol 12, No 3 (2022)",
        "Vol. 12 No. 3 (2022): Ports; and their hinterland",
        "Vol. 12 No. 3 (2022): July-September 2022",
        "Bd. 12 Nr. 3 (2022)",
        "Vol. 12 Núm. 3 (2022)",
        "v. 12 n. 3 (2022)",
        "Vol. 12 N.º 3 (2022)",
        "Vol 12 Nr 3 (2022)",
        "V. 12 N. 3 (2022)",
        "Том 12 № 3 (2022)",
        "Tom 12 Nr 3 (2022)",
        "Cilt 12 Sayı 3 (2022)",
        "##issue.vol## 12 ##issue.no## 3 (2022)",
    ],
)
def test_an_issue_of_ojs(issue):
    assert place(item_with("source", f"{TIDE}; {issue}; 45-67")) == WHOLE


@pytest.mark.parametrize(
    ("field", "text"),
    [
        ("identifier", f"Oakhollow, T. (2022) {TITLE}. {TIDE}, 12 (3). pp. 45-67. ISSN 1234-5679"),
        ("identifier", f"Oakhollow, T. (2022). {TITLE}. {TIDE}, 12(3), 45–67."),
        ("identifier", f'Oakhollow, Tamsin. "{TITLE}." {TIDE} 12.3 (2022): 45-67. Print.'),
        ("identifier", f"Oakhollow T. {TITLE}. {TIDE}. 2022 Mar;12(3):45-67."),
        ("identifier", f"OAKHOLLOW, T. {TITLE}. {TIDE}, v. 12, n. 3, p. 45-67, jul./set. 2022."),
        ("identifier", f"Oakhollow, T. (2022): {TITLE}. In: {TIDE}, Jg. 12, H. 3, S. 45-67"),
        ("identifier", f"Oakhollow, T., « {TITLE} », {TIDE}, vol. 12, n° 3, 2022, p. 45-67."),
        ("identifier", f"Oakhollow, T. (2022). {TITLE}: a note. {TIDE}, 12(3), 45-67."),
        ("identifier", f"Oakhollow, T. (2022). Zoutprijzen aan de kust. {TIDE}, 12(3), 45-67."),
        ("identifier", f"Oakhollow, T. (2022). Salt prices on northern coasts. {TIDE} 12(3):45-67"),
        ("identifier", f"ELM, A. {TITLE}. {TIDE}, Rio de Janeiro, v. 12, n. 3, p. 45-67, 2022."),
        ("identifier", f"{TIDE}, ISSN 1234-5679, 2022-11, Vol. 12, No. 3, pp. 45-67"),
        ("identifier", f"{TIDE}, 12, 3, 45-67(23)"),
        ("identifier", f"{TIDE}, 2022, vol. 12, núm. 3, págs. 45-67"),
        ("identifier", f"{TIDE} 12 (2022), no. 3, 45--67"),
        ("identifier", f"Journal: {TIDE} ; Volume: 12 ; Year: 2022 ; Issue: 3 ; Pages: 45-67"),
        ("source", f"Oakhollow , T 2022 , ' {TITLE} ' , {TIDE} , vol. 12 , no. 3 , pp. 45-67 ."),
        ("source", f"Oakhollow, T 2022, '{TITLE}', {TIDE}, bind 12, nr. 3, s. 45-67."),
        ("source", f"Oakhollow, T 2022, '{TITLE}', {TIDE}, vol. 12, nr. 3, blz. 45-67."),
        ("source", f"{TIDE}, 2022, 12 (3), pp.45-67. ⟨10.5555/tide.12⟩"),
        ("source", f"{TIDE}: 12 (2022) no. 3, pp. 45-67"),
        ("source", f"{TIDE}, 12(3), 45-67, (2022-06-30)"),
        ("source", f"Published in {TIDE}, Volume 12, Issue 3, June 2022, Pages 45-67"),
        ("relation", f"{TIDE}, 1234-5679, 2022, 12:3, s. 45-67"),
        ("relation", f"{TIDE};Vol. 12, no 3, p. 45-67"),
    ],
)
def test_a_reference_to_an_article(field, text):
    assert place(item_with(field, text)) == WHOLE


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (f"{TIDE}; No. 3 (2022); 45-67", (TIDE, None, "3", "45", "67")),
        (f"{TIDE}; Vol. 12 (2022); e1045", (TIDE, "12", None, "e1045", None)),
        (f"{TIDE}; Núm. 3 (2022); 45", (TIDE, None, "3", "45", None)),
        (f"{TIDE}; Vol. 12 No. 3 (2022)", (TIDE, "12", "3", None, None)),
        (f"{TIDE}; Vol. 12 No. 3 (2022); 7", (TIDE, "12", "3", "7", None)),
        (f"{TIDE}; 2022: Ports; 45-67", (TIDE, None, None, "45", "67")),
        ("Tidew.Econ.B12:145-67,2022", ("Tidew. Econ. B", "12", None, "145", "167")),
        ("Tidew. Econ. 12, 3 (2022)", ("Tidew. Econ.", "12", None, None, None)),
        (f"{TIDE}, 2022(3) : 45-67.", (TIDE, "2022", "3", "45", "67")),
        ("3D Harbours 12, 1999 (2022)", ("3D Harbours", "12", None, "1999", None)),
        (f"{TIDE} Tidew. Econ. 12.3 (2022): 45-67", WHOLE),
    ],
)
def test_a_citation_that_lacks_a_part_or_blurs_one(text, expected):
    assert place(item_with("source", text)) == expected


@pytest.mark.parametrize(
    ("field", "text"),
    [
        ("relation", "Harbour Discussion Papers;17"),
        ("relation", "Harbour Discussion Papers No.;17"),
        ("relation", "Harbour Discussion Papers ; no. 17"),
        ("relation", "Series: Harbour Discussion Papers ; No. 17"),
        ("relation", "Harbour Discussion Papers, 1234-5679 ; 17"),
        ("relation", "Harbour Discussion Papers No. 17"),
        ("relation", "Harbour Discussion Papers;Volumen 17"),
        ("identifier", f"Oakhollow, T. (2022) {TITLE}. Harbour Discussion Papers (17). Harbour."),
        ("source", f"Oakhollow, T 2022 '{TITLE}' Harbour Discussion Papers, no. 17, Harbour."),
    ],
)
def test_a_series(field, text):
    item = item_with(field, text, "Working Paper")
    assert venues_of(item) == [("bibo:Series", "Harbour Discussion Papers")]
    assert stated(item, "bibo:number") == "17"


@pytest.mark.parametrize(
    ("field", "text"),
    [
        (
            "identifier",
            f"Oak, T. (2022) {TITLE}. In: A History of Tides. Quay, Harbour, pp. 45-67.",
        ),
        (
            "identifier",
            f"Oak, T. (2022) {TITLE}. In: Elm, A., (eds.) A History of Tides. pp. 45-67",
        ),
        (
            "identifier",
            f"Oak, T. (2022). {TITLE}. In A. Elm (Ed.), A History of Tides (pp. 45-67).",
        ),
        (
            "source",
            f"Oak , T 2022 , {TITLE} . in A Elm (eds) , A History of Tides . Q , pp. 45-67 .",
        ),
        ("relation", "A History of Tides, p. 45-67"),
        ("source", f"Oak. {TITLE}. In A History of Tides. Ada Elm (Ed.) Quay Press, pp. 45-67"),
    ],
)
def test_a_chapter(field, text):
    item = item_with(field, text, "Book Section")
    assert venues_of(item) == [("bibo:Book", "A History of Tides")]
    assert place(item)[3:] == ("45", "67")


@pytest.mark.parametrize("field", ["source", "identifier", "relation"])
@pytest.mark.parametrize(
    "text",
    [
        "This paper was written in 2019, for 12 ports.",
        "We counted 12 (3) of 45-67 ships",
        "Digitised from the copy in Box 12, Folder 3",
        "Data from the 2010 census, tables 12-14",
        "Submitted to Tidewater Economics, 2022",
        "Supported by grant no. 12345",
        "Grant;12345",
        "Economics Faculty Publications",
        "Thesis (PhD--Economics)--University of Atlantis, 2005.",
        "Harbour Press, Atlantis, 2022, 196 pp.",
        "Harbour Conference 2008, 1-4 April 2008, Atlantis",
        "Oakhollow, T., Nature 12, 45-67",
        f"Oakhollow, T. (2022) {TITLE}. Harbour Press, Atlantis.",
        "Room 12",
        "Quay Editions, 320 p., 2022, 978-0-306-40615-7",
        "Atlantis: Survey, 2017. 1 mapa, color. Escala 1: 750.000.",
        "[Research Report] RR-8123, Harbour. 2012, pp.25",
        "Version 2.1, 2020",
        "Chapter 3, pp. 45-67",
        "PMID: 26732457",
    ],
)
def test_what_is_no_citation_gives_no_venue(field, text):
    assert item_with(field, text).venues == []


def test_what_an_item_cites_is_not_where_it_appeared():
    other = f"Elm, A. (2001). On herring. {TIDE}, 12(3), 45-67."
    item = item_with("relation", other)
    assert (item.venues, item.doubts) == ([], ("venue",))
    assert item_with("relation", f"{TIDE} 12(3), 45-67", "Dataset").venues == []
    several = "".join(f"<dc:relation>{TIDE} {n}(3), 45-67</dc:relation>" for n in (1, 2, 3))
    assert dublin_core(f"<dc:type>Article</dc:type>{several}").venues == []


@pytest.mark.parametrize("title", ["E", "Economics", TIDE])
def test_a_short_title_is_not_found_in_the_journals_name(title):
    item = dublin_core(f"<dc:source>{TIDE}; Vol. 12 No. 3 (2022); 45-67</dc:source>", title)
    assert place(item) == WHOLE


def test_a_series_of_papers_says_what_a_monograph_is():
    text = f"Elm, A. (2019) {TITLE}. Harbour Discussion Papers (1612). Harbour, Atlantis."
    item = item_with("identifier", text, "Monograph")
    assert (item.genre.key, stated(item, "bibo:number")) == ("workingPaper", "1612")


def test_hal_names_the_publisher_in_its_citation():
    lines = ["ISSN: 1234-5679", TIDE, f"{TIDE}, Harbour Press, 2022, 12 (3), pp.45-67"]
    item = dublin_core("".join(f"<dc:source>{line}</dc:source>" for line in lines))
    assert place(item) == WHOLE
    assert [id.value for id in item.venues[0].identifiers] == ["1234-5679"]


def test_a_journal_of_bepress_is_known_by_its_address():
    source = f"<dc:type>text</dc:type><dc:source>{TIDE}</dc:source>"
    item = dublin_core(f"{source}<dc:identifier>https://ir.example/te/vol12/iss3/4</dc:identifier>")
    assert (place(item), item.genre.key) == ((TIDE, "12", "3", None, None), "article")
    assert dublin_core(source).venues == []


def test_whatever_the_string_a_venue_is_made_of_its_words():
    pieces = [TIDE, TITLE, "Vol.", "pp.", "In:", "12", "(3)", "45-67", "2022", "ISSN", "1234-5679"]
    pieces += [*";,.:()[]\"'?-", "(eds.)", "No.", "é", "№", "doi:10.5555/x"]
    draw, found = random.Random(12), 0
    for _ in range(1500):
        text = " ".join(draw.choices(pieces, k=draw.randint(1, 12)))
        kind = draw.choice(["Article", "Book Section", "Working Paper", "text"])
        for _, title in venues_of(item_with(draw.choice(["source", "relation"]), text, kind)):
            found += bool(title)
            assert all(word.strip(",.;:") in text for word in (title or "").split()), text
    assert found > 10
