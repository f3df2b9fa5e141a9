"""A take-down holds through the ordinary changes of staff lists, addresses and platforms."""

import pytest
from commands import run
from conftest import ADMIN_FILE, Bench
from exposure import all_that_is_public, all_that_is_stored
from papers import identifier, oai, paper
from platforms import NEW, OLD, at, dspace, eprints, handle
from records import deletion, file, record, response

from graphsvc import SettingsError
from graphsvc.archive import database
from graphsvc.runs.deciding import decide

TITLE, REASON = "The xebec of the dragon hoards", "a solicitor's letter"
GUS = "Atlantis,Law,Madeup,Gus,gus@a.example,https://a.example/~gus"
JUN = "Atlantis,Law,Notreal,Jun,jun@a.example,"


def list_staff(bench, *rows):
    heading = "institution,department,family name,given name,email,homepage"
    bench.ingest(bench.write("\n".join([heading, *rows]), "staff.csv"))


def contacts(bench):
    return bench.values("[] a foaf:Person ; foaf:mbox|foaf:homepage ?x")


@pytest.mark.parametrize("purge", [False, True])
def test_a_profile_stays_withheld_through_every_edit_of_the_list(bench, purge):
    list_staff(bench, GUS, JUN)
    bench.withdraw("Gus Madeup", reason=REASON, purge=purge)
    namesake = "Atlantis,Art,Madeup,Gus,other@a.example,"
    with_an_initial = GUS.replace("Gus,", "Gus T.,")
    with_a_new_address = with_an_initial.replace("gus@a", "g.t@b")
    renamed = with_a_new_address.replace("Atlantis", "New Atlantis").replace("~gus", "people/1")
    for rows, public in [
        ([with_an_initial], []),
        ([GUS, namesake], ["mailto:other@a.example"]),
        ([with_an_initial, namesake], ["mailto:other@a.example"]),
        ([with_a_new_address], []),
        ([renamed], []),
        (["Lemuria,Art,Married,Augusta,GUS@A.example,http://a.example/~gus/"], []),
    ]:
        list_staff(bench, *rows, JUN)
        assert contacts(bench) == ["mailto:jun@a.example", *public]


def test_a_page_that_colleagues_share_stays_theirs(bench):
    list_staff(bench, GUS, JUN + "https://a.example/~gus")
    bench.withdraw("Gus Madeup", reason=REASON)
    assert contacts(bench) == ["https://a.example/~gus", "mailto:jun@a.example"]


def test_an_address_is_cut_from_records_and_from_the_rest_of_the_admin_file(bench):
    admin = ADMIN_FILE.replace("Email: private@", "Email: ada@").replace(
        "Counts shells.", "Write to ada@atlantis.example for shells."
    )
    note = "<abstract>Ask Ada@atlantis.example or nada@atlantis.example.</abstract>"
    bench.load(admin, paper(1, "Ada Exampleton", more=note))
    before = bench.triples()
    decision = bench.withdraw("http://atlantis.example/dai/1", reason=REASON)
    bench.load(paper(2, more=note + identifier("doi", "ada@atlantis.example")))
    public = all_that_is_public(bench) + bench.get("/repec/dgr/dgrseri.rdf").text
    assert "nada@atlantis" in public
    assert "ada@atlantis" not in public.lower().replace("nada@", "")
    assert any("lacks Maintainer-Email" in problem.message for problem in bench.status().problems)
    bench.undo(decision)
    assert before < bench.triples()


def test_a_person_has_a_page_only_while_an_item_names_them(bench):
    bench.add(bench.write(ADMIN_FILE))
    (ada,) = bench.values('?x foaf:name "Ada Exampleton"')
    said = run("withdraw", ada, "--reason", REASON, "--data", bench.data).stdout
    assert "their page is hidden" in said
    assert bench.get(ada).status_code == 410 and "Prof. Dr." not in all_that_is_public(bench)
    assert bench.get("/search.json?q=exampleton").json["people"] == []

    bench.load(paper(1, ("Ada Exampleton", "atlantis.example/dai/1")))
    assert bench.values(f"<{ada}> org:memberOf/foaf:name ?x") == ["Money Group"]
    assert contacts(bench) == []
    bench.undo(1)
    said = run("withdraw", ada, "--reason", REASON, "--data", bench.data).stdout
    assert "departments and page stay, because 1 of the items" in said
    bench.load(response(deletion(1)))
    assert bench.get(ada).status_code == 410


