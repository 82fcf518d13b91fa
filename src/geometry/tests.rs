//! The per-frame geometry against `geo`, on seeded random shapes.

use std::f64::consts::TAU;

use fastrand::Rng;
use fearless_simd::{f32x8, prelude::*};
use geo::{Area, BooleanOps, Buffer, Distance, Euclidean, Intersects, LineLocatePoint, LineString, Point, Polygon};

use super::{polygon::Clipper, random::*, *};

/// A star, mostly concave.
fn any_outline(random: &mut Rng) -> Vec<Vec2> {
    let corners = random.u32(4..9);
    (0..corners)
        .map(|it| Vec2::from_angle(TAU * f64::from(it) / f64::from(corners)) * between(random, 0.5, 3.0))
        .collect()
}

fn to_geo(corners: &[Vec2]) -> Polygon {
    Polygon::new(corners.iter().map(|corner| (corner.x, corner.y)).collect(), Vec::new())
}

fn placed(body: &Body, [x, y, yaw]: [f64; 3]) -> Polygon {
    to_geo(&body.corners_at(Pose::new(x, y, yaw)))
}

impl Wander {
    fn shape_at(&self, body: &Body, at: f64) -> Polygon {
        placed(body, self.pose_at(at))
    }
}

fn overlap_deeply(a: &Polygon, b: &Polygon, depth: f64) -> bool {
    a.intersects(b) && a.intersection(b).buffer(-depth / 2.0).unsigned_area() > 0.0
}

#[test]
fn overlap_and_gap_agree_with_geo() {
    let (mut random, effort, mut overlapping) = (Rng::with_seed(1), Effort::new(usize::MAX), 0);
    for round in 0..5000 {
        let outlines = [any_outline(&mut random), any_outline(&mut random)];
        let [a, b] =
            [0, 1].map(|it| if round % 3 > it { Body::of_outline(&outlines[it]) } else { any_box(&mut random) });
        let [here, there] = [0; 2].map(|_| any_pose(&mut random, 4.0));
        let gap =
            a.gap(Pose::new(here[0], here[1], here[2]), &b, Pose::new(there[0], there[1], there[2]), &effort).distance;
        let distance = Euclidean.distance(&placed(&a, here), &placed(&b, there));
        assert_eq!(gap <= 0.0, distance == 0.0, "round {round}");
        assert!(gap <= distance + 1e-9, "round {round}: a gap of {gap} is more than the distance {distance}");
        overlapping += usize::from(gap <= 0.0);
    }
    assert!((1000..4000).contains(&overlapping));
}

#[test]
fn clipped_areas_agree_with_geo() {
    let (mut random, mut clipper) = (Rng::with_seed(2), Clipper::default());
    for round in 0..1000 {
        let ([x, y, yaw], outline) = (any_pose(&mut random, 3.0), any_outline(&mut random));
        let window = any_box(&mut random).rect_at(Pose::new(x, y, yaw));
        let expected = to_geo(&outline).intersection(&to_geo(&window.corners())).unsigned_area();
        assert!((polygon::signed_area(clipper.clip(&outline, &window)) - expected).abs() < 1e-5, "round {round}");
    }
}

#[test]
fn first_contact_is_a_touch_and_no_deep_overlap_comes_before_it() {
    let (mut random, effort, mut contacts) = (Rng::with_seed(3), Effort::new(usize::MAX), 0);
    for round in 0..400 {
        let outline = any_outline(&mut random);
        let (a, b) =
            (any_box(&mut random), if round % 2 == 0 { any_box(&mut random) } else { Body::of_outline(&outline) });
        let (one, other) = (Wander::new(&mut random), Wander::new(&mut random));
        let contact = first_contact((&a, one.motion().walk()), (&b, other.motion().walk()), 0.0..=3.0, &effort);
        if let Some(at) = contact {
            assert!(Euclidean.distance(&one.shape_at(&a, at), &other.shape_at(&b, at)) < 0.005, "round {round}");
            contacts += usize::from(at > 0.0);
        }
        for at in (0..=600).map(|step| f64::from(step) / 200.0).take_while(|&at| contact.is_none_or(|it| at < it)) {
            assert!(!overlap_deeply(&one.shape_at(&a, at), &other.shape_at(&b, at), 0.02), "round {round} at {at}");
        }
    }
    assert!(contacts > 30);
}

#[test]
fn a_sweep_stays_within_its_bounds() {
    let (mut random, effort) = (Rng::with_seed(4), Effort::new(usize::MAX));
    for round in 0..300 {
        let (body, wander) = (any_box(&mut random), Wander::new(&mut random));
        let (from, to) = (between(&mut random, 0.0, 1.5), between(&mut random, 1.5, 3.0));
        let bounds = Sweep { body, motion: wander.motion(), from, to }.bounds(&effort);
        let bounds = to_geo(&bounds.corners());
        for step in 0..=50 {
            let shape = wander.shape_at(&body, lerp(from, to, f64::from(step) / 50.0));
            assert!(
                shape.exterior().points().all(|corner| Euclidean.distance(&corner, &bounds) < 0.002),
                "round {round}"
            );
        }
    }
}

