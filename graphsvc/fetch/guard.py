"""Connections that refuse private addresses and enforce a deadline.

The name is resolved here and the connection is made to the very address that was judged, so a
name that resolves differently the second time gains nothing.
"""

import ipaddress
import socket
import ssl
import time
from collections.abc import Iterable
from typing import Any

import httpcore

from graphsvc.fetch.failures import FetchError

DEFAULT_PORTS = {"http": 80, "https": 443}
_CONNECT_TIMEOUT = 20
_NAT64 = ipaddress.ip_network("64:ff9b::/96")
_GLOBAL_UNICAST = ipaddress.ip_network("2000::/3")


def is_public(address: str) -> bool:
    ip = ipaddress.ip_address(address.partition("%")[0])
    if isinstance(ip, ipaddress.IPv6Address):
        inner = ipaddress.IPv4Address(int(ip) & 0xFFFFFFFF) if ip in _NAT64 else None
        if inner := inner or ip.ipv4_mapped or ip.sixtofour:
            return is_public(str(inner))
        if ip not in _GLOBAL_UNICAST:
            return False
    return ip.is_global and not ip.is_multicast


class Guard(httpcore.NetworkBackend):
    """A network backend. `trusted` are the hosts and ports that may be private; None trusts all."""

    def __init__(self, trusted: frozenset[tuple[str, int]] | None) -> None:
        self._trusted = trusted
        self.deadline = 0.0

    def patience(self) -> float:
        """The seconds left for the current response, however slowly it arrives."""
        left = self.deadline - time.monotonic()
        if left <= 0:
            raise httpcore.ReadTimeout
        return left

    def connect_tcp(
        self,
        host: str,
        port: int,
        timeout: float | None = None,
        local_address: str | None = None,
        socket_options: Iterable[Any] | None = None,
    ) -> httpcore.NetworkStream:
        addresses = _resolve(host, port)
        if not self._trusts(host, port):
            addresses = list(filter(is_public, addresses))
        if not addresses:
            raise _private(host)
        for address in addresses:
            try:
                patience = min(self.patience(), _CONNECT_TIMEOUT)
                return _Timed(httpcore.SyncBackend().connect_tcp(address, port, patience), self)
            except (httpcore.ConnectError, httpcore.ConnectTimeout) as error:
                failure = error
        raise failure

    def check(self, host: str, port: int) -> None:
        """Check a host reached by proxy. The proxy may use any address, so all must be public."""
        if self._trusts(host, port):
            return
        try:
            addresses = _resolve(host, port)
        except FetchError as error:
            message = f"{error} here, so it cannot be checked; see the setting allow_private_hosts"
            raise FetchError(message, error.transient) from None
        if not all(map(is_public, addresses)):
            raise _private(host)

    def _trusts(self, host: str, port: int) -> bool:
        return self._trusted is None or (host.lower(), port) in self._trusted


def _resolve(host: str, port: int) -> list[str]:
    try:
        found = socket.getaddrinfo(host, port, type=socket.SOCK_STREAM)
    except (OSError, UnicodeError) as error:
        transient = getattr(error, "errno", 0) == socket.EAI_AGAIN
        raise FetchError(f"the host name {host!r} is not known", transient) from None
    return [str(entry[4][0]) for entry in found]


def _private(host: str) -> FetchError:
    return FetchError(
        f"{host!r} is a private address, which only the operator may name;"
        " see the setting allow_private_hosts"
    )


class _Timed(httpcore.NetworkStream):
    def __init__(self, stream: httpcore.NetworkStream, guard: Guard) -> None:
        self._stream, self._guard = stream, guard

    def read(self, max_bytes: int, timeout: float | None = None) -> bytes:
        return self._stream.read(max_bytes, self._guard.patience())

    def write(self, buffer: bytes, timeout: float | None = None) -> None:
        self._stream.write(buffer, self._guard.patience())

    def close(self) -> None:
        self._stream.close()

    def start_tls(
        self,
        ssl_context: ssl.SSLContext,
        server_hostname: str | None = None,
        timeout: float | None = None,
    ) -> httpcore.NetworkStream:
        secure = self._stream.start_tls(ssl_context, server_hostname, self._guard.patience())
        return _Timed(secure, self._guard)

    def get_extra_info(self, info: str) -> Any:
        return self._stream.get_extra_info(info)
