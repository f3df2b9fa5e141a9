"""Proxies, certificates, cookies, flow control and compression, as a campus has them."""

import gzip
import ssl
from base64 import b64encode

import pytest
import trustme
from admin_files import admin_file
from proxy import Proxy
from repository import Reply, Repository

from graphsvc import GraphsvcError

OUTSIDE = "http://ir.atlantis.example/oai"  # only the proxy knows this name


@pytest.fixture
def proxy(ir, monkeypatch):
    with Proxy(ir) as running:
        monkeypatch.setenv("http_proxy", running.address)
        yield running


@pytest.fixture
def secure(tmp_path, monkeypatch):
    """A repository with a certificate from an authority that only SSL_CERT_FILE names."""
    authority, context = trustme.CA(), ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    authority.issue_cert("127.0.0.1", "ir.atlantis.example").configure_cert(context)
    authority.cert_pem.write_to_path(tmp_path / "campus.pem")
    monkeypatch.setenv("SSL_CERT_FILE", str(tmp_path / "campus.pem"))
    with Repository(context) as repository:
        repository.fill(4)
        yield repository


def test_a_harvest_goes_through_the_proxy(bench, ir, proxy):
    bench.add(OUTSIDE)
    assert bench.harvest().added == 9
    assert len(proxy.asked) == len(ir.requests)
    assert all(target.startswith(OUTSIDE) for _, target in proxy.asked)


def test_https_is_tunnelled_and_its_certificate_checked(bench, secure, monkeypatch):
    with Proxy(secure) as proxy:
        monkeypatch.setenv("HTTPS_PROXY", f"http://{proxy.address}")
        bench.add("https://ir.atlantis.example/oai")
        assert bench.harvest().added == 4
        assert set(proxy.asked) == {("CONNECT", "ir.atlantis.example:443")}
        monkeypatch.delenv("SSL_CERT_FILE")
        assert "certificate is not trusted" in bench.harvest().problems[0].message


def test_the_authorities_in_ssl_cert_file_are_trusted(bench, secure):
    bench.add(secure.url)
    assert bench.harvest().added == 4


@pytest.mark.parametrize(
    ("exceptions", "is_direct"),
    [("127.0.0.1", True), ("a.example, 127.0.0.0/8", True), ("*", True), ("27.0.0.1", False)],
)
def test_no_proxy(exceptions, is_direct, bench, ir, proxy, monkeypatch):
    monkeypatch.setenv("no_proxy", exceptions)
    bench.add(ir.url)
    assert bool(ir.requests) and bool(proxy.asked) != is_direct


def test_the_proxys_password_goes_to_the_proxy_alone(bench, ir, proxy, monkeypatch):
    proxy.password = f"Basic {b64encode(b'desk:open sesame').decode()}"
    with pytest.raises(GraphsvcError, match="the proxy wants a user name"):
        bench.add(OUTSIDE)
    monkeypatch.setenv("http_proxy", f"http://desk:open%20sesame@{proxy.address}")
    bench.add(OUTSIDE)
    assert not any("Authorization" in request.headers for request in ir.requests)


def test_a_third_partys_private_address_is_not_passed_to_the_proxy(bench, ir, proxy):
    bench.add(bench.write(admin_file(ir)))
    problems = [problem.message for problem in bench.harvest().problems if problem.failed]
    assert any("is a private address" in message for message in problems)
    assert proxy.asked == ir.requests == []


def test_a_redirect_to_a_private_address_is_not_passed_to_the_proxy(bench, ir, proxy):
    ir.on(lambda request: True, Reply("", 302, [("Location", f"http://{proxy.address}/")]))
    with pytest.raises(GraphsvcError, match="is a private address"):
        bench.add(OUTSIDE)
    assert proxy.asked == [("GET", OUTSIDE)]


def test_add_and_validate_wait_when_they_are_asked_to(bench, ir):
    busy = Reply("Busy", 503, [("Retry-After", "0")])
    ir.fault = lambda request, reply: busy if len(ir.requests) % 2 else None
    bench.add(ir.url)
    validation = bench.validate(ir.url)
    assert (validation.valid, validation.records) == (True, 9)


def test_validate_does_not_wait_beyond_its_time(bench, ir):
    ir.on(lambda request: True, Reply("Busy", 503, [("Retry-After", "7200")]))
    assert "asked to be left alone" in bench.validate(ir.url).problems[0].message


@pytest.mark.parametrize(("first", "last", "failed"), [(12, 9, 0), (6, 9, 0), (9, 12, 1)])
def test_the_size_of_a_list_is_its_latest_estimate(first, last, failed, bench, ir):
    def estimate(request, reply):
        size = last if "resumptionToken" in request.arguments else first
        return Reply(reply.body.replace('completeListSize="9"', f'completeListSize="{size}"'))

    bench.add(ir.url)
    ir.fault = estimate
    summary = bench.harvest()
    assert (summary.added, summary.failed) == (9, failed)


def test_a_size_that_counts_down_does_not_hide_a_failure(bench, ir):
    def count_down(request, reply):
        if request.page == 3 or request.verb in ("ListIdentifiers", "GetRecord"):
            return Reply("", 500)
        return Reply(reply.body.replace('Size="9"', f'Size="{12 - 3 * (request.page or 1)}"'))

    bench.add(ir.url)
    ir.fault = count_down
    assert bench.harvest().failed == 1


def test_a_load_balancer_that_redirects_until_it_gets_its_cookie(bench, ir):
    def balance(request, reply):
        if request.headers["Cookie"] != "node=2":
            return Reply("", 302, [("Location", "#again"), ("Set-Cookie", "node=2; Path=/")])

    ir.fault = balance
    bench.add(ir.url)
    ir.requests.clear()
    assert bench.harvest().added == 9
    assert sum("Cookie" not in request.headers for request in ir.requests) == 1


def test_gzip_in_several_members(bench, ir):
    def compress(request, reply):
        body = reply.body.encode()
        members = (gzip.compress(body[at : at + 500]) for at in range(0, len(body), 500))
        return Reply(b"".join(members) + b"\n", headers=[("Content-Encoding", "gzip")])

    ir.fault = compress
    bench.add(ir.url)
    summary = bench.harvest()
    assert (summary.added, summary.problems) == (9, [])
