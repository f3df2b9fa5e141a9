"""Commands for networks."""

import sys
from collections.abc import Callable
from contextlib import nullcontext, redirect_stdout
from pathlib import Path
from typing import Any

import click

from graphsvc.cli.options import QUERYING, F, open_service, with_settings
from graphsvc.cli.output import TABLE_OUTPUTS, print_result
from graphsvc.cli.queries import param_option, parameters, query_given_as
from graphsvc.export.networks.formats.svg import MOST_DRAWN
from graphsvc.export.networks.kinds import NETWORKS
from graphsvc.export.networks.network import format_of, network_formats
from graphsvc.export.networks.works import COUNTINGS

_ROWS_IN_A_TABLE = 20


class _NetworkOrQuery(click.Choice[str]):
    """The networks are offered for completion, but a query is taken too."""

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> str:
        return str(value)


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


@click.command(epilog=f"The networks are {', '.join(NETWORKS)}.")
@click.argument("name", type=_NetworkOrQuery(list(NETWORKS)), metavar="NAME")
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
@click.option(
    "--counting",
    type=click.Choice(COUNTINGS),
    default="full",
    help="Fractional gives each pair on a work 1/(n-1).",
)
@click.option("--department", help="Only this department's or this faculty's works.")
@click.option("--roll-up", is_flag=True, help="Count organisations as their highest parents.")
@click.option("--min-confidence", type=float, help="Leave out links by name that are less sure.")
@click.option("--suggested", is_flag=True, help="Count suggested JEL codes as subjects too.")
@click.option("--min-weight", type=float, help="Leave out lighter edges.")
@click.option("--ego", help="Only this node and those near it.")
@click.option(
    "--depth", type=click.IntRange(1), default=1, show_default=True, help="Steps from the ego."
)
@click.option("--top", type=click.IntRange(1), help="Only so many of the best connected nodes.")
@click.option("--by-year", is_flag=True, help="Give a table of its size and shape in each year.")
@click.option("--window", type=click.IntRange(1), help="The years in each row of that table.")
@param_option
@click.option("--directed", is_flag=True, help="A query's edges lead from source to target.")
@with_settings("data", *QUERYING)
def network(
    name: str,
    format: str | None,
    output: Path | None,
    by_year: bool,
    window: int | None,
    params: tuple[str, ...],
    **filters: Any,
) -> None:
    """Write a network with its measures.

    NAME is a network, or a query that selects ?source, ?target and perhaps ?weight: a named query,
    a file, SPARQL text, or - for standard input. Without a format, the best connected nodes are
    shown as a table.
    """
    allowed = ["csv", "json"] if by_year else list(network_formats())
    format = format or (format_of(output.name) if output else "table")
    if not format or format not in (allowed if output else ["table", *allowed]):
        raise click.UsageError(f"give a --format: {', '.join(allowed)}")
    if window and not by_year:
        raise click.UsageError("--window goes with --by-year")
    if format == "svg":
        filters["top"] = min(filters["top"] or MOST_DRAWN, MOST_DRAWN)
    source = name if name in NETWORKS else query_given_as(name)
    found = open_service().network(source, params=parameters(params), **filters)
    if by_year:
        with output.open("w") if output else nullcontext(sys.stdout) as out, redirect_stdout(out):
            print_result(found.by_year(window or 1), format)
    elif format == "table":
        print_result(found.nodes.head(_ROWS_IN_A_TABLE, without="id"), "table")
        click.echo(f"nodes {len(found.nodes)}, edges {len(found.edges)}", err=True)
    elif output:
        output.write_bytes(found.write(format))
    else:
        click.echo(found.write(format), nl=False)


@click.command()
@click.argument("start")
@click.argument("end")
@click.option("-f", "--format", type=click.Choice(TABLE_OUTPUTS), default="table")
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
