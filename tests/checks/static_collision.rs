use std::f64::consts::TAU;

use fastrand::Rng;
use geo::{Area, BooleanOps, Buffer, MultiPolygon, Polygon};
use haltline::proto::*;
use serde_json::{Value, json};

use crate::scenes::*;

fn decide(parameters: Value, map: &Map, frame: &Frame) -> Decision {
    step(&mut only("static_collision", parameters, Some(map)), frame)
}

fn straight_on(parameters: Value, map: &Map) -> Decision {
    decide(parameters, map, &frame(0.0, vec![]))
}

fn road(lanelets: Vec<Lanelet>) -> Map {
    Map { lanelets, ..Default::default() }
}

/// 120 m by 20 m from (−10, −10), in cells of 10 cm.
fn grid(cell: impl Fn(u32, u32) -> u8) -> Map {
    let cells = (0..200).flat_map(|row| (0..1200).map(move |column| (column, row))).map(|(x, y)| cell(x, y)).collect();
    let origin = Some(Pose { x: -10.0, y: -10.0, yaw: 0.0 });
    Map {
        grid: Some(Grid { resolution: 0.1, origin, width: 1200, height: 200, cells, top_down: false }),
        ..Default::default()
    }
}

#[test]
fn an_open_track_goes_on_for_five_metres() {
    let Lanelet { left, right, .. } = lane("", (0.0, 0.0), (50.0, 0.0));
    let map = Map { tracks: vec![Track { left, right, closed: None }], ..Default::default() };
    let stop = sole(straight_on(json!({}), &map));
    assert_eq!(stop.reason(), Reason::TrackBound);
    assert_near(stop.distance, 55.0 - 4.0 - 0.5);
    assert_near(sole(straight_on(json!({"margin": 0.7, "stop_distance_buffer": 2}), &map)).distance, 55.0 - 4.7 - 2.0);
}

#[test]
fn a_loop_is_closed_unless_it_says_otherwise() {
    let arc = |radius: f64, degrees: std::ops::Range<i32>| -> Vec<(f64, f64)> {
        degrees
            .map(|it| f64::from(it) / 360.0 * TAU)
            .map(|angle| (radius * angle.cos(), radius * angle.sin()))
            .collect()
    };
    let over_the_seam = frame_on(0.0, trajectory(&arc(100.0, -30..20), 10.0), vec![]);
    for (closed, safe) in [(None, true), (Some(false), false)] {
        let tracks = vec![Track { left: line(&arc(95.0, 0..350)), right: line(&arc(105.0, 0..350)), closed }];
        assert_eq!(decide(json!({}), &Map { tracks, ..Default::default() }, &over_the_seam).safe, safe);
    }
}

#[test]
fn a_diagonal_wall_one_cell_thick_is_hit() {
    // Its first cell within the ego's width is at y = −1, x = 49.
    let stop = sole(straight_on(json!({}), &grid(|x, y| if x == y + 500 { 100 } else { 0 })));
    assert_eq!(stop.reason(), Reason::OccupiedCell);
    assert!((44.39..44.52).contains(&stop.distance), "{stop:?}");
}

#[test]
fn which_cells_block() {
    let blocks = |value: u8, elsewhere: u8, unknown_is_occupied: bool| {
        let map = grid(|x, y| if (x, y) == (700, 100) { value } else { elsewhere });
        !straight_on(json!({"unknown_is_occupied": unknown_is_occupied}), &map).safe
    };
    assert!(blocks(50, 0, false) && !blocks(49, 0, true));
    assert!(blocks(255, 0, true) && !blocks(255, 0, false));
    assert!(blocks(1, 0, false) && !blocks(1, 2, true) && blocks(1, 255, false));
}

#[test]
fn leaving_the_grid_counts_as_unknown() {
    let (map, far) = (grid(|_, _| 0), frame_on(0.0, trajectory(&[(0.0, 0.0), (200.0, 0.0)], 10.0), vec![]));
    assert_near(sole(decide(json!({}), &map, &far)).distance, 110.0 - 4.5);
    assert!(decide(json!({"unknown_is_occupied": false}), &map, &far).safe);
}

#[test]
fn the_footprint_may_overhang_the_road() {
    let beside = |y: f64| straight_on(json!({}), &road(vec![lane("a", (0.0, y), (100.0, y))]));
    assert!(beside(1.45).safe);
    assert_eq!(sole(beside(1.55)).reason(), Reason::OffRoad);
}

