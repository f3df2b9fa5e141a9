"""Servers on loopback that keep the documented contracts of Crossref's and OpenAlex's APIs.

The tests use them too. They serve whatever answers they are given.
"""

import json
import threading
import time
import zlib
from collections import defaultdict
from collections.abc import Callable, Iterable
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from typing import Any, NamedTuple, Self
from urllib.parse import parse_qsl, unquote, urlsplit

Work = dict[str, Any]


class Request(NamedTuple):
    path: str
    arguments: dict[str, str]
    headers: dict[str, str]  # with lower-case names
    length: int  # of the request line
    time: float


class Reply(NamedTuple):
    body: object  # text, or else anything that JSON can hold
    status: int = 200
    headers: dict[str, object] = {}  # noqa: RUF012, as it is never changed


class Registry:
    """`fault` is asked first, and may give a reply in the place of the right one."""

    def __init__(self, works: Iterable[Work] = ()) -> None:
        self.requests: list[Request] = []
        self.fault: Callable[[Request], Reply | None] = lambda _: None
        self._stored: dict[str, bytes] = {}  # packed, as a benchmark has very many
        self._server = ThreadingHTTPServer(("127.0.0.1", 0), self._handler())
        self.url = f"http://127.0.0.1:{self._server.server_port}"
        self._found_by: dict[str, list[str]] = defaultdict(list)
        self.put(*works)

    def __enter__(self) -> Self:
        threading.Thread(target=self._server.serve_forever, args=(0.01,), daemon=True).start()
        return self

    def __exit__(self, *_: object) -> None:
        self._server.shutdown()
        self._server.server_close()

    def put(self, *works: Work) -> None:
        for work in works:
            id, *others = self.names_of(work)
            self._stored[id] = zlib.compress(json.dumps(work).encode(), 1)
            for name in {id, *others}:
                self._found_by[name] += [] if id in self._found_by[name] else [id]

    def drop(self, id: str) -> None:
        del self._stored[id]

    def find(self, names: Iterable[str]) -> list[Work]:
        ids = {id: None for name in names for id in self._found_by.get(name, ())}
        return [json.loads(zlib.decompress(self._stored[id])) for id in ids if id in self._stored]

    def names_of(self, work: Work) -> list[str]:
        """Its id, and whatever else finds it."""
        raise NotImplementedError

    def answer(self, request: Request) -> Reply:
        raise NotImplementedError

    def _handler(self) -> type[BaseHTTPRequestHandler]:
        registry = self

        class Handler(BaseHTTPRequestHandler):
            protocol_version, disable_nagle_algorithm = "HTTP/1.1", True

            def do_GET(self) -> None:
                address = urlsplit(self.path)
                arguments = dict(parse_qsl(address.query))
                headers = {name.lower(): value for name, value in self.headers.items()}
                request = Request(
                    unquote(address.path),
                    arguments,
                    headers,
                    len(self.requestline),
                    time.monotonic(),
                )
                registry.requests.append(request)
                body, status, more = registry.fault(request) or registry.answer(request)
                content = (body if isinstance(body, str) else json.dumps(body)).encode()
                self.send_response(status)
                kind = "text/plain" if isinstance(body, str) else "application/json"
                for name, value in {
                    "Content-Type": kind,
                    "Content-Length": len(content),
                    **more,
                }.items():
                    self.send_header(name, str(value))
                self.end_headers()
                self.wfile.write(content)

            def log_message(self, *_: Any) -> None:
                pass

        return Handler


class CrossrefServer(Registry):
    a_second = 50  # requests

    def names_of(self, work: Work) -> list[str]:
        return [work["DOI"].lower()]

    def answer(self, request: Request) -> Reply:
        is_polite = "mailto" in request.arguments or "mailto:" in request.headers["user-agent"]
        headers: dict[str, object] = {
            "x-api-pool": "polite" if is_polite else "public",
            "x-rate-limit-limit": self.a_second,
            "x-rate-limit-interval": "1s",
            "x-concurrency-limit": 3 if is_polite else 1,
        }
        if (
            sum(earlier.time > request.time - 1 for earlier in self.requests[-200:])
            > self.a_second + 1
        ):
            return Reply("Too many requests", 429, headers)
        if request.path.startswith("/works/"):
            for work in self.find([request.path.removeprefix("/works/").lower()]):
                return Reply(
                    {"status": "ok", "message-type": "work", "message": work}, 200, headers
                )
            return Reply("Resource not found.", 404, headers)
        filters = [part.partition(":") for part in request.arguments.get("filter", "").split(",")]
        rows = int(request.arguments.get("rows", 20))
        if request.path != "/works" or rows > 1000 or any(name != "doi" for name, _, _ in filters):
            return Reply(
                {"status": "failed", "message-type": "validation-failure", "message": []},
                400,
                headers,
            )
        found = self.find(doi.lower() for _, _, doi in filters)
        message = {"total-results": len(found), "items": found[:rows], "items-per-page": rows}
        return Reply(
            {"status": "ok", "message-type": "work-list", "message": message}, 200, headers
        )


