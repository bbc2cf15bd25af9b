"""The error for one term, which each front words in its own way."""

from collections.abc import Iterator
from contextlib import contextmanager

from ...errors import InputError, KeywordError


def flag(keyword: str) -> str:
    return "--" + keyword.replace("_", "-")


class TermError(KeywordError):
    """`problem` begins in lower case, and leaves it to the front to name the term."""


@contextmanager
def blaming(keyword: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise TermError(keyword, error.message) from None
