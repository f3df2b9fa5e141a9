"""Commands for sources on the network."""

import sys

import click

from graphsvc.archive.sources import FILES, ROR_DUMP, STAFF_LIST
from graphsvc.cli.coverage import print_coverage
from graphsvc.cli.options import FETCHING, FULLTEXT, HARVESTING, open_service, with_settings
from graphsvc.cli.output import print_problem, print_table, printable, progress_bars
from graphsvc.cli.writing import finish, timings_option
from graphsvc.model.registries import REGISTRIES
from graphsvc.runs.harvest.status import SourceStatus


@click.command()
@click.argument("source")
@click.option("--prefix", help="The metadataPrefix. By default, the one that tells most.")
@click.option("--set", "sets", multiple=True, metavar="SPEC", help="Only this set; repeatable.")
@click.option("--institution", metavar="NAME", help="Whose repository this is.")
@click.option("--country", metavar="CC", help="The institution's country, as in NL or GB.")
@click.option("--ror", metavar="ID", help="The institution's ROR ID.")
@click.option("--repository", metavar="URL", help="Whose publication list this is, by base URL.")
@with_settings("data", "base_url", "ror_url", "crossref_url", "openalex_url", *FETCHING)
def add(source: str, prefix: str | None, sets: tuple[str, ...], **owner: str | None) -> None:
    """Register a repository, a staff list, a publication list, an Admin file or a registry.

    SOURCE is the base URL or the home page of an OAI-PMH or Dienst repository, the address of a
    RePEc archive, or the address or path of a staff list (CSV or .xlsx), a publication list (RIS,
    BibTeX or CSL-JSON) or an Admin file. The word ror fetches the Research Organization Registry,
    with which affiliations and funders are then matched. The words crossref and openalex have each
    harvest ask those registries about the works, for citations, open access and retractions.

    Adding it again changes its prefix and sets, unless you only name its institution. It also
    changes its secrets, if you give any.
    """
    summary = open_service().add(source, prefix=prefix, sets=sets, **owner)
    for problem in summary.problems:
        print_problem(problem, err=True)
    if summary.found_at:
        click.echo(f"Found an OAI-PMH repository at {printable(summary.found_at)}")
    entries = summary.added + summary.changed + summary.unchanged
    counts = {
        "entries": entries,
        "scholars": summary.scholars,
        "organisations": summary.organisations,
    }
    if held := next((f"{count} {noun}" for noun, count in counts.items() if count), ""):
        click.echo(f"Registered, with {held}. It is read again at every harvest.")
        sys.exit(1 if summary.refused else 0)
    if summary.refused or summary.failed:
        click.echo("Registered, but not in force. It is tried again at every harvest.")
        sys.exit(1)
    advice = "" if source == ROR_DUMP else " To fetch its records, run: graphsvc harvest"
    if source in REGISTRIES:
        advice = " To ask it about the works, run: graphsvc harvest"
    click.echo(f"Registered.{advice}")


@click.command()
@click.argument("old")
@click.argument("new")
@with_settings("data", *FETCHING)
def move(old: str, new: str) -> None:
    """Give a repository, a staff list or an Admin file its new address.

    Items keep their IRIs, and the next harvest fetches only what has changed.
    """
    with progress_bars() as progress:
        summary = open_service().move(old, new, progress=progress)
    for problem in summary.problems:
        print_problem(problem, err=True)
    click.echo(f"Moved to {printable(summary.found_at)}" if summary.found_at else "Moved.")


@click.command()
@click.argument("source")
@click.option("--keep-items", is_flag=True, help="Leave what came from it in the graph.")
@with_settings("data")
def remove(source: str, keep_items: bool) -> None:
    """Stop harvesting a source, and take its items out of the graph."""
    summary = open_service().remove(source, keep_items=keep_items)
    gone, noun = (summary.answers, "answer") if source in REGISTRIES else (summary.deleted, "item")
    click.echo(f"Removed, with {gone} {noun}{'' if gone == 1 else 's'}.")


@click.command()
@with_settings("data")
def sources() -> None:
    """List what is registered."""
    rows = ((s.address, s.kind, describe_source(s)) for s in open_service().status().sources)
    print_table(["source", "kind", "state"], rows)


def describe_source(source: SourceStatus) -> str:
    if source.kind in REGISTRIES:
        outcome = "stopped" if source.problems and not source.problems[0].refused else "asked"
        return f"{outcome} at {source.checked}" if source.checked else "not asked yet"
    if source.kind not in FILES:
        sets = f"sets {', '.join(source.sets)}" if source.sets else "all records"
        prefix = f" as {source.prefix}" if source.prefix else ""
        return sets + prefix + (f", of {source.institution}" if source.institution else "")
    if not source.problems:
        return f"valid at {source.checked}"
    if source.kind == STAFF_LIST and source.in_force and not source.problems[0].failed:
        return f"read at {source.checked}, with problems"
    rest = "the last valid version is in force" if source.in_force else "never valid yet"
    return f"{source.problems[0].severity} at {source.checked}; {rest}"


@click.command()
@click.argument("only", nargs=-1, metavar="[SOURCE]...")
@click.option("--full", is_flag=True, help="Fetch everything, and remove what has vanished.")
@click.option(
    "--due", is_flag=True, help="Only what the schedule calls for; suits an hourly cron job."
)
@click.option("--strict", is_flag=True, help="Refuse records that would get a warning.")
@click.option(
    "--confirm-removals", is_flag=True, help="Agree to the mass removals that are waiting."
)
@timings_option
@with_settings("data", "base_url", *FETCHING, *HARVESTING)
def harvest(
    only: tuple[str, ...], full: bool, due: bool, strict: bool, confirm_removals: bool
) -> None:
    """Refresh the Admin files, harvest what changed, ask the registries, and publish.

    A harvest that was interrupted goes on where it stopped.
    """
    with progress_bars() as progress:
        summary = open_service().harvest(
            only,
            full=full,
            due=due,
            strict=strict,
            confirm_removals=confirm_removals,
            progress=progress,
        )
    finish(summary)


@click.command()
@click.option("--recheck", is_flag=True, help="Ask of every file whether it has changed.")
@with_settings("data", "harvest_delay", "operator_email", *FETCHING, *FULLTEXT)
def fulltext(recheck: bool) -> None:
    """Fetch the open files, and index and enrich from their text.

    A run that was interrupted goes on where it stopped.
    """
    with progress_bars() as progress:
        summary = open_service().fulltext(recheck=recheck, progress=progress)
    finish(summary)


@click.command()
@click.argument("source")
@click.option("--repositories", is_flag=True, help="Test an Admin file's repositories too.")
@click.option(
    "--days",
    type=click.IntRange(1, 36_500),
    default=7,
    show_default=True,
    help="Test the records of this many days.",
)
@with_settings("data", *FETCHING)
def validate(source: str, repositories: bool, days: int) -> None:
    """Check a repository, records, a list or an Admin file. Nothing is stored.

    SOURCE is a file, a folder or an address.
    """
    result = open_service().validate(source, repositories=repositories, days=days)
    for line in result.checked or ([f"Records: {result.records}"] if result.records else []):
        click.echo(printable(line))
    for url in result.untested:
        click.echo(printable(f"{url} was not tested; --repositories tests it."), err=True)
    for problem in result.problems:
        print_problem(problem, err=False)
    print_coverage(result.coverage)
    click.echo("Valid." if result.valid else "Not valid.")
    sys.exit(0 if result.valid else 1)
