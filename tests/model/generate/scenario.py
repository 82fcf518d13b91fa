"""Whole scenarios: a setting, a config, and frames whose inputs come and go."""

from collections.abc import Callable
from random import Random

from ..reference.config import BUILT_IN_PROFILES, Json
from . import maps
from .ego import Driver
from .settings import random_config
from .traffic import ROLES, random_actor

Theme = tuple[Callable[[Random], maps.Setting], list[str], list[str]]

# A setting, the roles of its objects, and the checks that are off so that more such scenes fit in the same time.
THEMES: list[Theme] = [
    (maps.open_field, ROLES, []),
    (maps.streets, ROLES + ["lane"] * 5, []),
    (maps.track, ROLES, ["rss"]),
    (maps.streets, ["lane"], ["rss", "static_collision"]),
    (maps.open_field, ["oncoming"] * 4 + ["cross"], ["rss"]),
    (maps.grid, ROLES, ["rss"]),
    (maps.lay_by, ROLES, []),
]


def scenario(seed: int) -> Json:
    rng = Random(seed)
    setting, roles, disabled = THEMES[seed % len(THEMES)]
    made = scenario_in(setting(rng), roles, rng)
    for check in disabled:
        made["config"][check]["enabled"] = False
    return made


def scenario_in(setting: maps.Setting, roles: list[str], rng: Random) -> Json:
    driver = Driver(rng, setting.course)
    names = [f"object{number}" for number in range(rng.randint(1, 5))]
    actors = [random_actor(rng, name, rng.choice(roles), driver, setting.lanes) for name in names]
    signals = sorted({stop_line["signal_id"] for stop_line in setting.map.get("stop_lines", [])})
    profile = rng.choice(["", "", "", "", "own", *BUILT_IN_PROFILES])
    epoch, period = rng.choice([0, 0, 1_790_000_000.3]), rng.choice([0.1, 0.25, 0.25, 0.5])
    sent = rng.choice([1, 1, 0.6])

    frames, time = [], 0.0
    for index in range(rng.randint(2, 7)):
        share = max(sent, 0.9) if index == 0 else sent
        frame: Json = {"time": epoch + time, "rss_profile": profile if rng.random() < 0.9 else ""}
        if driver.sends_ego:
            frame["ego"] = driver.ego(time)
        if rng.random() < share:
            frame["trajectory"] = driver.trajectory(time)
        if rng.random() < share:
            frame["objects"] = {"items": [actor.at(time) for actor in actors if rng.random() < 0.87]}
        if signals and rng.random() < share:
            frame["signals"] = {"red": [signal for signal in signals if rng.random() < 0.6]}
        if rng.random() < 0.03:
            frame["reset"] = True
        frames.append(frame)
        time += period * rng.choice([1] * 10 + [0, 2, 4])
    return {"config": random_config(rng), "frames": frames} | ({"map": setting.map} if setting.map else {})
