"""withdraw: nothing shows what was taken down, and nothing brings it back but an undo."""

import shutil

import pytest
from commands import run
from conftest import ADMIN_FILE, Bench
from exposure import all_that_is_public, all_that_is_stored
from oai_client import headers
from papers import identifier, journal, oai, paper, works
from records import deletion, file, response, wrap

from graphsvc import DataFolderError, SettingsError
from graphsvc.archive import database
from graphsvc.archive.texts import FileState
from graphsvc.store.snapshot import snapshots

TITLE, REASON = "The xebec of the dragon hoards", "a solicitor's letter"
ADA, PDF = ("Ada Exampleton", "atlantis.example/dai/1"), "https://f.example/xebec%20one.pdf"
PROFILE = ("ada@atlantis", "ada.jpg", "Dives", "atlantis.example/ada")


def dragon(number=1, **about):
    about = {"title": TITLE, "parts": file(PDF), "sets": ["wp"], "genre": "workingPaper"} | about
    return paper(number, ADA, "Gus Xebecsson", **about)


def add_text(bench, url, text):
    with database.writing(bench.data) as archive:
        archive.texts.put(url, FileState(checked="2020-01-01T00:00:00Z"), text)
    bench.ingest([])


def test_an_item_is_nowhere_outlasts_everything_and_comes_back_on_undo(bench):
    flawed = identifier("doi", "xebec")  # its warning quotes the record
    bench.load(ADMIN_FILE, dragon(more=flawed), paper(2, ADA, sets=["wp"], genre="workingPaper"))
    add_text(bench, PDF, "The kraken charges a xebec.")
    item, before, data = bench.item(1), bench.triples(), ("--data", bench.data)
    assert all_that_is_public(bench).lower().count("xebec") > 50

    done = run("withdraw", oai(1), "--reason", REASON, *data)
    assert TITLE in done.stdout and "withdraw --undo 1" in done.stdout
    public = all_that_is_public(bench)
    assert "xebec" not in public.lower() and "solicitor" not in public
    assert item[-16:] in bench.get("/changelist.xml").text.partition('"deleted"')[0]
    assert headers(bench)[f"oai:localhost:{item[-16:]}"][1]
    assert [(r.items, r.warnings) for r in bench.status().repositories] == [(1, 0)]
    assert REASON in run("decisions", *data).stdout

    bench.load(dragon(stamp="2022-01-01"))
    shutil.rmtree(bench.data / "snapshots")
    bench.rebuild()
    assert bench.titles() == ["Paper number 2"]
    assert {bench.get(item + end).status_code for end in ("", ".html", ".ttl", ".xml")} == {410}
    with pytest.raises(SettingsError, match="withdrawn already, by decision 1"):
        bench.withdraw(item, reason="again")

    bench.load(dragon(more=flawed, stamp="2023-01-01"))
    assert run("withdraw", "--undo", 1, *data).returncode == 0
    assert {line for line in bench.triples() ^ before if "modified" not in line} == set()


def test_a_work_takes_its_later_deposits_with_it_but_not_what_was_split_off(bench):
    bench.load(*(dragon(n, at=f"u{n}", parts="") for n in (1, 2, 3)))
    bench.split(oai(3))
    (work,) = bench.values(f"<{bench.item(1)}> gs:work ?x")
    decision = bench.withdraw(work, reason=REASON)
    bench.load(dragon(4, at="u4", title=TITLE.upper()), paper(5, "Jun Notreal", title=TITLE))
    assert (works(bench), bench.get(work).status_code) == ([[3], [5]], 410)
    patched = bench.triples()
    bench.rebuild()
    assert bench.triples() == patched
    bench.undo(decision)
    assert sorted(n for group in works(bench) for n in group) == [1, 2, 3, 4, 5]


def test_a_file_goes_from_every_item_and_source_record(bench):
    other, spaced = (
        "https://f.example/appendix.pdf",
        PDF.replace("%20", " ").replace("https", "http"),
    )
    mention = f"<abstract>Read it at {PDF}.</abstract>" + identifier("uri", PDF)
    in_dc = (
        '<dc xmlns="http://www.openarchives.org/OAI/2.0/oai_dc/" xmlns:d="http://purl.org/dc/elements/1.1/">'
        f"<d:title>Plain</d:title><d:identifier>{spaced}</d:identifier></dc>"
    )
    parts = file(other, "restrictedAccess") + file(PDF)
    bench.load(paper(1, ADA, more=mention, parts=parts), response(wrap(in_dc, 2)))
    add_text(bench, PDF, "The kraken charges a xebec.")
    before = bench.triples()
    decision = bench.withdraw(f"{bench.item(1)}#file-2", reason=REASON)
    bench.load(paper(3, parts=file(PDF)))
    assert "xebec" not in all_that_is_public(bench)
    assert bench.values("?x a gs:ObjectFile") == [other]
    assert bench.values(f"<{bench.item(1)}> dcterms:accessRights/rdfs:label ?x") == [
        "restricted access"
    ]
    source = bench.get(f"{bench.item(1)}.xml").text
    assert other in source and "Read it at ." in source and source.count("objectFile") == 1
    bench.undo(decision)
    assert before < bench.triples() and len(bench.values(f"?x ore:aggregates <{PDF}>")) == 2


