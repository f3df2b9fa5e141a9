"""A light HTTP client with a stopwatch, and a graphsvc server to point it at."""

import json
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager
from http.client import HTTPConnection
from pathlib import Path
from urllib.parse import urlencode

from measure import GRAPHSVC
from peers import free_port, listening


class Client:
    """It keeps its connection open."""

    def __init__(self, port: int) -> None:
        self.port, self.body, self.media_type, self.engine = port, b"", "", ""
        self._connection = HTTPConnection("127.0.0.1", port, timeout=900)

    def get(self, path: str, **arguments: str) -> float:
        """Milliseconds until the whole of a successful answer is there."""
        form = urlencode(arguments)
        start = time.perf_counter()
        if len(form) > _LONGEST_GET:
            self._connection.request("POST", path, form, {"Accept": _ACCEPT} | _FORM)
        else:
            address = f"{path}?{form}" if form else path
            accept = _ACCEPT if path == "/sparql" else "*/*"
            self._connection.request("GET", address, headers={"Accept": accept})
        response = self._connection.getresponse()
        self.body = response.read()
        spent = time.perf_counter() - start
        self.media_type = response.headers.get_content_type()
        self.engine = response.headers.get("Query-Engine", "").partition(";")[0]
        if response.status != 200:
            raise RuntimeError(f"{path} answered {response.status}: {self.body[:300]!r}")
        return 1000 * spent

    def busiest(self, link: str) -> str:
        """The IRI to which most links of this kind lead."""
        query = f"SELECT ?x {{ [] {link} ?x }} GROUP BY ?x ORDER BY DESC(COUNT(*)) ?x LIMIT 1"
        self.get("/sparql", query=query)
        return str(json.loads(self.body)["results"]["bindings"][0]["x"]["value"])

    def close(self) -> None:
        """The next request opens a new connection."""
        self._connection.close()


_ACCEPT = "application/sparql-results+json, text/turtle;q=0.9"
_FORM = {"Content-Type": "application/x-www-form-urlencoded"}
_LONGEST_GET = 8000


@contextmanager
def serving(data: Path) -> Iterator[Client]:
    port = free_port()
    command = [*GRAPHSVC, "serve", "--data", ".", "--port", str(port), "--query-timeout", "600"]
    command += ["--query-result-size", "500"]
    with listening(command, port, data), closing(Client(port)) as client:
        yield client
