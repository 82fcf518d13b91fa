//! Other people's files, against what their formats' own libraries and their descriptions say of them.

use std::{f64::consts::FRAC_PI_2, fs, sync::Arc};

use haltline::{
    IndexedMap, Limits, Monitor,
    formats::{LoadedRuns, MapOptions, read_configs, read_map},
    proto::{self, Action, Reason},
};
use serde_json::Value;

use crate::support::*;

/// The decisions of each run.
fn decisions(loaded: &LoadedRuns) -> Vec<Vec<proto::Decision>> {
    let limits = Limits::default();
    let map = Arc::new(IndexedMap::new(&loaded.map.as_ref().unwrap().map, &limits).unwrap());
    let runs = loaded.runs.iter().map(|run| {
        let mut monitor = Monitor::new(&run.config, Some(Arc::clone(&map)), &limits).unwrap();
        run.frames().map(|frame| monitor.step(&frame, proto::Extras::default()).unwrap()).collect()
    });
    runs.collect()
}

#[test]
fn lanelets_agree_with_lanelet2_and_commonroad_io() {
    let Some(data) = real_data() else { return };
    let facts: Value = serde_json::from_slice(&fs::read(data.join("map_facts.json")).unwrap()).unwrap();
    assert!(facts.as_object().unwrap().len() >= 9);
    for (name, facts) in facts.as_object().unwrap() {
        let mut options = MapOptions::default();
        let origin: Option<Xy> = serde_json::from_value(facts["origin"].clone()).unwrap();
        options.origin = origin.map(|(latitude, longitude)| proto::GeoPoint { latitude, longitude });
        let loaded = read_map(data.join(name), &options).unwrap();
        assert_eq!(loaded.warnings, [""; 0], "{name}");
        let not_for_cars: Vec<String> = serde_json::from_value(facts["not_for_cars"].clone()).unwrap_or_default();
        let is_for_cars = |id: &&String| !not_for_cars.contains(id);
        let count = loaded.map.lanelets.iter().map(|lanelet| &lanelet.id).filter(is_for_cars).count();
        assert_eq!(count, facts["lanelets"].as_object().unwrap().keys().filter(is_for_cars).count(), "{name}");
        for lanelet in &loaded.map.lanelets {
            let facts = &facts["lanelets"][&lanelet.id];
            for (side, bound) in [("left", &lanelet.left), ("right", &lanelet.right)] {
                let [x0, y0, x1, y1]: [f64; 4] = serde_json::from_value(facts[side].clone()).unwrap();
                assert_near(&ends(bound), &[(x0, y0), (x1, y1)], 0.002);
            }
            let successors: Vec<String> = serde_json::from_value(facts["successors"].clone()).unwrap();
            assert!(
                successors.iter().filter(is_for_cars).all(|id| lanelet.successors.contains(id)),
                "{name}: {}",
                lanelet.id
            );
        }
        if let Some(signals) = facts["signals"].as_object() {
            assert_eq!(loaded.map.stop_lines.len(), signals.len(), "{name}");
            for mut line in loaded.map.stop_lines {
                line.lanelets.sort();
                assert_eq!(signals[&line.signal_id], Value::from(line.lanelets));
            }
        }
    }
}

#[test]
fn town01_has_its_lanes_and_every_link_meets() {
    let Some(data) = real_data() else { return };
    let map = read_map(data.join("opendrive/Town01.xodr"), &MapOptions::default()).unwrap().map;
    assert_eq!(map.lanelets.len(), 202 + 52);
    assert!(map.lanelets.iter().filter(|lanelet| !lanelet.successors.is_empty()).count() >= 202);
    for from in &map.lanelets {
        for to in from.successors.iter().map(|id| lanelet(&map, id)) {
            assert_near(&[ends(&from.left)[1], ends(&from.right)[1]], &[ends(&to.left)[0], ends(&to.right)[0]], 0.01);
        }
    }
}

#[test]
fn race_tracks_have_their_widths_and_lengths() {
    let Some(data) = real_data() else { return };
    for (name, official_length) in [("monza", 5793.0), ("suzuka", 5807.0)] {
        let path = data.join(format!("tracks/{name}_track.csv"));
        let track = &read_map(&path, &MapOptions::default()).unwrap().map.tracks[0];
        let (left, right) = (points(&track.left), points(&track.right));
        let text = fs::read_to_string(path).unwrap();
        assert_eq!(left.len(), text.lines().count() - 1);
        for (index, row) in text.lines().skip(1).enumerate() {
            let [x, y, to_right, to_left]: [f64; 4] = serde_json::from_str(&format!("[{row}]")).unwrap();
            assert_near(&[(gap((x, y), left[index]), gap((x, y), right[index]))], &[(to_left, to_right)], 1e-6);
        }
        let length = |bound: &[Xy]| bound.array_windows().map(|[a, b]| gap(*a, *b)).sum::<f64>();
        assert!((length(&left).midpoint(length(&right)) - official_length).abs() < 15.0, "{name}");
    }
}

