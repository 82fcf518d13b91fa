"""The hardest braking, integrated in small steps."""

import numpy as np

from .config import Vehicle
from .geometry import Array, running_sum

TIME_STEP = 0.002


def brake(speed: float, acceleration: float, vehicle: Vehicle) -> tuple[Array, Array]:
    """Times, and the distance covered by each, until the ego stands."""
    limit = vehicle.max_deceleration
    start = max(acceleration, -limit)
    ramp = (start + limit) / vehicle.max_jerk
    times = np.arange(0, ramp + (speed + max(start, 0) * ramp) / limit + 3 * TIME_STEP, TIME_STEP)
    accelerations = np.maximum(start - vehicle.max_jerk * (times[:-1] + TIME_STEP / 2), -limit)
    speeds = speed + running_sum(accelerations * TIME_STEP)
    moving = int(np.argmax(speeds < 0))
    speeds = speeds[:moving]
    return times[:moving], running_sum((speeds[:-1] + speeds[1:]) / 2 * TIME_STEP)


def stopping_distance(speed: float, acceleration: float, vehicle: Vehicle) -> float:
    return float(brake(speed, acceleration, vehicle)[1][-1])
