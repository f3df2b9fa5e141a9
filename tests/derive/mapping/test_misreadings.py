"""What platforms write in ways that are easily misread, each with its right value."""

from xml.sax.saxutils import escape

import pytest
from mapped import dublin_core, mapper, stated, venues_of
from records import didl, file, mods, wrap

from graphsvc.derive.mapping.access import access_of
from graphsvc.read.parsing import parse

OJS_PAGE = "https://ojs.atlantis.example/index.php/tide/article/view/4"
CC = "https://creativecommons.org/"
DATACITE = 'xmlns="http://datacite.org/schema/kernel-4"'
OAIRE = 'xmlns:o="http://namespace.openaire.eu/schema/oaire/"'
COAR = "http://purl.org/coar/"


def dc(**fields):
    listed = {name: [value] if isinstance(value, str) else value for name, value in fields.items()}
    return dublin_core("".join(f"<dc:{n}>{escape(v)}</dc:{n}>" for n in listed for v in listed[n]))


def item_in(metadata):
    return mapper().map(parse(wrap(metadata))[0]).item


def datacite(more, kind='resourceTypeGeneral="Dataset">'):
    title = "<titles><title>Shells</title></titles><publicationYear>2020</publicationYear>"
    return f"<resource {DATACITE}>{title}<resourceType {kind}</resourceType>{more}</resource>"


def openaire(more, kind="c_6501"):
    genre = f'<o:resourceType uri="{COAR}resource_type/{kind}"/>'
    return item_in(
        f"<o:resource {OAIRE} {DATACITE}><title>Shells</title>{genre}{more}</o:resource>"
    )


def dim(*fields):
    parts = (
        (*f"{name}.".split(".")[:3], value) for name, value in (("dc.title", "Shells"), *fields)
    )
    listed = (
        f'<field mdschema="{s}" element="{e}" qualifier="{q}">{v}</field>' for s, e, q, v in parts
    )
    return item_in(f'<dim xmlns="http://www.dspace.org/xmlns/dspace/dim">{"".join(listed)}</dim>')


def place_of(item):
    return [stated(item, f"bibo:{part}") or "" for part in ("volume", "issue", "pageStart")]


def names_of(item):
    return [
        (s.name.family, s.name.given) if not s.corporate else s.printed for s in item.signatures
    ]


@pytest.mark.parametrize(
    "labels",
    ["Évf. szám", "Tập Số", "卷 期", "مجلد عدد", "ปีที่ ฉบับที่", "Τόμ. Αρ.", "Letn. Št.", "Qux. Zim"],
)
@pytest.mark.parametrize("page", [OJS_PAGE, "https://elsewhere.example/4"])
def test_ojs_labels_are_known_by_their_places(labels, page):
    volume, issue = labels.split()
    item = dc(source=f"Tides; {volume} 8 {issue} 2 (2009): Ebb; flow; 33-48", identifier=page)
    assert (venues_of(item), place_of(item)) == ([("bibo:Journal", "Tides")], ["8", "2", "33"])


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("Tập 8 (2009); 33", ["8", "", "33"]),
        ("Số 2 (2009)", ["", "2", ""]),
        ("Vol 8, No 2-3 (2009); e17", ["8", "2-3", "e17"]),
        ("Vol. 8 No. Special (2009); 33-48", ["8", "Special", "33"]),
        ("2009: Ebb and flow; 33-48", ["", "", "33"]),
        ("Ebb and flow; 33-48", ["", "", "33"]),
    ],
)
def test_an_ojs_journal_may_leave_out_any_part(line, expected):
    item = dc(source=f"Tides; {line}", identifier=OJS_PAGE, type="article")
    assert (venues_of(item), place_of(item)) == ([("bibo:Journal", "Tides")], expected)


@pytest.mark.parametrize(
    ("date", "expected"),
    [("2016-05-09", "2009"), ("2009-05-09", "2009-05-09"), ("2008-12-01", "2008-12-01")],
)
def test_an_ojs_article_is_no_later_than_its_issue(date, expected):
    item = dc(source="Tides; Vol. 8 No. 2 (2009); 33-48", date=date, identifier=OJS_PAGE)
    assert item.issued.value == expected


