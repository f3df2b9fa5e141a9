"""The command that suggests JEL codes."""

import click

from graphsvc.cli.options import open_service, with_settings
from graphsvc.cli.output import print_table, progress_bars
from graphsvc.runs.classifying.outcome import Classification


@click.command()
@click.option("--precision", type=float, help="The share that should be right.  [default: 0.75]")
@with_settings("data")
def classify(precision: float | None) -> None:
    """Suggest JEL codes for the items that state none, learning from those that do."""
    with progress_bars() as progress:
        outcome = open_service().classify(precision=precision, progress=progress)
    if outcome.is_reached:
        print_classification(outcome)
    else:
        click.echo(
            f"Found {outcome.examples:,} works with JEL codes, too few to reach a precision of"
            f" {outcome.precision:g}. Nothing was changed."
        )


def print_classification(outcome: Classification) -> None:
    click.echo(
        f"JEL codes were suggested for {outcome.suggested:,} of {outcome.uncoded:,} items on"
        f" {outcome.made[:10]}. Cross-validated on {outcome.examples:,} works:"
    )
    rows = (
        [
            name,
            *(
                round(figure, 2) if figure else "not reached"
                for figure in (own["precision"], own["recall"])
            ),
        ]
        for name, own in outcome.levels.items()
    )
    print_table(["level", "precision", "recall"], rows)
