"""Commands that run the web service."""

import os
import signal
import sys
from contextlib import nullcontext, suppress
from pathlib import Path

import click

from graphsvc.archive import database
from graphsvc.cli.demo import write_consortium
from graphsvc.cli.demo.platforms import write_platform_partners
from graphsvc.cli.options import (
    FETCHING,
    FULLTEXT,
    HARVESTING,
    PUSHING,
    QUERYING,
    given,
    open_service,
    with_settings,
)
from graphsvc.cli.output import progress_bars
from graphsvc.cli.writing import print_summary
from graphsvc.runs.harvest.schedule import scheduled
from graphsvc.settings import DEFAULT_BASE_URL, FILE_NAME, Settings
from graphsvc.store.snapshot.snapshots import Snapshots
from graphsvc.system.errors import GraphsvcError, SettingsError

_DEMO_MARK = "this-is-a-demo"

port_option = click.option(
    "--port",
    type=click.IntRange(0, 65535),
    default=8000,
    show_default=True,
    help="0 takes any free port.",
)


@click.command()
@click.option("--host", default="127.0.0.1", show_default=True, help="The address to listen on.")
@port_option
@click.option("--schedule", is_flag=True, help="Also refresh Admin files and harvest, when due.")
@with_settings(
    "data",
    "base_url",
    "name",
    "accent_colour",
    "license",
    "yasgui_url",
    "yasgui_integrity",
    "sigma_url",
    "graphology_url",
    "sigma_integrity",
    "query_workers",
    *QUERYING,
    *PUSHING,
    *FETCHING,
    *HARVESTING,
    "fulltext_every",
    "classify_every",
    "classify_precision",
    *FULLTEXT,
)
def serve(host: str, port: int, schedule: bool) -> None:
    """Serve SPARQL, resource maps and pages.

    Whatever is ingested meanwhile appears without a restart.
    """
    with scheduled(given(), os.environ) if schedule else nullcontext():
        _serve(host, port)


@click.command()
@port_option
@click.option(
    "--folder",
    type=click.Path(file_okay=False, path_type=Path),
    default="graphsvc-demo",
    show_default=True,
    help="Where the demo keeps its data.",
)
def demo(port: int, folder: Path) -> None:
    """Build a fictional consortium and serve it."""
    if folder.is_dir() and any(folder.iterdir()) and not (folder / _DEMO_MARK).exists():
        raise SettingsError(f"{folder} holds something other than a demo; choose another --folder")
    base_url = f"http://localhost:{port}/" if port else DEFAULT_BASE_URL
    given().update(data=folder, base_url=base_url, name="Imaginary Economists Online")
    given().update(operator_email="desk@consortium.example")
    (folder / "sources").mkdir(parents=True, exist_ok=True)
    (folder / _DEMO_MARK).touch()
    write_consortium(folder / "sources")
    (folder / FILE_NAME).write_text(write_platform_partners(folder / "sources"), "utf-8")
    with progress_bars() as progress:
        print_summary(open_service().ingest(folder / "sources", progress=progress))
    _serve("127.0.0.1", port)


def _serve(host: str, port: int) -> None:
    from graphsvc.web import server  # Flask is slow to import

    settings = Settings.load(given())
    app = (service := open_service()).wsgi_app()
    published = _published_base_url(settings)
    base_url = published or settings.base_url or DEFAULT_BASE_URL
    if not published and database.exists(settings.data):
        with database.reading(settings.data) as archive:
            base_url = archive.recall("base_url") or base_url
    if not published:
        click.echo(f"{settings.data} has no graph yet; it is served once there is one.", err=True)
    elif settings.base_url not in (None, published):
        raise SettingsError(
            f"the graph was built for {published}; to change that, run"
            f" graphsvc rebuild --base-url {settings.base_url}"
        )

    def announce(address: str) -> None:
        click.echo(f"Serving {address} with SPARQL at {address}sparql (Ctrl-C stops it)", err=True)
        if address != base_url:
            click.echo(f"IRIs start with {base_url}; see --base-url.", err=True)

    if not settings.engine_url:
        with suppress(GraphsvcError):
            service.query("ASK { ?s ?p ?o }")  # so that no client waits for a worker to start
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(0))
    server.serve(app, host, port, base_url, settings, announce)


def _published_base_url(settings: Settings) -> str | None:
    snapshot = Snapshots(settings.data).current()
    return snapshot.manifest.base_url if snapshot else None