#[test]
fn the_entry_into_a_sweep_agrees_with_sampling_both() {
    let (mut random, effort, mut entries) = (Rng::with_seed(5), Effort::new(usize::MAX), 0);
    for round in 0..40 {
        let (outline, ego) = (any_outline(&mut random), any_box(&mut random));
        let body = if round % 2 == 0 { any_box(&mut random) } else { Body::of_outline(&outline) };
        let wander = Wander::new(&mut random);
        let line = Polyline::new([(0.0, Pose::new(-40.0, 0.0, 0.0)), (80.0, Pose::new(40.0, 0.0, 0.0))].into_iter());
        let way = Sweep { body, motion: wander.motion(), from: 0.0, to: 3.0 };
        let entry = line.sweep(ego, 0.0, 80.0).first_entry(&way, &effort);
        let shapes: Vec<Polygon> = (0..=1500).map(|step| wander.shape_at(&body, f64::from(step) / 500.0)).collect();
        // On a straight line the ego's sweep is one long box.
        let swept = |to: f64| placed(&ego.grown(Extent::ahead_and_aside(to, 0.0)), [-40.0, 0.0, 0.0]);
        let before = swept(entry.map_or(80.0, |entry| entry - 0.04));
        assert!(!shapes.iter().any(|shape| overlap_deeply(shape, &before, 0.02)), "round {round}");
        if let Some(reached) = entry.map(swept) {
            assert!(shapes.iter().any(|shape| Euclidean.distance(shape, &reached) < 0.04), "round {round}");
            entries += 1;
        }
    }
    assert!(entries > 10);
}

#[test]
fn projection_agrees_with_geo() {
    let (mut random, effort) = (Rng::with_seed(6), Effort::new(usize::MAX));
    for round in 0..100 {
        let (mut poses, mut yaw) = (vec![(0.0, Pose::new(0.0, 0.0, 0.0))], 0.0);
        for index in 0..random.usize(0..300) {
            let ((along, pose), step) = (poses[index], between(&mut random, 0.05, 2.0));
            yaw += between(&mut random, -0.4, 0.4);
            poses.push((along + step, Pose { heading: Vec2::from_angle(yaw), ..pose.advanced(step) }));
        }
        let ends = [poses[0].1.advanced(-1e3), poses[poses.len() - 1].1.advanced(1e3)];
        let continued = [ends[0]].into_iter().chain(poses.iter().map(|it| it.1)).chain([ends[1]]);
        let continued: LineString = continued.map(|pose| (pose.position.x, pose.position.y)).collect();
        let line = Polyline::new(poses.into_iter());
        for _ in 0..20 {
            let [x, y, _] = any_pose(&mut random, 60.0);
            let found = line.project(Vec2::new(x, y), &effort);
            let expected = continued.line_locate_point(&Point::new(x, y)).unwrap() * (line.length() + 2e3) - 1e3;
            assert!((found.arc_length - expected).abs() < 1e-5, "round {round}: {found:?} against {expected}");
            assert!((found.lateral_distance() - Euclidean.distance(&Point::new(x, y), &continued)).abs() < 1e-6);
        }
    }
}

/// With bends no tighter than a car can drive.
fn any_line(random: &mut Rng) -> Polyline {
    let (mut poses, mut yaw, mut curvature) = (vec![(0.0, Pose::new(0.0, 0.0, 0.0))], 0.0, 0.0);
    for index in 0..60 {
        if index % 15 == 0 {
            curvature = between(random, -0.1, 0.1) * f64::from(random.u8(0..2));
        }
        let ((along, pose), step) = (poses[index], between(random, 0.2, 0.6));
        yaw += curvature * step;
        poses.push((along + step, Pose { heading: Vec2::from_angle(yaw), ..pose.advanced(step) }));
    }
    Polyline::new(poses.into_iter())
}

#[test]
fn touches_along_chords_agree_with_sampling() {
    const ERROR: f64 = 0.1;
    let (mut random, effort, mut touching) = (Rng::with_seed(7), Effort::new(usize::MAX), 0);
    for round in 0..60 {
        let (line, body, mut rects) = (any_line(&mut random), any_box(&mut random), Rects::default());
        for index in 0..BATCH {
            let (near, [x, y, yaw]) = (line.pose_at(random.f64() * line.length()).position, any_pose(&mut random, 4.0));
            [rects.x, rects.y, rects.cos, rects.sin] =
                [(rects.x, near.x + x), (rects.y, near.y + y), (rects.cos, yaw.cos()), (rects.sin, yaw.sin())].map(
                    |(mut column, value)| {
                        column[index] = value as f32;
                        column
                    },
                );
            (rects.half_length[index], rects.half_width[index]) = (0.3 + 2.0 * random.f32(), 0.3 + random.f32());
        }
        let chords = Chords::new(&line, &body, line.length(), [0.025, 0.0], &effort);
        let [found, _] = chords.touches(&rects, 0.0, line.length(), &effort);
        for index in 0..BATCH {
            let (rect, start) = (rects.rect(index), f64::from(found.start[index]));
            let distance_at = |at: f64, grown: f64| {
                let own = body.grown(Extent::all_round(grown)).corners_at(line.pose_at(at));
                Euclidean.distance(&to_geo(&own), &to_geo(&rect.body().corners_at(rect.pose)))
            };
            let mut samples = (0..=200).map(|it| line.length() * f64::from(it) / 200.0);
            if start.is_finite() {
                assert!(distance_at(start.max(0.0), 0.0) <= ERROR, "round {round}: no touch at {start}");
            }
            let Some(at) = samples.find(|at| distance_at(*at, -ERROR) == 0.0) else { continue };
            assert!(start <= at, "round {round}: a touch at {at} comes before {start}");
            let possible = vectorised!(simd => {
                let among = [at - 0.01, at + 0.01].map(|it| f32x8::splat(simd, it as f32));
                chords.may_touch(&rects.loaded(simd, chords.origin), among, &effort).to_bitmask()
            });
            assert!(possible >> index & 1 == 1, "round {round}: a touch at {at} is ruled out");
            touching += 1;
        }
    }
    assert!((100..400).contains(&touching), "{touching}");
}
