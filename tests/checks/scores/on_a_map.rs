//! The figures that compare the ego with the map.

use fastrand::Rng;
use haltline::proto::*;

use super::{
    among, assert_is,
    brute_force::{Footprint, Mover, PLAN_TIME, Point, State, apart, least, moments},
    ring::Ring,
    score_of, seeds,
};
use crate::scenes::{frame_on, line};

fn score_on(ego: &Mover, map: &Map) -> Score {
    let signals = Signals { red: map.stop_lines.iter().map(|it| it.signal_id.clone()).collect() };
    score_of(&Frame { signals: Some(signals), ..frame_on(0.0, ego.trajectory(), Vec::new()) }, Some(map))
}

fn pieces(line: &Line) -> impl Iterator<Item = [Point; 2]> {
    (1..line.x.len()).map(|end| [end - 1, end].map(|index| (line.x[index], line.y[index])))
}

fn least_distance(ego: &Mover, edges: &[[Point; 2]]) -> f64 {
    let mut best = f64::INFINITY;
    for footprint in moments(PLAN_TIME, 0.005).map(|time| ego.footprint_at(time, 0.0)) {
        let Footprint { centre, radius, .. } = footprint;
        for edge in edges {
            // No edge is longer than 3 m.
            if apart(centre, edge[0]) - radius - 3.0 < best {
                best = best.min(footprint.distance_to_line(*edge));
            }
        }
    }
    best
}

/// The ego's lane on the right of the ring, and an oncoming one on its left.
fn two_lanes(ring: Ring, width: f64) -> Vec<Lanelet> {
    let backward = |Line { x, y }| Line { x: x.into_iter().rev().collect(), y: y.into_iter().rev().collect() };
    let [right, middle, left] = [-width, 0.0, width].map(|left| ring.line(|_| left));
    let lanelet =
        |id: &str, left, right| Lanelet { id: id.into(), left: Some(left), right: Some(right), ..Default::default() };
    vec![lanelet("own", middle.clone(), right), lanelet("oncoming", backward(middle), backward(left))]
}

#[test]
fn the_edge_clearance_on_a_track_and_on_a_road() {
    let mut touches = 0;
    for seed in seeds() {
        let rng = &mut Rng::with_seed(seed);
        let ring = Ring::draw(rng);
        let (ego, width) = (ring.weaving(rng, 0.0, 3.0), among(rng, 3.0..6.0));
        let [left, right] =
            [1.0, -1.0].map(|side| ring.line(|along| side * (width + (along / 9.0 + side).sin() / 2.0)));
        let edges = Vec::from_iter(pieces(&left).chain(pieces(&right)));
        let expected = least_distance(&ego, &edges);
        let (left, right) = (Some(left), Some(right));
        let map = match seed % 2 {
            0 => Map { tracks: vec![Track { left, right, closed: Some(false) }], ..Default::default() },
            _ => Map {
                lanelets: vec![Lanelet { id: "road".into(), left, right, ..Default::default() }],
                ..Default::default()
            },
        };
        assert_is(score_on(&ego, &map).edge_clearance, expected, seed);
        touches += u64::from(expected == 0.0);
    }
    assert!(0 < touches && touches < seeds().end / 2);
}

#[test]
fn the_edge_clearance_in_a_turned_grid() {
    const CELLS: usize = 400;
    const SIDE: f64 = 0.5;
    for seed in seeds() {
        let rng = &mut Rng::with_seed(seed);
        let ring = Ring::draw(rng);
        let ego = ring.weaving(rng, 0.0, 2.0);
        let turned = State { yaw: among(rng, -3.0..3.0), ..ring.start };
        let (x, y) = turned.point(-100.0, -100.0);
        let (corner, mut cells, mut edges) = (State { x, y, ..turned }, vec![0; CELLS * CELLS], Vec::new());
        for _ in 0..3 {
            let near = ring.at(among(rng, 10.0..60.0), among(rng, -14.0..14.0), 0.0);
            let ((sin, cos), (dx, dy)) = (corner.yaw.sin_cos(), (near.x - x, near.y - y));
            let [column, row] = [dx * cos + dy * sin, dy * cos - dx * sin].map(|metres| (metres / SIDE).floor());
            cells[row as usize * CELLS + column as usize] = 100;
            let point = |(along, up): Point| corner.point((column + along) * SIDE, (row + up) * SIDE);
            let around = [(0.0, 0.0), (1.0, 0.0), (1.0, 1.0), (0.0, 1.0), (0.0, 0.0)].map(point);
            edges.extend(around.array_windows().copied::<[Point; 2]>());
        }
        let (origin, size) = (Some(Pose { x, y, yaw: corner.yaw }), CELLS as u32);
        let grid = Grid { resolution: SIDE, origin, width: size, height: size, cells, top_down: false };
        let expected = Some(least_distance(&ego, &edges)).filter(|it| *it < 10.0).unwrap_or(f64::INFINITY);
        assert_is(score_on(&ego, &Map { grid: Some(grid), ..Default::default() }).edge_clearance, expected, seed);
    }
}

#[test]
fn the_distance_against_the_lanes() {
    let mut wrong = 0;
    for seed in seeds() {
        let rng = &mut Rng::with_seed(seed);
        let ring = Ring::draw(rng);
        let (ego, lanelets) = (ring.weaving(rng, -1.0, 2.9), two_lanes(ring, 4.0));
        let middle = Vec::from_iter(pieces(lanelets[0].left.as_ref().unwrap()));
        let is_left_of_it = |(x, y): Point| {
            let [from, to] = middle[((ring.place_of((x, y)).0 + 20.0) / 2.0) as usize];
            (to.0 - from.0) * (y - from.1) > (to.1 - from.1) * (x - from.0)
        };
        let points = Vec::from_iter(moments(PLAN_TIME, 0.0005).map(|time| ego.at(time).point(0.0, 0.0)));
        let expected = points.array_windows().filter(|[it, _]| is_left_of_it(*it)).map(|[a, b]| apart(*a, *b)).sum();
        assert_is(score_on(&ego, &Map { lanelets, ..Default::default() }).wrong_way_distance, expected, seed);
        wrong += u64::from(expected > 0.0);
    }
    assert!(0 < wrong && wrong < seeds().end);
}

#[test]
fn a_red_line_is_run_if_the_front_crosses_it_on_its_lanelet() {
    let mut outcomes = [0, 0];
    for seed in seeds() {
        let rng = &mut Rng::with_seed(seed);
        let ring = Ring::draw(rng);
        let (ego, along) = (ring.weaving(rng, -2.0, 0.8), among(rng, 20.0..80.0));
        let governed = if seed % 4 == 0 { "oncoming" } else { "own" };
        let ends = [-4.0, 4.0].map(|left| ring.at(along, left, 0.0).point(0.0, 0.0));
        let stop_line =
            StopLine { signal_id: "light".into(), line: line(&ends), lanelets: vec![governed.into()], toward: vec![] };
        let map = Map { lanelets: two_lanes(ring, 4.0), stop_lines: vec![stop_line], ..Default::default() };
        let to_go = least(moments(PLAN_TIME, 0.01).map(|time| along - ring.place_of(ego.at(time).point(4.0, 0.0)).0));
        let runs_it = to_go < 0.0 && governed == "own";
        assert!(to_go.abs() < 0.1 || score_on(&ego, &map).runs_red_light == Some(runs_it), "seed {seed}");
        outcomes[usize::from(runs_it)] += 1;
    }
    assert!(outcomes.iter().all(|count| *count > 0));
}
