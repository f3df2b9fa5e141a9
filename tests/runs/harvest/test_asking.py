"""Asking Crossref and OpenAlex, on loopback servers that keep their contracts."""

import gzip
import json
from dataclasses import asdict
from datetime import timedelta
from itertools import pairwise
from xml.sax.saxutils import escape

import habanero
import openpyxl
import pyalex
import pytest
import requests
from answers import at_crossref, at_openalex, doi, held, lines, of_work, title, work_id, work_of
from commands import run
from conftest import SHARED, needs_shared
from papers import identifier
from records import record, response
from registry import ror_id
from registry_servers import CrossrefServer, OpenAlexServer, Reply

from graphsvc import GraphsvcError, SettingsError
from graphsvc.read.registries import read_answer
from graphsvc.runs.harvest.schedule import anything_is_due
from graphsvc.system import clock

OWNED = f"""
[repositories."https://ir.atlantis.example/oai"]
institution = "Atlantis"
ror = "{ror_id(0)}"
"""


@pytest.fixture
def crossref():
    with CrossrefServer() as server:
        yield server


@pytest.fixture
def openalex():
    with OpenAlexServer() as server:
        yield server


@pytest.fixture
def service(bench, crossref, openalex):
    return bench.configured(OWNED, crossref_url=crossref.url, openalex_url=openalex.url)


def many(numbers):
    return response(*(record(n, title(n), identifier("doi", doi(n))) for n in numbers))


def answered(service):
    return len(service.values("?x gs:answer []"))


def test_only_an_added_registry_is_asked_and_only_about_what_is_new_or_stale(
    service, crossref, openalex, ir, monkeypatch
):
    crossref.put(*map(at_crossref, range(11, 240)))
    service.load(many(range(11, 241)))
    service.add(ir.url)
    service.harvest()
    service.add("crossref")
    assert crossref.requests == [] and anything_is_due(service._settings)
    polite = service.configured(
        OWNED, operator_email="desk@consortium.example"
    )  # the address is remembered
    summary = polite.harvest()
    assert (summary.answers, summary.failed, answered(service)) == (229, 0, 229)
    assert [r.arguments["mailto"] for r in crossref.requests] == ["desk@consortium.example"] * 3
    assert service.status().registries == {"Crossref": {"answers": 229, "asked": 230, "unknown": 1}}
    assert openalex.requests == [] and not anything_is_due(service._settings)

    ir.put(
        300,
        xml=record(300, title(300), identifier("doi", doi(300)), stamp="2025-06-01"),
        stamp="2025-06-01",
    )
    service.harvest()
    assert [r.arguments["filter"] for r in crossref.requests[3:]] == [f"doi:{doi(300)}"]

    crossref.put(at_crossref(11, count=99, day="2026-01-01"))
    now = clock.now()
    monkeypatch.setattr(clock, "now", lambda: now + timedelta(days=31))
    assert service.harvest(due=True).answers_changed == 1
    assert of_work(service, 11, "?work gs:citedByCount ?x") == [99]
    before, asked = service.triples(), len(crossref.requests)
    service.rebuild()
    assert service.triples() == before and len(crossref.requests) == asked
    assert service.remove("crossref").answers == 229 and answered(service) == 0


def test_the_limits_in_the_headers_and_retry_after_are_kept(service, crossref):
    crossref.a_second = 4
    crossref.fault = lambda _: (
        len(crossref.requests) == 3 and Reply("Slow down", 429, {"Retry-After": 1})
    )
    service.load(many(range(1, 202)))
    service.add("crossref")
    assert service.harvest().failed == 0
    first, _, after_the_refusal = (b.time - a.time for a, b in pairwise(crossref.requests))
    assert first >= 0.25 and after_the_refusal >= 1


def test_dois_with_the_syntax_of_a_filter_are_looked_up_alone(service, crossref, openalex):
    odd = {
        1: "10.5555/a,b",
        2: "10.5555/a|b",
        3: "10.5555/(a)1+2<3>;#?&%41",
        4: "10.5555/un,known",
        5: doi(5),
    }
    odd |= {n: f"10.5555/{'long' * 40}{n}" for n in range(6, 60)}
    service.load(
        response(*(record(n, title(n), identifier("doi", escape(d))) for n, d in odd.items()))
    )
    known = {n: d for n, d in odd.items() if n != 4}
    crossref.put(*(at_crossref(n, DOI=d.upper()) for n, d in known.items()))
    openalex.put(*(at_openalex(n, doi=f"https://doi.org/{d}") for n, d in known.items()))
    service.add("crossref"), service.add("openalex")
    assert service.harvest().problems == []
    assert answered(service) == 2 * len(known)
    assert max(request.length for request in openalex.requests) <= 8190


