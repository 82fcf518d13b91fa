"""What the client raises in place of a decision."""

from __future__ import annotations

import difflib
from collections.abc import Iterable


class HaltlineError(Exception):
    """There is no decision. Treat it as a stop."""


class InvalidInputError(HaltlineError, ValueError):
    """A frame, config, map or setting was refused. The message names the field, and no state has changed."""


class NoAnswerError(HaltlineError, ConnectionError):
    """No server answered within the timeout. The monitor can be used again, and carries on from its last decision."""


class AccessDeniedError(HaltlineError):
    """The token is missing or wrong, or a client certificate is needed."""


def unknown_name(field: str, name: object, known: Iterable[str]) -> InvalidInputError:
    choices = list(known)
    nearest = difflib.get_close_matches(str(name), choices, n=1)
    hint = f"did you mean {nearest[0]!r}?" if nearest else f"expected one of {', '.join(choices)}"
    return InvalidInputError(f"{field}: unknown name {name!r}; {hint}")
