"""Each way in which repositories are known to misbehave, from a server that does just that."""

import gzip
import re
import ssl
import time
from email.utils import formatdate
from itertools import pairwise
from urllib.parse import quote

import pytest
import trustme
from records import deletion, record
from repository import Reply, Repository

ALL = [f"Paper {n}" for n in range(1, 10)]
LATER = "2025-06-01T00:00:00Z"


def harvest(bench, ir, **options):
    """Register the repository while it behaves, then harvest it as it is."""
    fault, ir.fault = ir.fault, lambda *_: None
    bench.add(ir.url)
    ir.fault = fault
    ir.requests.clear()
    return bench.harvest(**options)


def page(number):
    return lambda request: request.page == number


def lists(request):
    return request.verb in ("ListRecords", "ListIdentifiers")


def edit(pattern, replacement):
    return lambda reply: Reply(re.sub(pattern, replacement, reply.body))


def said(summary):
    return " ".join(problem.message for problem in summary.problems)


def assert_complete(bench, summary):
    assert (summary.failed, summary.refused, bench.titles()) == (0, 0, ALL), summary.problems
    assert bench.status().repositories[0].last_success


# --- Tokens


def test_tokens_are_opaque_and_travel_alone(bench, ir):
    summary = harvest(bench, ir)
    assert_complete(bench, summary)
    assert (summary.problems, [request.page for request in ir.asked()]) == ([], [1, 2, 3])
    assert set(ir.asked()[1].arguments) == {"verb", "resumptionToken"}


def test_a_set_is_encoded_exactly_once(bench, ir):
    ir.put(1, sets=["a+b:c%20d"])
    bench.add(ir.url, sets=["a+b:c%20d"])
    assert (bench.harvest().problems, bench.titles()) == ([], ["Paper 1"])


@pytest.mark.parametrize(
    "ending", ["", "<resumptionToken/>", "<resumptionToken>\n </resumptionToken>"]
)
def test_an_absent_empty_or_blank_token_ends_the_list(ending, bench, ir):
    ir.on(page(3), edit("<resumptionToken.*</resumptionToken>", ending))
    assert_complete(bench, harvest(bench, ir))
    assert len(ir.asked()) == 3


def test_an_expired_token_restarts_the_list(bench, ir):
    ir.on(page(3), ir.error("badResumptionToken"), times=3)
    summary = harvest(bench, ir)
    assert_complete(bench, summary)
    assert (summary.added, [r.page for r in ir.asked()]) == (9, [1, 2, 3, 3, 3, 1, 2, 3])


def test_tokens_that_always_expire_end_in_a_bounded_failure_that_keeps_its_pages(bench, ir):
    ir.on(lambda request: "resumptionToken" in request.arguments, ir.error("badResumptionToken"))
    summary = harvest(bench, ir)
    assert (summary.failed, bench.titles()) == (1, ALL[:3])
    assert [request.page for request in ir.asked()].count(1) == 3


@pytest.mark.parametrize("expired", [False, True])
def test_a_failed_harvest_resumes_from_its_last_token(expired, bench, ir):
    ir.on(lambda request: request.page == 3 or request.verb == "ListIdentifiers", Reply("", 502))
    assert (harvest(bench, ir).failed, bench.titles()) == (1, ALL[:6])
    ir.requests.clear()
    ir.on(page(3), ir.error("badResumptionToken"), times=3 * expired)
    assert_complete(bench, bench.harvest())
    assert [request.page for request in ir.asked()] == ([3, 3, 3, 1, 2, 3] if expired else [3])


@pytest.mark.parametrize("token", ["the same|2", "a new one {}|2"])
def test_a_list_that_never_ends_is_left_and_removes_nothing(token, bench, ir):
    harvest(bench, ir)

    def for_ever(request, reply):
        if lists(request):
            first = ir.answer(
                request._replace(arguments={"verb": request.verb, "metadataPrefix": "didl"})
            )
            return edit(r"(<resumptionToken.*?>).*?<", rf"\1{token.format(len(ir.requests))}<")(
                first
            )
        return None

    ir.fault = for_ever
    summary = bench.harvest(full=True)
    assert (summary.failed, bench.titles()) == (1, ALL)
    assert "without giving anything new" in said(summary)
    assert len(ir.requests) < 20


