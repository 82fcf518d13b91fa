"""The wrapper."""

from __future__ import annotations

import os
import weakref
from collections.abc import Callable, Mapping
from contextlib import ExitStack, suppress
from typing import Any, SupportsFloat

import gymnasium

from .._blocking import connect
from .._decision import Decision
from .._enums import Action
from .._errors import HaltlineError, InvalidInputError, expect
from .._local_server import serve
from .._maps import MapInfo
from ._adapter import Adapter
from ._highway import HighwayAdapter, is_highway_env


class Shield(gymnasium.Wrapper[Any, Any, Any, Any], gymnasium.utils.RecordConstructorArgs):
    """Checks each action before the environment takes it, and caps it.

    A step's `info` gains `decision`, `shielded_action` and `cost`: 1 if the decision brakes or the action gave way to
    its fallback, else 0, added to any cost of the environment's own. With no decision, `step` raises and the
    environment does not move.

    Args:
        env: Any environment. For highway-env nothing else is needed.
        read_scene: `(env, action)` to the keywords of `Monitor.check`. It gets the unwrapped environment.
        cap_action: `(env, action, decision)` to the action to take.
        adapter: In place of the two functions, or for all that they leave open.
        server: The address of a server. Default: `HALTLINE_SERVER`, else one of its own, from the first `reset`.
        setup: The keywords of `Client.monitor`. They win over the adapter's.
    """

    def __init__(
        self,
        env: gymnasium.Env[Any, Any],
        read_scene: Callable[[Any, Any], Mapping[str, Any]] | None = None,
        cap_action: Callable[[Any, Any, Decision], Any] | None = None,
        *,
        adapter: Adapter | None = None,
        server: str | None = None,
        **setup: Any,
    ) -> None:
        given = {"read_scene": read_scene, "cap_action": cap_action}
        recorded: dict[str, Any] = {**given, "adapter": adapter, "server": server, **setup}
        gymnasium.utils.RecordConstructorArgs.__init__(self, _disable_deepcopy=True, **recorded)
        if not isinstance(env, gymnasium.Env):
            raise InvalidInputError(f"env: must be one gymnasium.Env, got {type(env).__name__}; wrap each of a vector")
        gymnasium.Wrapper.__init__(self, env)
        if adapter is None and is_highway_env(env.unwrapped):
            adapter = HighwayAdapter()
        for name, function in given.items():
            if not (callable(function) or (function is None and adapter is not None)):
                raise InvalidInputError(f"{name}: must be a function; only highway-env needs none")
        self._adapter = Adapter() if adapter is None else expect("adapter", adapter, Adapter)
        self._read_scene = read_scene or self._adapter.read_scene
        self._cap_action = cap_action or self._adapter.cap_action
        self._server = server
        self._setup = setup
        self._link: _Link | None = None
        self._is_first_step = True

    def reset(self, *, seed: int | None = None, options: dict[str, Any] | None = None) -> tuple[Any, dict[str, Any]]:
        start = self.env.reset(seed=seed, options=options)
        self._set_up()
        self._is_first_step = True
        return start

    def step(self, action: Any) -> tuple[Any, SupportsFloat, bool, bool, dict[str, Any]]:
        world = self.env.unwrapped
        monitor = (self._own_link() or self._set_up()).monitor
        scene, was_vetoed = self._scene(action), False
        if (fallback := self._adapter.fallback(world, action)) is not None:
            other = self._scene(fallback)
            rest = {name: value for name, value in scene.items() if name != "trajectory"}
            steering, keeping = monitor.check_candidates([scene["trajectory"], other["trajectory"]], **rest)
            if was_vetoed := bool(steering.error or _causes(steering) - _causes(keeping)):
                action, scene = fallback, other
        decision = monitor.check(**scene)
        self._is_first_step = False
        capped = self._cap_action(world, action, decision)
        observation, reward, terminated, truncated, info = self.env.step(capped)
        cost = info.get("cost", 0.0) + float(was_vetoed or decision.action != Action.PROCEED)
        info = {**info, "decision": decision, "shielded_action": capped, "cost": cost}
        return observation, reward, terminated, truncated, info

    def close(self) -> None:
        link, self._link = self._link, None
        try:
            if link is not None:
                link.close()
        finally:
            self.env.close()

    def __getstate__(self) -> dict[str, Any]:
        """A copy makes a connection of its own."""
        return {**vars(self), "_link": None}

    def _scene(self, action: Any) -> dict[str, Any]:
        scene = self._read_scene(self.env.unwrapped, action)
        if not isinstance(scene, Mapping):
            raise InvalidInputError(f"read_scene: must return a dict of keywords, got {type(scene).__name__}")
        return {**scene, "reset": self._is_first_step or scene.get("reset", False)}

    def _own_link(self) -> _Link | None:
        """A forked copy must not step its parent's monitor."""
        return self._link if self._link is not None and self._link.owner == os.getpid() else None

    def _set_up(self) -> _Link:
        setup = {**self._adapter.setup(self.env.unwrapped), **self._setup}
        if "map_id" in self._setup and "map" not in self._setup:
            setup.pop("map", None)
        if (link := self._own_link()) is None:
            link = self._link = _Link(self._server, setup)
        else:
            link.update(setup)
        return link


def _causes(decision: Decision) -> set[tuple[str, str | None]]:
    return {(finding.reason, finding.object_id) for finding in decision.findings}


class _Link:
    """One process's monitor, with its connection and perhaps its server."""

    def __init__(self, address: str | None, setup: dict[str, Any]) -> None:
        self.owner = os.getpid()
        self._source: object = None
        self._map: MapInfo | None = None
        with ExitStack() as stack:
            if not (address or os.environ.get("HALTLINE_SERVER")):
                address = stack.enter_context(serve("--threads=1")).address
            self._client = stack.enter_context(connect(address))
            self.monitor = stack.enter_context(self._client.monitor(**self._with_map_sent(setup)))
            self._stack = stack.pop_all()
        self.close = weakref.finalize(self, _close, self._stack, self.owner)

    def update(self, setup: dict[str, Any]) -> None:
        before = self._map
        self.monitor.update(**self._with_map_sent({name: value for name, value in setup.items() if name != "report"}))
        if before is not None and self._map is not None and before.map_id != self._map.map_id:
            # Or a new road for each episode would fill the server. One that others use is refused, and stays.
            with suppress(HaltlineError):
                self._client.delete_map(before)

    def _with_map_sent(self, setup: dict[str, Any]) -> dict[str, Any]:
        source = setup.get("map")
        if source is None or isinstance(source, MapInfo):
            return setup
        if source is not self._source:
            self._map, self._source = self._client.put_map(source), source
        return {**setup, "map": self._map}


def _close(stack: ExitStack, owner: int) -> None:
    if os.getpid() == owner:
        stack.close()