@pytest.mark.parametrize(
    "line",
    [
        "Vol. 8 No. 2 (2008-2009)",
        "دوره ۸ شماره ۲ (۱۳۸۸)",
        "مجلد 8 عدد 2 (1430)",
        "ปีที่ 8 ฉบับที่ 2 (2552): Ebb",
        "Vol 8, No 2: Desember 2009",
        "8. évf. 2. sz. (2009)",
        "第8卷 第2期 (2009)",
    ],
)
def test_the_year_of_an_issue_in_any_form(line):
    item = dc(source=f"Tides; {line}; 33-48", date="2016-05-09", identifier=OJS_PAGE)
    assert (item.year, place_of(item)) == (2009, ["8", "2", "33"])


@pytest.mark.parametrize(
    "written", ["Przykładny, Zenon. Red.", "Przykładny, Zenon (1901-1977). Tł."]
)
def test_a_role_after_a_full_stop(written):
    (signature,) = dc(creator=written).signatures
    assert signature.name[:2] == ("Zenon", "Przykładny") and signature.roles[0].key != "aut"


@pytest.mark.parametrize(
    ("fields", "expected"),
    [
        ({"date": ["MONTHS_WITHHELD:1900", "2010-09-01"]}, "2010-09-01"),
        ({"date": ["1200", "2010"]}, "2010"),
        ({"date": ["1900-01-01", "2010"]}, "2010"),
        ({"date": "令和2年3月"}, "2020"),
        ({"date": ["1200"]}, None),
        ({"date": ["1399", "2020-11-04"], "type": "book"}, "2020-11-04"),
        ({"date": ["1441", "2020"], "type": "book"}, "2020"),
        ({"date": ["1399"], "language": "fas"}, "2020"),
        ({"date": ["2563"]}, "2020"),
        ({"date": ["1476", "2012"], "type": "book"}, "1476"),
    ],
)
def test_a_number_among_the_dates_may_be_no_year_of_ours(fields, expected):
    issued = dc(**{"type": "article"} | fields).issued
    assert (issued and issued.value) == expected


@pytest.mark.parametrize(
    ("rights", "expected"),
    [
        ("http://creativecommons.org/licenses/by/4.0", f"{CC}licenses/by/4.0/"),
        (f"See {CC}licenses/by-nd-nc/2.5/NL/legalcode.", f"{CC}licenses/by-nc-nd/2.5/nl/"),
        (f"{CC}licenses/by/3.0/deed.de", f"{CC}licenses/by/3.0/"),
        ("CC BY 2.0", f"{CC}licenses/by/2.0/"),
        ("cc-by-nc-sa-4.0", f"{CC}licenses/by-nc-sa/4.0/"),
        ("Attribution-NoDerivatives 4.0 International", f"{CC}licenses/by-nd/4.0/"),
        ("Attribution-NonCommercial 3.0 United States", f"{CC}licenses/by-nc/3.0/us/"),
        ("Atribución-NoComercial 4.0 Internacional", f"{CC}licenses/by-nc/4.0/"),
        ("Under a Creative Commons Attribution (CC BY) 4.0 licence", f"{CC}licenses/by/4.0/"),
        ("CC0 1.0 Universal", f"{CC}publicdomain/zero/1.0/"),
        ("https://spdx.org/licenses/CC-BY-SA-4.0.html", f"{CC}licenses/by-sa/4.0/"),
        ("MIT License", "https://opensource.org/licenses/MIT"),
        (
            "http://www.apache.org/licenses/LICENSE-2.0",
            "https://opensource.org/licenses/Apache-2.0",
        ),
        ("https://www.gnu.org/licenses/gpl-3.0.en.html", "https://opensource.org/licenses/GPL-3.0"),
        ("CC BY", None),
        ("Atribución 3.0 España", f"{CC}licenses/by/3.0/es/"),
        ("Attribution 3.0 Atlantis", None),  # a country has a licence of its own
        ("CC BY 4.0 NC-ND", f"{CC}licenses/by-nc-nd/4.0/"),
        ("Creative Commons Nimeä-EiKaupallinen 4.0", f"{CC}licenses/by-nc/4.0/"),
        ("All rights reserved. Not available under CC BY 4.0", None),
        ("Metadata: CC0 1.0. Full text: all rights reserved", None),
        ("Copyright 2020 by 4.0 Press", None),
    ],
)
def test_a_licence_has_one_iri(rights, expected):
    licence = stated(dc(rights=rights), "dcterms:license")
    assert (licence and licence.iri) == expected


