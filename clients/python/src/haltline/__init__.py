"""Asks a Haltline server whether a simulated vehicle's plan is safe. `haltline.aio` has the asyncio form."""

from . import aio
from ._blocking import Client, Monitor, connect
from ._config import Vehicle
from ._decision import Action, Check, Decision, Finding, Pose, Reason, RevisedTrajectory
from ._errors import AccessDeniedError, HaltlineError, InvalidInputError, NoAnswerError
from ._local_server import LocalServer, serve
from ._maps import Grid, Lanelet, Map, MapInfo, StopLine, Track
from ._scene import Ego, Object, ObjectKind, PredictedPath, Trajectory

__all__ = [
    "AccessDeniedError",
    "Action",
    "Check",
    "Client",
    "Decision",
    "Ego",
    "Finding",
    "Grid",
    "HaltlineError",
    "InvalidInputError",
    "Lanelet",
    "LocalServer",
    "Map",
    "MapInfo",
    "Monitor",
    "NoAnswerError",
    "Object",
    "ObjectKind",
    "Pose",
    "PredictedPath",
    "Reason",
    "RevisedTrajectory",
    "StopLine",
    "Track",
    "Trajectory",
    "Vehicle",
    "aio",
    "connect",
    "serve",
]
