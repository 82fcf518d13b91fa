//! An ego that starts within its margin of an edge, or over it, may drive away from it.

use super::hit::Hit;
use crate::geometry::Extent;

/// How far over an edge the ego may start, as a share of its width, and within how many of its lengths it must be clear.
const DEEPEST: f64 = 0.25;
const CLEAR_WITHIN: f64 = 10.0;
const HALVINGS: usize = 6;
const TRIES: u32 = 40;

/// The first hit of an ego that has one at its start. `search` finds the first hit with a margin, between two places.
pub(super) fn hit_after_leaving(
    at_the_start: Hit,
    margin: f64,
    (length, width): (f64, f64),
    end: f64,
    search: impl Fn(Extent, f64, f64) -> Option<Hit>,
) -> Option<Hit> {
    let fits = |margin: f64, place: f64| search(Extent::all_round(margin), place, place).is_none();
    let (mut fitting, mut too_wide) = (-DEEPEST * width.min(length), margin);
    if !fits(fitting, 0.0) {
        return Some(at_the_start);
    }
    for _ in 0..HALVINGS {
        let middle = fitting.midpoint(too_wide);
        *(if fits(middle, 0.0) { &mut fitting } else { &mut too_wide }) = middle;
    }
    let places = (1..=TRIES).map(|step| end.min(CLEAR_WITHIN * length) * f64::from(step) / f64::from(TRIES));
    let Some(clear) = places.into_iter().find(|&place| fits(margin, place)) else { return Some(at_the_start) };
    // Turning away swings the tail out, which may use up half of the room that is left.
    let on_the_way = if fitting > 0.0 { fitting / 2.0 } else { 2.0 * fitting - too_wide };
    if search(Extent::all_round(on_the_way), 0.0, clear).is_some() {
        return Some(at_the_start);
    }
    search(Extent::all_round(margin), clear, end)
}
