import io
import os
import re
import shutil
import subprocess
import sys
import time
from collections import Counter
from contextlib import contextmanager
from datetime import UTC, datetime, timedelta
from functools import cache, cached_property
from itertools import count
from pathlib import Path

import httpx
import pytest
from jinja2 import MemcachedBytecodeCache
from lxml import html
from repository import Repository

from graphsvc import Service
from graphsvc.cli.demo import write_consortium
from graphsvc.model.formats import JSON
from graphsvc.model.iris import graph_prefixes
from graphsvc.query.sparql.results import Answer
from graphsvc.system import clock
from graphsvc.system.workers.pool import Pool

ROOT = Path(__file__).parent.parent
SHARED = ROOT.parent / "shared"
SLOW_FILES = "test_browser.py", "test_load.py", "test_query_limits.py"
MEMORY = "/dev/shm"
ADMIN_FILE = (ROOT / "tests/cases/admin-file/admin.xml").read_text("utf-8")

needs_shared = pytest.mark.skipif(
    not (SHARED / "data").is_dir(), reason="the real records in ../shared are not here"
)
needs_namespaces = pytest.mark.skipif(
    subprocess.run("unshare -rm true", shell=True, capture_output=True).returncode != 0,
    reason="a process cannot have mounts of its own here",
)


def pytest_configure():
    """Keep scratch folders in memory if there is room, since every publication syncs its files."""
    if os.access(MEMORY, os.W_OK) and shutil.disk_usage(MEMORY).free > 4e9:
        os.environ.setdefault("PYTEST_DEBUG_TEMPROOT", MEMORY)


def pytest_collection_modifyitems(items):
    """`make quick` leaves out a test that has a data folder of its own, or a server or browser."""
    for item in items:
        if {"tmp_path", "site", "virtuoso"} & {*item.fixturenames} or item.path.name in SLOW_FILES:
            item.add_marker("slow")


class CompiledTemplates(dict):
    """Lets the tests' many sites share the work of compiling."""

    def set(self, key, value):
        self[key] = value


COMPILED_TEMPLATES = MemcachedBytecodeCache(CompiledTemplates())


@cache
def _shared_pool(seconds, megabytes):
    """Query workers that outlast a test, as starting one takes longer than most tests do."""
    pool = Pool("query", seconds, megabytes)
    pool.close = lambda: None
    return pool


class Bench(Service):
    """A service on a scratch folder that takes its input as text."""

    def __init__(self, folder, **settings):
        super().__init__(folder / "data", **{"harvest_delay": 0, "harvest_attempts": 3} | settings)
        self.folder, self.data = folder, folder / "data"
        self._written = 0
        self._engine._pool = _shared_pool(self._settings.query_timeout, self._settings.query_memory)

    def write(self, content, name=None):
        self._written += 1
        path = self.folder / (name or f"input-{self._written}.xml")
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    def configured(self, text="", **settings):
        """The same data folder with other settings, and with `text` as its settings file."""
        self.write(text, "data/graphsvc.toml")
        return Bench(self.folder, **settings)

    def load(self, *contents, **options):
        return self.ingest([self.write(content) for content in contents], **options)

    def values(self, pattern):
        """Every ?x that matches, sorted. It reads the store, which spares starting a worker."""
        snapshot = self._snapshot()
        base_url = snapshot.manifest.base_url
        found = snapshot.store.query(
            f"SELECT ?x {{ {pattern} }}", base_iri=base_url, prefixes=graph_prefixes(base_url)
        )
        return sorted(
            row["x"] for row in Answer(JSON, found.serialize(format=JSON.results)).as_result()
        )

    def page(self, address, **options):
        """A page, parsed. The address may be a node's IRI."""
        answer = self.get(address + ".html" * address.startswith("http"), **options)
        assert answer.status_code == 200, answer.text
        return html.fromstring(answer.text)

    def get(self, address, **options):
        return self._web.test_client().get(address, **options)

    @cached_property
    def _web(self):
        app = self.wsgi_app()
        app.jinja_env.bytecode_cache = COMPILED_TEMPLATES
        return app

    def item(self, number):
        """The IRI of the item with this number in its OAI identifier."""
        (found,) = self.values(f'?x gs:oaiIdentifier "oai:ir.atlantis.example:{number}"')
        return found

    def titles(self):
        return self.values("[] a ore:Aggregation ; dcterms:title ?x")

    def triples(self):
        self.export(out := io.BytesIO())
        return set(out.getvalue().decode().split("\n")) - {""}


@pytest.fixture(scope="session", autouse=True)
def _no_settings_from_outside():
    for name in [name for name in os.environ if re.match(r"GRAPHSVC_|\w+_proxy$", name, re.I)]:
        del os.environ[name]


@pytest.fixture
def bench(tmp_path):
    with Bench(tmp_path) as service:
        yield service


@pytest.fixture
def other(tmp_path):
    with Bench(tmp_path / "other") as service:
        yield service


@pytest.fixture
def ticking(monkeypatch):
    """A clock that is two seconds on whenever it is read, so that no two events tie."""
    times = (datetime(2030, 1, 1, tzinfo=UTC) + timedelta(seconds=2 * n) for n in count())
    monkeypatch.setattr(clock, "now", lambda: next(times))


@pytest.fixture
def ir():
    """A repository on loopback with nine records, three to a page."""
    with Repository() as repository:
        repository.fill(9)
        yield repository


@pytest.fixture(scope="session")
def demo(tmp_path_factory):
    with Bench(tmp_path_factory.mktemp("demo")) as service:
        write_consortium(service.folder)
        service.summary = service.ingest(service.folder)
        yield service


@pytest.fixture(scope="session")
def site(demo):
    with serving("serve", "--data", demo.data) as client:
        yield client


def arguments_for(service, query):
    """A few sets of parameters, with nodes from the graph."""
    (wanted,) = (row["parameters"] for row in service.queries() if row["name"] == query)
    if link := {"author": "gs:agent", "series": "dcterms:isPartOf", "work": "gs:work"}.get(wanted):
        nodes = Counter(service.values(f"[] {link} ?x"))
        return [{wanted: node} for node, _ in nodes.most_common(4)]
    return {
        "name": [{"name": "MADEUP"}, {"name": "É"}, {"name": "a"}, {"name": '"%_\\'}],
        "day?": [{}, {"day": "2023-12-31"}, {"day": "2024-01-01"}],
    }.get(wanted, [{}])


def wait_until(condition):
    deadline = time.monotonic() + 90
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.1)


def text_of(element):
    return " ".join(element.text_content().split())


@contextmanager
def serving(*arguments, **options):
    """The real server in a process of its own, and a client for it."""
    command = [sys.executable, "-m", "graphsvc", *map(str, arguments), "--port", "0"]
    options = {"stderr": subprocess.PIPE, "stdout": subprocess.DEVNULL, "text": True, **options}
    with subprocess.Popen(command, **options) as process:
        try:
            address = next(
                m[1] for line in process.stderr if (m := re.match(r"Serving (\S+)", line))
            )
            address = address.replace("localhost", "127.0.0.1")
            with httpx.Client(base_url=address, timeout=60, trust_env=False) as client:
                client.pid, client.endpoint = process.pid, address + "sparql"
                yield client
        finally:
            process.terminate()