@pytest.mark.parametrize(
    ("word", "expected"),
    [
        ("diplomová práce", "masterThesis"),
        ("Rozprawa doktorska", "doctoralThesis"),
        ("Монография", "book"),
        ("Стаття", "article"),
        ("Kandidaatintyö", "bachelorThesis"),
        ("Könyvfejezet", "bookPart"),
        ("Skripsi", "bachelorThesis"),
        ("Διδακτορική διατριβή", "doctoralThesis"),
        ("紀要論文", "article"),
        ("会议论文", "conferencePaper"),
    ],
)
def test_types_in_other_languages(word, expected):
    assert dc(type=word).genre.key == expected


def test_the_level_of_a_thesis():
    def general(text):
        return item_in(datacite("", f'resourceTypeGeneral="Dissertation">{text}')).genre.key

    assert list(map(general, ["Bachelor thesis", "PhD thesis", ""])) == [
        "bachelorThesis",
        "doctoralThesis",
        "studentThesis",
    ]
    assert dc(type=["Dissertation", "Masters"]).genre.key == "masterThesis"
    noted = {
        "Atlantis M.S. thesis. 2010.": "masterThesis",
        "Boston, MA. Kept with each thesis.": "studentThesis",
    }
    assert {note: dc(type="Thesis", description=note).genre.key for note in noted} == noted


@pytest.mark.parametrize(
    ("written", "expected"),
    [
        ("Ada Exampleton1,2, Gus Madeup3*", [("Exampleton", "Ada"), ("Madeup", "Gus")]),
        ("Ada Exampleton¹ and Gus Madeup²", [("Exampleton", "Ada"), ("Madeup", "Gus")]),
        ("Exampleton*, Ada", [("Exampleton", "Ada")]),
        ("Contoh Rekaan, S.H., M.Hum.", [("Rekaan", "Contoh")]),
        ("Rekaan, S.Pd", [("Rekaan", "")]),
        ("Imaginário Madeup, S.E.", [("Imaginário Madeup", "S.E.")]),
        ("Exampleton, M.A., PhD", [("Exampleton", "M.A.")]),
        ("Exampleton, Ada '98", [("Exampleton", "Ada")]),
        ("Gus Madeup, Class of 2004", [("Madeup", "Gus")]),
        ("架空 一郎", [("架空", "一郎")]),
        ("Yes", []),
        ("#PLACEHOLDER_PARENT_METADATA_VALUE#", []),
        ("This research received no grant", []),
        ("No, Ada", [("No", "Ada")]),
        ("Schelpen Handel B.V.", ["Schelpen Handel B.V."]),
        ("van der Fictie BV", [("van der Fictie", "BV")]),
        ("Uniwersytet Zmyślony", ["Uniwersytet Zmyślony"]),
        ("架空大学図書館", ["架空大学図書館"]),
    ],
)
def test_what_stands_in_a_name_field(written, expected):
    assert names_of(dc(creator=written)) == expected


@pytest.mark.parametrize(
    ("written", "role"),
    [
        ("Ada Exampleton (red.)", "edt"),
        ("Exampleton, Ada (org.)", "edt"),
        ("Ada Exampleton (tłum.)", "trl"),
        ("Ada Exampleton (fot.)", "ctb"),
    ],
)
def test_a_role_beside_a_name(written, role):
    (signature,) = dc(creator=written).signatures
    assert (signature.name[:2], signature.roles[0].key) == (("Ada", "Exampleton"), role)


@pytest.mark.parametrize(
    ("written", "people"),
    [
        (["Выдумкин, Иван", "Небылова, Мария", "Vydumkin, I.", "Nebylova, Mariya"], 2),
        (["Πλαστός, Νίκος", "Plastos, Nikos", "Exampleton, Ada"], 2),
        (["架空, 一郎", "Kaku, Ichiro", "仮名, 花子", "Kana, Hanako"], 2),
        (["Выдумкин, Иван", "Exampleton, Ada", "Небылова, Мария", "Madeup, Gus"], 4),
        (["Выдумкин, Иван", "Vydumkin, Pavel"], 2),
        (["架空, 一郎", "Exampleton, Ada"], 2),
    ],
)
def test_one_author_in_two_scripts_is_one(written, people):
    assert len(dc(creator=written).signatures) == people


def test_a_stated_kind_of_name_can_be_wrong():
    def creator(whole, parts=""):
        name = f'<creatorName nameType="Personal">{whole}</creatorName>{parts}'
        return names_of(item_in(datacite(f"<creators><creator>{name}</creator></creators>")))

    body = "Atlantis Ministry of Tides, Survey Division"
    parts = (
        "<givenName>Survey Division</givenName><familyName>Atlantis Ministry of Tides</familyName>"
    )
    assert creator(body) == creator(body, parts) == [body]
    assert creator("Ada Marie Bureau") == [("Bureau", "Ada Marie")]


