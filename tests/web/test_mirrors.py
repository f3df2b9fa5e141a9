"""Sitemaps and ResourceSync, as those who keep a copy read them."""

import random
import subprocess
import sys
import threading
from contextlib import contextmanager
from pathlib import Path

import pytest
import rdflib
from conftest import ADMIN_FILE, serving
from lxml import etree
from papers import paper
from random_records import ADMIN_FILES, event
from rdflib import DCTERMS
from records import deletion, response
from werkzeug.serving import make_server

from graphsvc.settings import DEFAULT_BASE_URL as BASE
from graphsvc.web import resourcesync, sitemap_files


def locations(document):
    return [loc.text for loc in etree.fromstring(document).iter("{*}loc")]


def listed(service, address):
    return locations(service.get(address).data)


def revised(numbers, year):
    return [paper(number, title=f"Of {year}", stamp=f"{year}-01-01") for number in numbers]


@pytest.fixture
def short_files(monkeypatch):
    monkeypatch.setattr(sitemap_files, "ENTRIES_PER_FILE", 10)


@contextmanager
def served_here(service):
    """In this process, where the size of a file can be lowered."""
    server = make_server("127.0.0.1", 0, service.wsgi_app(), threaded=True)
    threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
    yield f"http://127.0.0.1:{server.server_port}/"
    server.shutdown()


def resync(root, folder, *options):
    command = [Path(sys.executable).with_name("resync-sync"), "--delete", *options]
    subprocess.run([*command, f"{root}={folder / 'mirror'}"], cwd=folder, check=True)
    return {f"item/{path.name}": path.read_bytes() for path in folder.glob("mirror/item/*")}


def test_resync_copies_everything_and_then_follows_a_change_and_a_deletion(bench):
    def sync(option):
        copies = resync(site.base_url, bench.folder, option)
        assert all(site.get(address).content == body for address, body in copies.items())
        graph = rdflib.Graph().parse(data=b"".join(copies.values()), format="turtle")
        return sorted(map(str, graph.objects(None, DCTERMS.title)))

    bench.load(*(paper(number, title=f"First {number}") for number in (1, 2, 3)))
    with serving("serve", "--data", bench.data) as site:
        assert sync("--baseline") == ["First 1", "First 2", "First 3"]
        bench.load(paper(1, title="Second 1", stamp="2021-01-01"), response(deletion(2)))
        assert len(locations(site.get("changelist.xml").content)) == 2
        assert sync("--incremental") == ["First 3", "Second 1"]


@pytest.mark.usefixtures("short_files")
def test_resync_follows_more_changes_than_fit_in_a_file(bench):
    bench.load(*revised(range(30), 2020))
    with served_here(bench) as root:
        assert len(resync(root, bench.folder, "--baseline")) == 30
        bench.load(*revised(range(25), 2021), response(deletion(29)))
        copies = resync(root, bench.folder, "--incremental").values()
    assert (len(copies), sum(b"Of 2021" in body for body in copies)) == (29, 25)


def test_the_first_items_are_no_changes(bench):
    bench.load(ADMIN_FILE)  # as when a source is added, and harvested later
    bench.load(paper(1), paper(2))
    assert listed(bench, "/changelist.xml") == []


@pytest.mark.usefixtures("short_files")
@pytest.mark.parametrize("index", ["sitemap.xml", "resourcelist.xml"])
def test_a_publication_between_two_parts_of_a_list_skips_nothing(index, bench):
    bench.load(*revised(range(40), 2020))
    before, parts, found = bench.values("?x gs:work []"), listed(bench, BASE + index), []
    for number, part in enumerate(parts):
        found += listed(bench, part)
        if number < 2:
            bench.load(*(response(deletion(n)) for n in range(number, 16, 2)))
    items = [address.removesuffix(".ttl") for address in found]
    assert len(parts) > 4
    assert len(items) == len(set(items))
    assert set(before) >= set(items) >= set(bench.values("?x gs:work []"))


