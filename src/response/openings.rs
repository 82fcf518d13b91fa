//! Where on its line the ego may be at each moment, if it is to touch nobody before or after.
//!
//! It knows the ego's speed only by its bounds. So there is no way through where it finds none, and it tells that in a
//! small part of the time of a search.

use std::ops::Range;

use super::{crossings::merged, diagram::Diagram, driver::Driver, rollout::Cap, way::Way};
use crate::{
    checks::Scene,
    geometry::{BATCH, Rects, Touches, Vec2, greater, lerp, lesser},
};

/// Less room is a contact, in m for a car.
const LEAST_ROOM: f64 = 0.05;
/// Within the lateral margin of someone the room counts as this, in m for a car.
const ROOM_BESIDE: f64 = 0.2;
/// Jerk lets a motion get a little past the slowest and the fastest, in m for a car.
const PAST_THE_BOUNDS: f64 = 0.2;

/// There are two for each of the driver's steps: in its middle and at its end.
#[derive(Default)]
pub(super) struct Moment {
    /// In order and apart.
    open: Vec<Range<f64>>,
    barred: Vec<Range<f64>>,
    beside: Vec<Range<f64>>,
    edges: Vec<Edge>,
}

/// What someone bars just as it enters or leaves the line. A fast ego goes metres between that and the nearest moment.
struct Edge {
    /// When, as a share of the time from the moment before.
    share: f64,
    barred: Range<f64>,
}

impl Moment {
    /// For an ego that gets to `place`, and was at `before` a moment ago. Along the line, in m for a car of this scale.
    /// `None` if there is no way through that place.
    #[inline]
    pub fn room_at(&self, before: f64, place: f64, scale: f64) -> Option<f64> {
        let holds = |it: &Range<f64>| it.start <= place && place <= it.end;
        if !self.open.iter().any(holds) {
            return None;
        }
        let gap = |barred: &Range<f64>, place: f64| greater(barred.start - place, place - barred.end);
        let at_edges = self.edges.iter().map(|edge| gap(&edge.barred, lerp(before, place, edge.share)));
        let least = self.barred.iter().map(|it| gap(it, place)).chain(at_edges).fold(f64::INFINITY, lesser);
        let room = LEAST_ROOM + least / scale;
        (least >= 0.0).then(|| if self.beside.iter().any(holds) { lesser(room, ROOM_BESIDE) } else { room })
    }
}

/// For an ego that keeps to `caps`, until the end of the last whole pair of steps. `None` if no way leads through.
pub(super) fn openings(scene: &Scene, driver: &Driver, diagram: &Diagram, caps: &[Cap]) -> Option<Vec<Moment>> {
    let (bounds, interval) = (bounds(scene, driver, caps), driver.step / 2.0);
    let stride = driver.top_speed() * interval + PAST_THE_BOUNDS * scene.vehicle.scale * interval;
    let mut moments: Vec<Moment> = Vec::with_capacity(bounds.len());
    let mut taken = Taken { scene, diagram, interval, was_on: vec![None; diagram.ways_and_followers().count()] };
    let start = [Range { start: 0.0, end: 0.0 }];
    for bounds in bounds.chunks(BATCH) {
        let farthest = bounds[bounds.len() - 1].end;
        for (mut moment, bound) in taken.next(moments.len(), farthest).into_iter().zip(bounds) {
            let before = moments.last().map_or(&start[..], |it| &it.open);
            let reached = common(&widened(before, 0.0, stride), std::slice::from_ref(bound));
            moment.open = common(&reached, &between(&moment.barred));
            if moment.open.is_empty() || scene.effort.is_spent() {
                return None;
            }
            moments.push(moment);
        }
    }
    for next in (1..moments.len()).rev() {
        moments[next - 1].open = common(&moments[next - 1].open, &widened(&moments[next].open, stride, 0.0));
    }
    Some(moments)
}

