"""A real HTTP server on loopback that is an OAI-PMH repository, until it is told to misbehave."""

import threading
import time
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from typing import NamedTuple
from urllib.parse import parse_qsl, urlsplit
from xml.sax.saxutils import escape

import records


class Request(NamedTuple):
    path: str
    arguments: dict
    headers: object
    time: float

    @property
    def verb(self):
        return self.arguments.get("verb")

    @property
    def page(self):
        """Of a ListRecords request, from 1."""
        if self.verb != "ListRecords":
            return None
        return int(self.arguments.get("resumptionToken", "1").rpartition("|")[2])


class Reply(NamedTuple):
    body: object = b""  # text, bytes, an iterator of bytes, or None to hang up
    status: int = 200
    headers: tuple = ()


class Entry(NamedTuple):
    stamp: str
    sets: tuple
    xml: str


class Threaded:
    """Its `_server` answers from a thread for as long as a `with` block lasts."""

    def __enter__(self):
        threading.Thread(target=self._server.serve_forever, args=(0.01,), daemon=True).start()
        return self

    def __exit__(self, *_):
        self._server.shutdown()
        self._server.server_close()


class Repository(Threaded):
    """`fault` gets each request and the right reply, and may return another reply."""

    TOKEN = "a+b &set=x%2B/é|{}|{}|{}"  # it must come back exactly as it was sent

    def __init__(self, tls=None):
        self.entries, self.files, self.requests = {}, {}, []
        self.formats, self.granularity = {"didl": "urn:didl"}, "YYYY-MM-DDThh:mm:ssZ"
        self.page_size, self.now, self.about = 3, "2025-01-01T00:00:00Z", ""
        self.set_names = {}
        self.in_format = {}  # for a prefix, the entries that are served instead of the usual ones
        self.announce, self.fault = True, lambda request, reply: None
        self._server = ThreadingHTTPServer(("127.0.0.1", 0), _Handler)
        self._server.repository = self
        self._server.handle_error = lambda *_: None  # clients hang up on purpose
        if tls:
            self._server.socket = tls.wrap_socket(self._server.socket, server_side=True)
        self.root = f"http{'s' * bool(tls)}://127.0.0.1:{self._server.server_port}"
        self.url = f"{self.root}/oai"

    def put(self, number, title=None, stamp="2020-01-01T00:00:00Z", sets=(), xml=None):
        xml = xml or records.record(
            number, f"Paper {number}" if title is None else title, stamp=stamp, sets=sets
        )
        self.entries[f"oai:ir.atlantis.example:{number}"] = Entry(stamp, tuple(sets), xml)

    def offer(self, prefix, documents, namespace="urn:x", sets=lambda number: ()):
        """Serve these metadata documents, numbered from 1, under a prefix. None leaves one out."""
        self.formats[prefix] = namespace
        self.in_format[prefix] = {
            f"oai:ir.atlantis.example:{n}": Entry(
                "2020-01-01", sets(n), records.wrap(document, n, sets=sets(n))
            )
            for n, document in enumerate(documents, 1)
            if document
        }

    def fill(self, count, **details):
        for number in range(1, count + 1):
            self.put(number, **details)

    def drop(self, *numbers):
        for number in numbers:
            del self.entries[f"oai:ir.atlantis.example:{number}"]

    def publish(self, name, text):
        self.files[f"/{name}"] = text
        return f"{self.root}/{name}"

    def asked(self, verb="ListRecords"):
        return [request for request in self.requests if request.verb == verb]

    def on(self, wanted, change, times=10**6):
        """Replace the reply to the requests that are wanted, so many times."""
        left = [times]

        def fault(request, reply):
            if wanted(request) and left[0]:
                left[0] -= 1
                return change(reply) if callable(change) else change
            return None

        self.fault = fault

    def envelope(self, content):
        return (
            '<?xml version="1.0" encoding="UTF-8"?>\n<OAI-PMH xmlns="http://www.openarchives.org/OAI/2.0/">'
            f"<responseDate>{self.now}</responseDate><request>{self.url}</request>{content}</OAI-PMH>"
        )

    def error(self, code, status=200):
        return Reply(self.envelope(f'<error code="{code}">No.</error>'), status)

    def answer(self, request):
        if request.path in self.files:
            return Reply(self.files[request.path])
        if request.path.rstrip("/") != "/oai":
            return Reply("Not found", 404)
        content = getattr(self, f"_{request.verb}", lambda _: "badVerb")(request.arguments)
        if not content.startswith("<"):
            return self.error(content)
        return Reply(self.envelope(f"<{request.verb}>{content}</{request.verb}>"))

    def _Identify(self, _):
        return (
            "<adminEmail>admin@ir.atlantis.example</adminEmail>"
            f"<earliestDatestamp>2024-01-01</earliestDatestamp><granularity>{self.granularity}"
            f"</granularity>{self.about}"
        )

    def _ListMetadataFormats(self, _):
        return "".join(
            f"<metadataFormat><metadataPrefix>{prefix}</metadataPrefix>"
            f"<metadataNamespace>{namespace}</metadataNamespace></metadataFormat>"
            for prefix, namespace in self.formats.items()
        )

    def _ListSets(self, _):
        served = (self.entries, *self.in_format.values())
        specs = {spec for entries in served for entry in entries.values() for spec in entry.sets}
        named = (
            f"<set><setSpec>{spec}</setSpec><setName>{self.set_names.get(spec, '')}</setName></set>"
            for spec in specs
        )
        return "".join(named) or "noSetHierarchy"

    def _GetRecord(self, arguments):
        entries = self.in_format.get(arguments.get("metadataPrefix"), self.entries)
        entry = entries.get(arguments["identifier"])
        return entry.xml if entry else "idDoesNotExist"

    def _ListIdentifiers(self, arguments):
        return self._ListRecords(
            arguments, lambda xml: xml[xml.index("<header") : xml.index("</header>") + 9]
        )

    def _ListRecords(self, arguments, shown=str):
        if token := arguments.get("resumptionToken"):
            if len(arguments) > 2:
                return "badArgument"
            if not token.startswith(self.TOKEN.partition("|")[0]):
                return "badResumptionToken"
            start, spec, since, page = token.split("|")
            prefix = start.removeprefix(self.TOKEN.partition("|")[0])
        elif arguments.get("metadataPrefix") not in self.formats:
            return "cannotDisseminateFormat" if "metadataPrefix" in arguments else "badArgument"
        else:
            spec, since, page = arguments.get("set", ""), arguments.get("from", ""), 1
            prefix = arguments["metadataPrefix"] * (arguments["metadataPrefix"] in self.in_format)
        entries = self.in_format.get(prefix, self.entries)
        found = [e for e in entries.values() if e.stamp >= since and spec in ("", *e.sets)]
        end = int(page) * self.page_size
        token = self.TOKEN.format(spec, since, int(page) + 1).replace("|", f"{prefix}|", 1)
        token = escape(token) if end < len(found) else ""
        size = f' completeListSize="{len(found)}"' * self.announce
        members = "".join(shown(entry.xml) for entry in found[end - self.page_size : end])
        return (
            f"{members}<resumptionToken{size}>{token}</resumptionToken>"
            if found
            else "noRecordsMatch"
        )


class _Handler(BaseHTTPRequestHandler):
    protocol_version = "HTTP/1.1"
    disable_nagle_algorithm = True

    def do_GET(self):
        repository, url = self.server.repository, urlsplit(self.path)
        request = Request(
            url.path, dict(parse_qsl(url.query, True)), self.headers, time.monotonic()
        )
        repository.requests.append(request)
        reply = repository.answer(request)
        body, status, headers = repository.fault(request, reply) or reply
        body = body.encode() if isinstance(body, str) else body
        self.close_connection = not isinstance(body, bytes)
        if body is None:
            return
        self.send_response(status)
        length = (
            {"Content-Length": len(body)} if isinstance(body, bytes) else {"Connection": "close"}
        )
        for name, value in ({"Content-Type": "text/xml"} | length | dict(headers)).items():
            self.send_header(name, value)
        self.end_headers()
        for block in [body] if isinstance(body, bytes) else body:
            self.wfile.write(block)

    def do_POST(self):
        self.rfile.read(int(self.headers["Content-Length"]))
        self.do_GET()

    def log_message(self, *_):
        pass
