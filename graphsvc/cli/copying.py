"""Commands that copy the data to somewhere else."""

import click

from graphsvc.archive import database
from graphsvc.cli.options import PUSHING, given, open_service, with_settings
from graphsvc.cli.output import progress_bars
from graphsvc.settings import Settings


@click.command()
@click.argument("folder", type=click.Path(file_okay=False))
@click.option("--no-snapshot", is_flag=True, help="Much smaller; restoring takes a rebuild.")
@with_settings("data")
def backup(folder: str, no_snapshot: bool) -> None:
    """Copy the data folder, whatever is running meanwhile.

    FOLDER must be new or empty. To go back to it, use graphsvc restore.
    """
    open_service().backup(folder, snapshot=not no_snapshot)
    click.echo(f"Backed up to {folder}.")


@click.command()
@click.argument("folder", type=click.Path(file_okay=False))
@click.option("-y", "--yes", is_flag=True, help="Replace the archive without asking.")
@with_settings("data")
def restore(folder: str, yes: bool) -> None:
    """Go back to the backup in FOLDER.

    If the data folder can still be read, the take-downs and other decisions since stay in force,
    and mirrors and portals follow by themselves.
    """
    if not yes and database.exists(data := Settings.load(given()).data):
        click.confirm(f"Drop the records that {data} has got since?", abort=True, err=True)
    with progress_bars() as progress:
        open_service().restore(folder, progress=progress)
    click.echo("Restored. To fetch what has changed since, run: graphsvc harvest")


@click.command()
@click.argument("folder", type=click.Path(file_okay=False))
@with_settings("data")
def replicate(folder: str) -> None:
    """Make or update a read replica: the graph without the archive.

    A server that is running on FOLDER moves to the new graph by itself.
    """
    open_service().replicate(folder)
    click.echo(f"{folder} has the current graph.")


@click.command()
@click.argument("url", required=False)
@click.option("--full", is_flag=True, help="Empty the store's graph and load it afresh.")
@with_settings("data", *PUSHING)
def push(url: str | None, full: bool) -> None:
    """Load the graph into a SPARQL 1.1 store, and later send only the changes.

    URL is its Update endpoint, if the setting push_url does not give that. The triples go into the
    graph that has the base URL as its name; a first push replaces whatever is there.
    """
    if url:  # a Graph Store endpoint in the settings would be another store's
        given().update(push_url=url, graph_store_url=given().get("graph_store_url", "off"))
    with progress_bars() as progress:
        pushed = open_service().push(full=full, progress=progress)
    click.echo(f"added {pushed.added}, removed {pushed.removed}")
