"""A real HTTP proxy on loopback. Whichever host it is asked for, it connects to one repository."""

import select
import socket
from socketserver import StreamRequestHandler, ThreadingTCPServer
from urllib.parse import urlsplit

from repository import Threaded


class Proxy(Threaded):
    """`asked` has each request's method and target. With `password`, it demands that header."""

    def __init__(self, repository, password=None):
        self.asked, self.password = [], password
        self.upstream = ("127.0.0.1", urlsplit(repository.root).port)
        self._server = ThreadingTCPServer(("127.0.0.1", 0), _Handler)
        self._server.proxy, self._server.daemon_threads = self, True
        self._server.handle_error = lambda *_: None  # clients hang up
        self.address = f"127.0.0.1:{self._server.server_address[1]}"


class _Handler(StreamRequestHandler):
    def handle(self):
        proxy = self.server.proxy
        method, target, _ = self.rfile.readline().decode().split()
        headers = list(iter(self.rfile.readline, b"\r\n"))
        proxy.asked.append((method, target))
        if proxy.password and f"Proxy-Authorization: {proxy.password}\r\n".encode() not in headers:
            self.wfile.write(b"HTTP/1.0 407 Log in\r\nContent-Length: 0\r\n\r\n")
            return
        with socket.create_connection(proxy.upstream) as upstream:
            if method == "CONNECT":
                self.wfile.write(b"HTTP/1.1 200 Connected\r\n\r\n")
                self._relay(upstream)
                return
            url = urlsplit(target)
            passed = b"".join(line for line in headers if not line.startswith(b"Proxy-"))
            upstream.sendall(f"GET {url.path}?{url.query} HTTP/1.0\r\n".encode() + passed + b"\r\n")
            upstream.shutdown(socket.SHUT_WR)
            answer = b"".join(iter(lambda: upstream.recv(65_536), b""))
            self.wfile.write(answer.replace(b"\r\n", b"\r\nConnection: close\r\n", 1))

    def _relay(self, upstream):
        ends = {upstream: self.connection, self.connection: upstream}
        while ready := select.select(list(ends), [], [], 10)[0]:
            if not (data := ready[0].recv(65_536)):
                return
            ends[ready[0]].sendall(data)