def test_a_token_that_stays_the_same_is_followed_while_it_gives_new_records(bench, ir):
    def cursor_on_the_server(request, reply):
        if request.verb == "ListRecords":
            arguments = {
                "verb": request.verb,
                "resumptionToken": ir.TOKEN.format("", "", len(ir.asked())),
            }
            return edit(r">a\+b.*?<", ">scroll<")(ir.answer(request._replace(arguments=arguments)))
        return None

    ir.fault = cursor_on_the_server
    assert_complete(bench, harvest(bench, ir))


@pytest.mark.parametrize("last", ["<ListRecords/>", '<error code="noRecordsMatch"/>', "<broken"])
def test_a_token_too_many(last, bench, ir):
    def fault(request, reply):
        more = edit("></resumptionToken>", ">|4</resumptionToken>")
        return {3: more(reply), 4: Reply(ir.envelope(last))}.get(request.page)

    ir.fault = fault
    assert_complete(bench, harvest(bench, ir))


@pytest.mark.parametrize(("empty_pages", "failed"), [(10, 0), (1000, 1)])
def test_empty_pages_are_followed_up_to_a_limit(empty_pages, failed, bench, ir):
    ir.on(
        lambda request: (
            lists(request) and request.arguments.get("resumptionToken", "").endswith("2")
        ),
        lambda reply: edit(r"<(record|header)>.*</(record|header)>(.*)\|3<", r"\3|2<")(reply),
        times=empty_pages,
    )
    assert (harvest(bench, ir).failed, len(bench.titles())) == (failed, 3 if failed else 9)


def test_a_list_that_ends_short_of_its_announced_size_removes_nothing(bench, ir):
    harvest(bench, ir)
    ir.on(lambda r: r.arguments.get("resumptionToken"), edit(r">a\+b.*?<", "><"))
    summary = bench.harvest(full=True)
    assert (summary.failed, summary.deleted, bench.titles()) == (1, 0, ALL)
    assert "ended after 6 of 9 records" in said(summary)


# --- Servers under strain


@pytest.mark.parametrize("status", [503, 429])
@pytest.mark.parametrize("form", ["seconds", "date"])
def test_retry_after_is_honoured(status, form, bench, ir):
    def busy(reply):
        return Reply(
            "",
            status,
            {"Retry-After": "1" if form == "seconds" else formatdate(time.time() + 2, usegmt=True)},
        )

    ir.on(page(2), busy, times=1)
    assert_complete(bench, harvest(bench, ir))
    assert ir.asked()[2].time - ir.asked()[1].time >= 0.99


def test_a_long_retry_after_pauses_the_harvest_until_then(bench, ir):
    ir.on(page(2), Reply("", 503, {"Retry-After": "7200"}))
    summary = harvest(bench, ir)
    assert (summary.failed, bench.titles()) == (0, ALL[:3])
    assert "paused" in said(summary)
    ir.requests.clear()
    assert "asked to be left alone" in said(bench.harvest())
    assert ir.requests == []


@pytest.mark.parametrize(
    "reply", [Reply(None), Reply("", 502), Reply("<html>", 504), "InternalException"]
)
def test_a_passing_failure_is_retried_with_the_same_token_and_growing_pauses(reply, bench, ir):
    ir.on(page(2), ir.error(reply) if isinstance(reply, str) else reply, times=2)
    assert_complete(bench, harvest(bench, ir))
    assert [request.page for request in ir.asked()] == [1, 2, 2, 2, 3]
    first, second = (b.time - a.time for a, b in pairwise(ir.asked()[1:4]))
    assert (first >= 0.02, second >= 0.04) == (True, True)


def test_when_the_attempts_run_out_the_error_says_so(bench, ir):
    ir.on(lists, Reply("", 503))
    assert "HTTP 503 (after 3 attempts)" in said(harvest(bench, ir))


def test_a_response_that_trickles_is_cut_off_in_time(bench, ir):
    ir.on(lists, lambda _: Reply(time.sleep(0.05) or b" " for _ in range(200)))
    summary = harvest(bench.configured(fetch_timeout=0.3, harvest_attempts=1), ir)
    assert "within the time limit" in said(summary)


