"""How every command ends when the user's input is at fault."""

import io
import sys
from typing import Any

import click

from trsp.errors import InputError, SolverError
from trsp.problem.text import printable

MOST_PROBLEMS_SHOWN = 200


class Commands(click.Group):
    """Reports an InputError or a SolverError as plain lines, with exit status 2."""

    def invoke(self, ctx: click.Context) -> Any:
        if isinstance(sys.stdout, io.TextIOWrapper):
            # A name that the terminal's encoding lacks must not end the run.
            sys.stdout.reconfigure(errors="backslashreplace")
        try:
            return super().invoke(ctx)
        except InputError as error:
            problems = list(error.problems)
        except SolverError as error:
            problems = str(error).splitlines()
        except KeyboardInterrupt:
            click.echo("Interrupted.", err=True)
            ctx.exit(130)
        for problem in problems[:MOST_PROBLEMS_SHOWN]:
            click.echo(f"Error: {printable(problem)}", err=True)
        if len(problems) > MOST_PROBLEMS_SHOWN:
            click.echo(f"... and {len(problems) - MOST_PROBLEMS_SHOWN:,} more.", err=True)
        ctx.exit(2)
