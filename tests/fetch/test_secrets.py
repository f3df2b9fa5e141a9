"""A password or a key in a source's address reaches its own server, and nothing else."""

import json
import subprocess
from base64 import b64encode
from dataclasses import asdict

import pytest
from admin_files import admin_file
from commands import run
from records import REPOSITORY, file, record, response
from repository import Reply, Repository

from graphsvc import GraphsvcError, Service
from graphsvc.read.credentials import public

BASIC = f"Basic {b64encode(b'desk:sesame').decode()}"


def locked(ir):
    """Makes the repository demand a password and a key, and returns an address that has both."""

    def check(request, reply):
        if request.headers["Authorization"] != BASIC or request.arguments.get("apikey") != "k3y-1":
            return Reply("No", 401)
        if request.verb:  # as servers do, it repeats the address
            arguments = {k: v for k, v in request.arguments.items() if k != "apikey"}
            body = ir.answer(request._replace(arguments=arguments)).body
            return Reply(body.replace(ir.url, f"{ir.url}?apikey=k3y-1"))

    ir.fault = check
    return ir.url.replace("//", "//desk:sesame@") + "?apikey=k3y-1"


def all_that_is_shown(bench):
    nodes = bench.values("{ ?x a gs:Repository } UNION { ?x a ore:Aggregation }")
    addresses = [
        "/",
        "/status",
        "/metrics",
        *(f"{n}.{e}" for n in nodes for e in ("ttl", "html", "xml")),
    ]
    pages = [bench.get(address).text for address in addresses]
    return "\n".join([*bench.triples(), json.dumps(asdict(bench.status())), *pages])


@pytest.mark.parametrize(
    ("address", "expected"),
    [
        ("https://u:p@h.example/oai", "https://h.example/oai"),
        ("https://u:p/w#1@h.example/oai", "https://h.example/oai"),
        ("https://h.example/oai?api_key=1&site=law", "https://h.example/oai?site=law"),
        ("https://h.example/a.rdf?X-Access-Token=1", "https://h.example/a.rdf"),
        ("https://h.example/oai?code=9f8e7d6c5b4a39281706", "https://h.example/oai"),
        ("https://h.example/index.php?journal=tide&page=oai", None),
        ("https://h.example/oai?collection=9f8e7d6c5b4a39281706", None),
        ("https://h.example:8080/a@b", None),
        ("https://h.example/get?list=staff_economics_2024.csv", None),
        ("https://h.example/oai?x=1;apikey=2", "https://h.example/oai"),
        ("u:p@h.example/oai", "h.example/oai"),
    ],
)
def test_what_counts_as_a_secret(address, expected):
    assert public(address) == (expected or address)


def test_secrets_are_sent_and_shown_nowhere(bench, ir):
    address = locked(ir)
    ir.put(1, xml=record(1, parts=file(f"{ir.root}/1.pdf?apikey=k3y-1")))
    ir.put(2, title="")
    options = ("--data", bench.data)
    outputs = [
        run("add", address, "--institution", "Atlantis", *options),
        run("harvest", address, "--harvest-delay", "0", *options),
        *(run(*command, *options) for command in (["sources"], ["status"], ["validate", address])),
        run("ingest", address, *options),
        run("add", address.removeprefix("http://"), *options),
        run("add", ir.url, "--institution", "University of Atlantis", *options),
        run("remove", address.replace("/oai", "/other"), *options),
    ]
    assert "added 8" in outputs[1].stdout and "Registered" in outputs[-2].stdout
    shown = all_that_is_shown(bench) + "".join(o.stdout + o.stderr for o in outputs)
    assert "sesame" not in shown and "k3y-1" not in shown
    assert bench.values("[] gs:baseUrl ?x") == [ir.url]
    assert subprocess.run(["grep", "-rq", "k3y-1", bench.data / "snapshots"]).returncode == 1


def test_a_new_key_leaves_the_items_their_iris(bench, ir):
    ir.page_size = 9
    bench.add(f"{ir.url}?apikey=old")
    bench.harvest()
    before = bench.triples()
    bench.add(f"{ir.url}?apikey=new")
    bench.harvest(full=True)
    assert (bench.triples(), ir.requests[-1].arguments["apikey"]) == (before, "new")


def test_a_password_from_the_settings_is_not_lent_to_the_web_form(bench, ir):
    ir.on(lambda request: request.headers["Authorization"] != BASIC, Reply("No", 401))
    with pytest.raises(GraphsvcError, match="user name and password"):
        bench.add(ir.url)
    table = f'[repositories."{ir.url}"]\nusername = "desk"\npassword = "sesame"'
    with bench.configured(table, allow_private_hosts=True) as service:
        service.add(ir.url)
        assert service.harvest().added == 9
        form = service.wsgi_app().test_client()
        assert "HTTP 401" in form.post("/validate", data={"address": ir.url}).text
        typed = form.post("/validate", data={"address": ir.url.replace("//", "//desk:sesame@")})
        assert "Valid" in typed.text and "sesame" not in typed.text


def test_a_redirect_to_another_host_takes_no_secret_along(bench, ir):
    with Repository() as other, bench.configured(allow_private_hosts=True) as service:
        back = f"{ir.url}%3Fapikey%3Dk3y-1"
        there = f"{other.url}?apikey=k3y-1&verb=Identify&return={back}"
        ir.on(lambda request: True, Reply("", 302, [("Location", there)]))
        service.add(ir.url.replace("//", "//desk:sesame@") + "?apikey=k3y-1")
        assert ir.requests[0].headers["Authorization"] == BASIC
        assert {(r.headers["Authorization"], *r.arguments) for r in other.requests} == {
            (None, "verb")
        }


def test_an_error_that_quotes_the_key_is_shown_without_it(bench, ir):
    bench.add(f"{ir.url}?token=k3y-1")
    complaint = ir.envelope('<error code="badArgument">k3y-1 has expired</error>')
    ir.on(lambda request: True, Reply(complaint))
    assert "… has expired" in bench.harvest().problems[0].message


def test_the_secrets_of_an_admin_file_and_in_one(bench, ir):
    address = locked(ir)
    with Repository() as site, bench.configured(allow_private_hosts=True) as service:
        text = admin_file(ir).replace(ir.url, address)
        service.add(site.publish("admin.rdf", text).replace("//", "//web:sesame@") + "?key=k3y-1")
        service.harvest()
        assert {request.arguments.get("key") for request in site.requests} == {"k3y-1"}
        assert {request.headers["Authorization"] for request in ir.requests} == {BASIC}
        shown = all_that_is_shown(service)
        assert ir.url in shown and "sesame" not in shown and "k3y-1" not in shown


def test_a_key_in_a_saved_response_or_a_setting_is_not_shown(bench):
    bench.load(
        response(
            record(parts=file("https://a.example/1?a=1&#38;apikey=k3y-1")),
            repository=f"{REPOSITORY}?apikey=k3y-1",
        )
    )
    assert "k3y-1" not in all_that_is_shown(bench)
    bench.write(f'[repositories."{REPOSITORY}?apikey=k3y-1"]\ndelay = "x"', "data/graphsvc.toml")
    with pytest.raises(GraphsvcError) as raised:
        Service(bench.data)
    assert "delay" in str(raised.value) and "k3y-1" not in str(raised.value)