def test_a_record_that_breaks_its_page_costs_only_itself_and_is_asked_for_again(bench, ir):
    ir.on(lambda r: r.page == 2 or r.arguments.get("identifier", "").endswith(":5"), Reply("", 500))
    summary = harvest(bench, ir)
    assert (summary.failed, set(ALL) - set(bench.titles())) == (0, {"Paper 5"})
    assert "oai:ir.atlantis.example:5" in [problem.record for problem in summary.problems]
    ir.fault = lambda *_: None
    assert_complete(bench, bench.harvest())
    assert bench.status().problems == []


# --- Broken XML


def test_illegal_characters_stray_declarations_and_ampersands_are_repaired(bench, ir):
    ir.put(4, "Pa\x1aper&#xfffe; 4")
    ir.put(
        5,
        xml=record(5, "Paper 5", "<note>R&D</note>").replace(
            "<metadata>", '<metadata><?xml version="1.0"?>'
        ),
    )
    summary = harvest(bench, ir)
    assert_complete(bench, summary)
    assert summary.warnings == 4


@pytest.mark.parametrize(
    "bad", [record(5, "<b>"), record(5).partition("<metadata>")[0] + "<metadata/></record>"]
)
def test_a_malformed_or_empty_record_is_refused_alone(bad, bench, ir):
    ir.put(5, xml=bad)
    summary = harvest(bench, ir)
    assert (summary.added, summary.refused, summary.failed) == (8, 1, 0)


@pytest.mark.parametrize("cut", ["<resumptionToken.*", "Paper 6.*"])
def test_a_page_that_is_cut_off_is_not_the_end_of_the_list(cut, bench, ir):
    ir.announce = False
    ir.on(page(2), edit(cut, ""), times=1)
    assert_complete(bench, harvest(bench, ir))


def test_a_page_of_more_than_ten_megabytes_keeps_its_token(bench, ir):
    for number in (1, 2, 3):
        ir.put(number, xml=record(number, f"Paper {number}", f"<note>{'x' * 4_000_000}</note>"))
    assert_complete(bench, harvest(bench, ir))


def test_bytes_are_parsed_whatever_the_content_type_says(bench, ir):
    ir.put(1, "Crème")
    ir.put(2, "Brûlée")
    latin = {"Content-Type": "text/html; charset=ISO-8859-1"}
    ir.on(
        page(1), lambda reply: Reply(reply.body.encode().replace("û".encode(), b"\xfb"), 200, latin)
    )
    assert "not UTF-8" in said(harvest(bench, ir))
    assert bench.titles()[:2] == ["Brûlée", "Crème"]


def test_namespaces_declared_on_the_envelope_stay_with_the_record(bench, ir):
    didl = ' xmlns:didl="urn:mpeg:mpeg21:2002:02-DIDL-NS"'
    ir.on(
        lists,
        lambda reply: Reply(reply.body.replace(didl, "").replace("<OAI-PMH", "<OAI-PMH" + didl)),
    )
    assert harvest(bench, ir).problems == []
    bench.rebuild()
    assert bench.titles() == ALL


def test_a_prefixed_envelope(bench, ir):
    names = r"OAI-PMH|res\w+|request|ListRecords|record|header|identifier|datestamp|metadata"
    ir.on(
        lists,
        lambda reply: Reply(
            re.sub(f"(</?)({names})\\b", r"\1o:\2", reply.body).replace("xmlns=", "xmlns:o=", 1)
        ),
    )
    assert_complete(bench, harvest(bench, ir))


def test_the_https_namespace_is_a_warning_and_any_other_a_failure(bench, ir):
    ir.on(lists, edit("http://www.openarchives", "https://www.openarchives"))
    summary = harvest(bench, ir)
    assert_complete(bench, summary)
    assert (summary.warnings, "not https:" in said(summary)) == (1, True)
    ir.on(lists, edit("OAI/2.0/", "OAI/1.1/"))
    assert (bench.harvest(full=True).failed, bench.titles()) == (1, ALL)


