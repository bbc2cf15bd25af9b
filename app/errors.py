"""The errors that are the user's to mend, and carry their remedy."""


class InputError(ValueError):
    """A file or a term that cannot be used. The message says where, why, and what to do."""


class OutputError(OSError):
    """A file that could not be written. Whatever stood at its path is unchanged."""