@pytest.mark.usefixtures("short_files")
def test_parts_by_number_alone_hold_every_item(demo):
    parts = [demo.get(f"{BASE}resourcelist-{number}.xml") for number in range(1, 100)]
    found = [
        address for part in parts if part.status_code == 200 for address in locations(part.data)
    ]
    assert found == [f"{item}.ttl" for item in demo.values("?x gs:work []")]
    assert parts[-1].status_code == demo.get("/sitemap-items-1.xml?of=1").status_code == 404


@pytest.mark.usefixtures("short_files")
def test_the_parts_of_the_change_list_adjoin_and_skip_nothing(bench):
    bench.load(*revised(range(35), 2020))
    bench.load(*revised(range(15), 2021))
    bench.load(*revised(range(15, 35), 2021))
    index = etree.fromstring(bench.get(listed(bench, f"{BASE}capabilitylist.xml")[1]).data)
    periods = [(md.get("from"), md.get("until")) for md in index.iterfind("{*}sitemap/{*}md")]
    assert [until for _, until in periods] == [*(start for start, _ in periods[1:]), None]
    first, *others = (loc.text for loc in index.iter("{*}loc"))
    found = listed(bench, first)
    bench.load(*revised(range(5), 2022))
    for address, (start, until) in zip(others, periods[1:], strict=True):
        part = etree.fromstring(bench.get(address).data)
        assert (part.find("{*}md").get("from"), part.find("{*}md").get("until")) == (start, until)
        assert all(start <= time.text <= (until or "9") for time in part.iter("{*}lastmod"))
        found += locations(etree.tostring(part))
    assert set(found) == {f"{item}.ttl" for item in bench.values("?x gs:work []")}


def test_a_change_list_too_long_for_one_file_is_an_error_rather_than_empty(bench, monkeypatch):
    monkeypatch.setattr(resourcesync, "_MOST_IN_ONE_CHANGE_LIST", 1)
    bench.load(paper(1))
    bench.load(paper(2), paper(3))
    answer = bench.get("/changelist.xml")
    assert (answer.status_code, "changelist-index.xml" in answer.text) == (422, True)


def test_renaming_the_service_changes_every_map_once(bench):
    def state(name):
        with bench.configured(name=name) as service:
            times = [
                service.get(address).last_modified for address in (f"{item}.ttl", "/sitemap.xml")
            ]
            return times, listed(service, f"{BASE}changelist.xml")

    bench.load(paper(1))
    (item,) = bench.values("?x gs:work []")
    (before, nothing), (after, changes) = state("Old name"), state("New name")
    assert (nothing, changes) == ([], [f"{item}.ttl"])
    assert min(after) > max(before)
    assert state("New name") == (after, changes)
    bench.load(*revised([1], 2021))
    assert min(state("New name")[0]) > max(after)


@pytest.mark.parametrize("seed", range(2))
def test_the_change_list_has_exactly_the_maps_that_changed(seed, bench):
    def maps():
        answers = {item: bench.get(f"{item}.nt") for item in bench.values("?x gs:work []")}
        return {
            item: [line for line in answer.text.split("\n") if not line.startswith(f"<{item}.nt>")]
            for item, answer in answers.items()
        }

    rng, kinds = random.Random(seed), set()
    bench.load(*(event(rng, day) for day in range(10)))
    for day in range(10, 40, 2):
        before, since = maps(), bench.status().published
        bench.load(event(rng, day), rng.choice([event(rng, day + 1), *ADMIN_FILES]))
        if day % 8 == 0:
            bench.rebuild()
        after = maps()
        expected = {
            item: "deleted" if item not in after else "updated" if item in before else "created"
            for item in before | after
            if before.get(item) != after.get(item)
        }
        changes = etree.fromstring(bench.get(f"{BASE}changelist.xml").data)
        assert expected == {
            url.findtext("{*}loc").removesuffix(".ttl"): url.find("{*}md").get("change")
            for url in changes.iter("{*}url")
            if url.findtext("{*}lastmod") > since
        }
        kinds.update(expected.values())
    assert kinds >= {"created", "updated"}
