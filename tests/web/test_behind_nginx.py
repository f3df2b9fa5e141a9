"""The sample configuration in docs/production.md, in a real nginx."""

import re
import shutil
import socket
import ssl
import subprocess
from contextlib import contextmanager

import httpx
import pytest
import trustme
from conftest import ROOT, Bench, serving, wait_until
from papers import paper

NGINX = shutil.which("nginx") or shutil.which("nginx", path="/usr/sbin")
pytestmark = pytest.mark.skipif(not NGINX, reason="nginx is not installed")


@contextmanager
def nginx(folder, port, path, upstream):
    authority, keys = trustme.CA(), folder / "keys.pem"
    authority.issue_cert("127.0.0.1").private_key_and_cert_chain_pem.write_to_path(keys)
    (sample,) = re.findall("```nginx\n(.*?)```", (ROOT / "docs/production.md").read_text(), re.S)
    for old, new in (
        ("listen 443", f"listen 127.0.0.1:{port}"),
        ("/etc/ssl/[^;]+", str(keys)),
        ("127.0.0.1:8000", f"127.0.0.1:{upstream}"),
        ("location / ", f"location {path} "),
    ):
        sample = re.sub(old, new, sample)
    kinds = "client_body", "proxy", "fastcgi", "uwsgi", "scgi"
    scratch = "".join(f"{kind}_temp_path {folder / kind};" for kind in kinds)
    (folder / "nginx.conf").write_text(
        f"daemon off; master_process off; pid {folder}/pid; events {{}}"
        f" http {{ access_log off; {scratch} {sample} }}"
    )
    authority.configure_trust(context := ssl.create_default_context())
    with subprocess.Popen([NGINX, "-e", "stderr", "-c", folder / "nginx.conf"]) as process:
        try:
            wait_until(lambda: (folder / "pid").exists() or process.poll() is not None)
            address = f"https://127.0.0.1:{port}{path}"
            with httpx.Client(base_url=address, verify=context, trust_env=False) as client:
                yield client
        finally:
            process.terminate()


@pytest.mark.parametrize("path", ["/", "/graph/"])
def test_the_sample_keeps_the_port_hides_the_metrics_and_limits_queries(tmp_path, path):
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    base_url = f"https://127.0.0.1:{port}{path}"
    with Bench(tmp_path, base_url=base_url) as bench:
        bench.load(paper(1, "Ada Exampleton"))
        item = bench.item(1)
    with (
        serving("serve", "--data", bench.data) as direct,
        nginx(tmp_path, port, path, direct.base_url.port) as site,
    ):
        page = site.get(item, headers={"Accept": "text/html"}, follow_redirects=True)
        assert (page.status_code, page.url) == (200, f"{item}.html")
        assert f"127.0.0.1:{port}{path}item/" in page.history[0].text
        assert site.get("repec").headers["Location"] == f"{base_url}repec/"
        assert direct.get("metrics").status_code == 200
        for spelling in ("metrics", "%6detrics", "/metrics", "metrics/", "metrics?x"):
            assert site.get(base_url + spelling, follow_redirects=True).status_code == 404
        large = site.post("validate", files={"file": b" " * 12_000_000})
        assert (large.status_code, "gzipped" in large.text) == (413, True)
        assert {site.get("queries").status_code for _ in range(60)} == {200, 503}
        assert site.get("authors").status_code == 200
