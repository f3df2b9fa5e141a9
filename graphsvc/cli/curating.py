"""Commands for the operator's decisions: merges, splits, renamings, take-downs and corrections."""

import re
from pathlib import Path

import click

from graphsvc.cli.options import format_of, given, open_service, with_settings
from graphsvc.cli.output import TABLE_OUTPUTS, print_result, printable, progress_bars
from graphsvc.derive.linking.members import LINKED_KINDS
from graphsvc.runs.deciding.decision_log import explanation
from graphsvc.runs.deciding.withdrawing import name_for_withdrawal
from graphsvc.settings import Settings

_MOST_UNDONE = 1_000_000


def _numbers(_: click.Context, __: click.Parameter, text: str | None) -> range | None:
    if text is None:
        return None
    found = re.fullmatch(r"([0-9]{1,9})(?:-([0-9]{1,9}))?", text)
    numbers = range(int(found[1]), int(found[2] or found[1]) + 1) if found else range(0)
    if not 0 < len(numbers) <= _MOST_UNDONE or 0 in numbers:
        raise click.BadParameter(f"{text!r} is no decision's number, nor a range such as 5-12")
    return numbers


undo_option = click.option(
    "--undo", callback=_numbers, metavar="N", help="Take back decision N, or a range such as 5-12."
)
by_option = click.option(
    "--by", default="", metavar="NAME", help="Who decided. By default, the login name."
)
format_option = click.option("-f", "--format", type=click.Choice(TABLE_OUTPUTS), default="table")


@click.command()
@click.argument("nodes", nargs=-1)
@click.option("--explain", is_flag=True, help="Only show the evidence for and against two.")
@click.option("--suggest", is_flag=True, help="List the doubtful cases, with their evidence.")
@click.option("--kind", type=click.Choice(LINKED_KINDS), help="Suggest only these.")
@click.option("--institution", metavar="NAME", help="Suggest only what concerns its items.")
@click.option(
    "--limit", type=click.IntRange(1), help="Of suggestions. By default 50, or 500 for --output."
)
@click.option(
    "-o",
    "--output",
    type=click.Path(dir_okay=False, path_type=Path),
    help="Write the suggestions to this .xlsx or .csv file, for review; see decisions --from.",
)
@click.option("--list", "listing", is_flag=True, help="List the decisions in force.")
@by_option
@undo_option
@format_option
@with_settings("data")
def merge(
    nodes: tuple[str, ...],
    explain: bool,
    suggest: bool,
    kind: str | None,
    institution: str | None,
    limit: int | None,
    output: Path | None,
    listing: bool,
    by: str,
    undo: range | None,
    format: str,
) -> None:
    """Declare that authors, works, series, institutions, funders or grants are one.

    Give each by its IRI, or by a name or identifier that only it has. An item stands for its work.
    Of institutions, the first keeps its IRI and its name.
    """
    if sum(map(bool, (nodes or explain, suggest, listing, undo is not None))) != 1:
        raise click.UsageError("give the nodes to merge, or one of --suggest, --list and --undo")
    if explain and len(nodes) != 2:
        raise click.UsageError("--explain takes two authors, works or items")
    if (institution or output) and not suggest:
        raise click.UsageError("--institution and --output go with --suggest")
    if explain:
        print_result(open_service().explain(*nodes), format)
    elif output:
        format = format_of(output, ["xlsx", "csv"])
        review = open_service().review(institution, kind=kind, limit=limit or 500)
        output.write_bytes(review.write(format))
        click.echo(f"doubtful pairs {len(review.tables['pairs'])}, written to {output}", err=True)
    elif suggest:
        found = open_service().suggestions(kind=kind, limit=limit or 50, institution=institution)
        print_result(found, format)
    elif listing:
        print_result(open_service().decisions(), format)
    elif undo is not None:
        _undo(undo)
    else:
        _confirm("merge", open_service().merge(*nodes, by=by))


@click.command()
@click.argument("nodes", nargs=-1, metavar="NODE [ITEM]...")
@by_option
@undo_option
@with_settings("data")
def split(nodes: tuple[str, ...], by: str, undo: range | None) -> None:
    """Take items away from an author, a work or a series.

    \b
    split AUTHOR ITEM...  on these items, the name is someone else's
    split ITEM            this item is not the same work as the other deposits
    split NODE OTHER      these two are never to be merged, or suggested
    """
    if bool(nodes) == (undo is not None):
        raise click.UsageError("give what to split, or --undo")
    if undo is not None:
        _undo(undo)
    else:
        _confirm("split", open_service().split(*nodes, by=by))


@click.command()
@click.argument("names", nargs=-1, metavar="AFFILIATION ORGANISATION...")
@by_option
@undo_option
@with_settings("data")
def affiliate(names: tuple[str, ...], by: str, undo: range | None) -> None:
    """Say which organisations an affiliation or a funder stands for.

    Give each by its ROR ID, or by its name or IRI in the graph. The word none says that it stands
    for no organisation. This overrules the matching, and any ROR ID that a record states.
    """
    if bool(undo) != (not names) or len(names) == 1:
        raise click.UsageError("give the affiliation and its organisations, or --undo")
    if undo:
        _undo(undo)
    else:
        organisations = () if names[1:] == ("none",) else names[1:]
        _print_about(number := open_service().affiliate(names[0], *organisations, by=by))
        _confirm("affiliate", number)


