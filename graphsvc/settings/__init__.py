"""Settings: one table of name, default and help, and the order in which they are looked up."""

import os
import tomllib
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, fields
from datetime import timedelta
from pathlib import Path
from typing import Any, Self

from graphsvc.read import oai
from graphsvc.read.credentials import public
from graphsvc.read.encoding import read_text
from graphsvc.settings import values
from graphsvc.settings.quiet_hours import QuietHours
from graphsvc.system.errors import SettingsError

DEFAULT_BASE_URL = "http://localhost:8000/"
FILE_NAME = "graphsvc.toml"
_YASGUI = "https://cdn.jsdelivr.net/npm/@zazuko/yasgui@4.6.2/build/"
_ROR = "https://zenodo.org/api/communities/ror-data/records?q=&sort=newest"
_SIGMA = "https://cdn.jsdelivr.net/npm/sigma@3.0.2/dist/sigma.min.js"
_GRAPHOLOGY = "https://cdn.jsdelivr.net/npm/graphology@0.26.0/dist/graphology.umd.min.js"
_SIGMA_HASHES = (
    "sha384-DPqVVIwLfHZ98UMPbPxfthtHyUuc0gd/jdS/udObmiaCBMi97XcvT6JU2zqv0NCj"
    " sha384-YdXPUVLFDJ3oITK7LFAPRyzkOcDK06bb7KRaE8GiQyGLsrvHaLS9Ej/lELMC7aCE"
)
_YASGUI_HASHES = (
    "sha384-PHnh6NwOkxapuqrOSGWoU3gL5yzpM3UyH8b61pBZa2CGVBIx3zaMRua0OjVzxTE5"
    " sha384-XrXS+j7Q5QPO5/8oDm3teEl9OpxieOPoG+28Qw1GpFjZcEGvZw++uYGBsSy/E3df"
)

_WITH_PASSWORDS = (
    "smtp_url",
    "engine_url",
    "push_url",
    "graph_store_url",
    "password",
    "openalex_key",
    "crossref_url",
    "openalex_url",
    "repositories",
)

Raw = Mapping[str, tuple[object, str]]  # each value with the place to name in an error


def _setting(default: object, read: Callable[[Any], object], help: str) -> Any:
    return field(default=default, metadata={"read": read, "help": help})


@dataclass(frozen=True)
class RepositorySettings:
    """A table `[repositories."BASE URL"]` in the settings file."""

    prefix: str = _setting("", str, "The metadataPrefix, whatever is declared or offered.")
    quiet_hours: tuple[QuietHours, ...] = _setting((), values.quiet_hours, "When to stay away.")
    delay: float | None = _setting(None, values.amount, "Seconds between requests.")
    full_only: bool = _setting(False, values.switch, "Never harvest incrementally.")
    ca_bundle: Path | None = _setting(None, Path, "Further certificate authorities to trust.")
    open_access: bool = _setting(False, values.switch, "Take unstated access to be open.")
    terms: str = _setting("", str, "Terms of use to show with its items.")
    institution: str = _setting("", str, "Whose it is, for records that are ingested from files.")
    country: str = _setting("", values.country, "That institution's country.")
    ror: str = _setting("", str, "That institution's ROR ID.")
    username: str = _setting("", str, "For basic authentication.")
    password: str = field(default="", repr=False, metadata={"read": str})


def _repositories(tables: object) -> dict[str, RepositorySettings]:
    if not isinstance(tables, dict) or not all(isinstance(t, dict) for t in tables.values()):
        raise ValueError('expected tables such as [repositories."https://ir.example/oai"]')
    return {
        oai.repository_key(url) or url: RepositorySettings(
            **_clean(
                RepositorySettings,
                {k: (v, f"repositories.{public(url)!r}: {k}") for k, v in own.items()},
            )
        )
        for url, own in tables.items()
    }


