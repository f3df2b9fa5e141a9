"""Discovery, validators and mirrors, with the clients that crawlers use."""

import gzip
import shutil
import subprocess
import threading
from collections import Counter
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import urldefrag, urljoin
from urllib.robotparser import RobotFileParser

import pytest
import rdflib
import signposting
from conftest import ADMIN_FILE, Bench, serving
from lxml import etree, html
from papers import ORCID, oai, paper
from rdflib.namespace import DCTERMS, VOID
from records import BASE, file

ADA = ("A. Exampleton", "atlantis.example/dai/1")


def locations(body):
    return [element.text for element in etree.fromstring(body).iter("{*}loc")]


def links_in(answer):
    kind = answer.headers["Content-Type"]
    if answer.is_redirect:
        return [answer.headers["Location"]]
    if kind.startswith("text/html"):
        return html.fromstring(answer.text).xpath("//@href | //@src | //form/@action")
    if answer.url.path.endswith("robots.txt"):
        return [line[9:] for line in answer.text.splitlines() if line.startswith("Sitemap: ")]
    return locations(answer.content) if kind.startswith("application/xml") else []


def kind_of(address):
    made_to_order = [part for part in ("/search", "/network/", "/report/") if part in address]
    return made_to_order[0] if made_to_order else address.rpartition("/")[2].partition(".")[2]


def crawl(client, root, *starts):
    """Every page that links lead to; of searches, networks, reports and each format, only 25."""
    waiting = [root + start for start in starts]
    seen, kinds = set(waiting), Counter()
    for address in waiting:
        answer = client.get(address, headers={"Accept": "text/html"})
        assert answer.status_code in (200, 303), (address, answer.text)
        for link in links_in(answer):
            target = urldefrag(urljoin(address, link)).url
            if target.startswith(urljoin(root, "/")) and target not in seen:
                assert target.startswith(root), f"{address} links outside the prefix"
                seen.add(target)
                kind = kind_of(target)
                kinds[kind] += 1
                if kind in ("", "html") or kinds[kind] <= 25:
                    waiting.append(target)
    return seen


def test_a_crawl_of_the_demo_meets_every_node_and_no_broken_link(demo, site):
    root = str(site.base_url)
    seen = crawl(site, root, "robots.txt", "")
    nodes = demo.values('?x a [] FILTER REGEX(STR(?x), "8000/[a-z]+/[-A-Za-z0-9]+$")')
    nodes = [node for node in nodes if "/work/" not in node]  # linked only if deposited twice
    assert {node.replace(BASE, root) + ".html" for node in nodes} <= seen


@pytest.fixture
def proxy():
    """A reverse proxy that serves its `upstream` under /eo/, and strips that."""

    class Forward(BaseHTTPRequestHandler):
        def do_GET(self):
            headers = {"Accept": self.headers["Accept"], "Accept-Encoding": "identity"}
            answer = server.upstream.get(
                server.upstream.base_url.join(self.path.removeprefix("/eo")),
                headers=headers | {"Host": self.headers["Host"]},
            )
            self.send_response_only(answer.status_code)
            for name in answer.headers.keys() & {"content-type", "location"}:
                self.send_header(name, answer.headers[name])
            self.end_headers()
            self.wfile.write(answer.content)

    with ThreadingHTTPServer(("127.0.0.1", 0), Forward) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield server
        server.shutdown()


def test_everything_works_behind_a_proxy_under_a_prefix(tmp_path, proxy):
    root = f"http://127.0.0.1:{proxy.server_port}/eo/"
    with Bench(tmp_path, base_url=root) as bench:
        bench.load(ADMIN_FILE, paper(1, ADA, "Gus Madeup", sets=["wp"]))
        (item,) = bench.values("?x gs:work []")
    with serving("serve", "--data", bench.data) as proxy.upstream:
        seen = crawl(proxy.upstream, root, "", "robots.txt", ".well-known/resourcesync")
    assert {item, f"{item}.ttl", f"{root}dump.nt.gz", f"{root}static/style.css"} <= seen


def test_robots_may_fetch_items_but_not_searches(site):
    rules = RobotFileParser()
    rules.parse(site.get("robots.txt").text.splitlines())
    paths = ("/item/x.html", "/dump.nt.gz", "/search?q=a", "/network/coauthors.svg")
    assert [rules.can_fetch("any", path) for path in paths] == [True, True, False, False]


