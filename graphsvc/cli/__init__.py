"""The command line. Results go to standard output; progress and problems to standard error."""

import click

from graphsvc.cli import (
    analysing,
    classifying,
    copying,
    curating,
    harvesting,
    reading,
    reporting,
    serving,
    writing,
)
from graphsvc.cli.options import Commands, with_settings
from graphsvc.cli.output import telling_choices


@click.group(cls=Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="graphsvc")
@with_settings("data")
def main() -> None:
    """One graph of a consortium's publications, served as SPARQL and OAI-ORE.

    To see it working, run: graphsvc demo
    """
    if (context := click.get_current_context()).invoked_subcommand not in ("serve", "demo"):
        context.with_resource(telling_choices())


for command in (
    serving.demo,
    writing.ingest,
    harvesting.add,
    harvesting.harvest,
    harvesting.fulltext,
    classifying.classify,
    harvesting.sources,
    harvesting.move,
    harvesting.remove,
    harvesting.validate,
    serving.serve,
    reading.query,
    analysing.network,
    analysing.path,
    reporting.report,
    reporting.open_access,
    reporting.missing,
    curating.merge,
    curating.split,
    curating.rename,
    curating.affiliate,
    curating.withdraw,
    curating.correct,
    curating.decisions,
    reading.export,
    reading.repec,
    reading.status,
    writing.rebuild,
    copying.backup,
    copying.restore,
    copying.replicate,
    copying.push,
):
    main.add_command(command)
