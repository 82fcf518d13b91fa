"""Tells objects, in the child, that they have come through a `fork`."""

from __future__ import annotations

import os
import weakref
from typing import Protocol


class Inheritable(Protocol):
    def _after_fork(self) -> None: ...


_watched: weakref.WeakSet[Inheritable] = weakref.WeakSet()


def watch_for_forks(inheritable: Inheritable) -> None:
    _watched.add(inheritable)


def _tell_all() -> None:
    for inherited in list(_watched):
        inherited._after_fork()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_tell_all)