@pytest.mark.parametrize("extension", ["ttl", "atom", "html"])
def test_an_items_validators_change_when_its_map_does(bench, extension):
    bench.load(ADMIN_FILE, paper(1, ADA))
    address = bench.values(f'?x gs:oaiIdentifier "{oai(1)}"')[0] + f".{extension}"
    first = bench.get(address)
    conditions = [
        {"If-None-Match": first.headers["ETag"], "Accept-Encoding": "gzip"},
        {"If-Modified-Since": first.headers["Last-Modified"]},
    ]

    def statuses():
        return [bench.get(address, headers=headers).status_code for headers in conditions]

    bench.load(paper(1, ADA), paper(2, ADA, "Gus Madeup"))
    assert statuses() == [304, 304]
    bench.rebuild()
    assert statuses() == [304, 304]
    bench.load(ADMIN_FILE.replace("Ada Exampleton", "Adelaide Exampleton"))
    assert statuses() == [200, 200]


@pytest.mark.parametrize("path", ["", "sitemap.xml", "dump.nt.gz", "search.json?q=gold"])
def test_head_and_304(site, path):
    got, head = site.get(path), site.head(path)
    assert (head.status_code, head.content, head.headers["ETag"]) == (200, b"", got.headers["ETag"])
    for _ in range(3):
        assert site.get(path, headers={"If-None-Match": got.headers["ETag"]}).status_code == 304


def test_the_signposting_client_reads_headers_html_and_linksets(bench):
    crowd = [f"Ada Number{n}" for n in range(300)]
    bench.load(paper(1, ("Gus Madeup", ORCID), *crowd, parts=file("https://f.example/é.pdf")))
    (item,) = bench.values("?x gs:work []")
    with serving("serve", "--data", bench.data) as site:
        page = item.replace(BASE, str(site.base_url)) + ".html"
        assert len(site.get(page).headers["Link"]) <= 3000
        in_headers = signposting.find_signposting_http(page)
        in_linksets = [signposting.find_signposting_linkset(s.target) for s in in_headers.linksets]
        in_html = signposting.find_signposting_html(page)
    assert len(in_linksets) == 2
    for found in (in_headers, in_html, *(linkset.for_context(page) for linkset in in_linksets)):
        assert found.citeAs.target == item
        assert [(f.target, f.type) for f in found.items] == [(PDF, "application/pdf")]
        assert "https://orcid.org/0000-0000-0000-001X" in {link.target for link in found.authors}
        assert len(found.authors) == (5 if found is in_headers else 301)
        assert {"text/turtle", "application/x-bibtex"} <= {link.type for link in found.describedBy}
        assert "https://schema.org/AboutPage" in {link.target for link in found.types}
    assert {linkset.for_context(PDF).collection.target for linkset in in_linksets} == {page}


PDF = "https://f.example/%C3%A9.pdf"


def test_void_has_true_counts_and_the_licence_and_leads_to_the_dump(demo):
    licence = "https://creativecommons.org/publicdomain/zero/1.0/"
    with serving("serve", "--data", demo.data, "--license", licence) as site:
        void = rdflib.Graph().parse(f"{site.base_url}.well-known/void")
        (dataset,) = void.subjects(rdflib.RDF.type, rdflib.DCAT.Dataset)
        dump = gzip.decompress(site.get(str(void.value(dataset, VOID.dataDump))).content).decode()
    assert set(dump.split("\n")[:-1]) == demo.triples()
    assert int(void.value(dataset, VOID.triples)) == dump.count("\n")
    assert str(void.value(dataset, DCTERMS.license)) == licence
    partitions = list(void.objects(dataset, VOID.classPartition))
    assert len(partitions) == int(void.value(dataset, VOID.classes)) > 10
    for part in partitions:
        typed = f"#type> <{void.value(part, VOID['class'])}> ."
        assert int(void.value(part, VOID.entities)) == dump.count(typed)


def test_an_empty_service_answers_everywhere(bench):
    with serving("serve", "--data", bench.data) as site:
        seen = crawl(site, str(site.base_url), "robots.txt", ".well-known/resourcesync")
        assert {site.get(p).status_code for p in ("", "search", ".well-known/void")} == {200}
        assert gzip.decompress(site.get("dump.nt.gz").content) == b""
    assert len(seen) == 8


@pytest.mark.skipif(not shutil.which("rapper"), reason="rapper is not installed")
@pytest.mark.parametrize(
    ("syntax", "ending"), [("turtle", "ttl"), ("rdfxml", "rdf"), ("ntriples", "nt")]
)
def test_rapper_parses_the_rdf(demo, site, syntax, ending):
    accept = {"Accept": site.get(f"ontology.{ending}").headers["Content-Type"]}
    nodes = [demo.values(f"[] {link} ?x")[0] for link in ("gs:mainItem", "gs:agent", "org:unitOf")]
    for path in (".well-known/void", "ontology", *(node.removeprefix(BASE) for node in nodes)):
        body = site.get(path, headers=accept, follow_redirects=True).content
        command = ["rapper", "-q", "-i", syntax, "-", BASE]
        assert subprocess.run(command, input=body, capture_output=True, check=True).stdout
