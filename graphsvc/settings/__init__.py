"""Settings: one table of name, default and help, and the order in which they are looked up."""

import math
import os
import re
import tomllib
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import Any, Self

from graphsvc.errors import SettingsError
from graphsvc.sources.encoding import read_text

DEFAULT_BASE_URL = "http://localhost:8000/"
FILE_NAME = "graphsvc.toml"
_BASE_URL = re.compile(
    r"https?://(?:[A-Za-z0-9.-]+|\[[0-9a-fA-F:]+\])(?::\d+)?(?:/[\w.~-]+)*/?", re.A
)


def _base_url(value: object) -> str:
    if not _BASE_URL.fullmatch(str(value)):
        raise ValueError("expected an http(s) address such as https://graph.example.org/")
    return str(value).rstrip("/") + "/"


def _number(value: object) -> float:
    try:
        number = float(str(value))
    except ValueError:
        number = 0
    if not 0 < number < math.inf:
        raise ValueError("expected a number above zero")
    return number


def _count(value: object) -> int:
    if not str(value).isdecimal() or int(str(value)) < 1:
        raise ValueError("expected a whole number above zero")
    return int(str(value))


def _setting(default: object, read: Callable[[Any], object], help: str) -> Any:
    return field(default=default, metadata={"read": read, "help": help})


@dataclass(frozen=True)
class Settings:
    data: Path = _setting(Path("graphsvc-data"), Path, "The data folder.")
    base_url: str | None = _setting(
        None, _base_url, "The public address that IRIs start with; the data folder remembers it."
    )
    name: str = _setting("graphsvc", str, "The service's name, on pages and in resource maps.")
    query_timeout: float = _setting(30, _number, "Seconds that a query may run.")
    query_memory: float = _setting(1024, _number, "Megabytes of memory that a query may use.")
    query_result_size: float = _setting(64, _number, "Megabytes that a query's result may take.")
    query_workers: int = _setting(2, _count, "Queries that run at once.")

    @classmethod
    def load(cls, given: Mapping[str, object]) -> Self:
        """Take each setting from `given`, else the environment, else the data folder's file."""
        names = [setting.name for setting in fields(cls)]
        chosen = {
            name: (os.environ[variable], variable)
            for name in names
            if os.environ.get(variable := f"GRAPHSVC_{name.upper()}")
        }
        values = _clean(chosen | {k: (v, k) for k, v in given.items() if v is not None})
        return cls(**_clean(_from_file(values.get("data", cls.data) / FILE_NAME)) | values)


def _from_file(path: Path) -> dict[str, tuple[object, str]]:
    if not path.is_file():
        return {}
    table = {key.lower(): (value, f"{path}: {key}") for key, value in read_toml(path).items()}
    if "data" in table:
        raise SettingsError(f"{path}: 'data' cannot be set from inside the data folder")
    return table


def _clean(raw: Mapping[str, tuple[object, str]]) -> dict[str, Any]:
    readers = {setting.name: setting.metadata["read"] for setting in fields(Settings)}
    values = {}
    for name, (value, place) in raw.items():
        if name not in readers:
            raise SettingsError(f"{place}: no such setting; there are {', '.join(readers)}")
        try:
            values[name] = readers[name](value)
        except ValueError as error:
            raise SettingsError(f"{place}: {error}, not {value!r}") from None
    return values


def read_toml(path: Path) -> dict[str, Any]:
    try:
        return tomllib.loads(read_text(path))
    except tomllib.TOMLDecodeError as error:
        raise SettingsError(f"{path}: not valid TOML: {error}") from None