def test_one_question_that_is_not_understood_costs_only_itself(service, crossref):
    crossref.put(*map(at_crossref, range(1, 9)))
    crossref.fault = lambda r: f"{doi(3)}," in r.arguments["filter"] + "," and Reply("No", 400)
    service.load(many(range(1, 9)))
    service.add("crossref")
    (problem,) = service.harvest().problems
    assert doi(3) in problem.message and answered(service) == 7
    crossref.fault = lambda _: Reply("No", 400)
    assert service.harvest(full=True).failed == 1 and answered(service) == 7


def test_openalex_finds_records_by_any_doi_or_their_oai_identifier(service, openalex):
    team = [f"Given{n} Family{n}" for n in range(130)]
    last = (team[-1], {"raw_affiliation_strings": ["Erewhon"]})
    openalex.put(
        at_openalex(
            1, doi="https://doi.org/10.5555/other", locations=[{"doi": f"https://doi.org/{doi(1)}"}]
        ),
        at_openalex(2, items=[2], doi=None, is_xpac=True),
        at_openalex(3, *team[:-1], last),
    )
    service.load(held(1), held(2, has_doi=False), held(3, *team), held(4, has_doi=False))
    service.add("openalex")
    assert service.harvest().problems == []
    assert [of_work(service, n, "?work gs:answer/gs:registryRecord ?x") for n in (1, 2, 3, 4)] == [
        [work_id(n)] for n in (1, 2, 3)
    ] + [[]]
    assert service.values("[] gs:affiliationFrom [] ; gs:position ?x") == [130]


def test_a_merged_work_is_followed_and_still_cited_by_its_old_id(service, openalex):
    openalex.put(at_openalex(1), at_openalex(2, cites=[1]))
    service.load(held(1), held(2))
    service.add("openalex")
    service.harvest()
    openalex.drop("W01")
    openalex.put(at_openalex(1, id=work_id(11), count=20, day="2026-01-01"))
    service.harvest(full=True)
    assert of_work(service, 1, "?work gs:citedByCount ?x") == [20]
    assert of_work(service, 2, "?work schema:citation ?x") == [work_of(service, 1)]


def test_a_spent_budget_stops_the_run_and_the_next_goes_on(service, openalex):
    openalex.put(*map(at_openalex, range(1, 251)))
    openalex.budget = 1
    service.load(many(range(1, 251)))
    service.add("openalex")
    summary = service.harvest()
    assert (summary.failed, answered(service), len(openalex.requests)) == (0, 100, 2)
    assert (
        "daily budget is spent" in summary.problems[0].message
        and "150" in summary.problems[0].message
    )
    assert "budget" in run("status", "--data", service.data).stdout
    assert not anything_is_due(service._settings)
    openalex.budget = 2
    assert service.harvest().problems == [] and answered(service) == 250


@pytest.mark.parametrize(
    "reply",
    [Reply("Down", 503), Reply("<html>Sign in"), Reply({"message": {}}), Reply("Gone", 404)],
)
def test_a_failing_registry_removes_nothing_and_holds_nothing_up(
    service, crossref, openalex, ir, reply
):
    crossref.put(at_crossref(11)), openalex.put(at_openalex(11))
    service.load(held(11), lines(at_crossref(11)))
    for source in ("crossref", "openalex", ir.url):
        service.add(source)
    published = []
    crossref.fault = lambda _: published.append(len(service.titles())) or reply
    summary = service.harvest()
    assert (summary.added, summary.failed, answered(service)) == (9, 1, 2)
    assert set(published) == {10}
    assert 'graphsvc_registry_failed{registry="crossref"} 1' in service.get("/metrics").text


def test_an_interrupted_run_keeps_what_it_got(service, crossref):
    crossref.put(*map(at_crossref, range(1, 151)))
    service.load(many(range(1, 151)))
    service.add("crossref")

    def interrupt(step, done, total):
        if step == "Crossref":
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        service.harvest(progress=interrupt)
    assert service.harvest().answers == 50
    assert (answered(service), len(crossref.requests)) == (150, 2)


def test_the_key_is_sent_to_openalex_alone_and_never_shown(service, openalex, crossref):
    keyed = service.configured(
        f'openalex_key = "{openalex.key}"\n{OWNED}',
        openalex_url=openalex.url,
        allow_private_hosts=True,
    )
    keyed.load(held(1), held(2))
    keyed.withdraw(keyed.item(2), reason="A complaint")
    keyed.add("openalex")
    openalex.fault = lambda _: Reply(
        "", 302, {"Location": f"{crossref.url}/works?api_key={openalex.key}"}
    )
    summary = keyed.harvest()
    assert {r.arguments["api_key"] for r in openalex.requests} == {openalex.key}
    assert {r.arguments["filter"] for r in openalex.requests} == {f"doi:{doi(1)}"}
    shown = [
        crossref.requests,
        summary,
        asdict(keyed.status()),
        keyed._settings,
        keyed.get("/status").text,
    ]
    assert crossref.requests and openalex.key not in str(shown)
    assert openalex.key.encode() not in (keyed.data / "archive.sqlite").read_bytes()


