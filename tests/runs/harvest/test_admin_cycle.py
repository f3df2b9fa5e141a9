"""Admin files on the network: the cycle, XInclude, the guard, the validator and mail."""

import email
import email.policy
import re
import socket

import pytest
from admin_files import ADMIN_FILE, admin_file
from aiosmtpd.controller import Controller
from aiosmtpd.smtp import AuthResult
from commands import run
from conftest import serving
from lxml import html
from papers import author
from records import record
from repository import Reply, Repository

from graphsvc.fetch.guard import is_public
from graphsvc.system import clock

SCHOLAR = re.search(r"<foaf:Person.*</foaf:Person>", ADMIN_FILE, re.S)[0]
NAMESPACES = re.search(r"<rdf:RDF(.*?)>", ADMIN_FILE, re.S)[1]
SCHOLAR_FILE = SCHOLAR.replace("<foaf:Person", f"<foaf:Person{NAMESPACES}")


def including(href, more="", fallback=""):
    include = f'<xinclude:include href="{href}" {more}>{fallback}</xinclude:include>'
    return ADMIN_FILE.replace(SCHOLAR, include)


def messages(outcome):
    return " ".join(problem.message for problem in outcome.problems)


@pytest.fixture
def partner(bench, ir):
    """The address of an Admin file that has been added and harvested."""
    address = ir.publish("admin.rdf", admin_file(ir))
    assert bench.add(address).admin_files == 1
    assert bench.harvest().added == 9
    return address


# --- The cycle


def test_adding_an_admin_file_is_all_it_takes(partner, bench, ir):
    assert len(bench.values("?x gs:work [] ; gs:institution/gs:country 'XA'")) == 9
    assert ir.asked()[0].arguments == {
        "verb": "ListRecords",
        "metadataPrefix": "didl-mods",
        "set": "economics",
    }


def test_a_valid_version_takes_effect_whole_and_status_shows_what_changed(partner, bench, ir):
    before = bench.values("?x a gs:Institution")
    changed = (
        admin_file(ir).replace("University of", "Academy of").replace('ID="atlantis', 'ID="new')
    )
    ir.publish(
        "admin.rdf", changed.replace("ada.exampleton", "ada").replace("Private Desk", "Other Desk")
    )
    assert bench.harvest().admin_files_changed == 1
    assert (bench.values("?x a gs:Institution"), bench.values("[] gs:scholarId ?x")) == (
        before,
        ["ada"],
    )
    bench.harvest()
    assert bench.status().sources[0].changes == [
        "scholar ada.exampleton removed",
        "institution: name, contacts changed",
        "department money: scholars changed",
        "scholar ada added",
        "series RePEc:dgr:atlawp: template changed",
    ]


