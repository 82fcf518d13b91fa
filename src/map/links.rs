//! Which lanelets follow, precede and lie beside each other.

use std::collections::HashMap;

use rstar::{RTree, primitives::GeomWithData};

use super::Lanelet;
use crate::geometry::{Segment, Vec2};

/// Bounds that end and start this near are joined, in m.
const SAME_POINT: f64 = 0.01;
/// Two bounds between the same ends are one if they are this near halfway, in m.
const SAME_BOUND: f64 = 0.1;
/// More bounds starting at one point would make the links grow quadratically.
const MOST_BOUNDS_AT_A_POINT: usize = 256;

#[derive(Debug, Default, Clone)]
pub struct Links {
    /// The lanelets at its end, and those at its start. A two-way one may run against it.
    pub successors: Vec<usize>,
    pub predecessors: Vec<usize>,
    /// Those that share a side bound with it, in the same direction.
    pub neighbours: Vec<usize>,
}

/// The lanelet at whose corner more than `limit` bounds start.
pub struct TooManyLinks {
    pub lanelet: usize,
    pub limit: usize,
}

pub(super) fn link(lanelets: &[Lanelet], numbers: &HashMap<&str, usize>) -> Result<Vec<Links>, TooManyLinks> {
    let bound = |(lanelet, side): (usize, usize)| lanelets[lanelet].strip.bounds()[side];
    let all_bounds = (0..lanelets.len()).flat_map(|lanelet| [(lanelet, 0), (lanelet, 1)]);
    let starts =
        RTree::bulk_load(all_bounds.map(|it| GeomWithData::new([bound(it)[0].x, bound(it)[0].y], it)).collect());
    let mut links = vec![Links::default(); lanelets.len()];
    for (number, lanelet) in lanelets.iter().enumerate() {
        let starting_at = |point: Vec2| {
            let near = starts.locate_within_distance([point.x, point.y], SAME_POINT * SAME_POINT);
            let near: Vec<_> = near.take(MOST_BOUNDS_AT_A_POINT + 1).map(|entry| entry.data).collect();
            let crowded = TooManyLinks { lanelet: number, limit: MOST_BOUNDS_AT_A_POINT };
            if near.len() > MOST_BOUNDS_AT_A_POINT { Err(crowded) } else { Ok(near.into_iter()) }
        };
        let [left, right] = lanelet.strip.bounds();
        let joined = starting_at(end(left))?
            .filter(|&(next, side)| side == 0 && bound((next, 1))[0].distance(end(right)) <= SAME_POINT)
            .map(|(next, _)| next);
        let named = lanelet.successors.iter().filter_map(|id| numbers.get(id.as_str()).copied());
        let mut successors: Vec<usize> = joined.chain(named).collect();
        successors.sort_unstable();
        successors.dedup();
        successors.iter().for_each(|&next| links[next].predecessors.push(number));
        links[number].successors = successors;
        for (other, side) in starting_at(left[0])? {
            if side == 1 && other != number && is_same_bound(left, bound((other, 1))) {
                links[number].neighbours.push(other);
                links[other].neighbours.push(number);
            }
        }
    }
    if lanelets.iter().any(|lanelet| lanelet.two_way) {
        join_opposed(lanelets, &mut links, |bound| bound[0], |links| &mut links.predecessors)?;
        join_opposed(lanelets, &mut links, end, |links| &mut links.successors)?;
    }
    Ok(links)
}

/// Links lanelets that meet start to start, or end to end, where one of the two may be driven either way.
fn join_opposed(
    lanelets: &[Lanelet],
    links: &mut [Links],
    corner: fn(&[Vec2]) -> Vec2,
    at_that_end: fn(&mut Links) -> &mut Vec<usize>,
) -> Result<(), TooManyLinks> {
    let corners = |number: usize| lanelets[number].strip.bounds().map(corner);
    let entry = |number: usize| GeomWithData::new([corners(number)[0].x, corners(number)[0].y], number);
    let left_corners = RTree::bulk_load((0..lanelets.len()).map(entry).collect());
    for number in 0..lanelets.len() {
        let [left, right] = corners(number);
        let near = left_corners.locate_within_distance([right.x, right.y], SAME_POINT * SAME_POINT);
        for (count, other) in near.map(|entry| entry.data).enumerate() {
            if count == MOST_BOUNDS_AT_A_POINT {
                return Err(TooManyLinks { lanelet: number, limit: MOST_BOUNDS_AT_A_POINT });
            }
            let may_pass = other != number && (lanelets[number].two_way || lanelets[other].two_way);
            if may_pass && corners(other)[1].distance(left) <= SAME_POINT {
                at_that_end(&mut links[number]).push(other);
            }
        }
        at_that_end(&mut links[number]).sort_unstable();
        at_that_end(&mut links[number]).dedup();
    }
    Ok(())
}

fn end(bound: &[Vec2]) -> Vec2 {
    bound[bound.len() - 1]
}

fn is_same_bound(a: &[Vec2], b: &[Vec2]) -> bool {
    end(a).distance(end(b)) <= SAME_POINT && (a == b || halfway(a).distance(halfway(b)) <= SAME_BOUND)
}

fn halfway(bound: &[Vec2]) -> Vec2 {
    let mut left = Segment::chain_length(bound) / 2.0;
    for segment in Segment::chain(bound) {
        let length = segment.span().length();
        if left <= length {
            return segment.at(left / length);
        }
        left -= length;
    }
    bound[0]
}