#[test]
fn spielbergs_race_line_runs_over_free_cells_between_walls() {
    let Some(data) = real_data() else { return };
    let grid = read_map(data.join("grids/Spielberg_map.yaml"), &MapOptions::default()).unwrap().map.grid.unwrap();
    assert_eq!((grid.width, grid.height, grid.resolution), (2000, 2000, 0.05796));
    let origin = grid.origin.unwrap();
    let cell =
        |x: f64, y: f64| grid.cells[((y - origin.y) / 0.05796) as usize * 2000 + ((x - origin.x) / 0.05796) as usize];
    let race_line = fs::read_to_string(data.join("grids/Spielberg_raceline.csv")).unwrap();
    for row in race_line.lines().filter(|row| !row.starts_with('#')) {
        let numbers: Vec<f64> = row.split(';').map(|number| number.trim().parse().unwrap()).collect();
        let (x, y, (sin, cos)) = (numbers[1], numbers[2], numbers[3].sin_cos());
        assert_eq!(cell(x, y), 0);
        assert!((0..150).map(|step| f64::from(step) * 0.02).any(|side| cell(x - side * sin, y + side * cos) == 100));
    }
}

#[test]
fn recordings_have_a_frame_for_each_recorded_state() {
    let Some(data) = real_data() else { return };
    let recordings = [
        ("USA_US101-4_1_T-1", 22, 1249, (20.8465, 16.322)),
        ("USA_Peach-4_8_T-1", 9, 359, (-8.1864, 6.9799)),
        ("USA_Lanker-1_1_T-1", 24, 914, (6.6928, 9.6378)),
        ("FRA_Anglet-1_1_T-1", 8, 264, (386.57938, 1.478743)),
    ];
    for (name, vehicles, later_states, x_and_velocity) in recordings {
        let loaded = runs_at(&data.join(format!("commonroad/{name}.xml")), Some("all")).unwrap();
        assert_eq!((loaded.runs.len(), &loaded.warnings), (vehicles, &vec![]), "{name}");
        assert_eq!(loaded.runs.iter().map(|run| run.frames().len()).sum::<usize>(), vehicles + later_states);
        let ego = loaded.runs[0].frames().next().unwrap().ego.unwrap();
        assert_eq!((ego.x, ego.velocity), x_and_velocity);
    }
}

#[test]
fn only_boxes_that_overlap_in_a_recording_collide() {
    let Some(data) = real_data() else { return };
    for (name, overlaps) in [("USA_Peach-4_8_T-1", false), ("FRA_Anglet-1_1_T-1", false), ("USA_Lanker-1_1_T-1", true)]
    {
        let decisions = decisions(&runs_at(&data.join(format!("commonroad/{name}.xml")), Some("all")).unwrap());
        let mut findings = decisions.iter().flatten().flat_map(|decision| &decision.findings);
        assert_eq!(findings.any(|finding| finding.reason() == Reason::Collision), overlaps, "{name}");
    }
}

#[test]
fn the_cut_in_at_modena_is_stopped_before_the_cars_touch() {
    let Some(data) = real_data() else { return };
    let loaded = runs_at(&data.join("tracks/modena_T1_cutin_collision.saa"), None).unwrap();
    let first = loaded.runs[0].frames().next().unwrap();
    assert_near(&[(first.ego.unwrap().yaw - FRAC_PI_2, objects(&first)[0].velocity)], &[(-2.210265, 42.5)], 1e-6);
    let decisions = &decisions(&loaded)[0];
    assert_eq!((decisions.len(), decisions[48].action()), (106, Action::Stop));
    assert!((decisions[48].time - 4.8).abs() < 1e-9);
}

#[test]
fn autowares_shipped_tuning_is_haltlines_default() {
    let Some(data) = real_data() else { return };
    let names = ["vehicle_info", "out_of_lane", "dynamic_obstacle_stop", "lane_change"];
    let loaded = read_configs(&names.map(|name| data.join(format!("autoware-params/{name}.param.yaml")))).unwrap();
    assert_eq!(loaded.warnings.len(), 2, "{:?}", loaded.warnings);
    let proto::Config { vehicle, out_of_lane, dynamic_obstacle_stop, rss, .. } = loaded.config;
    let vehicle = vehicle.unwrap();
    assert_eq!([vehicle.front, vehicle.rear, vehicle.width], [Some(3.79), Some(1.1), Some(1.896)]);
    assert_eq!(out_of_lane.unwrap().action.unwrap().min_duration, Some(1.0));
    assert_eq!(dynamic_obstacle_stop.unwrap().add_stop_duration_buffer, Some(0.5));
    let profiles = rss.unwrap().profiles;
    let reactions: Vec<_> =
        profiles.iter().map(|(name, profile)| (&**name, profile.rear_vehicle_reaction_time())).collect();
    assert_eq!(
        reactions,
        [("lane_change", 2.0), ("lane_change_cancel", 1.5), ("parked", 1.0), ("prepare", 1.0), ("stuck", 2.0)]
    );
}