def test_a_person_loses_the_profile_and_keeps_the_name(bench):
    bench.load(ADMIN_FILE, paper(1, ADA))
    assert all(map(all_that_is_public(bench).__contains__, PROFILE))
    decision = bench.withdraw("Ada Exampleton", reason=REASON)
    bench.load(ADMIN_FILE.replace("ada.exampleton", "renamed"))
    assert not any(map(all_that_is_public(bench).__contains__, PROFILE))
    assert bench.values("[] dcterms:creator [ foaf:name ?x ; org:memberOf [] ]") == [
        "Ada Exampleton"
    ]
    bench.undo(decision)
    assert bench.values("[] foaf:mbox ?x") == ["mailto:ada@atlantis.example"]


def test_a_profile_in_a_staff_list(bench):
    rows = "Madeup,Gus,Atlantis,Law,gus@a.example\nNotreal,Jun,Atlantis,Law,jun@a.example\n"
    staff = f"family name,given name,institution,department,email\n{rows}"
    bench.ingest(bench.write(staff, "staff.csv"))
    bench.withdraw("Gus Madeup", reason=REASON)
    assert bench.values("[] foaf:mbox ?x") == ["mailto:jun@a.example"]


def test_a_damaged_snapshot_never_brings_it_back(bench, monkeypatch):
    monkeypatch.setattr(snapshots, "_CHECK_INTERVAL", 0)
    bench.load(dragon(), paper(2))
    with Bench(bench.folder) as server, Bench(bench.folder / "replica") as replica:
        bench.replicate(replica.data)
        item = bench.item(1)
        assert server.get(item).status_code == 303  # it holds that snapshot now
        bench.withdraw(item, reason=REASON)
        bench.replicate(replica.data)
        for folder in (bench.data / "snapshots", replica.data / "snapshots"):
            (folder / (folder / "CURRENT").read_text() / "catalog.sqlite").write_bytes(b"")
        assert server.get(item).status_code == 503
        (bench.data / "snapshots/CURRENT").unlink()
        assert server.get(item).status_code == 503
        with pytest.raises(DataFolderError, match="cannot be read"):
            replica.titles()
        bench.rebuild()
        assert server.get(item).status_code == 410


def test_a_purge_leaves_nothing_in_the_data_folder_and_keeps_it_out(bench, caplog):
    bench.load(dragon(more=journal("Review")), paper(2, ADA))
    bench.load(dragon(stamp="2021-01-01", title="Xebec, revised"))
    add_text(bench, PDF, "The kraken charges a xebec.")
    bench.correct(oai(1), "venue", "Xebec Letters")
    item, data = bench.item(1), ("--data", bench.data)
    assert bench.get(item).status_code == 303

    refused = run("withdraw", item, "--reason", REASON, "--purge", *data, input="n\n")
    assert (refused.returncode, len(bench.titles())) == (
        1,
        2,
    ) and "Xebec, revised" in refused.stderr
    bench.withdraw(item, reason=REASON)
    assert b"xebec" in all_that_is_stored(bench)
    assert run("withdraw", item, "--reason", REASON, "--purge", *data, input="y\n").returncode == 0
    assert b"xebec" not in all_that_is_stored(bench)
    assert (bench.get(item).status_code, bench.status().to_review) == (410, [])

    assert bench.load(dragon(stamp="2022-01-01")).unchanged == 1
    assert b"xebec" not in all_that_is_stored(bench)
    bench.undo(row["number"] for row in bench.decisions())
    assert "harvest --full" in caplog.text
    assert bench.load(dragon()).added == 1


def test_what_the_repository_deleted_and_a_later_deposit_are_purged_too(bench):
    bench.load(paper(1, title="Xebec zero"), dragon(2), paper(3))
    bench.load(response(deletion(1)))
    bench.withdraw(oai(1), reason=REASON, purge=True)
    bench.withdraw(TITLE, reason=REASON, purge=True)
    bench.load(dragon(4, at="lemuria"))
    assert b"xebec" not in all_that_is_stored(bench)
    assert bench.titles() == ["Paper number 3"]


def test_purging_a_file_or_a_person_erases_its_text_or_the_earlier_profiles(bench):
    bench.load(ADMIN_FILE, dragon())
    bench.load(ADMIN_FILE.replace("Dives", "Swims"))
    add_text(bench, PDF, "The kraken charges a toll.")
    assert b"kraken" in (stored := all_that_is_stored(bench)) and b"dives" in stored
    bench.withdraw(PDF, reason=REASON, purge=True)
    bench.withdraw("Ada Exampleton", reason=REASON, purge=True)
    assert b"kraken" not in (stored := all_that_is_stored(bench)) and b"dives" not in stored
    assert bench.titles() == [TITLE]


def test_what_cannot_be_withdrawn_is_refused(bench):
    bench.load(dragon())
    for node, reason, message in [
        (oai(1), " ", "give a reason"),
        (oai(9), REASON, "no item, work, author or file is known as"),
        ("https://f.example/other.pdf", REASON, "no item, work, author or file is known as"),
        (f"{bench.item(1)}#file-2", REASON, "has no file 2"),
        ("Gus Xebecsson", REASON, "has no profile"),
    ]:
        with pytest.raises(SettingsError, match=message):
            bench.withdraw(node, reason=reason)
    assert not bench.decisions()