@dataclass(frozen=True)
class Settings:
    data: Path = _setting(Path("graphsvc-data"), Path, "The data folder.")
    base_url: str | None = _setting(
        None, values.base_url, "The public address that IRIs start with; it is remembered."
    )
    name: str = _setting("graphsvc", str, "The service's name, on pages and in resource maps.")
    accent_colour: str = _setting("", values.colour, "The colour of links and buttons, as #rrggbb.")
    license: str = _setting(
        "", values.address, "The address of the licence that the graph is under."
    )
    yasgui_url: str = _setting(
        _YASGUI, values.folder_address, "Where browsers load YASGUI from; off for a plain form."
    )
    yasgui_integrity: str = _setting(
        _YASGUI_HASHES, values.hashes, "The hashes of its script and its style sheet."
    )
    sigma_url: str = _setting(
        _SIGMA, values.script_address, "Where browsers load sigma.js from; off for no explorer."
    )
    graphology_url: str = _setting(
        _GRAPHOLOGY,
        values.script_address,
        "Where browsers load graphology from, which sigma.js needs.",
    )
    sigma_integrity: str = _setting(
        _SIGMA_HASHES, values.hashes, "The hashes of those two scripts."
    )
    query_timeout: float = _setting(30, values.limit, "Seconds that a query may run.")
    query_memory: float = _setting(1024, values.limit, "Megabytes of memory that a query may use.")
    query_result_size: float = _setting(64, values.limit, "Megabytes that a result may take.")
    query_workers: int = _setting(2, values.count, "Queries that run at once.")
    engine_url: str = _setting("", values.endpoint, "A SPARQL endpoint that answers the queries.")
    push_url: str = _setting("", values.endpoint, "The SPARQL Update endpoint to push to.")
    graph_store_url: str = _setting(
        "", values.endpoint, "Its Graph Store endpoint, through which a first push is faster."
    )
    allow_private_hosts: bool = _setting(
        False, values.switch, "Let addresses from third parties reach private hosts."
    )
    fetch_timeout: float = _setting(180, values.limit, "Seconds that one response may take.")
    fetch_size: float = _setting(100, values.limit, "Megabytes of one response, decompressed.")
    ror_url: str = _setting(_ROR, values.endpoint, "The list of ROR's dumps, for add ror.")
    crossref_url: str = _setting(
        "https://api.crossref.org", values.endpoint, "The address of Crossref's API."
    )
    openalex_url: str = _setting(
        "https://api.openalex.org", values.endpoint, "The address of OpenAlex's API."
    )
    openalex_key: str = field(default="", repr=False, metadata={"read": values.key})
    harvest_delay: float = _setting(1, values.amount, "Seconds between requests to one host.")
    harvest_attempts: int = _setting(6, values.count, "Attempts at a request that fails.")
    removal_limit: float = _setting(
        10, values.amount, "The percentage of a repository's items that may vanish unasked."
    )
    refresh_every: timedelta = _setting(
        timedelta(hours=24), values.interval, "How often Admin files are due."
    )
    harvest_every: timedelta = _setting(
        timedelta(hours=84), values.interval, "How often a harvest is due."
    )
    full_harvest_every: timedelta = _setting(
        timedelta(days=30), values.interval, "How often a harvest is a full one."
    )
    registry_every: timedelta = _setting(
        timedelta(days=30), values.interval, "How often Crossref and OpenAlex are asked again."
    )
    fulltext_every: timedelta | None = _setting(
        None, values.interval, "How often the schedule fetches full texts; by default it does not."
    )
    classify_every: timedelta | None = _setting(
        None, values.interval, "How often the schedule suggests JEL codes; by default it does not."
    )
    classify_precision: float = _setting(
        0.75, values.share, "The share of suggested JEL codes that should be right."
    )
    fulltext_timeout: float = _setting(600, values.limit, "Seconds for reading one file.")
    fulltext_memory: float = _setting(2048, values.limit, "Megabytes for reading one file.")
    fulltext_pages: int = _setting(1000, values.count, "The most pages of a file that is read.")
    scheduler: str = _setting("", str, "The address of a Dask scheduler, for reading files.")
    operator_email: str = _setting(
        "", values.email, "Your address, on pages, in requests and on mail."
    )
    smtp_url: str = _setting("", values.smtp_url, "The server through which problems are mailed.")
    staff_headings: Mapping[str, str] = field(
        default_factory=dict, metadata={"read": values.headings}
    )
    staff_encodings: Mapping[str, str] = field(
        default_factory=dict, metadata={"read": values.encodings}
    )
    repositories: Mapping[str, RepositorySettings] = field(
        default_factory=dict, metadata={"read": _repositories}
    )

    @classmethod
    def load(cls, given: Mapping[str, object]) -> Self:
        """Take each setting from `given`, else the environment, else the data folder's file."""
        variables = {setting.name: f"GRAPHSVC_{setting.name.upper()}" for setting in fields(cls)}
        raw: dict[str, tuple[object, str]] = {
            name: (os.environ[variable], variable)
            for name, variable in variables.items()
            if os.environ.get(variable)
        }
        chosen = _clean(cls, raw | {k: (v, k) for k, v in given.items() if v is not None})
        settings = cls(**_clean(cls, _from_file(chosen.get("data", cls.data) / FILE_NAME)) | chosen)
        if settings.smtp_url and not settings.operator_email:
            raise SettingsError("smtp_url needs operator_email too, as the sender")
        return settings

    @property
    def query_result_bytes(self) -> int:
        return int(self.query_result_size * 1e6)

    def of_repository(self, key: str) -> RepositorySettings:
        return self.repositories.get(key) or RepositorySettings()


def _from_file(path: Path) -> Raw:
    if not path.is_file():
        return {}
    table = {key.lower(): (value, f"{path}: {key}") for key, value in read_toml(path).items()}
    if "data" in table:
        raise SettingsError(f"{path}: 'data' cannot be set from inside the data folder")
    return table


def _clean(table: Any, raw: Raw) -> dict[str, Any]:
    readers = {setting.name: setting.metadata["read"] for setting in fields(table)}
    cleaned = {}
    for name, (value, place) in raw.items():
        if name not in readers:
            raise SettingsError(f"{place}: no such setting; there are {', '.join(readers)}")
        try:
            cleaned[name] = readers[name](value)
        except (ValueError, TypeError) as error:
            shown = "" if name in _WITH_PASSWORDS else f", not {value!r}"
            raise SettingsError(f"{place}: {error}{shown}") from None
    return cleaned


def read_toml(path: Path) -> dict[str, Any]:
    try:
        return tomllib.loads(read_text(path))
    except tomllib.TOMLDecodeError as error:
        raise SettingsError(f"{path}: not valid TOML: {error}") from None
