"""The errors that a user can cause, and so can mend."""


class InputError(ValueError):
    """Unusable input or arguments. Each of `problems` names a place and a cause."""

    def __init__(self, *problems: str) -> None:
        super().__init__(*problems)
        self.problems = problems

    def __str__(self) -> str:
        return "\n".join(self.problems)


class SolverError(RuntimeError):
    """A solver could not run: it is missing, unlicensed, or the model is too large for it."""