def test_a_conference_is_no_author():
    named = '<name type="conference"><namePart>Hoarders\' Days</namePart></name>'
    for item in (item_in(mods(more=named)), dc(creator="Symposium on Hoards (3rd : 2010)")):
        assert (item.signatures, "Hoard" in stated(item, "gs:conference")) == ([], True)


def test_dspace_qualifiers():
    item = dim(
        ("dc.contributor.referee2", "Madeup, Gus"),
        ("dc.contributor.orcid", "0000-0000-0000-001X"),
        ("dc.contributor.department", "Money Group"),
        ("dc.contributor.funder", "Gold Council"),
        ("dcterms.dateAccepted", "2015-06-16"),
        ("dc.identifier.pmid", "7654321"),
        ("dc.identifier.scopus", "2-s2.0-85000000001"),
        ("dc.identifier.isi", "000300000000001"),
        ("dc.description.peerreviewed", "No"),
        ("dc.subject.ddc", "332.4 Money"),
    )
    assert [(s.printed, s.roles[0].key) for s in item.signatures] == [("Madeup, Gus", "rev")]
    assert stated(item, "dcterms:dateAccepted").value == "2015-06-16"
    numbers = {"pmid": "7654321", "scopus": "2-s2.0-85000000001", "wos": "000300000000001"}
    assert {id.scheme: id.value for id in item.identifiers} == numbers
    assert (stated(item, "bibo:status").key, item.funding[0].funder) == (
        "nonPeerReviewed",
        "Gold Council",
    )
    assert [(s.scheme, s.code, s.label.value) for s in item.subjects] == [("ddc", "332.4", "Money")]


@pytest.mark.parametrize(
    ("source", "kind", "venue", "page"),
    [
        ("Tide Economics, 113-121, (2024-03-05)", "article", "Tide Economics", "113"),
        ("Tide Economics, (2024-03-05)", "article", "Tide Economics", ""),
        (
            "EBB 2021 - 9th Days of Tides, Sep 2021, Saltby, Atlantis. pp.3-24",
            "conferenceObject",
            "EBB 2021 - 9th Days of Tides",
            "3",
        ),
    ],
)
def test_a_venue_without_a_volume(source, kind, venue, page):
    item = dc(source=source, type=kind)
    assert (venues_of(item)[0][1], place_of(item)) == (venue, ["", "", page])


def test_a_doi_is_the_link_where_there_is_no_other():
    assert dc(identifier="10.5555/ABC").links == ["https://doi.org/10.5555/abc"]
    assert dc(identifier=["10.5555/ABC", "https://ir.example/1"]).links == ["https://ir.example/1"]


@pytest.mark.parametrize(
    "text", ["N/A", "-", "No abstract available.", "[Abstract not available]", "Sin resumen"]
)
def test_a_placeholder_is_no_abstract(text):
    assert stated(item_in(mods(more=f"<abstract>{text}</abstract>")), "dcterms:abstract") is None


def test_a_description_of_methods_is_no_abstract():
    text = '<description descriptionType="Methods">Shells were counted by hand twice</description>'
    item = item_in(datacite(f"<descriptions>{text}</descriptions>"))
    assert [name for name, value in item.statements if value] == ["dcterms:description"]


def test_wrappers_may_be_missing_or_misspelt():
    envelope = '<oai_datacite xmlns="http://schema.datacite.org/oai/oai-1.0/">{}</oai_datacite>'
    assert item_in(envelope.format(datacite(""))).title.text.value == "Shells"
    item = openaire("<creator><creator><creatorName>Madeup, Gus</creatorName></creator></creator>")
    assert (item.title.text.value, names_of(item)) == ("Shells", [("Madeup", "Gus")])


def test_a_chapter_does_not_take_the_doi_of_its_book():
    whole = (
        '<relatedIdentifier relatedIdentifierType="DOI" relationType="IsPartOf">'
        "10.5555/b</relatedIdentifier>"
    )
    assert [len(openaire(whole, kind).identifiers) for kind in ("c_3248", "c_6501")] == [0, 1]
    dois = ["10.5555/978-3-16-148410-0", "10.5555/978-3-16-148410-0_7"]
    assert [len(dc(type="bookPart", relation=doi).identifiers) for doi in dois] == [0, 1]


