"""What a shield must know of an environment."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from .._decision import Decision


class Adapter:
    """Override `read_scene` and `cap_action`; the rest is optional. `env` is the unwrapped environment."""

    def setup(self, env: Any) -> Mapping[str, Any]:
        """The keywords of `Client.monitor`, such as `vehicle` and `map`, for the episode that has just begun."""
        return {}

    def read_scene(self, env: Any, action: Any) -> Mapping[str, Any]:
        """The keywords of `Monitor.check`, with the trajectory that `action` leads to."""
        raise NotImplementedError

    def cap_action(self, env: Any, action: Any, decision: Decision) -> Any:
        """The action to take in place of `action`, which keeps within `decision.velocity_limit`."""
        raise NotImplementedError

    def fallback(self, env: Any, action: Any) -> Any:
        """For an action that steers, one that does not; else None. It is taken if steering adds a finding."""
        return None
