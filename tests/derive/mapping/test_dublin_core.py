"""What Dublin Core is taken to say of names, types, files, DOIs, dates, subjects and markup."""

import random
from xml.sax.saxutils import escape

import pytest
from mapped import dublin_core, oai_dc, stated, venues_of
from records import response, wrap

from graphsvc.derive.mapping.values.markup import plain

SITE = "https://ir.atlantis.example"
ORCID = "https://orcid.org/0000-0002-1825-0097"


def fields(**values):
    return "".join(
        f"<dc:{name}>{escape(text)}</dc:{name}>"
        for name, texts in values.items()
        for text in ([texts] if isinstance(texts, str) else texts)
    )


def item_with(sets=(), **values):
    return dublin_core(fields(**values), sets=sets)


def names(item):
    """An organisation has a star."""
    return [f"{'*' * s.corporate}{s.name} {s.roles[0].key}" for s in item.signatures]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        *((nobody, []) for nobody in ("None", "None, None", "n/a", "-", "[s.n.]", "et al.")),
        ("desk@ir.atlantis.example", []),
        ("ARRAY(0x7f70)", []),
        ("None, Ada", ["Ada None aut"]),
        ("Ada None", ["Ada None aut"]),
        ("Na, Li", ["Li Na aut"]),
        ("Ada Exampleton <ada@ir.atlantis.example>", ["Ada Exampleton aut"]),
        ("Ada Exampleton, et al.", ["Ada Exampleton aut"]),
        ("Exampleton, Ada, 1950-2020", ["Ada Exampleton aut"]),
        ("Exampleton, Ada (1950-....)", ["Ada Exampleton aut"]),
        ("Exampleton, Ada, 1950- author.", ["Ada Exampleton aut"]),
        ("Exampleton, Ada, Ph. D.", ["Ada Exampleton aut"]),
        ("Exampleton, Ada (Prof. Dr.)", ["Ada Exampleton aut"]),
        ("Exampleton, Ada (Ed.)", ["Ada Exampleton edt"]),
        ("Exampleton, Ada [Hrsg.]", ["Ada Exampleton edt"]),
        ("Exampleton, Ada, EDITOR (University of Atlantis)", ["Ada Exampleton edt"]),
        ("Advisor: Ada Exampleton", ["Ada Exampleton ths"]),
        ("Associate Professor Gus Madeup", ["Gus Madeup aut"]),
        ("Work supported by the Kraken Foundation", []),
        ("Madeup, Dr Gus", ["Gus Madeup aut"]),
        ("Madeup, S.Pd., M.Pd., Gus", ["Gus Madeup aut"]),
        ("-, Madeup", ["Madeup aut"]),
        ("Marées et Péages Anciens (MPA)", ["*Marées et Péages Anciens (MPA) aut"]),
        ("van Madeup, Ed", ["Ed van Madeup aut"]),
        ("Exampleton, Ada; Madeup, Gus", ["Ada Exampleton aut", "Gus Madeup aut"]),
        ("Ada Exampleton and Gus Madeup", ["Ada Exampleton aut", "Gus Madeup aut"]),
        ("Ada B. Exampleton, Gus Madeup.", ["Ada B. Exampleton aut", "Gus Madeup aut"]),
        ("Exampleton, A., Madeup, G. H.", ["A. Exampleton aut", "G. H. Madeup aut"]),
        ("Ada Elm, Gus Oak, Ivo Ash", ["Ada Elm aut", "Gus Oak aut", "Ivo Ash aut"]),
        ("Imaginário Inventée, Ana María", ["Ana María Imaginário Inventée aut"]),
        ("Bureau, Anne", ["Anne Bureau aut"]),
        ("Kraken Systems, Inc.", ["*Kraken Systems, Inc. aut"]),
        ("Faculdade de Economia e Gestão", ["*Faculdade de Economia e Gestão aut"]),
        ("Department of Trade and Tides", ["*Department of Trade and Tides aut"]),
        ("Atlantis Botanic Garden, Herbarium", ["*Atlantis Botanic Garden, Herbarium aut"]),
    ],
)
def test_a_name_field(text, expected):
    assert names(item_with(creator=text)) == expected


def test_a_role_in_the_name_overrules_the_field():
    item = item_with(contributor=["Exampleton, Ada (Author)", "Gus Madeup (Professor)"])
    assert names(item) == ["Ada Exampleton aut", "Gus Madeup ctb"]


