"""Harvesting repositories that behave: sets, formats, politeness, crashes and the schedule."""

import json
import re
import subprocess
import sys
import threading
import time
from contextlib import ExitStack
from datetime import UTC, datetime, timedelta
from itertools import pairwise

import pytest
from commands import run
from conftest import SHARED, needs_shared, serving
from lxml import html
from records import response, wrap
from repository import Entry, Reply, Repository
from shapes import as_rdflib, assert_conforms

from graphsvc import GraphsvcError
from graphsvc.runs.harvest import threads
from graphsvc.settings.quiet_hours import QuietHours


def eventually(condition):
    for _ in range(600):
        if condition():
            return True
        time.sleep(0.05)
    return False


def test_overlapping_sets_give_each_item_once_and_what_leaves_them_is_removed(bench, ir):
    for number, sets in ((1, ["a"]), (2, ["a", "b"]), (3, ["b"]), (4, ["c"])):
        ir.put(number, sets=sets)
    bench.add(ir.url, sets=["a", "b"])
    assert (bench.harvest().added, bench.titles()) == (3, ["Paper 1", "Paper 2", "Paper 3"])
    ir.put(3, sets=["c"])
    assert (bench.harvest(full=True).deleted, bench.titles()) == (1, ["Paper 1", "Paper 2"])
    bench.add(ir.url, sets=["b", "c", "misspelt"])
    (problem,) = bench.harvest().problems
    assert problem.message == "the repository has no set 'misspelt'"
    assert bench.titles() == ["Paper 2", "Paper 3", "Paper 4"]


def test_one_broken_set_removes_nothing_and_does_not_stop_the_others(bench, ir):
    ir.put(1, sets=["a"])
    ir.put(2, sets=["b"])
    bench.add(ir.url, sets=["a", "b"])
    bench.harvest()
    ir.on(lambda request: request.arguments.get("set") == "a", Reply("", 500))
    for number in (3, 4):
        ir.put(number, sets=["b"])
        summary = bench.harvest(full=True)
        assert (summary.failed, summary.added, summary.deleted) == (1, 1, 0)


@pytest.mark.parametrize(
    ("offered", "declared", "expected"),
    [
        (["oai_dc", "nl_didl", "didl", "mods"], None, "didl"),
        (["oai_dc", "mods", "nl_didl"], None, "nl_didl"),
        (["oai_dc", "mods"], None, "mods"),
        (["oai_dc", "marc"], None, "oai_dc"),
        (["oai_dc", "didl"], "oai_dc", "oai_dc"),
    ],
)
def test_the_prefix_is_the_declared_one_or_of_equals_the_preferred(
    offered, declared, expected, bench, ir
):
    ir.formats = dict.fromkeys(offered, "urn:x")
    bench.add(ir.url, prefix=declared)
    assert bench.harvest().added == 9
    first_pages = [request for request in ir.asked() if request.page == 1]
    assert bench.status().repositories[0].prefix == expected
    assert first_pages[-1].arguments["metadataPrefix"] == expected


def test_a_prefix_that_is_not_offered_fails_and_says_what_is(bench, ir):
    bench.add(ir.url, prefix="did")
    summary = bench.harvest()
    assert summary.failed == 1
    assert "it has 'didl'" in summary.problems[1].message


def test_it_identifies_itself_and_pauses_between_requests(bench, ir):
    polite = bench.configured(
        f'[repositories."{ir.url}"]\ndelay = 0.05', operator_email="desk@hub.example"
    )
    polite.add(ir.url)
    ir.requests.clear()
    polite.harvest()
    assert re.fullmatch(
        r"graphsvc/\S+ \(mailto:desk@hub.example\)", ir.requests[0].headers["User-Agent"]
    )
    assert min(b.time - a.time for a, b in pairwise(ir.requests)) >= 0.05


def test_a_stalled_repository_holds_up_neither_the_fetching_nor_the_publishing_of_others(
    bench, ir, monkeypatch
):
    monkeypatch.setattr(threads, "LULL", 0.05)
    seen = []
    with Repository() as stalled:
        stalled.fill(2)
        for source in (stalled, ir):
            bench.add(source.url)
        stalled.on(
            lambda request: request.page,
            lambda reply: seen.append(eventually(lambda: bench.status().counts.get("item") == 9)),
        )
        assert bench.harvest().added == 11
    assert (seen, len(bench.titles())) == ([True], 11)


