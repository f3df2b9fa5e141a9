"""Commands that only read."""

import gzip
import json
import os
import sys
from dataclasses import asdict
from pathlib import Path
from typing import IO, cast

import click

from graphsvc.cli.options import QUERY_LIMITS, open_service, with_settings
from graphsvc.cli.output import print_problem, print_table, spreadsheet_csv
from graphsvc.sources.encoding import read_text
from graphsvc.sparql.formats import GRAPH_FORMATS, RESULT_FORMATS
from graphsvc.sparql.named import named_queries

_GRAPH_FORMATS = [format.extension for format in GRAPH_FORMATS]
_QUERY_FORMATS = ["table", *(format.extension for format in RESULT_FORMATS), *_GRAPH_FORMATS]


@click.command()
@click.argument("query", required=False)
@click.option("-f", "--format", default="table", help=f"One of {', '.join(_QUERY_FORMATS)}.")
@click.option("--endpoint", metavar="URL", help="Ask this SPARQL endpoint instead.")
@with_settings("data", "base_url", *QUERY_LIMITS)
def query(query: str | None, format: str, endpoint: str | None) -> None:
    """Run a SPARQL query.

    QUERY is a named query, a file, SPARQL text, or - for standard input. Without one, the named
    queries are listed.
    """
    if query is None:
        print_table(["name", "answers"], ((q.name, q.summary) for q in named_queries().values()))
        return
    if query == "-":
        query = sys.stdin.read().removeprefix("\ufeff")
    elif query not in named_queries() and os.path.isfile(query):  # noqa: PTH113, any text is safe
        query = read_text(Path(query))
    if format not in ("table", "csv"):
        body = open_service().query_as(query, format, endpoint=endpoint)
        click.echo(body, nl=not body.endswith(b"\n"))
        return
    result = open_service().query(query, endpoint=endpoint)
    rows = (row.values() for row in result)
    if format == "csv":
        click.echo(spreadsheet_csv(result.columns, rows), nl=False)
    else:
        print_table(result.columns, rows)


@click.command()
@click.option("-f", "--format", help=f"One of {', '.join(_GRAPH_FORMATS)}.  [default: nt]")
@click.option(
    "-o",
    "--output",
    type=click.File("wb", atomic=True, lazy=True),
    default="-",
    help="Write to this file. Its extension gives the format, and .gz compresses it.",
)
@with_settings("data")
def export(format: str | None, output: IO[bytes]) -> None:
    """Write the whole graph."""
    name = str(getattr(output, "name", ""))
    extension = name.removesuffix(".gz").rpartition(".")[2]
    format = format or (extension if extension in _GRAPH_FORMATS else "nt")
    if name.endswith(".gz"):
        with gzip.GzipFile(name, "wb", compresslevel=4, fileobj=output) as packed:
            open_service().export(cast(IO[bytes], packed), format)
    else:
        open_service().export(output, format)


@click.command()
@click.option("--json", "as_json", is_flag=True, help="Everything, as JSON.")
@click.option("--problems", is_flag=True, help="List every refusal and warning that still holds.")
@with_settings("data")
def status(as_json: bool, problems: bool) -> None:
    """Show what the data folder holds, and what is wrong with it."""
    state = open_service().status()
    if as_json:
        click.echo(json.dumps(asdict(state), indent=2))
        return
    if problems:
        for problem in state.problems:
            print_problem(problem, err=False)
        return
    click.echo(f"Base URL   {state.base_url}")
    click.echo(f"Published  {state.published or 'never'}")
    counts = "".join(f", {kind} {count}" for kind, count in state.counts.items())
    click.echo(f"Graph      triples {state.triples}{counts}\n")
    print_table(
        ["repository", "items", "deleted", "refused", "warnings"],
        ((r.key, r.items, r.deleted, r.refused, r.warnings) for r in state.repositories),
    )
    if state.problems:
        refused = sum(problem.refused for problem in state.problems)
        in_all = f"refused {refused}, warnings {len(state.problems) - refused}"
        click.echo(f"\nIn all: {in_all}; graphsvc status --problems lists them.")
    if not state.up_to_date:
        click.echo("\nThe graph is behind the archive; the next ingest or rebuild catches up.")