def test_an_author_who_is_a_contributor_too_signs_once():
    item = item_with(creator="Exampleton, Ada", contributor="Exampleton, Ada")
    assert names(item) == ["Ada Exampleton aut"]


def test_a_sentence_in_a_name_field_is_left_out_and_counted():
    item = item_with(contributor="This work was made possible by many kind and patient people")
    assert (names(item), item.doubts) == ([], ("name",))


@pytest.mark.parametrize("beside", [f"; {ORCID}", f" <{ORCID}>", f" (ORCID: {ORCID[18:]})"])
def test_an_identifier_beside_a_name(beside):
    (signature,) = item_with(creator=f"Exampleton, Ada{beside}").signatures
    assert (str(signature.name), [id.value for id in signature.ids]) == ("Ada Exampleton", [ORCID])


@pytest.mark.parametrize("affiliation", ["University of Atlantis, Atlantis", "UoA"])
def test_an_affiliation_beside_a_name(affiliation):
    (signature,) = item_with(creator=f"Madeup, Gus; {affiliation} gus@uoa.example").signatures
    assert (str(signature.name), signature.corporate) == ("Gus Madeup", False)
    assert signature.statements == [("gs:affiliation", affiliation)]


@pytest.mark.parametrize(
    ("given", "expected"),
    [
        ([("en", "Elm, Ada"), ("es", "Elm, Ada"), ("en", "Oak, Gus"), ("es", "Oak, Gus")], 2),
        ([("en", "Elm, Ada"), ("en", "Oak, Gus"), ("uk", "Ельм, Ада")], 2),
        ([("en", "Elm, Ada"), ("fr", "Oak, Gus")], 2),
        ([("en", "Wang, Y."), ("en", "Wang, Y.")], 2),
    ],
)
def test_authors_who_are_given_in_each_language_count_once(given, expected):
    creators = "".join(f'<dc:creator xml:lang="{tag}">{name}</dc:creator>' for tag, name in given)
    item = dublin_core(creators)
    assert len(item.signatures) == expected
    assert all(str(signature.name).isascii() for signature in item.signatures)


@pytest.mark.parametrize(
    ("words", "expected"),
    [
        (["doc-type:workingPaper"], "workingPaper"),
        (["http://purl.org/coar/resource_type/c_2df8fbb1"], "article"),
        (["https://purl.org/coar/resource_type/c_18gh/"], "report"),
        (["publication/journal-article"], "article"),
        (["Report or Paper", "NonPeerReviewed"], "report"),
        (["Thèse de doctorat / Doctoral thesis"], "doctoralThesis"),
        (["Article, scholarly/refereed, author accepted manuscript"], "article"),
        (["Open Access Dissertation"], "doctoralThesis"),
        (["Electronic Thesis/Dissertation"], "studentThesis"),
        (["Chapitre d'ouvrage"], "bookPart"),
        (["Masterarbeit"], "masterThesis"),
        (["Artículo revisado por pares"], "article"),
        (["Dissertação"], "masterThesis"),
        (["Proefschrift"], "doctoralThesis"),
        (["Konferensbidrag"], "conferenceObject"),
        (["Book", "Thesis", "text"], "studentThesis"),
        (["Thesis", "Doctoral thesis", "Text"], "doctoralThesis"),
        (["info:eu-repo/semantics/article", "Book Review"], "bookReview"),
        (["info:eu-repo/semantics/article", "Summary of a thesis"], "article"),
        (["info:eu-repo/semantics/publishedVersion", "Image"], "stillImage"),
    ],
)
def test_the_most_telling_type_wins_whatever_the_order(words, expected):
    assert item_with(type=words).genre.key == item_with(type=words[::-1]).genre.key == expected


@pytest.mark.parametrize(
    ("more", "expected"),
    [
        ({"source": "Dissertations and Theses"}, "studentThesis"),
        ({"source": "Doctoral Dissertations"}, "doctoralThesis"),
        ({"source": "Atlantis Working Papers"}, "workingPaper"),
        ({"source": "Faculty Publications"}, "text"),
        ({"source": "Publications and Presentations"}, "text"),
        ({"source": "Reports and Datasets"}, "text"),
        ({"source": "Kraken Reports", "identifier": "doi:10.5555/1"}, "text"),
        ({"sets": ["publication:etds"]}, "studentThesis"),
        ({"sets": ["doc-type:report"]}, "report"),
        ({"sets": [b"types=book_section".hex().upper()]}, "bookPart"),
        ({"sets": ["doc-type:report", "doc-type:article"]}, "text"),
        ({"description": "Thesis (Ph.D.)--University of Atlantis, 1999."}, "doctoralThesis"),
        ({"identifier": "Tidew. Econ. 12, 45 (2022)"}, "article"),
    ],
)
def test_where_the_record_says_only_text(more, expected):
    assert item_with(type="text", **more).genre.key == expected


