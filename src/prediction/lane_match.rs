//! Which lanes a vehicle is on, and which it is changing to.

use super::track::Belief;
use crate::{
    geometry::{Aabb, Effort, Vec2},
    map::{Lane, Lanes, WIDEST_BEND},
};

/// A vehicle heads a lane's way if the cosine between them is at least this.
const HEADS_ITS_WAY: f64 = 0.7;
/// Its centre may be this share of half the lane's width outside it, or past its end.
const OVERHANG: f64 = 0.25;
/// How far a vehicle that follows a lane strays from it: in half widths, and in rad.
const USUAL_OFFSET: f64 = 0.4;
const USUAL_TURN: f64 = 0.17;
/// A lane that fits this much worse than the best is ruled out.
const RULED_OUT: f64 = 0.08;
/// A vehicle leaves its lane if it will be this share of half the width off centre within this time, in s.
const LEAVING: f64 = 0.5;
const LOOK_AHEAD: f64 = 1.0;
/// A smaller angle to the lane is no drift, in rad.
const LEAST_SLOPE: f64 = 0.012;
/// A place this near a lane's end is at it, in m.
const AT_THE_END: f64 = 1e-6;
/// Lanes overlap, as at a fork, if their centre lines are no more than this share as far apart as those of neighbours.
const OVERLAP: f64 = 0.75;
const MOST_MATCHES: usize = 4;

/// A vehicle, seen from one lane.
#[derive(Debug, Clone, Copy)]
pub(super) struct Match {
    pub lane: usize,
    pub arc_length: f64,
    /// To the left of the centre line, and how much that grows for each metre. A slope that may be noise is 0.
    pub offset: f64,
    pub slope: f64,
    pub is_in_a_bend: bool,
    /// A lane that overlaps this one explains its pose better. To follow this one, it has to steer back.
    pub is_outdone: bool,
    pub weight: f64,
    distance: f64,
    /// The sine of its angle to the lane, either way.
    angle: f64,
}

#[derive(Default)]
pub(super) struct Matches {
    /// The best first.
    pub on: Vec<Match>,
    /// It is leaving the best one, for `target` if a lane lies that way.
    pub is_leaving: bool,
    pub target: Option<Match>,
}

impl Matches {
    pub fn of(lanes: &Lanes, belief: &Belief, length: f64, effort: &Effort) -> Self {
        let half_width = |it: &Match| lanes.all[it.lane].half_width;
        let mut on = near(lanes, belief, length, OVERHANG * length / 2.0, effort);
        on.retain(|it| it.distance <= half_width(it) * (1.0 + OVERHANG));
        on.sort_by(|a, b| b.weight.total_cmp(&a.weight).then(a.lane.cmp(&b.lane)));
        on.truncate(2 * MOST_MATCHES);
        let Some(best) = on.first().copied() else { return Self::default() };
        // Where one lane ends and the next begins, the earlier leads to all that follow.
        let is_next = |it: &Match, earlier: &Match| {
            let lane = &lanes.all[earlier.lane];
            lane.next.contains(&it.lane) && earlier.arc_length > lane.centre.length() - length && it.arc_length < length
        };
        on.retain(|it| it.weight >= RULED_OUT * best.weight);
        let all = on.clone();
        on.retain(|it| !all.iter().any(|earlier| is_next(it, earlier) && !is_next(earlier, it)));
        if on.is_empty() {
            on.push(best);
        }
        on.truncate(MOST_MATCHES);
        compare_overlapping(&mut on, lanes, length);
        let soon = best.offset + best.slope * (LOOK_AHEAD * belief.speed).max(length);
        let is_leaving = soon * best.slope > 0.0 && soon.abs() > LEAVING * half_width(&best);
        let beside =
            if is_leaving { near(lanes, belief, length, 2.25 * half_width(&best), effort) } else { Vec::new() };
        let lies_that_way = |it: &Match| {
            let apart = (best.offset - it.offset) * best.slope.signum();
            it.slope * best.slope > 0.0 && apart > half_width(&best) && it.distance < 3.0 * half_width(it)
        };
        let target = beside.into_iter().filter(lies_that_way).min_by(|a, b| a.distance.total_cmp(&b.distance));
        let is_leaving = is_leaving && (target.is_some() || !steers_back(&best, &lanes.all[best.lane], belief, length));
        Self { on, is_leaving, target }
    }
}

/// Whether it will soon head along a straight lane, as one does who comes out of a turn. In a bend it may be running wide.
fn steers_back(on: &Match, lane: &Lane, belief: &Belief, length: f64) -> bool {
    let beyond_any_bend = -belief.turn_rate * on.slope.signum() - belief.speed / WIDEST_BEND;
    beyond_any_bend * LOOK_AHEAD > on.slope.abs() && lane.curvature_within(2.0 * length, on.arc_length) == 0.0
}

