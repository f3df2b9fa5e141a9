"""Prints the metadata coverage of each repository."""

from collections.abc import Mapping

import click

from graphsvc.cli.output import print_table, printable
from graphsvc.derive.mapping.coverage import FIELDS, Coverage


def print_coverage(repositories: Mapping[str, Coverage], with_remarks: bool = True) -> None:
    found = {key: coverage for key, coverage in repositories.items() if coverage.items}
    if not found:
        return
    click.echo("\nItems with each field, in per cent:")
    print_table(
        ["repository", *FIELDS.values()],
        ([key, *coverage.percentages().values()] for key, coverage in found.items()),
    )
    for key, coverage in found.items() if with_remarks else ():
        for remark in coverage.remarks():
            click.echo(printable(f"{key}: {remark}"))
