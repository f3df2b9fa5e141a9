"""Polite fetching with retries: pauses between requests, back-off, Retry-After and quiet hours."""

import threading
import time
from collections.abc import Callable, Mapping, Sequence
from datetime import UTC, timedelta
from email.utils import parsedate_to_datetime
from typing import TypeVar

from graphsvc.fetch.client import Client, Response
from graphsvc.fetch.failures import FetchError, Paused
from graphsvc.settings.quiet_hours import QuietHours
from graphsvc.system import clock

T = TypeVar("T")

LONGEST_WAIT = 600  # seconds; a longer Retry-After pauses the harvest until a later run
_LONGEST_ABSENCE = timedelta(days=1)
_MOST_WAITS = 20


class Host:
    """A host's lock and delay, shared by its repositories so that it gets one request at a time."""

    def __init__(self) -> None:
        self.lock = threading.Lock()
        self.free_at = 0.0


class Visit:
    def __init__(
        self,
        client: Client,
        delay: float,
        attempts: int,
        host: Host | None = None,
        quiet_hours: Sequence[QuietHours] = (),
        stop: threading.Event | None = None,
        longest_wait: float = LONGEST_WAIT,
        observe: Callable[[Response], None] = lambda _: None,
    ) -> None:
        self._client, self._delay, self._attempts = client, delay, attempts
        self._host, self._quiet_hours = host or Host(), quiet_hours
        self._stop = stop or threading.Event()
        self._longest_wait = longest_wait
        self._observe = observe  # each response, before any wait that it asks for
        self.moved_to = ""

    def ask(
        self,
        url: str,
        interpret: Callable[[Response], T],
        attempts: int | None = None,
        headers: Mapping[str, str] | None = None,
        follow: bool = True,
    ) -> T:
        """Fetch and interpret, with retries. `interpret` raises FetchError for a bad response."""
        failures, waits = 0, list[float]()
        allowed = min(attempts or self._attempts, self._attempts)
        while True:
            try:
                response = self._get(url, headers, follow)
                self._observe(response)
                wait = _retry_after(response)
                if wait is None or len(waits) >= _MOST_WAITS:
                    return interpret(response)
                if wait + sum(waits) > self._longest_wait:
                    until = clock.stamp(
                        clock.now() + min(timedelta(seconds=wait), _LONGEST_ABSENCE)
                    )
                    raise Paused(f"the server asked to be left alone until {until}", until)
                waits.append(wait)
                self._host.free_at = max(self._host.free_at, time.monotonic() + wait)
            except FetchError as error:
                failures += 1
                if not error.transient or failures >= allowed:
                    if failures > 1:
                        error.args = (f"{error} (after {failures} attempts)",)
                    raise
                self._sleep(min(max(self._delay, 0.01) * 2**failures, LONGEST_WAIT))

    def _get(self, url: str, headers: Mapping[str, str] | None, follow: bool) -> Response:
        with self._host.lock:
            self._sleep(self._host.free_at - time.monotonic())
            for hours in self._quiet_hours:
                if hours.cover(clock.now()):
                    raise Paused(f"quiet hours, {hours}")
            try:
                response = self._client.get(url, headers, follow)
            finally:
                self._host.free_at = time.monotonic() + self._delay
        if response.moved:
            self.moved_to = response.url
        return response

    def _sleep(self, seconds: float) -> None:
        if self._stop.wait(max(seconds, 0)):
            raise Paused("stopped")


def _retry_after(response: Response) -> float | None:
    value = response.headers.get("Retry-After", "").strip()
    if response.status not in (429, 503) or not value:
        return None
    if value.isascii() and value.isdigit():
        return int(value[:9])
    try:
        until = parsedate_to_datetime(value)
    except (ValueError, OverflowError):
        return None
    return max((until.replace(tzinfo=until.tzinfo or UTC) - clock.now()).total_seconds(), 0)


def refusal(response: Response, expected: str) -> FetchError:
    """An error saying why the response is not what was expected. It never quotes the body."""
    status, start = response.status, response.body[:2000].lower()
    is_page = b"<html" in start or b"<!doctype html" in start
    advice = "a firewall or bot check may be in the way; ask for this harvester to be allowed"
    if status >= 500 or status in (408, 429):
        return FetchError(f"the server answered HTTP {status}", transient=True, code=str(status))
    if status == 401:
        advice = "give the right user name and password, in the address or in the settings"
    if status == 407:
        return FetchError("the proxy wants a user name and password; see http_proxy", code="407")
    if status in (401, 403):
        return FetchError(f"access was denied (HTTP {status}): {advice}", code=str(status))
    if status >= 300:
        return FetchError(f"the server answered HTTP {status}", code=str(status))
    if is_page or not start.strip():
        got = "a web page" if is_page else "an empty answer"
        return FetchError(f"{got} came instead of {expected}: {advice}", transient=True)
    return FetchError(f"the answer is not {expected}", transient=True)
