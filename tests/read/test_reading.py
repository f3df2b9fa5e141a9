"""Files as people really save them, and files that are broken."""

import codecs
import gzip
import sqlite3
import zlib

import pytest
from conftest import ADMIN_FILE
from records import REPOSITORY, didl, mods, record, response, wrap

from graphsvc.read.parsing import MAX_BYTES

TITLE = "Crème brûlée – “sweet” €"
PAGE = response(record(1, TITLE), record(2, "Second"))


def declaring(encoding, text):
    return text.replace('encoding="UTF-8"', f'encoding="{encoding}"')


SAVED = {
    "utf-8 with a mark": lambda text: codecs.BOM_UTF8 + text.encode(),
    "utf-16": lambda text: declaring("UTF-16", text).encode("utf-16"),
    "utf-16 declared as utf-8": lambda text: text.encode("utf-16"),
    "utf-16 without a mark": lambda text: declaring("UTF-16", text).encode("utf-16-be"),
    "utf-32": lambda text: text.encode("utf-32"),
    "utf-8 declared as utf-16": lambda text: declaring("UTF-16", text).encode(),
    "utf-8 declared as latin-1": lambda text: declaring("ISO-8859-1", text).encode(),
    "windows-1252": lambda text: declaring("windows-1252", text).encode("cp1252"),
    "windows-1252 declared as latin-1": lambda text: declaring("latin1", text).encode("cp1252"),
    "windows-1252 declared as utf-8": lambda text: text.encode("cp1252"),
    "gb18030": lambda text: declaring("GB18030", text).encode("gb18030"),
    "windows line ends": lambda text: text.replace("\n", "\r\n").encode(),
    "blank lines first": lambda text: b"\n\n " + text.encode(),
    "no declaration": lambda text: text.partition("\n")[2].encode(),
    "gzip": lambda text: gzip.compress(text.encode()),
}


@pytest.mark.parametrize("save", SAVED.values(), ids=SAVED)
def test_however_it_was_saved_it_reads_the_same(save, bench, other):
    other.load(PAGE, ADMIN_FILE)
    assert bench.load(save(PAGE), save(ADMIN_FILE)).refused == 0
    assert TITLE in bench.titles()
    assert bench.triples() == other.triples()


def test_a_guessed_encoding_is_reported(bench):
    (problem,) = bench.load(PAGE.encode("cp1252")).problems
    assert "Windows-1252" in problem.message
    assert problem.record == "oai:ir.atlantis.example:1"


@pytest.mark.parametrize(
    ("broken", "title", "remark"),
    [
        ("Sch&ouml;n", "Schön", "&ouml;"),
        ("R&D &amp; more", "R&D & more", "bare '&'"),
        ("p < 0.05", "p < 0.05", "bare '<'"),
        ("a\x1ab&#3;c&#xFFFE;", "abc", "U+001A"),
        ("&#55357;&#56832;", "😀", "surrogates"),
        ("<![CDATA[R&D]]> &x;", "R&D &x;", "&x;"),
        ('<?xml version="1.0"?>Again', "Again", "declaration"),
    ],
)
def test_narrow_repairs_are_made_and_reported(broken, title, remark, bench):
    summary = bench.load(response(record(1, broken)))
    assert bench.titles() == [title]
    assert remark in " ".join(problem.message for problem in summary.problems)


def test_a_well_known_prefix_need_not_be_declared(bench):
    licence = '<accessCondition type="use" xlink:href="https://l.example/"/>'
    (problem,) = bench.load(response(record(more=licence))).problems
    assert "xlink" in problem.message
    assert bench.values("[] dcterms:license ?x") == ["https://l.example/"]


@pytest.mark.parametrize(
    ("bad", "cause"),
    [
        (record(2, "<b>Unclosed"), "not well-formed XML at line 4"),
        (record(2, "<!-- unclosed"), "not well-formed"),
        (record(2, "<![CDATA[ unclosed"), "not well-formed"),
        (record(2).replace("<header>", "<b>Notice</b><br><header>"), "not well-formed"),
        (record(2, more="<abstract><![CDATA[ unclosed</abstract>"), "not well-formed"),
        (record(2).removesuffix("</record>"), "not well-formed"),
        (record(2, "<a>" * 300 + "</a>" * 300), "nested more than 256 deep"),
        (record(2, "x" * MAX_BYTES), "limit of 10,000,000 bytes"),
        (record(2, title=""), "no title"),
        (wrap("", 2), "no metadata"),
        (wrap('<record xmlns="urn:marc"><leader/></record>', 2), "no known metadata"),
    ],
    ids=lambda value: "" if "<" in value else value,
)
def test_a_bad_record_costs_only_itself(bad, cause, bench):
    closers = "<abstract><![CDATA[a]]><!-- b --></abstract>"
    path = bench.write(response(record(1, "One"), bad, record(3, "Three", closers)))
    summary = bench.ingest(path)
    (problem,) = summary.problems
    assert (problem.origin, problem.record) == (f"{path}:4", "oai:ir.atlantis.example:2")
    assert problem.refused
    assert cause in problem.message
    assert bench.titles() == ["One", "Three"]
    assert bench.status().problems == [problem]


def test_what_was_refused_is_in_the_archive_as_it_came(bench):
    broken, nameless = record(2, "<b>Unclosed"), didl(mods(), identifier="")
    assert bench.load(response(broken), nameless).refused == 2
    db = sqlite3.connect(bench.data / "archive.sqlite")
    kept = db.execute("SELECT received FROM contents UNION ALL SELECT received FROM rejects")
    assert [zlib.decompress(blob).decode() for (blob,) in kept] == [broken, nameless]
    db.close()