@pytest.mark.parametrize("key", ["", OpenAlexServer.key])
def test_missing_lists_what_no_repository_holds(service, openalex, key):
    here = (
        "Ada Exampleton",
        {"institutions": [{"id": "I1", "display_name": "Atlantis", "ror": ror_id(0)}]},
    )
    openalex.put(*(at_openalex(n, here, items=[3] * (n == 3)) for n in range(1, 126)))
    openalex.put(
        at_openalex(6, here, title="=A formula\nER  - "),
        at_openalex(7, here, publication_date="1999-01-01"),
    )
    keyed = service.configured(OWNED, openalex_url=openalex.url, openalex_key=key)
    keyed.load(held(1), held(2, has_doi=False), held(3, has_doi=False, title="Trolle"), held(4))
    keyed.withdraw(keyed.item(4), reason="A complaint")
    with pytest.raises(SettingsError, match="add openalex"):
        keyed.missing("Atlantis")
    keyed.add("openalex")
    found = keyed.missing("Atlantis", since=2020)
    assert {row["doi"] for row in found.tables["works"]} == set(map(doi, {*range(5, 126)} - {7}))
    assert {row["authors_here"] for row in found.tables["works"]} == {"Ada Exampleton"}
    sheet = openpyxl.load_workbook(keyed.write(found.write("xlsx"), "missing.xlsx"))[
        "Missing works"
    ]
    assert {cell.data_type for cell in sheet["B"]} == {"s"}
    if key:
        openalex.budget = 1
        with pytest.raises(GraphsvcError, match="budget"):
            keyed.missing("Atlantis")
    else:
        listed = keyed.folder / "missing.ris"
        run("missing", "Atlantis", "--since", "2020", "--output", listed, "--data", keyed.data)
        summary = keyed.ingest(listed, repository="https://ir.atlantis.example/oai")
        assert (summary.added, summary.refused) == (120, 0)
        assert len(keyed.missing("Atlantis", since=2020).tables["works"]) == 0


def real(folder, name):
    with gzip.open(SHARED / "data" / folder / f"{name}.jsonl.gz") as saved:
        return list(map(json.loads, saved))


def test_habanero_and_pyalex_can_read_the_servers(crossref, openalex, monkeypatch):
    crossref.put(*map(at_crossref, (1, 2, 3)))
    client = habanero.Crossref(base_url=crossref.url, mailto="desk@consortium.example")
    assert client.works(ids=doi(1))["message"]["title"] == [title(1)]
    assert len(client.works(filter={"doi": [doi(1), doi(2)]})["message"]["items"]) == 2

    openalex.put(*map(at_openalex, (1, 2, 3)))
    monkeypatch.setitem(pyalex.config, "openalex_url", openalex.url)
    monkeypatch.setitem(pyalex.config, "api_key", openalex.key)
    send = requests.Session.send

    def on_loopback(session, request, **options):
        """Some releases of pyalex ignore their setting for the address."""
        request.url = request.url.replace("https://api.openalex.org", openalex.url)
        assert request.url.startswith(openalex.url)
        return send(session, request, **options)

    monkeypatch.setattr(requests.Session, "send", on_loopback)
    assert pyalex.Works()["W02"]["title"] == title(2)
    pages = pyalex.Works().filter(doi="|".join(map(doi, (1, 2, 3)))).paginate(per_page=2)
    assert [work["id"] for page in pages for work in page] == list(map(work_id, (1, 2, 3)))


@needs_shared
def test_real_answers_are_fetched_as_they_are_ingested(service, other, crossref, openalex):
    messages, works = real("crossref", "wly-emetrp")[:60], real("openalex", "utrecht-2024")
    for saved in real("responses", "mixed-commonmeta") + real("responses", "crossref-habanero"):
        body = json.loads(saved["body"]) if saved["status"] == 200 else {}
        messages += [body["message"]] if body.get("message-type") == "work" else []
        works += [body] if "authorships" in body else []
    works = [
        work
        for work in works
        if work["doi"] and work["title"] and not work.get("is_authors_truncated")
    ]
    crossref.put(*messages), openalex.put(*works)
    answers = [
        read_answer(r, json.dumps(one).encode())
        for r, own in (("Crossref", messages), ("OpenAlex", works))
        for one in own
    ]
    titles = {answer.doi: answer.titles[0] for answer in answers if answer.titles}
    records = response(
        *(
            record(n, escape(t), identifier("doi", escape(d)))
            for n, (d, t) in enumerate(titles.items())
        )
    )
    service.load(records)
    service.add("crossref"), service.add("openalex")
    assert service.harvest().failed == 0
    other.configured(OWNED).load(records, lines(*messages, *works))
    assert service.triples() == other.triples()
    assert len(set(service.values("?x gs:answer []"))) > 100
