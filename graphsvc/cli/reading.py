"""Commands that only read."""

import json
import sys
from collections.abc import Iterable
from dataclasses import asdict
from functools import partial
from pathlib import Path

import click

from graphsvc.cli.classifying import print_classification
from graphsvc.cli.coverage import print_coverage
from graphsvc.cli.harvesting import describe_source
from graphsvc.cli.options import QUERYING, open_service, with_settings
from graphsvc.cli.output import print_problem, print_result, print_table, printable
from graphsvc.cli.queries import param_option, parameters, query_given_as
from graphsvc.export.tidy_tables import TABLE_FORMATS
from graphsvc.model import formats
from graphsvc.model.formats import GRAPH_FORMATS, RESULT_FORMATS
from graphsvc.runs.harvest.status import ProblemGroup, Status

_KINDS_SHOWN, _CHANGES_SHOWN = 8, 20
_UNMATCHED_SHOWN = 10
_WITHOUT_ROR = (
    "{} are matched with no organisation. With ROR, the graph would know the universities,"
    " companies and countries behind them: run graphsvc add ror"
)
_GRAPH_FORMATS = [format.extension for format in GRAPH_FORMATS]
_EXPORT_FORMATS = [*_GRAPH_FORMATS, *TABLE_FORMATS]
_QUERY_FORMATS = [
    "table",
    "excel",
    *(format.extension for format in RESULT_FORMATS),
    *_GRAPH_FORMATS,
]


@click.command()
@click.argument("query", required=False)
@click.option("-f", "--format", default="table", help=f"One of {', '.join(_QUERY_FORMATS)}.")
@click.option("--endpoint", metavar="URL", help="Ask this SPARQL endpoint instead.")
@param_option
@click.option("--explain", is_flag=True, help="Say on standard error which engine ran, and why.")
@with_settings("data", "base_url", *QUERYING)
def query(
    query: str | None, format: str, endpoint: str | None, params: tuple[str, ...], explain: bool
) -> None:
    """Run a SPARQL query.

    QUERY is a named query, a file, SPARQL text, or - for standard input. Without one, the named
    queries are listed. The format excel is CSV that is marked so that Excel reads its accents.
    """
    service = open_service()
    if query is None:
        print_result(service.queries(), "table")
        return
    given, source = parameters(params), query_given_as(query)
    tell = partial(click.echo, err=True) if explain else None
    if format in ("table", "csv", "excel"):
        print_result(service.query(source, params=given, endpoint=endpoint, explain=tell), format)
    else:
        body = service.query_as(source, format, params=given, endpoint=endpoint, explain=tell)
        click.echo(body, nl=not body.endswith(b"\n"))


@click.command()
@click.option("-f", "--format", help=f"One of {', '.join(_EXPORT_FORMATS)}.  [default: nt]")
@click.option(
    "-o",
    "--output",
    metavar="FILE",
    default="-",
    help="Write to this file. Its extension gives the format, and .gz compresses it.",
)
@with_settings("data")
def export(format: str | None, output: str) -> None:
    """Write the whole graph, or tidy tables of it.

    With --format parquet or csv, the output is a folder. It gets the tables works, authorships,
    affiliations, citations and funding.
    """
    if format in TABLE_FORMATS:
        open_service().export(sys.stdout.buffer if output == "-" else output, format)
        click.echo(f"{output} has the tables.", err=True)
        return
    extension = Path(output.removesuffix(".gz")).suffix[1:]
    format = format or extension or "nt"
    if not formats.named(format, GRAPH_FORMATS):
        choices = ", ".join(_EXPORT_FORMATS)
        raise click.UsageError(f"the graph cannot be {format!r}; give a --format: {choices}")
    open_service().export(sys.stdout.buffer if output == "-" else output, format)


@click.command()
@click.argument("folder", type=click.Path(file_okay=False))
@click.option("--url", help="The address at which FOLDER will be served.")
@with_settings("data", "name", "operator_email")
def repec(folder: str, url: str | None) -> None:
    """Write the RePEc archive that /repec/ serves to a folder."""
    for problem in open_service().export_repec(folder, url=url):
        print_problem(problem, err=True)
    click.echo(f"{folder} has the current RePEc archive.")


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
    if state.restored_from:
        click.echo(f"Restored   from a backup of {state.restored_from}, without later decisions")
    counts = "".join(f", {kind} {count}" for kind, count in state.counts.items())
    if any(state.usage.values()):
        click.echo("Usage      " + ", ".join(f"{kind} {n}" for kind, n in state.usage.items()))
    if state.texts:
        click.echo(f"Full text  files {state.texts}")
    click.echo(f"Graph      triples {state.triples}{counts}\n")
    print_table(
        ["repository", "format", "items", "deleted", "refused", "warnings", "last success"],
        (
            (r.key, r.prefix, r.items, r.deleted, r.refused, r.warnings, r.last_success)
            for r in state.repositories
        ),
    )
    print_coverage({r.key: r.coverage for r in state.repositories}, with_remarks=False)
    _print_section("Not harvested yet", state.unharvested)
    for repository in state.repositories:
        notes = [*filter(None, [repository.format_choice]), *repository.coverage.remarks()]
        groups = map(_describe_group, repository.problems[:_KINDS_SHOWN])
        _print_section(repository.key, [*notes, *groups])
    for source in state.sources:
        changes = [f"{source.changed}: {change}" for change in source.changes[:_CHANGES_SHOWN]]
        if len(source.changes) > _CHANGES_SHOWN:
            changes.append("... the other changes are in --json")
        lines = [f"{problem.severity}: {problem}" for problem in source.problems] + changes
        _print_section(f"{source.address} ({describe_source(source)})", lines)
    _print_affiliations(state)
    _print_section(
        "Registries",
        (
            f"{name}: {n['answers']} answers; it knew {n['asked'] - n['unknown']} of the"
            f" {n['asked']} identifiers that it was asked about"
            if n["asked"]
            else f"{name}: {n['answers']} answers, from files"
            for name, n in state.registries.items()
        ),
    )
    if state.classification:
        click.echo()
        print_classification(state.classification)
    _print_section("Decisions that need another look", map(str, state.to_review))
    if state.problems:
        click.echo(
            f"\nProblems in all: {len(state.problems)}; graphsvc status --problems lists them."
        )
    if not state.up_to_date:
        click.echo(
            "\nThe graph is behind the archive; a run is under way, or the next one catches up."
        )


def _print_affiliations(state: Status) -> None:
    strings, unmatched = (state.affiliations.get(name, 0) for name in ("strings", "unmatched"))
    if state.ror:
        lines = [
            f"{n} {'item' if n == 1 else 'items'}: {text}" for text, n in state.unmatched.items()
        ]
        advice = (
            ["To settle one, run: graphsvc affiliate AFFILIATION ROR-ID, or none"] if lines else []
        )
        lines = [
            f"{unmatched} of {strings} have no organisation.",
            *lines[:_UNMATCHED_SHOWN],
            *advice,
        ]
    else:
        lines = [_WITHOUT_ROR.format(unmatched)] if unmatched else []
    _print_section("Affiliations and funders", lines)


def _describe_group(group: ProblemGroup) -> str:
    example = group.examples[0]
    if not example.record:
        return f"{group.severity}: {example.message}"
    return f"{group.severity}, {group.count} times: {group.kind} (as in {example.record})"


def _print_section(heading: str, lines: Iterable[str]) -> None:
    if body := "".join(f"\n  {printable(line)}" for line in lines):
        click.echo(f"\n{printable(heading)}{body}")