def test_a_harvest_that_is_killed_resumes_and_ends_like_an_undisturbed_one(bench, other, ir):
    ir.fill(15)
    for service in (bench, other):
        service.add(ir.url)
    other.harvest()
    killed = threading.Event()
    ir.on(lambda request: request.page == 4, lambda _: killed.wait(60) and Reply(None), times=1)
    command = [
        sys.executable,
        "-m",
        "graphsvc",
        "harvest",
        "--data",
        bench.data,
        "--harvest-delay",
        "0",
    ]
    with subprocess.Popen(command) as process:
        reached = eventually(lambda: sum(r.items for r in bench.status().repositories) == 9)
        process.kill()
    killed.set()
    assert (reached, bench.titles()) == (True, [])
    ir.requests.clear()
    assert bench.harvest().problems == []
    assert [request.page for request in ir.asked()] == [4, 5]
    assert bench.triples() == other.triples()


def test_a_response_cannot_file_its_records_under_another_repository(bench, ir):
    bench.add(ir.url)
    ir.fault = lambda _, reply: Reply(reply.body.replace(ir.url, "https://victim.example/oai"))
    bench.harvest()
    assert bench.values("[] gs:baseUrl ?x") == [ir.url]


def test_the_repositorys_terms_are_shown_with_its_items(bench, ir):
    ir.about = (
        "<repositoryName>Dry Dock</repositoryName><description><eprints><metadataPolicy>"
        "<text>Not for sale.</text></metadataPolicy></eprints></description>"
    )
    service = bench.configured(f'[repositories."{ir.url}"]\nterms = "Credit the dock."')
    service.add(ir.url)
    service.harvest()
    assert bench.values("[] a gs:Repository ; foaf:name ?x") == ["Dry Dock"]
    with serving("serve", "--data", bench.data) as site:
        for extension in ("html", "ttl"):
            text = site.get(
                bench.values("?x gs:work []")[0].partition("8000/")[2] + f".{extension}"
            ).text
            assert ("Not for sale." in text, "Credit the dock." in text) == (True, True)


def test_quiet_hours(bench, ir):
    now = datetime.now(UTC)
    hours = f"{now - timedelta(hours=1):%H:%M}-{now + timedelta(hours=1):%H:%M}"
    quiet = bench.configured(f'[repositories."{ir.url}"]\nquiet_hours = "{hours}"')
    quiet.add(ir.url)
    ir.requests.clear()
    (problem,) = quiet.harvest().problems
    assert (problem.message, ir.requests) == (f"skipped: quiet hours, {hours} UTC", [])


@pytest.mark.parametrize(
    ("note", "expected"),
    [
        ("Please do not harvest between 02:00 and 03:00 GMT", ["02:00-03:00 GMT"]),
        ("No harvesting from 11 pm to 1:30 am Europe/Paris, thanks", ["23:00-01:30 Europe/Paris"]),
        (
            "Offline on a nightly basis between 2 and 3 am Amsterdam time",
            ["02:00-03:00 Europe/Amsterdam"],
        ),
        ("Do not harvest between 1:00 and 2:00 GMT+1", ["01:00-02:00 Etc/GMT-1"]),
        ("Do not harvest between 11 and 2 am", ["23:00-02:00 UTC"]),
        ("Do not harvest between 11 and 1 pm", ["11:00-13:00 UTC"]),
        ("Do not harvest between 10 and 20 August", []),
        ("Do not harvest on Sundays between 00:00 and 23:00", []),
        ("Please harvest between 02:00 and 03:00 GMT", []),
    ],
)
def test_quiet_hours_are_read_from_notes(note, expected):
    assert list(map(str, QuietHours.from_note(note))) == expected


def test_quiet_hours_may_span_midnight_in_their_own_zone():
    hours = QuietHours.from_setting("23:00-01:00 Europe/Amsterdam")
    covered = [hour for hour in range(24) if hours.cover(datetime(2025, 7, 1, hour, tzinfo=UTC))]
    assert covered == [21, 22]


def test_due_harvests_only(bench, ir):
    bench.add(ir.url)
    assert bench.harvest(due=True).added == 9
    ir.requests.clear()
    bench.harvest(due=True)
    assert ir.requests == []


def test_serve_harvests_on_its_schedule_and_shows_the_status(bench, ir):
    ir.put(2, title="")
    bench.add(ir.url)
    with serving(
        "serve", "--data", bench.data, "--schedule", "--harvest-every", "1s", "--harvest-delay", "0"
    ) as site:

        def has(title):
            return site.get(
                "sparql", params={"query": f'ASK {{ [] dcterms:title "{title}" }}'}
            ).json()["boolean"]

        assert eventually(lambda: has("Paper 9"))
        ir.put(10, stamp="2025-06-01T00:00:00Z")
        assert eventually(lambda: has("Paper 10"))
        page = html.fromstring(site.get("status").text)
        assert "Last success" in page.text_content()
        assert [" ".join(d.text_content().split()) for d in page.iter("details")] == [
            "refused the record has no title 1 record oai:ir.atlantis.example:2"
        ]


