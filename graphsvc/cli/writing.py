"""Commands that change the data folder."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import click

from graphsvc.cli.options import open_service, with_settings
from graphsvc.cli.output import print_some_problems, print_table, progress_bars
from graphsvc.read.problems import Summary
from graphsvc.system.timings import Times, timed


def _time_the_command(context: click.Context, _: click.Parameter, is_wanted: bool) -> None:
    if is_wanted:
        context.with_resource(_printed_timings())


@contextmanager
def _printed_timings() -> Iterator[None]:
    try:
        with timed() as stages:
            yield
    finally:
        _print_timings(stages)


def _print_timings(stages: dict[str, Times]) -> None:
    in_all = Times(*map(sum, zip(*stages.values(), strict=True)))
    rows = (
        (
            name,
            round(t.wall, 2),
            round(t.processor, 2),
            round(100 * t.one_core / max(t.processor, t.one_core, 1e-9)),
        )
        for name, t in (*stages.items(), ("In all", in_all))
    )
    print_table(["stage", "wall (s)", "processor (s)", "one core only (%)"], rows, err=True)


timings_option = click.option(
    "--timings",
    is_flag=True,
    expose_value=False,
    callback=_time_the_command,
    help="Show the time that each stage takes.",
)


@click.command()
@click.argument(
    "paths", nargs=-1, required=True, type=click.Path(exists=True, readable=False, path_type=Path)
)
@click.option("--strict", is_flag=True, help="Refuse whatever would get a warning.")
@click.option(
    "--repository", metavar="URL", help="The base URL of records or entries whose file names none."
)
@timings_option
@with_settings("data", "base_url", "allow_private_hosts")
def ingest(paths: tuple[Path, ...], strict: bool, repository: str | None) -> None:
    """Read records, publication lists, staff lists and Admin files, and publish the graph.

    PATHS are files, folders or .gz files. Each is recognised by its content: a saved ListRecords
    or GetRecord response, a single record, a publication list in RIS, BibTeX or CSL-JSON, a staff
    list, an Admin file, ReDIF, usage events, or answers of Crossref or OpenAlex as JSON Lines.
    """
    with progress_bars() as progress:
        summary = open_service().ingest(
            paths, strict=strict, repository=repository, progress=progress
        )
    finish(summary)


def finish(summary: Summary) -> None:
    print_summary(summary)
    sys.exit(1 if summary.refused or summary.failed else 0)


def print_summary(summary: Summary) -> None:
    print_some_problems(summary)
    counts = ["added", "changed", "unchanged", "deleted", "refused", "warnings"]
    if summary.failed:
        counts.append("failed")
    click.echo(", ".join(f"{name} {getattr(summary, name)}" for name in counts))
    if summary.usage_events:
        click.echo(f"Usage events {summary.usage_events}, new {summary.usage_events_new}")
    if summary.scholars:
        click.echo(f"Scholars in staff lists {summary.scholars}")
    if summary.organisations:
        click.echo(f"Organisations in ROR's dump {summary.organisations}")
    if summary.answers:
        click.echo(
            f"Registries' answers {summary.answers}, new or changed {summary.answers_changed}"
        )
    if summary.admin_files:
        click.echo(
            f"Admin files {summary.admin_files}, new or changed {summary.admin_files_changed}"
        )


@click.command()
@timings_option
@with_settings("data", "base_url")
def rebuild() -> None:
    """Make the graph again from the archive, offline.

    Run it after changing a mapping override or the base URL.
    """
    service = open_service()
    with progress_bars() as progress:
        service.rebuild(progress=progress)
    state = service.status()
    click.echo(f"items {state.counts.get('item', 0)}, triples {state.triples}")
