//! How hard a plan speeds up, brakes and turns.

use super::outlook::Outlook;
use crate::{
    geometry::{greater, lerp},
    scene::{Plan, noise},
};

/// Speeds are compared at least this far apart, and noisy ones at most this far, in s.
const SHORTEST_STEP: f64 = 0.1 - 1e-6;
const LONGEST_STEP: f64 = 1.0;
/// What noise may add to a jerk, in m/s³.
const JERK_ERROR: f64 = 0.3;
/// Three deviations of the third difference of white noise.
const PEAK_PER_DEVIATION: f64 = 13.4;

/// All without sign.
#[derive(Debug, Clone, Copy)]
pub struct Peaks {
    pub acceleration: f64,
    pub deceleration: f64,
    pub lateral_acceleration: f64,
    pub jerk: f64,
    pub curvature: f64,
}

#[derive(Clone, Copy)]
struct Reading {
    time: f64,
    value: f64,
}

impl Peaks {
    pub(super) fn of(outlook: &Outlook, has_speeds: bool) -> Self {
        let plan = outlook.scene.plan;
        outlook.scene.effort.spend(6 * plan.knots.len());
        let speeds = speeds(plan, outlook.ego.knots.len(), has_speeds);
        let accelerations = rates(&speeds);
        let mut curves = plan.curves();
        curves.retain(|curve| curve.arc_length <= outlook.progress + 1e-6);
        // A speed that comes from noisy points is as noisy, so the smoothed one counts.
        let speed_at = |along: f64| {
            let knot = &plan.knots[plan.arc_lengths.partition_point(|&it| it < along).min(plan.knots.len() - 1)];
            if has_speeds { knot.speed } else { value_at(&speeds, knot.at) }
        };
        let peak = |values: &mut dyn Iterator<Item = f64>| values.fold(0.0, |peak, value| greater(value, peak));
        Self {
            acceleration: peak(&mut accelerations.iter().map(|it| it.value)),
            deceleration: peak(&mut accelerations.iter().map(|it| -it.value)),
            lateral_acceleration: peak(&mut curves.iter().map(|it| speed_at(it.arc_length).powi(2) * it.curvature)),
            jerk: peak(&mut rates(&accelerations).iter().map(|it| it.value.abs())),
            curvature: peak(&mut curves.iter().map(|it| it.curvature)),
        }
    }
}

/// Over the first `count` knots: the speeds that were sent, or else the means over steps that outlast the noise.
fn speeds(plan: &Plan, count: usize, has_speeds: bool) -> Vec<Reading> {
    // The ego's place cuts a step short, whose mean speed would then stand at the wrong time.
    let first = usize::from(!has_speeds && plan.passed > 0.0 && count > 3);
    let (knots, arcs) = (&plan.knots[first..count], &plan.arc_lengths[first..count]);
    let offsets: Vec<f64> = knots
        .array_windows()
        .map(|[a, b, c]| b.speed - lerp(a.speed, c.speed, (b.at - a.at) / (c.at - a.at)))
        .collect();
    let duration = knots[knots.len() - 1].at - knots[0].at;
    let noise_in_metres = noise::deviation(&offsets) * duration / knots.len() as f64;
    let step = (PEAK_PER_DEVIATION * noise_in_metres / JERK_ERROR).cbrt().min(LONGEST_STEP).min(duration / 2.0);
    let mut ends = vec![0];
    for (index, knot) in knots.iter().enumerate() {
        if knot.at - knots[ends[ends.len() - 1]].at >= greater(step, SHORTEST_STEP) {
            ends.push(index);
        }
    }
    // What is left over joins the last step.
    ends.truncate((ends.len() - 1).max(1));
    ends.extend(Some(knots.len() - 1).filter(|last| *last > 0));
    if knots.len() == 1 || has_speeds && step <= SHORTEST_STEP {
        return ends.iter().map(|&end| Reading { time: knots[end].at, value: knots[end].speed }).collect();
    }
    let mean = |&[from, to]: &[usize; 2]| {
        let by_speeds = knots[from..=to].array_windows().map(|[a, b]| a.speed.midpoint(b.speed) * (b.at - a.at));
        let length = if has_speeds { by_speeds.sum() } else { arcs[to] - arcs[from] };
        Reading { time: knots[from].at.midpoint(knots[to].at), value: length / (knots[to].at - knots[from].at) }
    };
    ends.array_windows().map(mean).collect()
}

fn rates(series: &[Reading]) -> Vec<Reading> {
    let rate = |[from, to]: &[Reading; 2]| Reading {
        time: from.time.midpoint(to.time),
        value: (to.value - from.value) / (to.time - from.time),
    };
    series.array_windows().map(rate).collect()
}

/// Linear between the readings, and on past their ends.
fn value_at(series: &[Reading], time: f64) -> f64 {
    if let [only] = series {
        return only.value;
    }
    let next = series.partition_point(|it| it.time < time).clamp(1, series.len() - 1);
    let (from, to) = (series[next - 1], series[next]);
    lerp(from.value, to.value, (time - from.time) / (to.time - from.time))
}
