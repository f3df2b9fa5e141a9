"""Tracks when the settings that appear in served documents changed, for `Last-Modified`."""

import json
import os
from contextlib import suppress
from pathlib import Path

from graphsvc.settings import Settings
from graphsvc.system import clock

SHOWN_FILE = "shown-settings.json"
_SHOWN = ("name", "license", "operator_email")


def note_shown(settings: Settings, after: str) -> dict[str, str]:
    """Compare the settings with those last served. Returns when each last changed.

    The time is empty for a setting that never changed, and a new change is dated after `after`.
    In a read-only data folder a change is not remembered, so it counts as new at every start.
    """
    known = _read(settings.data)
    now = clock.stamp_after(after, *(since for _, since in known.values()))
    shown = {}
    for name in _SHOWN:
        value = str(getattr(settings, name) or "")
        before, since = known.get(name, (value, ""))
        shown[name] = value, since if value == before else now
    if shown != known:
        with suppress(OSError):
            unfinished = settings.data / f"{SHOWN_FILE}.{os.getpid()}"
            unfinished.write_text(json.dumps(shown))
            unfinished.replace(settings.data / SHOWN_FILE)
    return {name: since for name, (_, since) in shown.items()}


def last_shown_change(data: Path) -> str:
    """The time of the latest change that a server has noted; empty if there is none."""
    return max((since for _, since in _read(data).values()), default="")


def _read(data: Path) -> dict[str, tuple[str, str]]:
    try:
        stored = json.loads((data / SHOWN_FILE).read_text())
        return {
            name: (value, since and clock.stamp(clock.moment(since)))
            for name, (value, since) in stored.items()
        }
    except (OSError, ValueError, TypeError, AttributeError):
        return {}
