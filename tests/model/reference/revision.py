"""What must hold for a revised trajectory, given the caller's own and the decision's findings."""

from collections.abc import Iterator

import numpy as np

from .config import Json
from .geometry import interpolate, lengths, running_sum
from .monitor import speed_cap
from .situation import Finding
from .trajectory import STANDING, Trajectory

SPEED_SLACK = 0.02
SLACK = 1e-3


def faults(revised: Json, own: Trajectory, ego: float, findings: list[Finding], deceleration: float) -> Iterator[str]:
    """`ego` is the arc length on `own` that the findings' distances count from."""
    points = np.column_stack([revised["x"], revised["y"]])
    own_arcs, arcs = running_sum(lengths(own.poses)), running_sum(lengths(points))

    indices: list[float] = []
    kept = 0
    for point, arc in zip(points, arcs, strict=True):
        if kept == len(own_arcs):
            break
        if (point == own.poses[kept, :2]).all():
            indices.append(kept)
            kept += 1
        else:
            indices.append(float(interpolate(own_arcs, np.arange(len(own_arcs), dtype=float), arc)))
    if kept < len(own_arcs):
        yield f"the caller's point {kept} is lost"
        return

    for finding in findings:
        arc = ego + finding.distance
        if (
            finding.action != "PROCEED"
            and finding.distance > 0
            and 0 < arc < own_arcs[-1]
            and abs(arcs - arc).min() > 0.02
        ):
            yield f"no point at the {finding.reason}"

    count = len(indices)
    planned, speeds = np.interp(indices, range(len(own_arcs)), own.velocities), np.array(revised["velocity"][:count])
    if (planned * speeds < -(STANDING**2)).any():
        yield "a speed has the wrong sign"
    planned, speeds = np.abs(planned), np.abs(speeds)
    for index, arc in enumerate(arcs[:count]):
        low, high = (min(planned[index], speed_cap(findings, deceleration, arc - ego + d)) for d in (0.02, -0.02))
        if not (low if arc > ego else 0) - SPEED_SLACK <= speeds[index] <= high + SPEED_SLACK:
            yield f"speed {speeds[index]:.3f} at point {index}, not {high:.3f}"

    before = np.diff(np.interp(indices, range(len(own_arcs)), own.times))
    for index, duration in enumerate(np.diff(revised["time_from_start"][:count])):
        ends = slice(index, index + 2)
        slowed = (speeds[ends] < planned[ends] - 1e-6).any()
        if slowed and speeds[ends].max() < STANDING:
            continue
        at_new_speeds = (arcs[index + 1] - arcs[index]) / speeds[ends].mean() if slowed else 0
        if not np.isclose(duration, max(before[index], at_new_speeds), rtol=SLACK, atol=SLACK):
            yield f"segment {index} takes {duration:.3f} s, not {max(before[index], at_new_speeds):.3f} s"