def test_a_collection_does_not_overrule_a_type():
    assert (
        item_with(type="Article", source="Theses", sets=["doc-type:report"]).genre.key == "article"
    )


def test_eprints_says_in_the_citation_what_a_monograph_is():
    citation = "Elm, A. (2020) Seashell currency. Discussion Paper. Mirage Press, Atlantis."
    assert item_with(type="Monograph", identifier=citation).genre.key == "workingPaper"


@pytest.mark.parametrize(
    ("page", "field", "address", "file"),
    [
        ("econ/12", "identifier", "cgi/viewcontent.cgi?article=1&context=econ", None),
        ("econ/12", "identifier", "cgi/viewcontent.cgi?a=1&amp;c=e", "cgi/viewcontent.cgi?a=1&c=e"),
        ("j/article/view/80", "relation", "j/article/view/80/133", "j/article/download/80/133"),
        ("publication/501", "identifier", "publication/501/file/502", None),
        ("hal-01234567", "identifier", "hal-01234567/document", None),
        ("en/publications/x", "identifier", "ws/files/123/paper", None),
        ("handle/1/2", "identifier", "bitstream/1/2/3/paper", None),
        ("id/eprint/51/", "relation", "id/eprint/51/1/paper.pdf", None),
    ],
)
def test_a_file_by_its_platforms_address(page, field, address, file):
    own = fields(identifier=f"{SITE}/{page}", format="application/pdf")
    item = dublin_core(own + fields(**{field: f"{SITE}/{address}"}))
    assert [(f.url, stated(f, "dcterms:format")) for f in item.files] == [
        (f"{SITE}/{file or address}", "application/pdf")
    ]
    assert item.links == [f"{SITE}/{page}"]


@pytest.mark.parametrize(
    "address",
    [
        "http://hdl.handle.net/99999/1",
        "https://doi.org/10.5555/paper.pdf",
        f"{SITE}/handle/1/2",
        f"{SITE}/j/article/view/80",
        f"{SITE}/covers/161.png",
        f"{SITE}/bitstream/1/2/4/paper.pdf.txt",
        f"{SITE}/51/1.hassmallThumbnailVersion/paper.pdf",
        "https://kraken.zip",
    ],
)
def test_a_page_a_handle_or_a_by_product_is_no_file(address):
    assert item_with(identifier=address, format="application/pdf", type="Article").files == []


def test_a_cover_is_not_the_link_but_a_pictures_image_is_its_file():
    addresses = [f"{SITE}/article/a-long-address-of-a-page", f"{SITE}/1.png"]
    assert item_with(identifier=addresses, type="Article").links == addresses[:1]
    assert [f.url for f in item_with(identifier=addresses, type="Image").files] == addresses[1:]


@pytest.mark.parametrize(
    "other", ["https://elsewhere.example/a.pdf", f"{SITE}/id/eprint/9/1/a.pdf"]
)
def test_a_related_file_of_something_else_is_left_out_and_counted(other):
    item = item_with(identifier=f"{SITE}/id/eprint/51/", relation=other)
    assert (item.files, item.doubts) == ([], ("file",))


@pytest.mark.parametrize(
    ("more", "expected"),
    [
        ({"relation": "https://doi.org/10.5555/A"}, ["10.5555/a"]),
        ({"relation": "info:eu-repo/semantics/altIdentifier/doi/10.5555/a"}, ["10.5555/a"]),
        ({"identifier": "DOI : 10.5555/a"}, ["10.5555/a"]),
        ({"identifier": "Elm, A. Seashell currency. Tides 1:2. doi:10.5555/a."}, ["10.5555/a"]),
        ({"identifier": "10.5555/a", "relation": "10.5555/a.g210"}, ["10.5555/a"]),
        ({"relation": "10.5555/a.g210"}, []),
        ({"relation": ["10.5555/a", "10.5555/b"]}, []),
        ({"relation": "10.5555/a", "type": "Dataset"}, []),
        ({"relation": "Oak, G. On herring. Tides 1:2. doi:10.5555/b"}, []),
    ],
)
def test_only_its_own_doi_is_an_items(more, expected):
    assert [id.value for id in item_with(**more).identifiers if id.scheme == "doi"] == expected


