"""Asks a Haltline server whether a simulated vehicle's plan is safe. `haltline.aio` has the asyncio form."""

from importlib import import_module as _import_module
from types import ModuleType as _ModuleType

from . import aio
from ._blocking import Client, Monitor, connect
from ._config import Vehicle
from ._decision import Decision, Finding, InputWarning, Pose, RevisedTrajectory
from ._enums import Action, Check, Reason
from ._episode import Summary
from ._errors import AccessDeniedError, HaltlineError, InvalidInputError, NoAnswerError
from ._fleet import Member
from ._local_server import LocalServer, serve
from ._maps import Grid, Lanelet, Map, MapInfo, StopLine, Track
from ._ranking import Candidates, Ranking
from ._scene import Ego, Object, ObjectKind, PredictedPath, Trajectory
from ._score import Score, Scores

__all__ = [
    "AccessDeniedError",
    "Action",
    "Candidates",
    "Check",
    "Client",
    "Decision",
    "Ego",
    "Finding",
    "Grid",
    "HaltlineError",
    "InputWarning",
    "InvalidInputError",
    "Lanelet",
    "LocalServer",
    "Map",
    "MapInfo",
    "Member",
    "Monitor",
    "NoAnswerError",
    "Object",
    "ObjectKind",
    "Pose",
    "PredictedPath",
    "Ranking",
    "Reason",
    "RevisedTrajectory",
    "Score",
    "Scores",
    "StopLine",
    "Summary",
    "Track",
    "Trajectory",
    "Vehicle",
    "aio",
    "connect",
    "serve",
]


def __getattr__(name: str) -> _ModuleType:
    """`haltline.gym` needs Gymnasium, so the adapters are imported at their first use."""
    if name in ("carla", "gym"):
        return _import_module(f"{__name__}.{name}")
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
