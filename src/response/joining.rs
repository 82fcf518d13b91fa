//! Someone whose sent path joins the ego's line. To get ahead of it is to have to stay ahead, also past the horizon.

use std::{f64::consts::FRAC_1_SQRT_2, ops::Range};

use super::{
    Params,
    crossings::{LATER, crossed_later},
    diagram::Diagram,
    rollout::Rollout,
    way::{Cell, Joining, Way},
};
use crate::{
    checks::Scene,
    geometry::{Extent, Vec2},
    scene::AT_REST,
};

impl Joining {
    /// Of a way that has been traced. `leads` says that it is ahead of the planned motion when it joins.
    pub fn of(scene: &Scene, params: &Params, way: &Way, horizon: f64, leads: bool) -> Option<Self> {
        if !way.is_sent() || !params.extrapolate {
            return None;
        }
        // Past its end a path goes straight on, which is not what one does who has been merging.
        let time = horizon.min(way.course.known_until().max(0.0));
        let onward_with = |aside: f64| {
            let stretch = onward(scene, way, aside, time, leads)?;
            Some(known_entry(scene, way, aside, time, stretch.start).unwrap_or(stretch.start)..stretch.end)
        };
        if let Some(stretch) = onward_with(params.lateral_margin) {
            let touched_from = onward_with(0.0).map_or(stretch.end, |bare| bare.start + way.lengthwise);
            return Some(Self { time, stretch, touched_from, stays_on: true });
        }
        let is_in_lane = |cell: &&Cell| cell.touches() && cell.is_parallel() && cell.alignment > 0.0;
        let last = way.cells.iter().rfind(is_in_lane).filter(|_| !leads)?;
        let end = way.exit();
        let touched_from = last.barred.start;
        Some(Self { time: last.during.start, stretch: touched_from..end, touched_from, stays_on: false })
    }

    /// The share of the margins before it that a roll-out uses. `None` if it gets into its way.
    pub fn margins_used_by(&self, rollout: &Rollout) -> Option<f64> {
        let rest = rollout.rest.filter(|&rest| rest < self.touched_from)?;
        Some((rest - self.stretch.start) / (self.touched_from - self.stretch.start))
    }

    /// The part of the stretch on which it would touch the ego after the horizon, with no margin to the side.
    pub fn driven_later(&self, scene: &Scene, way: &Way, horizon: f64) -> Option<Range<f64>> {
        Some(known_entry(scene, way, 0.0, horizon, self.stretch.end)?..self.stretch.end)
    }

    /// Whether the ego gets ahead of it, and may then have to wait in its way: of itself, or where someone else crosses
    /// or joins after the horizon.
    pub fn may_catch(&self, scene: &Scene, diagram: &Diagram, rollout: &Rollout) -> bool {
        if rollout.at(self.time) <= self.stretch.start {
            return false;
        }
        let end = rollout.end();
        let gets_to = rollout.rest.unwrap_or_else(|| end + rollout.speed_at(rollout.duration()) * LATER);
        let holds_up = |zone: &Range<f64>| zone.end > end && zone.start < self.stretch.end;
        let joinings = diagram.ways.iter().filter_map(|way| way.joining.as_ref());
        let mut others = joinings.filter(|it| it.stays_on && it.stretch.start != self.stretch.start);
        gets_to < self.stretch.end
            || scene.effort.spend(diagram.ways.len() / 4)
                && (others.any(|it| holds_up(&(it.stretch.start..it.stretch.start)))
                    || crossed_later(scene, diagram).by_anyone.iter().any(holds_up))
    }
}

/// The stretch that it will bar after the horizon, with this much room to the side, if by then it moves along the line, or
/// comes in at a slant.
fn onward(scene: &Scene, way: &Way, room: f64, horizon: f64, leads: bool) -> Option<Range<f64>> {
    let (plan, body, position) = (scene.plan, way.object.body(), way.course.position_at(horizon));
    let along = plan.line.project(position, scene.effort).arc_length;
    let beside = plan.line.pose_at(along);
    let (aside, velocity) = (beside.to_local(position).y, onward_velocity(way, horizon).unrotated(beside.heading));
    if velocity.x < AT_REST.max(FRAC_1_SQRT_2 * velocity.length()) || (leads && way.is_in_line(aside)) {
        return None;
    }
    let gap = aside.abs() - way.ego.width().midpoint(body.width()) - room;
    let inward = -velocity.y * aside.signum();
    let joins_in = if gap <= 0.0 { 0.0 } else { (gap < inward * LATER).then_some(gap / inward)? };
    let reach = body.length() / 2.0 + way.lengthwise;
    let (ahead, behind) = (plan.front(), way.ego.length() - plan.front());
    Some(along + velocity.x * joins_in - reach - ahead..along + velocity.x * LATER + reach + behind)
}

/// Where the ego comes within `aside` of what is sent of the path after the horizon, if that is before `limit`.
fn known_entry(scene: &Scene, way: &Way, aside: f64, horizon: f64, limit: f64) -> Option<f64> {
    let until = Some(way.course.last_pose().min(horizon + LATER)).filter(|&until| until > horizon && limit > 0.0)?;
    let ego = way.ego.grown(Extent::ahead_and_aside(way.lengthwise, aside));
    let later = way.course.sweep(way.object.body(), horizon, until);
    scene.plan.line.sweep(ego, 0.0, limit).first_entry(&later, scene.effort)
}

/// One who halts for now may go on as it came.
fn onward_velocity(Way { course, .. }: &Way, horizon: f64) -> Vec2 {
    const INSTANT: f64 = 0.1;
    let velocity = (course.position_at(horizon) - course.position_at(horizon - INSTANT)) * (1.0 / INSTANT);
    if velocity.length() < AT_REST { course.state_at(horizon).0.heading * course.path.speeds.end } else { velocity }
}
