"""Commands for networks."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

from graphsvc.cli.options import F, open_service, with_settings
from graphsvc.cli.output import print_result
from graphsvc.networks.formats.svg import MOST_DRAWN
from graphsvc.networks.network import network_formats
from graphsvc.networks.selection import NETWORKS

_ROWS_IN_A_TABLE = 20


def _with_work_filters(command: F) -> F:
    options: list[Callable[[F], F]] = [
        click.option("--subject", help="Only works on this subject or a narrower one, such as E5."),
        click.option("--institution", help="Only this institution's works."),
        click.option("--until", type=int, metavar="YEAR", help="Only works up to this year."),
        click.option("--since", type=int, metavar="YEAR", help="Only works from this year on."),
    ]
    for option in options:
        command = option(command)
    return command


@click.command()
@click.argument("name", type=click.Choice(list(NETWORKS)))
@click.option(
    "-f", "--format", type=click.Choice(["table", *network_formats()]), help="csv has the edges."
)
@click.option(
    "-o",
    "--output",
    type=click.Path(dir_okay=False, path_type=Path),
    help="Write to this file; its extension gives the format.",
)
@_with_work_filters
@click.option("--ego", help="Only this node and those near it.")
@click.option(
    "--depth", type=click.IntRange(1), default=1, show_default=True, help="Steps from the ego."
)
@click.option("--top", type=click.IntRange(1), help="Only so many of the best connected nodes.")
@with_settings("data")
def network(name: str, format: str | None, output: Path | None, **filters: Any) -> None:
    """Write a collaboration network with its measures.

    Without a format, the best connected nodes are shown as a table.
    """
    by_name = (
        f
        for f in sorted(network_formats(), key=len, reverse=True)
        if output and output.name.endswith(f".{f}")
    )
    format = format or next(by_name, None) or ("" if output else "table")
    if not format or (output and format == "table"):
        raise click.UsageError(f"give a --format for the file: {', '.join(network_formats())}")
    if format == "svg":
        filters["top"] = min(filters["top"] or MOST_DRAWN, MOST_DRAWN)
    found = open_service().network(name, **filters)
    if format == "table":
        print_result(found.nodes.head(_ROWS_IN_A_TABLE, without="id"), "table")
        click.echo(f"nodes {len(found.nodes)}, edges {len(found.edges)}", err=True)
    elif output:
        output.write_bytes(found.write(format))
    else:
        click.echo(found.write(format), nl=False)


@click.command()
@click.argument("start")
@click.argument("end")
@click.option("-f", "--format", type=click.Choice(["table", "csv", "json"]), default="table")
@_with_work_filters
@with_settings("data")
def path(start: str, end: str, format: str, **filters: Any) -> None:
    """Show the shortest chain of co-authors between two people.

    Give each by IRI, name, DAI, ORCID iD or scholar ID.
    """
    result = open_service().path(start, end, **filters)
    print_result(result, format)
    if not result:
        click.echo("No chain of co-authors joins them.", err=True)