@pytest.mark.parametrize("purge", [False, True])
def test_an_item_stays_down_at_a_new_address_and_on_a_new_platform(bench, purge):
    bench.load(at(OLD, record(1, TITLE), eprints(2, title="Xebec II"), eprints(3)))
    for number in (1, 2):
        bench.withdraw(oai(number), reason=REASON, purge=purge)
    bench.load(at("https://new.example/oai", record(1, TITLE + ", revised"), eprints(3)))
    bench.load(at(NEW, dspace(2, title="Xebec the second"), dspace(3)))
    assert "xebec" not in all_that_is_public(bench).lower()
    assert (b"xebec" in all_that_is_stored(bench)) != purge
    bench.undo([1, 2])
    assert len(bench.titles()) == (3 if purge else 7)


def test_a_name_that_is_not_unique_takes_down_only_what_is_described_alike(bench):
    def unconfigured(address, title):
        return at(address, record(1, title).replace("ir.atlantis.example", "generic.eprints.org"))

    book = identifier("hdl", handle(99))
    chapters = [record(n, f"Chapter {n}", book) for n in (2, 3)]
    bench.load(unconfigured(OLD, TITLE), at(OLD, *chapters))
    bench.withdraw("oai:generic.eprints.org:1", reason=REASON)
    bench.withdraw(oai(2), reason=REASON)
    bench.load(unconfigured("https://lemuria.example/oai", "Another"), unconfigured(NEW, TITLE))
    assert bench.titles() == ["Another", "Chapter 3"]


def test_a_corrected_work_is_known_by_what_its_records_said(bench):
    bench.load(paper(1, "Gus Madeup", title="The xebek"))
    bench.load(paper(1, "Gus Madeup", title="The xebecc", stamp="2021-01-01"))
    bench.correct(oai(1), "title", TITLE)
    bench.correct(oai(1), "year", 2003)
    bench.withdraw(TITLE, reason=REASON)
    bench.load(paper(1, "Gus Madeup", title="The xebec, retitled", stamp="2022-01-01"))
    for number, title in enumerate(["The xebek", "The xebecc", "The xebec, retitled"], 2):
        bench.load(paper(number, "Gus Madeup", title=title, at="lemuria"))
    bench.load(paper(5, "Gus Madeup", title=TITLE, year=2003, at="lemuria"), paper(6))
    assert bench.titles() == ["Paper number 6"]


def test_a_file_stays_down_when_a_new_platform_gives_it_another_address(bench):
    def files(host, *names):
        return "".join(file(f"https://{host}.example/{name}") for name in names)

    bench.load(
        at(
            OLD,
            *(
                eprints(n, parts=files("old", f"{n}/xebec%201.pdf", f"{n}/data.pdf"))
                for n in (1, 2)
            ),
        )
    )
    for number in (1, 2):
        bench.withdraw(f"https://old.example/{number}/xebec%201.pdf", reason=REASON)
    same_name = dspace(1, parts=files("new", "1/Xebec_1.pdf", "1/slides.pdf"))
    bench.load(at(NEW, same_name, dspace(2, parts=files("new", "2/content", "2/data.pdf"))))
    assert [url for url in bench.values("?x a gs:ObjectFile") if "new" in url] == [
        "https://new.example/1/slides.pdf",
        "https://new.example/2/data.pdf",
    ]


