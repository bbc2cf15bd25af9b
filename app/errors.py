"""The errors that are the user's to mend, and carry their remedy."""

from .phrases import led_by


class InputError(ValueError):
    """A file or a term that cannot be used. The message says where, why, and what to do."""

    @property
    def message(self) -> str:
        """Return the error's text. Unlike `str`, this keeps a `Message` what it is."""
        return self.args[0] if isinstance(self.args[0], str) else str(self)


class KeywordError(InputError):
    """The value of one keyword cannot be used. Each front has its own name for the keyword."""

    def __init__(self, keyword: str, problem: str) -> None:
        super().__init__(keyword, problem)
        self.keyword, self.problem = keyword, problem

    @property
    def message(self) -> str:
        return led_by(f"--{self.keyword.replace('_', '-')}: ", self.problem)

    def __str__(self) -> str:
        return str(self.message)


class OutputError(OSError):
    """A file that could not be written. Whatever stood at its path is unchanged."""