def test_the_commands(bench, ir):
    def graphsvc(*arguments):
        return run("--data", bench.data, *arguments)

    for number in (1, 2):
        ir.put(
            number,
            xml=ir.entries[f"oai:ir.atlantis.example:{number}"].xml.replace(
                "/article", f"/odd{number}"
            ),
        )
    assert graphsvc("add", f"{ir.url}?verb=Identify").returncode == 0
    assert f"{ir.url}  oai-pmh  all records" in graphsvc("sources").stdout
    assert graphsvc("harvest", "--harvest-delay", "0").stdout.startswith("added 9,")
    (repository,) = json.loads(graphsvc("status", "--json").stdout)["repositories"]
    (group,) = repository["problems"]
    assert (group["kind"], group["count"]) == ("genre: … is not in crosswalks/genre.toml", 2)
    assert group["examples"][0]["record"] == "oai:ir.atlantis.example:1"
    assert repository["last_success"] in graphsvc("status").stdout
    assert graphsvc("harvest", "https://unknown.example/").returncode == 2
    ir.fault = lambda *_: Reply("", 404)
    failed = graphsvc("harvest")
    assert (failed.returncode, failed.stderr) == (
        1,
        f"failed: {ir.url}: the server answered HTTP 404\n",
    )
    assert graphsvc("remove", ir.url).stdout == "Removed, with 9 items.\n"
    assert (bench.triples(), bench.status().sources) == (set(), [])


def test_an_address_with_nothing_at_it_is_not_added(bench, ir):
    with pytest.raises(GraphsvcError, match="neither an Admin file nor a repository"):
        bench.add(f"{ir.root}/nothing")
    assert not bench.data.exists()


def test_dienst(bench, ir):
    def contents(*numbers):
        members = "".join(
            f'<record>\n atlantis/{n} <oams xmlns="http://www.openarchives.org/sfc/sfc_oams.htm">'
            f'<title>Report {n}</title><accession date="1999-01-0{n}"/>'
            f"<fullId>atlantis/{n}</fullId></oams></record>"
            for n in numbers
        )
        ir.publish(
            "Dienst/Repository/4.0/List-Contents", f"<List-Contents>{members}</List-Contents>"
        )

    ir.publish(
        "Dienst/Repository/1.0/List-Meta-Formats",
        '<List-Meta-Formats><meta-format name="oams"/></List-Meta-Formats>',
    )
    partitions = '<partition name="sea"><partition name="deep"/></partition>'
    ir.publish(
        "Dienst/Repository/2.0/List-Partitions", f"<List-Partitions>{partitions}</List-Partitions>"
    )
    contents(1, 2, 3)
    bench.add(ir.root, sets=["sea;deep"])
    assert (bench.harvest().problems, bench.titles()) == ([], ["Report 1", "Report 2", "Report 3"])
    assert ir.requests[-1].arguments == {"meta-format": "oams", "partitionspec": "sea;deep"}
    contents()
    assert bench.harvest().problems == []
    assert re.fullmatch(r"\d{4}-\d\d-\d\d", ir.requests[-1].arguments["file-after"])
    contents(2, 3)
    assert bench.harvest(full=True).deleted == 1
    assert bench.values("[] dcterms:identifier ?x") == ["atlantis/2", "atlantis/3"]


@needs_shared
def test_every_titled_real_record_has_the_same_triples_from_files_and_by_harvest(bench, other):
    titled, saved_files = 0, []
    with ExitStack() as servers:
        for path in sorted(
            p for kind in ("didl", "mods", "dc") for p in SHARED.glob(f"data/{kind}/*")
        ):
            ir, text = servers.enter_context(Repository()), path.read_text("utf-8")
            members = re.findall(r"<record[ >].*?</record>", text, re.S)
            if not members:  # a bare document, which a repository would serve inside a record
                members = [wrap(text.partition("?>")[2])]
                text = response(*members)
            titled += sum(bool(re.search(r"<(\w+:)?title[ >]", member)) for member in members)
            ir.entries = {n: Entry("", (), member) for n, member in enumerate(members)}
            if root := re.search("<OAI-PMH[^>]*>", text):  # for the namespaces that it declares
                ir.on(
                    bool,
                    lambda reply, root=root: Reply(re.sub("<OAI-PMH[^>]*>", root[0], reply.body)),
                )
            ir.page_size = 40
            bench.add(ir.url)
            saved = re.sub(r"(<request[^>]*>).*?</", rf"\g<1>{ir.url}</", text, count=1, flags=re.S)
            if ir.url in saved:
                saved_files.append(saved)
            else:
                other.load(saved, repository=ir.url)
        assert bench.harvest().failed == 0
    other.load(*saved_files)
    assert bench.status().counts["item"] == titled - 1 == 1538
    assert bench.triples() == other.triples()
    refused = [problem.record for problem in bench.status().problems if problem.refused]
    assert refused == ["DDD:ddd:010097938:mpeg21"]
    assert_conforms(as_rdflib(bench.triples()))