@pytest.mark.parametrize(
    ("reply", "cause"),
    [
        (Reply("<html>Just a moment</html>", 403), "access was denied"),
        (Reply("", 202), "an empty answer"),
        (Reply("<!DOCTYPE html><html><body>Welcome</body></html>"), "a web page"),
    ],
)
def test_a_firewall_is_named_and_never_read_as_no_records(reply, cause, bench, ir):
    harvest(bench, ir)
    ir.on(lists, reply)
    summary = bench.harvest(full=True)
    assert (summary.failed, bench.titles()) == (1, ALL)
    assert cause in said(summary)
    assert "ask for this harvester to be allowed" in said(summary)


# --- Dates


def test_a_full_harvest_sends_no_from_and_an_empty_incremental_one_succeeds(bench, ir):
    harvest(bench, ir)
    assert set(ir.asked()[0].arguments) == {"verb", "metadataPrefix"}
    summary = bench.harvest()
    assert_complete(bench, summary)
    assert (summary.unchanged, summary.problems) == (0, [])


def test_the_checkpoint_is_the_servers_time_before_a_run_that_succeeded(bench, ir):
    ir.put(1, stamp="2030-01-01T00:00:00Z")
    ir.fault = lambda request, _: setattr(ir, "now", LATER) if request.page == 2 else None
    harvest(bench, ir)
    ir.on(lists, Reply("", 500))
    assert bench.harvest().failed == 1
    ir.fault = lambda *_: None
    bench.harvest()
    assert ir.asked()[-1].arguments == {
        "verb": "ListRecords",
        "metadataPrefix": "didl",
        "from": "2024-12-31T00:00:00Z",
    }


def test_windows_overlap_so_that_a_record_stamped_in_local_time_is_found(bench, ir):
    harvest(bench, ir)
    ir.put(10, stamp="2024-12-31T16:00:00Z")
    assert (bench.harvest().added, bench.harvest().unchanged) == (1, 1)


def test_a_repository_of_whole_days_is_asked_for_days(bench, ir):
    ir.granularity = "YYYY-MM-DD"
    harvest(bench, ir)
    bench.harvest()
    assert ir.asked()[-1].arguments["from"] == "2024-12-31"


@pytest.mark.parametrize(("rejected", "accepted"), [("T", "2024-12-31"), ("2", None)])
def test_where_seconds_are_rejected_days_are_tried_and_then_no_date(rejected, accepted, bench, ir):
    harvest(bench, ir)
    ir.put(10, stamp=LATER)
    ir.requests.clear()
    ir.on(lambda request: rejected in request.arguments.get("from", ""), ir.error("badArgument"))
    summary = bench.harvest()
    assert (summary.added, summary.failed) == (1, 0)
    assert [r for r in ir.asked() if r.page == 1][-1].arguments.get("from") == accepted


def test_no_records_match_counts_under_any_http_status(bench, ir):
    harvest(bench, ir)
    ir.on(lists, ir.error("noRecordsMatch", status=422))
    assert bench.harvest().problems == []


def test_a_repository_can_be_set_to_full_harvests_only(bench, ir):
    harvest(bench, ir)
    assert bench.configured(f'[repositories."{ir.url}"]\nfull_only = true').harvest().unchanged == 9


def test_a_full_harvest_comes_round_by_itself(bench, ir):
    harvest(bench, ir)
    ir.drop(1)
    assert bench.configured(full_harvest_every="0.001s").harvest().deleted == 1


# --- Deletions


def test_deleted_headers_and_records_that_vanish(bench, ir):
    harvest(bench, ir)
    ir.put(1, stamp=LATER, xml=deletion(1, LATER))
    ir.drop(2)
    assert (bench.harvest().deleted, bench.titles()) == (1, ALL[1:])
    assert (bench.harvest(full=True).deleted, bench.titles()) == (1, ALL[2:])
    bench.rebuild()
    assert bench.titles() == ALL[2:]
    ir.put(2)
    assert (bench.harvest(full=True).added, bench.titles()) == (1, ALL[1:])


@pytest.mark.parametrize("left", [0, 15])
def test_a_mass_removal_waits_for_the_operator(left, bench, ir):
    ir.fill(30)
    harvest(bench, ir)
    ir.drop(*range(left + 1, 31))
    assert "--confirm-removals" in said(bench.harvest(full=True, confirm_removals=True))
    assert (len(bench.titles()), bench.status().repositories[0].awaiting_removal) == (30, 30 - left)
    assert (bench.harvest(confirm_removals=True).deleted, len(bench.titles())) == (30 - left, left)


