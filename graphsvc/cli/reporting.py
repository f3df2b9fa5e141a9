"""The command for reports."""

from pathlib import Path

import click

from graphsvc.cli.options import open_service, with_settings
from graphsvc.export.reports.report import MEDIA_TYPES


@click.command()
@click.argument("institution")
@click.option(
    "-o",
    "--output",
    required=True,
    type=click.Path(dir_okay=False, path_type=Path),
    help="The file to write: .xlsx, .html, or .csv for one table.",
)
@click.option("--since", type=int, metavar="YEAR", help="Only works from this year on.")
@click.option("--until", type=int, metavar="YEAR", help="Only works up to this year.")
@click.option("--table", help="Only this table, such as records-to-mend. A .csv has the works.")
@with_settings("data")
def report(
    institution: str, output: Path, since: int | None, until: int | None, table: str | None
) -> None:
    """Write the output of an institution or a department.

    Give it by name or IRI.
    """
    format = output.suffix[1:].lower()
    if format not in MEDIA_TYPES:
        raise click.UsageError(f"the file's name must end in .{', .'.join(MEDIA_TYPES)}")
    found = open_service().report(institution, since=since, until=until)
    output.write_bytes(found.write(format, table))
    click.echo(f"works {len(found.tables['works'])}, written to {output}", err=True)
