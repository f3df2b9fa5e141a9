"""The commands for reports."""

from collections.abc import Callable
from pathlib import Path

import click

from graphsvc.cli.options import FETCHING, F, format_of, open_service, with_settings
from graphsvc.export.reports.report import MEDIA_TYPES

since_option = click.option(
    "--since", type=int, metavar="YEAR", help="Only works from this year on."
)
until_option = click.option("--until", type=int, metavar="YEAR", help="Only works up to this year.")


def output_option(help: str) -> Callable[[F], F]:
    kind = click.Path(dir_okay=False, path_type=Path)
    return click.option(
        "-o", "--output", required=True, type=kind, help=f"The file to write: {help}."
    )


@click.command()
@click.argument("institution")
@output_option(".xlsx, .html, or .csv for one table")
@since_option
@until_option
@click.option("--table", help="Only this table, such as records-to-mend. A .csv has the works.")
@with_settings("data")
def report(
    institution: str, output: Path, since: int | None, until: int | None, table: str | None
) -> None:
    """Write the output of an institution or a department.

    Give it by name or IRI.
    """
    format = format_of(output, MEDIA_TYPES)
    found = open_service().report(institution, since=since, until=until)
    output.write_bytes(found.write(format, table))
    counted = table or "works"
    click.echo(f"{counted} {len(found.tables[counted])}, written to {output}", err=True)


@click.command()
@click.argument("institution", required=False)
@output_option(".xlsx, .html, or .csv for one table")
@since_option
@until_option
@click.option("--table", help="Only total, year, route, licence or funder. A .csv has the years.")
@with_settings("data")
def open_access(
    institution: str | None, output: Path, since: int | None, until: int | None, table: str | None
) -> None:
    """Write a report on open access, by year, route, licence and funder.

    Without an institution, it is about the whole consortium.
    """
    format = format_of(output, MEDIA_TYPES)
    found = open_service().open_access(institution, since=since, until=until)
    output.write_bytes(found.write(format, table))
    works = sum(int(row["works"] or 0) for row in found.tables["total"])
    click.echo(f"works {works}, written to {output}", err=True)


@click.command()
@click.argument("institution")
@output_option(".xlsx, .html, .csv, or .ris for graphsvc ingest")
@since_option
@with_settings("data", "openalex_url", "operator_email", *FETCHING)
def missing(institution: str, output: Path, since: int | None) -> None:
    """List the works that OpenAlex gives an institution and no repository holds.

    It asks OpenAlex for the institution's ROR ID, and stores nothing.
    """
    format = format_of(output, [*MEDIA_TYPES, "ris"])
    found = open_service().missing(institution, since=since)
    output.write_bytes(found.write(format))
    click.echo(f"missing works {len(found.tables['works'])}, written to {output}", err=True)