#[test]
fn a_hole_wholly_under_the_footprint_is_off_the_road() {
    let half = |name: &str, side: f64| {
        let inner = [(-9.0, 0.0), (1.0, 0.0), (1.5, side * 0.4), (2.0, 0.0), (109.0, 0.0)];
        Lanelet {
            id: name.into(),
            left: line(&[(-9.0, side * 3.0), (109.0, side * 3.0)]),
            right: line(&inner),
            ..Default::default()
        }
    };
    let map = road(vec![half("left", 1.0), half("right", -1.0)]);
    assert!(straight_on(json!({}), &map).safe);
    assert_eq!(sole(straight_on(json!({"road_overhang": 0.1}), &map)).distance, 0.0);
}

#[test]
fn an_ego_in_another_frame_is_told_both_positions() {
    let stop = sole(straight_on(json!({}), &road(vec![lane("a", (4e5, 5e6), (4e5, 5e6 + 100.0))])));
    assert!(stop.message.contains("(0.0, 0.0)") && stop.message.contains("(399998.0, 4999995.0)"), "{}", stop.message);
}

#[test]
fn the_edge_of_random_roads_agrees_with_geo() {
    let (mut random, mut stops) = (Rng::with_seed(1), 0);
    for round in 0..150 {
        let mut between = |low: f64, high: f64| low + (high - low) * random.f64();
        let overhang = between(0.0, 1.0);
        // Ragged rings of lanelets, each its own successor so that none is continued.
        let lanelets = Vec::from_iter((0..4).map(|id| {
            let (start, middle) = (f64::from(id) * between(9.0, 14.0) - 10.0, between(-1.0, 1.0));
            let mut bound = |side: f64, points: u32| {
                let along = (0..=points).map(|point| start + 20.0 * f64::from(point) / f64::from(points));
                line(&Vec::from_iter(along.map(|x| (x, middle + side * between(0.8, 3.5)))))
            };
            Lanelet {
                id: id.to_string(),
                left: bound(1.0, 7),
                right: bound(-1.0, 3),
                successors: vec![id.to_string()],
                ..Default::default()
            }
        }));
        let ground = lanelets.iter().fold(MultiPolygon::new(vec![]), |ground, lanelet| {
            let [left, right] = [&lanelet.left, &lanelet.right].map(|it| it.clone().unwrap());
            let ring = left.x.into_iter().zip(left.y).chain(right.x.into_iter().zip(right.y).rev());
            ground.union(&Polygon::new(ring.collect(), vec![]))
        });
        let parameters = json!({"road_overhang": overhang, "stop_distance_buffer": 0});
        let hit = sole(straight_on(parameters, &road(lanelets))).distance;
        let outside = |to: f64, slack: f64| {
            geo::Rect::new((-1.0, -1.0), (to + 4.0, 1.0))
                .to_polygon()
                .difference(&ground.buffer(overhang + slack))
                .unsigned_area()
        };
        assert!(outside(hit, -0.03) > 0.0, "round {round}: stopped needlessly at {hit}");
        // An ego that starts over the edge may drive clear of it.
        if outside(0.0, -0.03) == 0.0 {
            assert!(outside(hit, 0.04) < 1e-9, "round {round}: left the road before {hit}");
            stops += 1;
        }
    }
    assert!(stops > 50);
}

#[test]
fn a_lanelet_that_tapers_to_a_point_has_an_edge_all_round() {
    let left = line(&[(-15.0, -1.0), (5.0, 1.0), (7.857, 0.429), (15.0, -1.0)]);
    let bay = Lanelet {
        id: "bay".into(),
        left,
        right: line(&[(-15.0, -1.0), (15.0, -1.0)]),
        successors: vec!["bay".into()],
        ..Default::default()
    };
    let tiny =
        json!({"vehicle": {"front": 0.1, "rear": 0.1, "width": 0.2}, "static_collision": {"stop_distance_buffer": 0}});
    let mut monitor = monitor_of(&plain_config(tiny), Some(&road(vec![bay])));
    // The upper bound is at y = 0 above x = −5, and its slope of 0.1 is at −0.01 above the nearer corner.
    for (towards, expected) in [(20.0, 0.5 - 0.01 + 0.5025 - 0.1), (-20.0, 0.5 + 0.5 - 0.1)] {
        let sideways = frame_on(0.0, trajectory(&[(-5.0, -0.5), (-5.0, towards)], 1.0), vec![]);
        assert_near(sole(step(&mut monitor, &sideways)).distance, expected);
    }
}