def test_records_in_comments_and_text_are_not_records(bench):
    quoted = f"<abstract><![CDATA[{record(3, 'Forged')}]]></abstract>"
    summary = bench.load(response(record(1, more=quoted), f"<!-- {record(2, 'Hidden')} -->"))
    assert (summary.added, summary.problems) == (1, [])


def test_two_records_may_use_the_same_ids(bench):
    name = '<name ID="n1"><namePart>Madeup</namePart></name>'
    assert bench.load(response(record(1, more=name), record(2, more=name))).problems == []


def test_a_prefixed_envelope_and_namespaces_declared_on_it(bench):
    inner = mods("Inherited").replace(' xmlns="http://www.loc.gov/mods/v3"', "")
    bench.load(
        '<o:OAI-PMH xmlns:o="http://www.openarchives.org/OAI/2.0/" xmlns="http://www.loc.gov/mods/v3">'
        f"<o:request>{REPOSITORY}?verb=GetRecord</o:request><o:GetRecord><o:record><o:header>"
        "<o:identifier>1</o:identifier><o:datestamp>2020-01-01</o:datestamp></o:header>"
        f"<o:metadata>{didl(inner)}</o:metadata></o:record></o:GetRecord></o:OAI-PMH>"
    )
    assert bench.titles() == ["Inherited"]
    assert bench.values("[] gs:baseUrl ?x") == [REPOSITORY]


def test_responses_joined_in_one_file_keep_their_repositories(bench):
    summary = bench.load(response(record(1)) + response(record(1), repository="https://b.example/"))
    assert (summary.added, summary.problems) == (2, [])


def test_nothing_that_is_joined_to_a_response_is_lost_in_silence(bench):
    error = response().replace("<ListRecords>\n</ListRecords>", '<error code="badVerb"/>')
    summary = bench.load(ADMIN_FILE + error + PAGE + record(3) + didl(mods()))
    assert (summary.admin_files, summary.added) == (1, 3)
    refusals = [problem.message for problem in summary.problems if problem.refused]
    assert [message[:14] for message in refusals] == ["an OAI-PMH err", "another docume"]
    assert len(bench.values("?x a gs:Repository")) == 2


def test_a_file_that_is_cut_off_keeps_its_whole_records(bench):
    summary = bench.load(PAGE[: PAGE.index("Second")])
    assert bench.titles() == [TITLE]
    assert summary.refused == 2
    assert "cut off" in summary.problems[-1].message


def test_damaged_gzip_keeps_what_precedes_the_damage(bench):
    packed = gzip.compress(response(*(record(n, f"{n**9}") for n in range(200))).encode())
    summary = bench.load(packed[: len(packed) // 2])
    assert 50 < summary.added < 200
    assert "damaged gzip" in summary.problems[-1].message


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "empty"),
        ("%PDF-1.4", "not XML"),
        ("<!DOCTYPE html><html><p>Log in", "a web page"),
        (b"PK\x03\x04" + PAGE.encode(), "unpack it"),
        ("<rss/>", "<rss> is not an OAI-PMH response"),
        (declaring("klingon", PAGE), "'klingon' is not known"),
        (PAGE.replace("OAI/2.0/", "OAI/1.1/"), "the namespace of OAI-PMH"),
        (response().replace("<ListRecords>\n</ListRecords>", '<error code="badVerb"/>'), "badVerb"),
        (gzip.compress(b"<a>" + b" " * (2 * MAX_BYTES)), "larger than the limit"),
    ],
    ids=lambda value: value if len(value) < 36 else "",
)
def test_a_file_that_cannot_be_used_is_refused_and_the_others_are_read(content, cause, bench):
    bad = bench.write(content)
    summary = bench.ingest([bad, bench.write(PAGE)])
    (problem,) = summary.problems
    assert (problem.origin, problem.refused, summary.added) == (str(bad), True, 2)
    assert cause in problem.message


def test_a_refused_file_is_reported_until_it_is_mended(bench):
    bench.ingest(bench.write("<rss/>", "page.xml"))
    assert len(bench.status().problems) == 1
    (bench.folder / "up").mkdir()
    bench.ingest(bench.write(PAGE, "up/../page.xml"))
    assert bench.status().problems == []


def test_folders_are_searched_by_content(bench):
    bench.write(PAGE, "in/deep/no-extension")
    bench.write("Notes", "in/README.txt")
    bench.write("junk", "in/.hidden.xml")
    (bench.folder / "in/deep/loop").symlink_to(bench.folder / "in")
    summary = bench.ingest(bench.folder)
    assert (summary.added, summary.unchanged, summary.refused) == (2, 0, 0)
    assert [problem.message for problem in summary.problems] == ["skipped: not XML"]


def test_no_entity_or_dtd_is_fetched(bench):
    secret = bench.write("TOP SECRET", "secret.txt").as_uri()
    dtd = bench.write('<!ENTITY b "FROM THE DTD">', "outside.dtd").as_uri()
    doctype = f'<!DOCTYPE x SYSTEM "{dtd}" [<!ENTITY a SYSTEM "{secret}"><!ENTITY c "inside">]>'
    page = response(record(1, "&a; &b; &c;")).replace("?>", "?>" + doctype, 1)
    bench.load(page, doctype + didl(mods("&a; &b; &c;")))
    assert bench.titles() == ["&a; &b; inside"] * 2


def test_entities_that_multiply_are_refused(bench):
    levels = "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(9))
    (problem,) = bench.load(
        f'<!DOCTYPE x [<!ENTITY e0 "ha">{levels}]>' + didl(mods("&e9;"))
    ).problems
    assert "entities expand" in problem.message