@pytest.mark.parametrize(
    "more",
    [
        {"source": ["Tidewater Economics; Vol. 1 (2020)", "1234-5679"]},
        {"source": ["ISSN: 1234-5679", "Tidewater Economics"]},
        {"identifier": "1234-5679", "relation": "Tidewater Economics"},
    ],
)
def test_an_issn_belongs_to_the_journal(more):
    item = item_with(type="Article", **more)
    assert venues_of(item) == [("bibo:Journal", "Tidewater Economics")]
    assert [id.value for id in item.venues[0].identifiers] == ["1234-5679"]


def test_a_span_of_years_is_no_issn():
    assert item_with(type="Article", identifier="1990-1992").venues == []


def test_a_timestamp_beside_a_plain_date_is_the_deposit():
    assert item_with(date=["2019-11-18T09:12:44Z", "2021-02"]).issued.value == "2021-02"
    assert item_with(date="2019-11-18T09:12:44Z").issued.value == "2019-11-18"


@pytest.mark.parametrize(
    ("subjects", "expected"),
    [
        (["E52", "G21 - Banks", "ddc:330"], ["E52", "G21"]),
        (["E52", "monetary policy"], ["E52"]),
        (["C22; Q11", "herring"], ["C22", "Q11"]),
        (["B12", "anaemia", "folate"], []),
        (["B12", "diet"], []),
        (["E11", "I10", "diabetes"], []),
        (["M31", "M33"], []),
    ],
)
def test_jel_codes_among_keywords(subjects, expected):
    assert [s.code for s in item_with(subject=subjects).subjects if s.scheme == "jel"] == expected


@pytest.mark.parametrize("word", ["open", "Open Access", "Acesso Aberto"])
def test_words_for_open_access(word):
    assert item_with(rights=word).access.key == "openAccess"


def test_the_end_of_an_embargo_reaches_the_file():
    (file,) = item_with(
        identifier=f"{SITE}/a.pdf",
        rights="info:eu-repo/semantics/embargoedAccess",
        date="info:eu-repo/date/embargoEnd/2030-01-01",
    ).files
    assert stated(file, "dcterms:available").value == "2030-01-01"


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("<p>One.</p><p>Two &amp; CO<sub>2</sub>.</p>", "One. Two & CO2."),
        ("<P>One<br>two", "One two"),
        ('<jats:p>A <a href="https://x.example">link</a></jats:p>', "A link"),
        ("&lt;i&gt;Twice&lt;/i&gt; escaped", "Twice escaped"),
        ("<p>The tag &lt;b&gt;x&lt;/b&gt;</p>", "The tag <b>x</b>"),
        ("<p>So p<0.05 and n>30</p>", "So p<0.05 and n>30"),
        *((same, same) for same in ("a<b", "a<b and c>d", "If a<b>c", "The mean <p> is", "R&D;")),
    ],
)
def test_markup_becomes_plain_text(text, expected):
    assert plain(text) == expected


def test_a_formula_is_never_taken_for_markup():
    draw = random.Random(3)
    for _ in range(2000):
        text = "x" + "".join(draw.choices([*"abipx<<>>0.=", " and "], k=draw.randint(1, 9)))
        if "<p>" not in text and not ("=" in text and " " in text):
            assert plain(text) == text


def test_the_source_record_keeps_its_markup(bench):
    bench.load(
        response(wrap(oai_dc(fields(date="2020", type="Book"), "&lt;i&gt;Kraken&lt;/i&gt;")))
    )
    assert bench.titles() == ["Kraken"]
    (item,) = bench.values("?x a ore:Aggregation")
    assert "&lt;i&gt;Kraken&lt;/i&gt;" in bench.get(f"{item}.xml").text


@pytest.mark.parametrize("root", ["xMetaDiss", "record"])
def test_a_format_that_is_not_known_is_refused_by_name(root, bench):
    person = "<dc:creator><person><first>Ada</first><last>Elm</last></person></dc:creator>"
    document = (
        f'<{root} xmlns="urn:example:theses" xmlns:dc="http://purl.org/dc/elements/1.1/">'
        f"<dc:title>Hops</dc:title><dc:identifier>urn:x:1</dc:identifier>{person}</{root}>"
    )
    summary = bench.load(response(wrap(document)), document)
    assert (summary.refused, bench.titles()) == (2, [])
    assert all(f"<{root}> in urn:example:theses" in p.message for p in summary.problems)