/// From the slowest motion to the fastest, at each moment.
fn bounds(scene: &Scene, driver: &Driver, caps: &[Cap]) -> Vec<Range<f64>> {
    let [slowest, fastest] = [0.0, f64::INFINITY].map(|limit| {
        let mut ego = driver.start();
        (1..=driver.steps() / 2 * 2).flat_map(move |step| {
            let from = ego.distance;
            ego = driver.step_under(ego, caps, limit, step);
            [from.midpoint(ego.distance), ego.distance]
        })
    });
    let spare = PAST_THE_BOUNDS * scene.vehicle.scale;
    slowest.zip(fastest).map(|(least, most)| least - spare..most + spare).collect()
}

/// Finds what others take of the line, batch by batch of moments.
struct Taken<'a> {
    scene: &'a Scene<'a>,
    diagram: &'a Diagram<'a>,
    interval: f64,
    /// Whether each way was on the line at the last moment.
    was_on: Vec<Option<bool>>,
}

impl Taken<'_> {
    /// At the moments after the first `done`, as far as `farthest`. Nothing is open yet.
    fn next(&mut self, done: usize, farthest: f64) -> [Moment; BATCH] {
        let mut moments: [Moment; BATCH] = Default::default();
        let times = std::array::from_fn(|index| (done + index + 1) as f64 * self.interval);
        let counts = |(_, way): &(usize, &Way)| !way.is_unlikely() && self.scene.effort.spend(BATCH);
        for (number, way) in self.diagram.ways_and_followers().enumerate().filter(counts) {
            let [bare, wide] = self.touches(way, times, farthest);
            for (index, moment) in moments.iter_mut().enumerate() {
                let is_on = bare.stretch(index).is_some();
                if self.was_on[number].replace(is_on) == Some(!is_on) {
                    moment.edges.extend(self.edge(way, times[index], is_on, farthest));
                }
                moment.barred.extend(bare.stretch(index));
                moment.beside.extend(wide.stretch(index));
            }
        }
        moments.map(|moment| Moment { barred: merged(moment.barred), ..moment })
    }

    /// Of one who `enters` the line, or leaves it, in the interval before `time`.
    fn edge(&self, way: &Way, time: f64, enters: bool, farthest: f64) -> Option<Edge> {
        let narrowed = |off: f64, on: f64| {
            let share = |index: usize| lerp(off, on, index as f64 / BATCH as f64);
            let times = std::array::from_fn(|index| time - (1.0 - share(index + 1)) * self.interval);
            let [bare, _] = self.touches(way, times, farthest);
            (0..BATCH)
                .find_map(|index| Some((share(index), Edge { share: share(index + 1), barred: bare.stretch(index)? })))
        };
        let (off, roughly) = if enters { narrowed(0.0, 1.0) } else { narrowed(1.0, 0.0) }?;
        narrowed(off, roughly.share).map(|(_, edge)| edge)
    }

    fn touches(&self, way: &Way, times: [f64; BATCH], farthest: f64) -> [Touches; 2] {
        let room = LEAST_ROOM * self.scene.vehicle.scale;
        let rects = Rects::of(times.map(|time| way.rect_at(time).grown(Vec2::new(room, room))));
        self.diagram.corridor.touches(&rects, self.diagram.params.lateral_margin, farthest)
    }
}

fn widened(stretches: &[Range<f64>], back: f64, on: f64) -> Vec<Range<f64>> {
    merged(stretches.iter().map(|it| it.start - back..it.end + on).collect())
}

/// The rest of the line. There is no gap before a stretch that bars its start.
fn between(barred: &[Range<f64>]) -> Vec<Range<f64>> {
    let starts = std::iter::once(f64::NEG_INFINITY).chain(barred.iter().map(|it| it.end));
    let ends = barred.iter().map(|it| it.start).chain([f64::INFINITY]);
    starts.zip(ends).map(|(start, end)| start..end).filter(|it| it.end > 0.0).collect()
}

fn common(some: &[Range<f64>], others: &[Range<f64>]) -> Vec<Range<f64>> {
    let pairs = some.iter().flat_map(|a| others.iter().map(|b| greater(a.start, b.start)..lesser(a.end, b.end)));
    pairs.filter(|it| it.start <= it.end).collect()
}