def test_rioxx_relations():
    related = (
        f'<t:ext_relation rel="cite-as" coar_type="{COAR}resource_type/{kind}">https://doi.org/10.5555/{kind}</t:ext_relation>'
        for kind in ("A8F1-NPV9", "c_6501")
    )
    item = item_in(
        '<rioxx xmlns:t="http://docs.rioxx.net/schema/v3.0/rioxxterms/" xmlns:dc="http://purl.org/dc/elements/1.1/">'
        f"<dc:title>Shells</dc:title><dc:type>article</dc:type>{''.join(related)}"
        '<t:grant funder_name="Gold Council">7</t:grant>'
        f'<dc:relation rel="item" resource_exposed_date="2024-01-01"'
        f' access_rights="{COAR}access_right/c_f1cf">'
        "https://ir.example/1.pdf</dc:relation></rioxx>"
    )
    assert [id.value for id in item.identifiers] == ["10.5555/c_6501"]
    assert item.supplements == ("https://doi.org/10.5555/a8f1-npv9",)
    assert (access_of(item).words, item.funding[0][::2][:2]) == (
        "open since 2024-01-01",
        ("Gold Council", "7"),
    )


@pytest.mark.parametrize(("end", "is_open"), [("2020-01-01", False), ("2099-01-01", True)])
def test_a_lease_ends(end, is_open):
    def named(tag, name, *inner):
        return f'<{tag} name="{name}">{"".join(inner)}</{tag}>'

    def nested(path, *inner):
        first, _, rest = path.partition("/")
        return named("element", first, *([nested(rest, *inner)] if rest else inner))

    fields = {"group": "Anonymous", "action": "READ", "end-date": end}
    policy = nested(
        "resourcePolicies/resourcePolicy", *(named("field", *f) for f in fields.items())
    )
    stream = nested(
        "bitstreams/bitstream", named("field", "url", "https://ir.example/1.pdf"), policy
    )
    title = nested("dc/title/none", named("field", "value", "Shells"))
    bundle = nested("bundles/bundle", named("field", "name", "ORIGINAL"), stream)
    item = item_in(f'<metadata xmlns="http://www.lyncode.com/xoai">{title}{bundle}</metadata>')
    assert access_of(item).is_open is is_open


def test_an_open_supplement_opens_nothing_but_a_data_set():
    files = f'<o:file objectType="dataset" accessRightsURI="{COAR}access_right/c_abf2">https://ir.example/1.zip</o:file>'
    assert [access_of(openaire(files, kind)).words for kind in ("c_6501", "c_ddb1")] == [
        "",
        "open access",
    ]


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        ({}, ""),
        (
            {"rights": "embargoedAccess", "date": "info:eu-repo/date/embargoEnd/2012-03-01"},
            "open since 2012-03-01",
        ),
        (
            {"rights": "embargoedAccess", "date": "info:eu-repo/date/embargoEnd/2099-03-01"},
            "embargo until 2099-03-01",
        ),
        ({"rights": "CC BY 4.0"}, ""),
        ({"rights": "CC BY 4.0", "identifier": "https://ir.example/1.pdf"}, "open by its licence"),
        (
            {"rights": "Licensed CC BY-NC", "identifier": "https://ir.example/1.pdf"},
            "open by its licence",
        ),
        ({"rights": "All rights reserved", "identifier": "https://ir.example/1.pdf"}, ""),
        (
            {"rights": ["restricted", "CC BY 4.0"], "identifier": "https://ir.example/1.pdf"},
            "restricted access",
        ),
    ],
)
def test_evidence_of_access(fields, words):
    assert access_of(dc(**fields)).words == words


def test_the_version_of_a_file_as_pure_and_dspace_write_it():
    address = "https://ir.example/ws/files/1/paper.pdf"
    link = f'xmlns:xlink="http://www.w3.org/1999/xlink" xlink:href="{address}"'
    notes = f'<note type="location" {link}/><note type="version">authorsversion</note>'
    of_pure = item_in(
        didl(mods(more=f"<physicalDescription>{notes}</physicalDescription>"), file(address))
    )
    of_dspace = dc(type=["article", "info:eu-repo/semantics/acceptedVersion"], identifier=address)
    assert [item.files[0].version.key for item in (of_pure, of_dspace)] == ["acceptedVersion"] * 2