@pytest.mark.parametrize(
    ("reply", "cause"),
    [
        (Reply(ADMIN_FILE.replace(">XA<", ">UK<")), "ISO 3166"),
        (Reply(ADMIN_FILE[:900]), "not well-formed"),
        (Reply("<html>Log in</html>"), "a web page"),
        (
            Reply(including("", 'xpointer="xpointer(/1a/-)"').replace('href=""', 'href="oai"')),
            "xpointer",
        ),
        (Reply("", 404), "HTTP 404"),
        (Reply(None), "connection failed"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_an_invalid_or_unreachable_version_leaves_the_last_valid_one(
    reply, cause, partner, bench, ir
):
    before = bench.triples()
    ir.on(lambda request: request.path == "/admin.rdf", reply)
    summary = bench.harvest(full=True)
    assert (summary.refused + summary.failed, summary.unchanged, bench.triples()) == (1, 9, before)
    (source,) = bench.status().sources
    assert (source.in_force, cause in messages(source)) == (True, True)


def test_a_file_that_is_invalid_at_first_comes_into_force_once_mended(bench, ir):
    address = ir.publish("admin.rdf", admin_file(ir).replace("/oai<", "/oai?<", 1))
    (problem,) = bench.add(address).problems
    assert (problem.origin, problem.refused) == (f"{address}:46", True)
    assert (bench.harvest().added, bench.triples()) == (0, set())
    ir.publish("admin.rdf", admin_file(ir))
    assert (bench.harvest().added, bench.status().problems) == (9, [])


def test_dais_and_series_handles_are_unique_across_partners(partner, bench, ir):
    lilliput = ADMIN_FILE.replace("University of Atlantis", "Lilliput").replace(
        "IR.atlantis", "lilliput"
    )
    address = ir.publish("lilliput.rdf", lilliput)
    clash = "'University of Atlantis' has registered the same {}; each must be unique"
    for outcome in (bench.validate(address), bench.add(address)):
        assert [(p.origin, p.message.partition(": ")[2]) for p in outcome.problems] == [
            (
                f"{address}:33",
                clash.format("DAI"),
            ),
            (
                f"{address}:56",
                clash.format("series handle"),
            ),
        ]
    assert len(bench.values("?x a gs:Institution")) == 1


def test_another_address_cannot_take_a_partner_over_but_a_file_can_move(partner, bench, ir):
    moved = ir.publish("moved.rdf", admin_file(ir).replace("UoA", "NEW"))
    assert "registered already" in messages(bench.add(moved))
    bench.remove(partner, keep_items=True)
    assert (bench.harvest().problems, len(bench.titles())) == ([], 9)
    assert bench.values("[] a gs:Institution ; dcterms:alternative ?x") == ["NEW"]
    assert (bench.remove(moved).deleted, bench.triples()) == (9, set())


def test_the_items_of_a_repository_that_is_no_longer_declared_await_the_operator(
    partner, bench, ir
):
    ir.publish("admin.rdf", admin_file(ir).replace(ir.url, f"{ir.root}/elsewhere"))
    assert "9 items are no longer listed" in messages(bench.harvest())
    assert (bench.harvest(confirm_removals=True).deleted, bench.titles()) == (9, [])


def test_removing_an_admin_file_removes_what_it_once_declared_too(partner, bench, ir):
    ir.publish("admin.rdf", admin_file(ir).replace(ir.url, f"{ir.root}/elsewhere"))
    bench.harvest()
    assert (bench.remove(partner).deleted, bench.triples()) == (9, set())


def test_an_admin_file_may_speak_of_oai_pmh(bench, ir):
    text = ADMIN_FILE.replace("?>", f"?><!-- OAI-PMH {'.' * 10_000} -->")
    assert bench.add(ir.publish("admin.rdf", text)).admin_files == 1


def test_a_note_sets_quiet_hours(bench, ir):
    notes = "Do not harvest between 00:00 and 12:00 GMT. Do not harvest between 12:00 and 24:00 GMT"
    bench.add(
        ir.publish("admin.rdf", admin_file(ir).replace("A private note on the repository", notes))
    )
    assert ("quiet hours" in messages(bench.harvest()), ir.asked("Identify")) == (True, [])


# --- XInclude


@pytest.mark.parametrize(
    ("text", "files"),
    [
        (including("people/ada.xml"), {"people/ada.xml": SCHOLAR_FILE}),
        (including("all.xml", 'xpointer="xpointer(/*/foaf:Person)"'), {"all.xml": ADMIN_FILE}),
        (including("all.xml", 'xpointer="element(/1/3)"'), {"all.xml": ADMIN_FILE}),
        (including("all.xml", 'xpointer="ada.exampleton"'), {"all.xml": ADMIN_FILE}),
        (including("gone.xml", fallback=f"<xinclude:fallback>{SCHOLAR}</xinclude:fallback>"), {}),
        (
            including("a/list.xml"),
            {
                "a/list.xml": f'<rdf:RDF{NAMESPACES}><xinclude:include href="ada.xml"/></rdf:RDF>',
                "a/ada.xml": SCHOLAR_FILE.replace(
                    "Prof. Dr.", 'Prof. <xinclude:include href="t.txt" parse="text"/>.'
                ),
                "a/t.txt": "Dr",
            },
        ),
    ],
    ids=["whole", "path", "element", "id", "fallback", "nested and text"],
)
@pytest.mark.parametrize("where", ["web", "disk"])
def test_xinclude_gives_what_the_plain_file_gives(text, files, where, bench, other, ir):
    put = ir.publish if where == "web" else lambda name, content: bench.write(content, name)
    for name, content in files.items():
        put(name, content)
    address = put("admin.rdf", text)
    assert (bench.add if where == "web" else bench.ingest)(address).problems == []
    other.load(ADMIN_FILE)
    bench.rebuild()
    assert bench.triples() == other.triples()


def test_an_included_file_in_an_ingested_folder_is_not_refused(bench):
    bench.write(SCHOLAR_FILE, "in/ada.xml")
    assert bench.ingest(bench.write(including("ada.xml"), "in/admin.rdf").parent).problems == []


def test_a_problem_in_an_included_file_names_that_file(bench, ir):
    ada = ir.publish("ada.xml", SCHOLAR_FILE.replace("mailto:ada@", "mailto:ada at "))
    (problem,) = bench.validate(ir.publish("admin.rdf", including("ada.xml"))).problems
    assert problem.origin == f"{ada}:12"


def test_no_file_includes_a_local_one_beyond_its_own_folder(bench, ir):
    secret = bench.write(SCHOLAR_FILE, "secret.xml")
    (bench.folder / "in").mkdir()
    (bench.folder / "in/link.xml").symlink_to(secret)
    sources = [ir.publish("admin.rdf", including(secret.as_uri()))]
    for number, href in enumerate([secret.as_uri(), "../secret.xml", "link.xml"]):
        sources.append(bench.write(including(href), f"in/{number}.rdf"))
    for source in sources:
        assert "cannot include" in messages(bench.validate(source))


def test_includes_that_loop_are_refused(bench, ir):
    assert "includes itself" in messages(
        bench.validate(ir.publish("admin.rdf", including("admin.rdf")))
    )


# --- The guard. `private` is a second server of our own that nothing may reach.


@pytest.fixture
def private():
    with Repository() as server:
        server.publish("ada.xml", SCHOLAR_FILE)
        yield server


@pytest.mark.parametrize("route", ["declared", "by name", "included", "redirected"])
def test_a_third_partys_address_reaches_no_private_host_unless_allowed(route, private, bench, ir):
    text = {
        "declared": admin_file(private),
        "by name": admin_file(private).replace("127.0.0.1", "localhost"),
        "included": admin_file(ir, including(f"{private.root}/ada.xml")),
        "redirected": admin_file(ir),
    }[route]
    if route == "redirected":
        ir.on(lambda request: request.verb, Reply("", 302, {"Location": private.url}))
    bench.add(ir.publish("admin.rdf", text))
    assert ("is a private address" in messages(bench.harvest()), private.requests) == (True, [])
    bench.configured(allow_private_hosts=True).harvest()
    assert private.requests


def test_a_redirect_reaches_no_file(bench, ir):
    ir.fault = lambda *_: Reply("", 302, {"Location": bench.write(ADMIN_FILE).as_uri()})
    assert "only http(s) addresses" in messages(bench.validate(ir.url))


def test_which_addresses_are_public():
    """Only judged here, never connected to."""
    closed = (
        "127.0.0.2 0.0.0.0 10.1.1.1 172.16.0.1 192.168.1.1 169.254.1.1 100.64.0.1 224.0.0.1"
        " ::1 :: fe80::1%lo fd00::1 fec0::1 ff0e::1 ::ffff:10.1.1.1"
        " ::10.1.1.1 64:ff9b::a01:101 2002:a01:101::"
    )
    assert [address for address in closed.split() if is_public(address)] == []
    assert all(map(is_public, ["93.184.216.34", "2606:2800:220:1::1", "64:ff9b::5db8:d822"]))


# --- The validator


def test_validate_tests_the_repositories_last_days_and_stores_nothing(bench, ir):
    address = ir.publish("admin.rdf", admin_file(ir))
    ir.put(1, title="", stamp=clock.stamp(), sets=["economics"])
    assert run("validate", address, cwd=bench.folder).stdout.endswith("repositories 1\nValid.\n")
    done = run("validate", address, "--repositories", "--days", "3", cwd=bench.folder)
    assert done.returncode == 1
    assert "records of the last 3 days: 1\n" in done.stdout
    assert f"refused: {ir.url}: oai:ir.atlantis.example:1: the record has no title" in done.stdout
    assert bench.validate(ir.url, days=36_500).records == 9
    assert list(bench.folder.iterdir()) == []


@pytest.mark.parametrize(
    ("old", "new", "advice"),
    [
        ("foaf:img", "foaf:image", "is it misspelt?"),
        ('xml:lang="de"', 'xml:lang="nl"', "not one of en, fr, es, de"),
        ("logo.png", "logo.svg", "gif, png or jpg"),
    ],
)
def test_advice_does_not_make_a_file_invalid(old, new, advice, bench):
    result = bench.validate(bench.write(ADMIN_FILE.replace(old, new)))
    assert (result.valid, advice in messages(result)) == (True, True)


def test_the_validate_page(bench, ir):
    address = ir.publish("admin.rdf", admin_file(ir))

    def check(site, **form):
        files = {"file": ("mine.rdf", form.pop("file"))} if "file" in form else None
        page = html.fromstring(site.post("validate", data=form, files=files).text)
        assert page.xpath("//script") == []
        return " ".join(page.find(".//section").text_content().split())

    with serving("serve", "--data", bench.data) as site:
        assert check(site, file=ADMIN_FILE + " " * 2_000_000).startswith("Valid The Admin file of")
        bad = check(site, file=ADMIN_FILE.replace(">XA<", ">&lt;script&gt;<"))
        assert bad.startswith("Not valid")
        assert "mine.rdf:17" in bad
        assert "cannot include" in check(site, file=including(bench.write(SCHOLAR_FILE).as_uri()))
        assert "private address" in check(site, address=address)
        assert "private address" in check(site, file=admin_file(ir), repositories="on")
        assert "http://" in check(site, address=str(bench.write(ADMIN_FILE)))
        assert ir.requests == []
    with serving("serve", "--data", bench.data, "--allow-private-hosts") as site:
        assert "last 9999 days: 9" in check(site, address=address, repositories="on", days="9999")


def test_the_status_page_shows_no_contacts_notes_or_folders(bench, ir):
    path = bench.write(admin_file(ir), "admin.rdf")
    bench.add(path)
    bench.write(admin_file(ir).replace('e-mail="private@', 'e-mail="private at '), "admin.rdf")
    bench.configured(allow_private_hosts=True).harvest()
    with serving("serve", "--data", bench.data) as site:
        text = site.get("status").text
    assert "The last valid version stays in force" in text
    assert "admin.rdf:21" in text
    assert ("private" in text.lower(), bench.folder.name in text) == (False, False)


# --- Mail


class Mailbox(list):
    async def handle_DATA(self, server, session, envelope):
        message = email.message_from_bytes(envelope.content, policy=email.policy.default)
        self.append((*envelope.rcpt_tos, message))
        return "250 OK"

    def take(self):
        taken, self[:] = sorted((to, m.get_content()) for to, m in self), []
        return taken


@pytest.fixture
def mail(bench):
    """A real SMTP server, and a service that mails through it."""
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    box = Mailbox()
    box.server = Controller(box, hostname="127.0.0.1", port=port)
    box.service = bench.configured(
        smtp_url=f"smtp://127.0.0.1:{port}", operator_email="hub@hub.example"
    )
    yield box
    box.server.stop(no_assert=True)


def test_each_new_problem_is_mailed_once_to_those_who_can_mend_it(partner, mail, ir):
    def harvest():
        mail.service.harvest(full=True)
        return mail.take()

    mail.server.start()
    assert harvest() == []
    invalid = admin_file(ir).replace(">XA<", ">UK<").replace("private@", "stranger@")
    ir.publish("admin.rdf", invalid)
    ((to, text),) = harvest()
    assert (to, f"{partner}:17" in text) == ("private@atlantis.example", True)
    ir.publish("admin.rdf", invalid.replace("?>", "?>\n\n"))
    assert harvest() == []
    for reply, mails in ((Reply("", 404), 1), (Reply(None), 0), (None, 0)):
        ir.on(lambda request: request.path == "/admin.rdf", reply)
        assert len(harvest()) == mails

    ir.put(1, title="", stamp="2021-01-01", sets=["economics"])
    sent = harvest()
    assert [to for to, _ in sent] == ["admin@ir.atlantis.example", "private@atlantis.example"]
    assert all(
        "example:1: the record has no title" in text and "ISO" not in text for _, text in sent
    )
    assert harvest() == []

    for text, mails in ((admin_file(ir), 0), (invalid, 1)):
        ir.publish("admin.rdf", text)
        assert len(harvest()) == mails

    ir.entries.clear()
    assert [to for to, text in harvest() if "--confirm-removals" in text] == ["hub@hub.example"]


def test_a_repository_is_mailed_about_an_id_on_the_wrong_name(partner, mail, ir):
    mail.server.start()
    gus, sets = author(("Gus Madeup", "atlantis.example/dai/1")), ["economics"]
    ir.put(1, sets=sets, xml=record(1, more=gus, sets=sets))
    for mails in (2, 0):
        mail.service.harvest(full=True)
        sent = mail.take()
        assert ["beside 'Gus Madeup' is not used" in text for _, text in sent] == [True] * mails


def test_the_operator_is_mailed_once_for_each_decision_that_lapses(mail, ir):
    mail.server.start()
    mail.service.add(ir.url)
    mail.service.harvest()
    for number in (1, 2):
        decision = mail.service.correct(f"oai:ir.atlantis.example:{number}", "year", 2003)
        ir.drop(number)
        for _ in range(2):
            mail.service.harvest(full=True)
        ((to, text),) = mail.take()
        assert (to, text.count("no longer applies")) == ("hub@hub.example", 1)
        assert f"decision {decision}: this correction" in text


def test_mail_that_fails_is_sent_later_and_harvested_text_forges_nothing(partner, mail, ir):
    ir.about = "<adminEmail>a@b.example&#10;Bcc: victim@b.example</adminEmail>"
    ir.on(
        lambda request: request.verb in ("ListRecords", "ListIdentifiers"),
        Reply(ir.envelope('<error code="badArgument">x&#10;.&#10;Bcc: y</error>')),
    )
    assert "mail to private@atlantis.example failed" in messages(mail.service.harvest(full=True))
    mail.server.start()
    mail.service.harvest(full=True)
    assert [(to, message["Bcc"]) for to, message in mail] == [
        ("private@atlantis.example", None),
        ("admin@ir.atlantis.example", None),
    ]


def test_mail_about_a_source_holds_none_of_its_secrets(mail, ir):
    mail.server.start()
    mail.service.add(ir.url.replace("//", "//desk:sesame@") + "?apikey=k3y-1")
    complaint = ir.envelope('<error code="badArgument">k3y-1 of desk:sesame has expired</error>')
    ir.on(lambda request: request.verb in ("ListRecords", "ListIdentifiers"), Reply(complaint))
    mail.service.harvest()
    sent = "".join(f"{message['Subject']}\n{message.get_content()}" for _, message in mail)
    assert ir.url in sent and "has expired" in sent
    assert "sesame" not in sent and "k3y-1" not in sent


@pytest.mark.parametrize("not_offered", ["LOGIN", "PLAIN"])
@pytest.mark.filterwarnings("ignore:Session.login_data")
def test_a_mail_password_need_not_be_ascii(not_offered, partner, bench, ir):
    def check(server, session, envelope, mechanism, account):
        return AuthResult(success=account == ("zoë".encode(), "sésame".encode()), handled=False)

    def harvest(password):
        url = f"smtp://zoë:{password}@127.0.0.1:{port}"
        return bench.configured(smtp_url=url, operator_email="hub@hub.example").harvest()

    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    options = {"auth_require_tls": False, "auth_exclude_mechanism": [not_offered]}
    server = Controller(box := Mailbox(), "127.0.0.1", port, authenticator=check, **options)
    server.start()
    try:
        ir.publish("admin.rdf", admin_file(ir).replace(">XA<", ">UK<"))
        assert ("failed: (535" in messages(harvest("wröng")), box.take()) == (True, [])
        harvest("sésame")
        assert len(box.take()) == 1
    finally:
        server.stop()