class OpenAlexServer(Registry):
    key = "a-fictional-key"
    budget = 10_000  # lists

    def names_of(self, work: Work) -> list[str]:
        places = work.get("locations") or ()
        dois = [work.get("doi"), *(place.get("doi") for place in places)]
        dois += [place["id"][4:] for place in places if (place.get("id") or "").startswith("doi:")]
        rors = (
            i.get("ror") for a in work.get("authorships", ()) for i in a.get("institutions", ())
        )
        names = [
            *(_bare(doi) for doi in dois if doi),
            *(place.get("id") for place in places),
            *rors,
        ]
        return [work["id"].rpartition("/")[2], *filter(None, names)]

    def answer(self, request: Request) -> Reply:
        given = request.arguments.get("api_key") or request.headers.get("authorization", "")[7:]
        kind, _, name = request.path[1:].partition("/")
        if given not in ("", self.key):
            return Reply({"error": "Invalid API key"}, 401)
        if request.length > 8190:
            return Reply({"error": "Request line too long"}, 400)
        if name:
            found = (
                self._locations([name])
                if kind == "locations"
                else self.find([_bare(name) if "10." in name else name])
            )
            return (
                Reply(_selected(found[0], request)) if found else Reply({"error": "Not found"}, 404)
            )
        headers: dict[str, object] = {
            "X-RateLimit-Remaining": max(self.budget - 1, 0),
            "X-RateLimit-Reset": 40_000,
        }
        if not self.budget:
            spent = {"error": "Rate limit exceeded", "reason": "daily_budget"}
            return Reply(spent, 429, headers | {"Retry-After": 40_000})
        try:
            body = self._listed(kind, request, bool(given))
        except (KeyError, ValueError) as error:
            return Reply({"error": "Invalid query parameters error.", "message": str(error)}, 400)
        self.budget -= 1
        return Reply(body, 200, headers)

    def _listed(self, kind: str, request: Request, has_key: bool) -> Work:
        arguments = request.arguments
        filters = dict(part.split(":", 1) for part in arguments["filter"].split(","))
        since = filters.pop("from_publication_date", "")
        ((name, values),) = ((name, given.split("|")) for name, given in filters.items())
        size = int(arguments.get("per_page") or arguments.get("per-page") or 25)
        if len(values) > 100 or size > 200:
            raise ValueError("too many values")
        if (kind, name) == ("locations", "native_id"):
            found = self._locations([f"pmh:{value}" for value in values])
        elif (kind, name) == ("works", "doi"):
            found = self.find(map(_bare, values))
        elif kind == "works" and name in ("ids.openalex", "authorships.institutions.ror"):
            found = self.find(values)
        else:
            raise ValueError(f"{name} is not a valid field")
        found = [w for w in found if arguments.get("corpus") == "all" or not w.get("is_xpac")]
        found = [w for w in found if (w.get("publication_date") or "") >= since]
        start = size * (int(arguments.get("page", 1)) - 1)
        if arguments.get("cursor", "*") != "*":
            start = int(arguments["cursor"])
        if (start and "cursor" in arguments and not has_key) or (
            start >= 10_000 and "page" in arguments
        ):
            raise ValueError("paging so far needs a key and a cursor")
        results = [_selected(_cut(work), request) for work in found[start : start + size]]
        cursor = str(start + size) if results and "cursor" in arguments else None
        meta = {
            "count": len(found),
            "page": None if "cursor" in arguments else start // size + 1,
            "per_page": size,
            "next_cursor": cursor,
        }
        return {"meta": meta, "results": results, "group_by": []}

    def _locations(self, ids: list[str]) -> list[Work]:
        return [
            {"id": id, "native_id": id[4:], "work_id": work["id"]}
            for id in ids
            for work in self.find([id])
        ]


def _bare(doi: str) -> str:
    return doi.lower().removeprefix("doi:").removeprefix("https://doi.org/")


def _cut(work: Work) -> Work:
    """A list has only a work's first hundred authors and locations."""
    cut = {
        name: work[name][:100]
        for name in ("authorships", "locations")
        if len(work.get(name) or ()) > 100
    }
    return work | cut | ({"is_authors_truncated": True} if "authorships" in cut else {})


def _selected(work: Work, request: Request) -> Work:
    names = request.arguments.get("select")
    return {name: work.get(name) for name in names.split(",")} if names else work
