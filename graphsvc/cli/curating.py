"""Commands with which the operator corrects the matching."""

import click

from graphsvc.cli.options import open_service, with_settings
from graphsvc.cli.output import print_result
from graphsvc.linking.members import LINKED_KINDS

undo_option = click.option(
    "--undo", type=click.IntRange(1, 10**9), metavar="N", help="Take back decision N."
)


@click.command()
@click.argument("nodes", nargs=-1)
@click.option("--explain", is_flag=True, help="Only show the evidence for and against two.")
@click.option("--suggest", is_flag=True, help="List the doubtful cases, with their evidence.")
@click.option("--kind", type=click.Choice(LINKED_KINDS), help="Suggest only these.")
@click.option(
    "--limit", type=click.IntRange(1), default=50, show_default=True, help="Of suggestions."
)
@click.option("--list", "listing", is_flag=True, help="List the merges and splits in force.")
@undo_option
@click.option("-f", "--format", type=click.Choice(["table", "csv", "json"]), default="table")
@with_settings("data")
def merge(
    nodes: tuple[str, ...],
    explain: bool,
    suggest: bool,
    kind: str | None,
    limit: int,
    listing: bool,
    undo: int | None,
    format: str,
) -> None:
    """Declare that authors, works or series are one.

    Give each by its IRI, or by a name or identifier that only it has. An item stands for its work.
    """
    if sum(map(bool, (nodes or explain, suggest, listing, undo is not None))) != 1:
        raise click.UsageError("give the nodes to merge, or one of --suggest, --list and --undo")
    if explain and len(nodes) != 2:
        raise click.UsageError("--explain takes two authors, works or items")
    if explain:
        print_result(open_service().explain(*nodes), format)
    elif suggest:
        print_result(open_service().suggestions(kind=kind, limit=limit), format)
    elif listing:
        print_result(open_service().decisions(), format)
    elif undo is not None:
        _undo(undo)
    else:
        _confirm("merge", open_service().merge(*nodes))


@click.command()
@click.argument("nodes", nargs=-1, metavar="NODE [ITEM]...")
@undo_option
@with_settings("data")
def split(nodes: tuple[str, ...], undo: int | None) -> None:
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
        _confirm("split", open_service().split(*nodes))


def _undo(decision: int) -> None:
    open_service().undo(decision)
    click.echo(f"Decision {decision} is undone.")


def _confirm(command: str, decision: int) -> None:
    click.echo(
        f"Done, as decision {decision}. To take it back: graphsvc {command} --undo {decision}"
    )
