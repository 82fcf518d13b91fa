//! One scene for each check. All four checks and the response run in every scene.

use super::road::Road;
use crate::proto::{
    self,
    ObjectKind::{Car, Truck},
};

const LANE: f64 = 3.8;

pub(super) struct Scene {
    pub(super) title: &'static str,
    pub(super) story: &'static str,
    pub(super) config: proto::Config,
    pub(super) map: proto::Map,
    pub(super) route: Road,
    /// The speed that the ego starts at and wants, in m/s.
    pub(super) cruise: f64,
    pub(super) plan_metres: u32,
    pub(super) actors: Vec<Actor>,
    pub(super) seconds: f64,
}

/// A vehicle that keeps to its route and speed, whatever the ego does.
pub(super) struct Actor {
    pub(super) id: &'static str,
    pub(super) kind: proto::ObjectKind,
    pub(super) route: Road,
    /// How far along its route it is at time 0.
    pub(super) start: f64,
    pub(super) speed: f64,
}

pub(super) fn all() -> [Scene; 4] {
    [junction(), missed_corner(), parked_truck(), bus_in_a_bend()]
}

fn actor(id: &'static str, kind: proto::ObjectKind, route: &Road, start: f64, speed: f64) -> Actor {
    Actor { id, kind, route: route.clone(), start, speed }
}

fn lanes(lanelets: impl IntoIterator<Item = proto::Lanelet>) -> proto::Map {
    proto::Map { lanelets: lanelets.into_iter().collect(), ..Default::default() }
}

fn junction() -> Scene {
    let (main, side) = (Road::from(0.0, 0.0, 0.0), Road::from(80.0, 0.0, 90.0));
    Scene {
        title: "RSS: cross traffic, then a slow truck",
        story: "The plan runs straight through a junction as three cars cross it, and then up to a slow truck. \
                The response moves the stop back, to keep the junction clear.",
        config: proto::Config::default(),
        map: lanes([main.two_way("main", -40.0, 320.0, LANE), side.two_way("side", -90.0, 110.0, LANE)].concat()),
        cruise: 10.0,
        plan_metres: 45,
        actors: vec![
            actor("car-1", Car, &side, -54.0, 7.0),
            actor("car-2", Car, &side, -64.0, 7.0),
            actor("car-3", Car, &side, -74.0, 7.0),
            actor("truck", Truck, &main, 105.0, 3.0),
        ],
        route: main,
        seconds: 28.0,
    }
}

fn missed_corner() -> Scene {
    let centre = Road::from(0.0, 0.0, 0.0).straight(90.0).bend(28.0, 130.0).straight(20.0).bend(35.0, -70.0);
    let track =
        proto::Track { left: centre.line(-40.0, 280.0, 5.0), right: centre.line(-40.0, 280.0, -5.0), closed: None };
    Scene {
        title: "Static collision: a missed corner",
        story: "On a race track, the plan turns too gently for the corner and runs over the outer bound.",
        config: proto::Config::default(),
        map: proto::Map { tracks: vec![track], ..Default::default() },
        route: Road::from(30.0, 0.0, 0.0).straight(60.0).bend(45.0, 130.0),
        cruise: 13.0,
        plan_metres: 50,
        actors: Vec::new(),
        seconds: 11.0,
    }
}

fn parked_truck() -> Scene {
    let street = Road::from(0.0, 0.0, 0.0);
    let (radius, degrees) = (20.0, 15.0);
    let swerve = |road: Road, side: f64| road.bend(radius, side * degrees).bend(radius, -side * degrees);
    let around = swerve(swerve(Road::from(92.0, LANE, 180.0), 1.0).straight(14.0), -1.0);
    Scene {
        title: "Dynamic obstacle stop: an oncoming car pulls out",
        story: "An oncoming car swings round a parked truck. It is predicted to miss the ego, but only just. \
                The response releases the stop once the ego is too near to make it.",
        config: proto::Config::default(),
        map: lanes(street.two_way("street", -40.0, 200.0, LANE)),
        route: street,
        cruise: 7.0,
        plan_metres: 50,
        actors: vec![
            actor("car", Car, &around, -2.0, 4.0),
            actor("truck", Truck, &Road::from(74.0, 4.9, 180.0), 0.0, 0.0),
        ],
        seconds: 15.0,
    }
}

fn bus_in_a_bend() -> Scene {
    let radius = 25.0;
    // The cars keep to the far side of their lane, so that only the mirror is in their way.
    let outer = radius + LANE + 0.6;
    let road = Road::from(0.0, 0.0, 0.0).straight(55.0).bend(radius, -90.0);
    let oncoming = Road::from(55.0 + outer, -radius, 90.0).bend(outer, 90.0);
    let bus = proto::VehicleConfig { front: Some(8.5), rear: Some(3.0), width: Some(2.5), ..Default::default() };
    let mirror = proto::OutOfLaneEgo { extra_left_offset: Some(1.1), ..Default::default() };
    let out_of_lane = proto::OutOfLaneConfig { ego: Some(mirror), ..Default::default() };
    Scene {
        title: "Out of lane: a bus in a tight bend",
        story: "The bus's axle keeps to its lane, but its nose and the room for its mirror swing into the way of two cars. \
                The response releases the stop once the ego is too near to make it.",
        config: proto::Config { vehicle: Some(bus), out_of_lane: Some(out_of_lane), ..Default::default() },
        map: lanes(road.two_way("bend", -40.0, 320.0, LANE)),
        route: road,
        cruise: 7.0,
        plan_metres: 120,
        actors: vec![actor("car-1", Car, &oncoming, -14.0, 6.0), actor("car-2", Car, &oncoming, -28.0, 6.0)],
        seconds: 22.0,
    }
}
