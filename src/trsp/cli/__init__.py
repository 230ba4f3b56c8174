"""The `trsp` command."""

import click

from trsp.cli.group import Commands


@click.group(cls=Commands, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100})
@click.version_option(package_name="trsp", prog_name="trsp")
def main() -> None:
    """Plan technicians' routes for a day, and reproduce a study of the problem.

    Exit status: 0 done; 1 a broken rule or a mismatch; 2 unusable input or arguments.
    """
