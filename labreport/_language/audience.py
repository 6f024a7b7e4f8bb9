"""Advice that differs between the command line, which has options, and the web page, which has none."""

import contextlib
from collections.abc import Iterator
from contextvars import ContextVar

from .text import Text

_ON_PAGE = ContextVar("on_page", default=False)


def either(at_prompt: Text, on_page: Text) -> Text:
    return on_page if _ON_PAGE.get() else at_prompt


def is_on_page() -> bool:
    return _ON_PAGE.get()


@contextlib.contextmanager
def for_page(holds: bool = True) -> Iterator[None]:
    """For the messages that are made meanwhile."""
    token = _ON_PAGE.set(holds)
    try:
        yield
    finally:
        _ON_PAGE.reset(token)
