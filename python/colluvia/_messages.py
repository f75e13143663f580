"""The command's errors and warnings, as Python has them."""

import inspect
import re
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from ._core import InputError


class RunWarning(UserWarning):
    """What the command would print as a warning."""


def warn(messages: Iterable[str]) -> None:
    """Lays them to the first caller outside the package."""
    level, frame = 1, inspect.currentframe()
    while frame is not None and frame.f_globals.get("__package__") == __package__:
        level, frame = level + 1, frame.f_back
    for message in messages:
        warnings.warn(message, RunWarning, stacklevel=level)


@contextmanager
def no_command_line() -> Iterator[None]:
    try:
        yield
    except InputError as error:
        message = str(error).removeprefix("--set: ").replace(" with -o", "")
        error.args = (re.sub(r"each takes double brackets: \S+", "give a list", message),)
        raise