def test_a_purge_reaches_a_deposit_that_was_deleted_and_input_that_is_cut_off(bench):
    first, second = (paper(n, "Gus Madeup", title=TITLE, at=f"u{n}") for n in (1, 2))
    bench.load(first, second)
    bench.load(response(deletion(2), repository="https://ir.u2.example/oai"))
    bench.withdraw(TITLE, reason=REASON, purge=True)
    assert b"xebec" not in all_that_is_stored(bench)

    innocent = paper(12, title="Innocent", at="u1")
    cuts = (text[: text.index(end)] for text in (first, innocent) for end in ("</ListR", "</mods"))
    assert bench.load(*cuts).refused >= 4
    stored = all_that_is_stored(bench)
    assert b"xebec" not in stored and b"innocent" in stored


@pytest.mark.parametrize("name", ["https://f.example/xebec.pdf", oai(1)])
def test_a_take_down_that_was_stopped_is_published_when_it_is_given_again(bench, monkeypatch, name):
    bench.load(paper(1, parts=file("https://f.example/xebec.pdf")))
    with database.writing(bench.data), Bench(bench.folder) as beside:
        with monkeypatch.context() as stopped, pytest.raises(ZeroDivisionError):
            stopped.setattr(decide, "publish_decisions", lambda _: 1 / 0)
            beside.withdraw(name, reason=REASON)
        assert bench.values("?x a gs:ObjectFile")
        assert beside.withdraw(name, reason=REASON) == 1
        assert not bench.values("?x a gs:ObjectFile")
        with pytest.raises(SettingsError, match="withdrawn already"):
            beside.withdraw(name, reason=REASON)


def test_a_new_family_name_is_known_by_the_address_and_a_namesake_by_another_orcid(bench):
    def list_with_ids(*rows):
        heading = "institution,department,family name,given name,email,homepage,orcid"
        assert not bench.ingest(bench.write("\n".join([heading, *rows]), "staff.csv")).problems

    list_with_ids("Atlantis,Law,Madeup,Gus,gus@a.example,,0000-0000-0000-001X")
    bench.withdraw("gus@a.example", reason=REASON)
    list_with_ids("Atlantis,Law,Married,Gus,gus@a.example,https://a.example/new,")
    assert contacts(bench) == []
    list_with_ids("Atlantis,Law,Madeup,Gus,other@a.example,,0000-0000-0000-0028")
    assert contacts(bench) == ["mailto:other@a.example"]


def test_a_person_is_purged_again_once_the_partner_has_changed_the_list(bench):
    list_staff(bench, GUS, JUN)
    bench.withdraw("Gus Madeup", reason=REASON, purge=True)
    list_staff(bench, JUN)
    assert b"gus@a.example" in all_that_is_stored(bench)
    bench.withdraw("Gus Madeup", reason=REASON, purge=True)
    assert b"gus@a.example" not in all_that_is_stored(bench)


def test_a_handle_that_only_the_container_states_follows_the_record(bench, caplog):
    def with_handle(text):
        return text.replace("urn:example:1", f"hdl:{handle(1)}")

    bench.load(at(OLD, with_handle(record(1, TITLE))))
    bench.withdraw(oai(1), reason=REASON)
    moved = with_handle(record(1, "Retitled")).replace(oai(1), "oai:dspace.atlantis.example:u1")
    bench.load(at(NEW, moved, dspace(2)))
    assert bench.titles() == ["Paper number 2"]
    assert "Take-down 1 covers 1 more of the records: oai:dspace" in caplog.text


def test_another_paper_that_later_states_the_same_handle_is_not_taken_down(bench):
    book = identifier("hdl", handle(99))
    bench.load(paper(1, "Gus Madeup", title=TITLE, more=book))
    bench.withdraw(oai(1), reason=REASON)
    bench.load(response(deletion(1)))
    bench.load(paper(2, "Jun Notreal", more=book))
    assert bench.titles() == ["Paper number 2"]


def test_cut_off_input_is_known_by_a_purged_title(bench):
    bench.load(paper(1, "Gus Madeup", title=TITLE))
    bench.withdraw(TITLE, reason=REASON, purge=True)
    again = paper(7, "Gus Madeup", title=TITLE, at="lemuria")
    assert bench.load(again[: again.index("</mods")]).refused
    assert b"xebec" not in all_that_is_stored(bench)