def test_a_mass_removal_is_forgotten_when_the_records_come_back(bench, ir):
    harvest(bench, ir)
    ir.entries.clear()
    bench.harvest(full=True)
    ir.fill(9)
    assert_complete(bench, bench.harvest(confirm_removals=True))
    assert bench.status().problems == []


# --- Transport


@pytest.mark.parametrize(("status", "reported"), [(301, True), (302, False)])
def test_redirects_are_followed_and_a_permanent_move_is_reported(status, reported, bench, ir):
    def moved(request, reply):
        query = "&".join(f"{k}={quote(v, safe='')}" for k, v in request.arguments.items())
        return Reply("", status, {"Location": f"/oai/?{query}"}) if request.path == "/oai" else None

    ir.fault = moved
    summary = harvest(bench, ir)
    assert_complete(bench, summary)
    assert (f"has moved to {ir.url}/" in said(summary)) == reported


def test_a_redirect_loop_ends(bench, ir):
    ir.fault = lambda *_: Reply("", 302, {"Location": "/oai"})
    assert "more than 5 redirects" in said(harvest(bench, ir))


def test_certificates_are_verified_and_a_repository_may_have_its_own_authority(bench):
    authority, tls = trustme.CA(), ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    authority.issue_cert("127.0.0.1").configure_cert(tls)
    with Repository(tls) as ir:
        ir.fill(9)
        assert "certificate is not trusted" in bench.validate(ir.url).problems[0].message
        bench.write(authority.cert_pem.bytes(), "data/own.pem")
        trusting = bench.configured(f'[repositories."{ir.url}"]\nca_bundle = "own.pem"')
        assert_complete(bench, harvest(trusting, ir))


@pytest.mark.parametrize("headers", [{}, {"Content-Encoding": "gzip"}])
def test_gzip_is_recognised_declared_or_not(headers, bench, ir):
    ir.fault = lambda _, reply: Reply(gzip.compress(reply.body.encode()), 200, headers)
    assert_complete(bench, harvest(bench, ir))


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_the_size_limit_holds_after_decompression(pack, bench, ir):
    ir.on(lists, Reply(pack(b" " * 3_000_000)))
    assert "larger than 1 MB" in said(harvest(bench.configured(fetch_size=1), ir))


# --- Lists that look complete and are not


def test_the_fallback_is_held_to_the_size_that_was_announced(bench, ir):
    def fault(request, reply):
        if request.verb == "ListIdentifiers":
            return edit("<resumptionToken.*</resumptionToken>", "")(reply)
        return Reply("", 500) if request.page == 2 else None

    ir.fault = fault
    assert harvest(bench, ir).failed == 1


def test_no_records_match_in_the_middle_of_a_list_is_checked(bench, ir):
    ir.announce = False
    ir.on(page(3), ir.error("noRecordsMatch"))
    assert_complete(bench, harvest(bench, ir))


def test_a_record_that_a_shifting_list_skipped_is_not_removed(bench, ir):
    harvest(bench, ir)
    ir.announce = False
    ir.on(page(1), lambda _: ir.drop(1), times=1)
    assert (bench.harvest(full=True).deleted, bench.titles()) == (0, ALL)


def test_the_fallback_gets_past_a_run_of_bad_records_and_honours_deletions(bench, ir):
    ir.fill(20)
    ir.put(20, xml=deletion(20))
    bad = {f"oai:ir.atlantis.example:{n}" for n in (*range(4, 16), 20)}
    ir.on(lambda r: r.page == 2 or r.arguments.get("identifier") in bad, Reply("", 404))
    summary = harvest(bench, ir)
    assert (summary.added, summary.deleted, len([p for p in summary.problems if p.record])) == (
        7,
        1,
        12,
    )


def test_a_record_that_is_restored_with_its_old_datestamp_comes_back(bench, ir):
    ir.put(1, xml=deletion(1, LATER))
    harvest(bench, ir)
    ir.put(1)
    assert_complete(bench, bench.harvest(full=True))


def test_a_set_of_a_repository_without_sets_is_a_failure(bench, ir):
    bench.add(ir.url, sets=["a"])
    ir.on(lists, ir.error("noSetHierarchy"))
    assert bench.harvest().failed == 1
