"""A fleet in SUMO that stops for red lights and for nothing else: alone, and then with a Haltline monitor each.

Haltline gets SUMO's network file, the lights, and each vehicle's box and plan, with the default config.
"""

from __future__ import annotations

import argparse
import json
import math
import random
import subprocess
import sys
import tempfile
from collections import Counter
from contextlib import ExitStack, closing, redirect_stdout
from itertools import zip_longest
from pathlib import Path
from typing import Any

import traci

import haltline
import sumo_town
from sumo_driver import STATE, STEP, Driver

DEPARTURE_INTERVAL = 1.0  # s
TIME_TO_ARRIVE = 300.0  # s after the last departure
NO_SAFETY_RULES = 0b100000  # SUMO's speed mode that ignores leaders, right of way and lights
TYPES = """<additional>
    <vType id="car" vClass="passenger" length="4.5" width="1.8"/>
    <vType id="truck" vClass="truck" length="8" width="2.4"/>
</additional>"""


def start_sumo(folder: Path, seed: int) -> None:
    (folder / "types.xml").write_text(TYPES)
    options = {
        "net-file": folder / "town.net.xml",
        "additional-files": folder / "types.xml",
        "step-length": STEP,
        "seed": seed,
        "collision.check-junctions": "true",
        "collision.mingap-factor": 0,  # Only contact counts.
        "collision.action": "remove",
        "time-to-teleport": -1,  # A vehicle that is stuck stays stuck.
        "no-warnings": "true",
    }
    command = [sumo_town.program("sumo"), *(f"--{name}={value}" for name, value in options.items())]
    with redirect_stdout(None):  # TraCI reports each try to connect.
        traci.start(command, stdout=subprocess.DEVNULL)


def add_trips(net: Any, count: int, seed: int) -> None:
    """Trips from one edge of town to another. Every fifth is a truck."""
    chance = random.Random(seed)
    roads = net.getEdges(withInternal=False)
    entries = [road for road in roads if not road.getIncoming()]
    exits = [road for road in roads if not road.getOutgoing()]
    for number in range(count):
        entry = chance.choice(entries)
        goal = chance.choice([road for road in exits if road.getToNode() is not entry.getFromNode()])
        kind = "truck" if number % 5 == 0 else "car"
        name = f"{kind}{number}"
        traci.route.add(name, traci.simulation.findRoute(entry.getID(), goal.getID()).edges)
        traci.vehicle.add(name, name, kind, depart=str(number * DEPARTURE_INTERVAL), departSpeed="0")


def signals_showing(colours: str) -> set[str]:
    lights = traci.trafficlight
    return {
        f"{light}:{link}"
        for light in lights.getIDList()
        for link, colour in enumerate(lights.getRedYellowGreenState(light))
        if colour in colours
    }


def decide(client: haltline.Client, now: float, drivers: list[Driver]) -> list[haltline.Decision]:
    members = [driver.as_member() for driver in drivers]
    boxes = [driver.box for driver in drivers]
    return client.check_fleet(members, time=now, objects=boxes, red_signals=signals_showing("r"))


def run(net: Any, net_file: Path, count: int, client: haltline.Client | None) -> dict[str, Any]:
    town = client.put_map(net_file) if client else None
    fleet: dict[str, Driver] = {}
    fired: Counter[str] = Counter()
    collisions = most_at_once = 0
    trip_times = []
    while traci.simulation.getMinExpectedNumber() and (
        (now := traci.simulation.getTime()) < count * DEPARTURE_INTERVAL + TIME_TO_ARRIVE
    ):
        traci.simulationStep()
        crashes = traci.simulation.getCollisions()
        collisions += len(crashes)
        wrecks = {name for crash in crashes for name in (crash.collider, crash.victim)}
        for name in traci.simulation.getDepartedIDList():
            traci.vehicle.setSpeedMode(name, NO_SAFETY_RULES)
            traci.vehicle.subscribe(name, STATE)
            route = sumo_town.Route.along(net, traci.vehicle.getRoute(name))
            size = traci.vehicle.getLength(name), traci.vehicle.getWidth(name)
            fleet[name] = Driver(name, traci.vehicle.getTypeID(name), *size, route, now)
            if client and town:
                fleet[name].supervise(client, town)
        for name in traci.simulation.getArrivedIDList():
            driver = fleet.pop(name)
            if driver.monitor:
                driver.monitor.close()
            if name not in wrecks:
                trip_times.append(now - driver.departure)
        most_at_once = max(most_at_once, len(fleet))

        drivers, not_green = list(fleet.values()), signals_showing("ry")
        for driver in drivers:
            driver.observe(traci.vehicle.getSubscriptionResults(driver.name), not_green)
        decisions = decide(client, now, drivers) if client and drivers else []
        for driver, decision in zip_longest(drivers, decisions):
            findings = decision.findings if decision is not None else ()
            fired.update({f"{finding.check} {finding.reason}" for finding in findings if finding.action != "proceed"})
            traci.vehicle.setSpeed(
                driver.name, driver.next_speed(decision.velocity_limit if decision is not None else math.inf)
            )

    for driver in fleet.values():
        if driver.monitor:
            driver.monitor.close()
    return {
        "collisions": collisions,
        "trips_completed": len(trip_times),
        "trips": count,
        "mean_trip_seconds": round(sum(trip_times) / len(trip_times), 1) if trip_times else None,
        "most_at_once": most_at_once,
        "frames_braking": dict(fired.most_common()),
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--vehicles", type=int, default=40)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--server", metavar="ADDR", help="default: start one")
    parser.add_argument("--json", action="store_true")
    args = parser.parse_args()

    results = {}
    with ExitStack() as stack:
        client = stack.enter_context(haltline.connect(args.server or stack.enter_context(haltline.serve()).address))
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        net = sumo_town.build(folder / "town.net.xml")
        for name, supervisor in (("unsupervised", None), ("supervised", client)):
            start_sumo(folder, args.seed)
            with closing(traci):
                add_trips(net, args.vehicles, args.seed)
                results[name] = run(net, folder / "town.net.xml", args.vehicles, supervisor)
    print(json.dumps(results, indent=None if args.json else 2))


if __name__ == "__main__":
    try:
        main()
    except haltline.HaltlineError as error:
        sys.exit(f"error: {error}")
