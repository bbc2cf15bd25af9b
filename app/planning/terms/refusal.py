"""The error for one term, which each front words in its own way."""

from collections.abc import Iterator
from contextlib import contextmanager

from ...errors import InputError, KeywordError


def flag(keyword: str) -> str:
    """Return the command line's flag for a keyword, such as --lot-types for lot_types."""
    return "--" + keyword.replace("_", "-")


class TermError(KeywordError):
    """An error in one term. Its problem begins in lower case, and the front names the term."""


@contextmanager
def blaming(keyword: str) -> Iterator[None]:
    """Turn any InputError within the block into a TermError for the term of this keyword."""
    try:
        yield
    except InputError as error:
        raise TermError(keyword, error.message) from None