@click.command()
@click.argument("names", nargs=-1, metavar="INSTITUTION NAME")
@by_option
@undo_option
@with_settings("data")
def rename(names: tuple[str, ...], by: str, undo: range | None) -> None:
    """Give an institution a new name.

    It keeps its IRI, departments, scholars and /oai set, and the old name goes on finding it.
    """
    if len(names) != (0 if undo else 2):
        raise click.UsageError("give the institution and its new name, or --undo")
    if undo:
        _undo(undo)
    else:
        _print_about(number := open_service().rename(*names, by=by))
        _confirm("rename", number)


@click.command()
@click.argument("node", required=False)
@click.option("--reason", help="Why. It stays in the log, and is never public.")
@click.option("--purge", is_flag=True, help="Also erase it from the data folder, for good.")
@click.option("-y", "--yes", is_flag=True, help="Purge without asking.")
@by_option
@undo_option
@with_settings("data")
def withdraw(
    node: str | None, reason: str | None, purge: bool, yes: bool, by: str, undo: range | None
) -> None:
    """Take down an item, a work, a file, or a person's profile.

    \b
    withdraw ITEM     one repository's record, by its IRI, OAI identifier, handle or page
    withdraw WORK     every deposit, also later ones; by its IRI, DOI or title
    withdraw ADDRESS  the file at this address; also ITEM#file-2
    withdraw AUTHOR   their photo, e-mail, biography and home page
    """
    if undo and not (node or purge):
        _undo(undo)
        return
    if undo or not node or reason is None:
        raise click.UsageError("give what to withdraw and a --reason, or else --undo")
    if purge and not yes:
        about = printable(name_for_withdrawal(Settings.load(given()), node))
        click.confirm(f"{about}\nErase this for good?", abort=True, err=True)
    with progress_bars() as progress:
        number = open_service().withdraw(node, reason=reason, purge=purge, by=by, progress=progress)
    _print_about(number)
    if purge:
        click.echo(f"Done, as decision {number}. Backups, replicas and mirrors keep their copies.")
    else:
        _confirm("withdraw", number)


@click.command()
@click.argument("correction", nargs=-1, metavar="ITEM FIELD VALUE")
@click.option(
    "--from",
    "file",
    type=click.Path(path_type=Path),
    metavar="FILE",
    help="CSV or .xlsx, with the columns item, field and value.",
)
@click.option("--reason", default="", help="Why. It stays in the log, and is never public.")
@by_option
@undo_option
@with_settings("data")
def correct(
    correction: tuple[str, ...], file: Path | None, reason: str, by: str, undo: range | None
) -> None:
    """Mend a field of a work, or of one repository's item.

    ITEM is an IRI, an OAI identifier, a handle or a page. A work or a DOI means all its deposits.
    FIELD is title, year, date, type, venue, doi, access, language, abstract, licence or name. To
    say which name, give name:2 or "name:Old Name". The value none removes a venue, a DOI, a
    language, an abstract or a licence. add-author NAME adds a last author, and add-author:2 NAME a
    second one. remove-author takes a name or its number. For a suggested JEL code, give confirm
    E52, reject E52 or reject all.
    """
    if sum(map(bool, (correction, file, undo))) != 1 or len(correction) not in (0, 3):
        raise click.UsageError("give ITEM FIELD VALUE, or one of --from and --undo")
    if undo:
        _undo(undo)
    elif file:
        _correct_from(file, reason, by)
    else:
        _print_about(number := open_service().correct(*correction, reason=reason, by=by))
        _confirm("correct", number)


@click.command()
@click.option(
    "--from",
    "file",
    type=click.Path(path_type=Path),
    metavar="FILE",
    help="Merge and split as this review says. merge --suggest --output writes one.",
)
@by_option
@undo_option
@format_option
@with_settings("data")
def decisions(file: Path | None, by: str, undo: range | None, format: str) -> None:
    """List the decisions in force, and which no longer apply; take some back, or read a review."""
    if file and undo:
        raise click.UsageError("give --from or --undo, but not both")
    if undo:
        _undo(undo)
    elif file:
        numbers = open_service().decide_from(file, by=by)
        click.echo(f"decided {len(numbers)}" if numbers else "The file has no answer that is new.")
        _say_how_to_undo("decisions", numbers)
    else:
        print_result(open_service().decisions(), format)


def _correct_from(file: Path, reason: str, by: str) -> None:
    service = open_service()
    before = {row["number"] for row in service.decisions()}
    with progress_bars() as progress:
        numbers = service.correct_from(file, reason=reason, by=by, progress=progress)
    new = [number for number in numbers if number not in before]
    click.echo(f"corrected {len(new)}, in force already {len(numbers) - len(new)}")
    _say_how_to_undo("correct", new)


def _say_how_to_undo(command: str, numbers: list[int]) -> None:
    if numbers:
        span = f"{numbers[0]}-{numbers[-1]}" if len(numbers) > 1 else numbers[0]
        click.echo(f"To take them back: graphsvc {command} --undo {span}")


def _undo(numbers: range) -> None:
    open_service().undo(numbers)
    is_one = len(numbers) == 1
    which = (
        f"Decision {numbers[0]} is" if is_one else f"Decisions {numbers[0]} to {numbers[-1]} are"
    )
    click.echo(f"{which} undone.")


def _print_about(number: int) -> None:
    for line in explanation(Settings.load(given()).data, number):
        click.echo(printable(line))


def _confirm(command: str, decision: int) -> None:
    click.echo(
        f"Done, as decision {decision}. To take it back: graphsvc {command} --undo {decision}"
    )