/// Where lanes fork or merge, a vehicle on one of them seems to drift on the others.
fn compare_overlapping(on: &mut Vec<Match>, lanes: &Lanes, length: f64) {
    if on.len() < 2 {
        return;
    }
    let all = on.clone();
    on.retain_mut(|it| {
        let lane = &lanes.all[it.lane];
        let side_by_side = |other: &Match| lane.half_width + lanes.all[other.lane].half_width;
        let mut overlapping =
            all.iter().filter(|other| (other.offset - it.offset).abs() < OVERLAP * side_by_side(other));
        it.is_outdone =
            overlapping.clone().any(|other| other.weight > it.weight || other.angle + LEAST_SLOPE < it.angle);
        // Just before they merge, the one that fits best leads to all that follow.
        let ends_soon = !lane.next.is_empty() && lane.centre.length() - it.arc_length < 2.0 * length;
        !(ends_soon && overlapping.any(|other| other.weight > it.weight && lanes.all[other.lane].next == lane.next))
    });
}

/// Each lane within `reach` that the vehicle is abreast of and heads along.
fn near(lanes: &Lanes, belief: &Belief, length: f64, reach: f64, effort: &Effort) -> Vec<Match> {
    let here = belief.pose.position;
    let mut nearest: Vec<(usize, f64, f64)> = Vec::new();
    lanes.visit(Aabb::around([here]).grown(reach), effort, |stretch| {
        let centre = &lanes.all[stretch.lane].centre;
        effort.spend(nearest.len() / 8);
        for number in stretch.segments.clone() {
            let segment = centre.segment(number);
            let share = segment.nearest(here);
            let squared = (segment.at(share) - here).length_squared();
            let arc_length = crate::geometry::lerp(centre.arc_lengths[number], centre.arc_lengths[number + 1], share);
            match nearest.iter_mut().find(|(lane, ..)| *lane == stretch.lane) {
                Some(known) if squared < known.2 => *known = (stretch.lane, arc_length, squared),
                Some(_) => {}
                None => nearest.push((stretch.lane, arc_length, squared)),
            }
        }
    });
    // The boxes in the index are looser for a lane that runs askew.
    nearest.retain(|&(lane, _, squared)| squared <= (lanes.all[lane].half_width + reach).powi(2));
    nearest.into_iter().filter_map(|(lane, arc_length, _)| seen_from(lanes, lane, arc_length, belief, length)).collect()
}

fn seen_from(lanes: &Lanes, number: usize, arc_length: f64, belief: &Belief, length: f64) -> Option<Match> {
    let lane = &lanes.all[number];
    let [behind, abreast, ahead] = [-0.25, 0.0, 0.25].map(|share| lane.centre.point_at(arc_length + share * length));
    let direction = (ahead - behind).unit()?;
    let local = (belief.pose.position - abreast).unrotated(direction);
    let heading = belief.pose.heading.unrotated(direction);
    let is_past_an_end =
        arc_length.min(lane.centre.length() - arc_length) < AT_THE_END && local.x.abs() > OVERHANG * lane.half_width;
    if heading.x < HEADS_ITS_WAY || is_past_an_end {
        return None;
    }
    // A body that reaches over an end of the lane is turned by the bend there too.
    let ends = [(arc_length, lane.curvature_before), (lane.centre.length() - arc_length, lane.curvature_after)];
    let adjoining = ends.into_iter().filter(|(to_end, _)| *to_end < length / 2.0).map(|(_, curvature)| curvature);
    let curvature = adjoining.fold(lane.curvature_within(2.0 * length, arc_length), f64::max);
    // In a bend a body lies askew, and cuts the corner by more the longer it is.
    let askew = curvature * length / 2.0;
    let travel = Vec2::new(belief.speed.max(1.0), belief.lateral_speed).rotated(heading);
    let slope = travel.y / travel.x.max(0.5 * travel.y.abs());
    let misfit = (local.y / (USUAL_OFFSET * lane.half_width + askew * length / 4.0 + 1e-3)).powi(2)
        + (heading.y / (USUAL_TURN + askew / 4.0)).powi(2);
    // An offset makes a slope the same way more believable.
    let doubt = if slope * local.y > 0.0 && local.y.abs() > LEAVING * lane.half_width { 0.5 } else { 2.5 };
    Some(Match {
        lane: number,
        arc_length,
        offset: local.y,
        slope: if slope.abs() > LEAST_SLOPE + askew + doubt * belief.yaw_noise { slope } else { 0.0 },
        is_in_a_bend: curvature > 0.0,
        is_outdone: false,
        angle: heading.y.abs(),
        weight: (-misfit / 2.0).exp().max(f64::MIN_POSITIVE),
        distance: local.length(),
    })
}
