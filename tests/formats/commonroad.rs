use std::f64::consts::FRAC_PI_2;

use haltline::proto::{self, ObjectKind};

use crate::support::*;

const PARKED_CAR: &str = "<rectangle><length>4.2</length><width>1.7</width></rectangle>";
const TRUCK: &str = "<rectangle><length>9</length><width>2.5</width></rectangle>";

fn traffic() -> String {
    sample("traffic.xml")
}

/// The truck as the ego's second frame has it.
fn truck(text: String) -> proto::Object {
    let frame = runs(text, Some("7")).unwrap().runs[0].frames().nth(1).unwrap();
    objects(&frame).iter().find(|object| object.id == "6").unwrap().clone()
}

#[test]
fn a_stop_line_without_points_lies_across_the_lanelets_end() {
    let map = load(traffic()).map;
    assert_eq!(points(&lanelet(&map, "1").left), [(0.0, 2.0), (50.0, 2.0)]);
    assert_eq!(lanelet(&map, "1").successors, ["2"]);
    assert_eq!((&*map.stop_lines[0].signal_id, &*map.stop_lines[0].lanelets[0]), ("9", "1"));
    assert_eq!(points(&map.stop_lines[0].line), [(50.0, 2.0), (50.0, -2.0)]);

    let drawn = "<stopLine><point><x>48</x><y>2</y></point><point><x>47</x><y>-2</y></point>";
    let map = load(edited(&traffic(), "<stopLine>", drawn)).map;
    assert_eq!(points(&map.stop_lines[0].line), [(48.0, 2.0), (47.0, -2.0)]);
}

#[test]
fn a_predecessor_alone_links_two_lanelets() {
    assert_eq!(load(edited(&traffic(), r#"<successor ref="2"/>"#, "")).map, load(traffic()).map);
}

#[test]
fn a_broken_lanelet_is_skipped_and_a_broken_obstacle_is_an_error() {
    let loaded = runs(edited(&traffic(), "<x>100</x>", "<x>far</x>"), None).unwrap();
    let map = loaded.map.unwrap();
    assert_eq!(ids(&map.map), ["1"]);
    assert_eq!(map.warnings, [r#"line 11: lanelet 2 skipped: x must be a number, got "far""#]);
    let error = runs(edited(&traffic(), "2.5</width>", "-1</width>"), None).unwrap_err().to_string();
    assert_says(&error, "obstacle 6: width must be positive");
}

#[test]
fn the_ego_is_the_obstacle_recorded_longest() {
    let run = &runs(traffic(), None).unwrap().runs[0];
    let (vehicle, input) = (run.config.vehicle.unwrap(), run.config.input.unwrap());
    assert_eq!(run.name, "ego 7");
    assert_eq!([vehicle.front, vehicle.rear, vehicle.width], [Some(2.25), Some(2.25), Some(1.8)]);
    assert_eq!([input.derive_path_yaw, input.extrapolate], [Some(false); 2]);

    let frames: Vec<_> = run.frames().collect();
    assert_eq!(frames.iter().map(|frame| frame.time).collect::<Vec<_>>(), [0.0, 0.5, 1.0, 1.5]);
    let plan = frames[1].trajectory.as_ref().unwrap();
    assert_eq!([&plan.x, &plan.time_from_start], [&[10.0, 15.0, 20.0], &[0.0, 0.5, 1.0]]);
    assert_eq!(frames[1].ego.map(|ego| (ego.x, ego.velocity)), Some((10.0, 10.0)));
}

#[test]
fn an_ego_is_chosen_by_id_or_all_in_turn() {
    let names =
        |ego| runs(traffic(), Some(ego)).map(|loaded| loaded.runs.into_iter().map(|run| run.name).collect::<Vec<_>>());
    assert_eq!(names("6").unwrap(), ["ego 6"]);
    assert_eq!(names("all").unwrap(), ["ego 6", "ego 7"]);
    assert_says(&names("5").unwrap_err().to_string(), r#"no dynamic obstacle has the id "5"; there are 6, 7"#);
}

#[test]
fn others_are_objects_while_they_are_recorded() {
    let frames = frames(traffic());
    assert_eq!(frames.iter().map(|frame| objects(frame).len()).collect::<Vec<_>>(), [1, 2, 2, 1]);
    let [parked, truck] = objects(&frames[1]) else { panic!() };
    assert_eq!((parked.x, parked.y, parked.velocity, parked.length, parked.paths.len()), (70.0, -4.0, 0.0, 4.2, 0));
    assert_eq!((truck.kind(), truck.paths[0].time_step), (ObjectKind::Truck, 0.5));
    assert_eq!(truck.paths[0].x, [40.0, 44.0]);
    // At its last step, nothing is claimed about where it goes.
    assert_eq!(objects(&frames[2])[1].paths[0].x, [44.0, 44.008]);
}

#[test]
fn lights_follow_their_cycle_from_its_offset() {
    let red = |text| frames(text).into_iter().map(|frame| frame.signals.unwrap().red.join("")).collect::<Vec<_>>();
    assert_eq!(red(traffic()), ["9", "", "", "9"]);
    assert_eq!(red(edited(&traffic(), ">red<", ">redYellow<")), ["9", "", "", "9"]);
    assert_eq!(red(edited(&traffic(), ">true<", ">false<")), [""; 4]);
}

#[test]
fn version_2018b_gives_the_same_frames() {
    let older = traffic()
        .replace(r#"<staticObstacle id="5">"#, r#"<obstacle id="5"><role>static</role>"#)
        .replace("staticObstacle", "obstacle")
        .replace("dynamicObstacle", "obstacle");
    assert_eq!(frames(older), frames(traffic()));
}

#[test]
fn shapes_become_a_box_about_a_centre() {
    let corner = |x, y| format!("<point><x>{x}</x><y>{y}</y></point>");
    let triangle = format!("<polygon>{}{}{}{}</polygon>", corner(0, -1), corner(4, 0), corner(0, 2), corner(0, -1));
    let tractor = "<truckShape><truckDims><length>5</length><width>2.5</width>\
        <distFromRearToRearAxle>0.5</distFromRearToRearAxle><distFromRearAxleToHitch>0.5</distFromRearAxleToHitch>\
        </truckDims><originXShift>-2</originXShift></truckShape>";
    let trailer = "<trailerDims><length>13</length><width>2.6</width><distFromFrontToHitch>1</distFromFrontToHitch></trailerDims>";
    let with = |child: &str| edited(TRUCK, "</rectangle>", &format!("{child}</rectangle>"));
    let cases = [
        ("<circle><radius>0.4</radius></circle>".to_owned(), (40.0, 0.0), (0.8, 0.8), true),
        (triangle, (42.0, 0.5), (4.0, 3.0), true),
        (with("<center><x>1</x><y>2</y></center><orientation>0.0</orientation>"), (41.0, 2.0), (9.0, 2.5), false),
        (with(&format!("<orientation>{FRAC_PI_2}</orientation>")), (40.0, 0.0), (2.5, 9.0), true),
        (with("<originXShift>-3</originXShift>"), (43.0, 0.0), (9.0, 2.5), false),
        (with("<center><x>-9</x><y>0</y></center>") + TRUCK, (35.5, 0.0), (18.0, 2.5), true),
        (tractor.to_owned(), (42.0, 0.0), (5.0, 2.5), false),
        // From 11.5 m behind the rear axle to 4.5 m before it.
        (format!("<semiTrailerTruckShape>{tractor}{trailer}</semiTrailerTruckShape>"), (36.5, 0.0), (16.0, 2.6), true),
    ];
    for (shape, centre, size, has_outline) in cases {
        let object = truck(edited(&traffic(), TRUCK, &shape));
        assert_near(&[(object.x, object.y), (object.length, object.width)], &[centre, size], 1e-9);
        assert_eq!(object.outline.is_some(), has_outline, "{shape}");
    }
}

#[test]
fn each_shape_of_a_static_obstacle_is_an_object() {
    let second = "<circle><radius>1</radius><center><x>5</x><y>8</y></center></circle>";
    let frames = frames(edited(&traffic(), PARKED_CAR, &format!("{PARKED_CAR}{second}")));
    let parts: Vec<_> = objects(&frames[0]).iter().map(|object| (&*object.id, object.x, object.y)).collect();
    assert_eq!(parts, [("5", 70.0, -4.0), ("5.1", 75.0, 4.0)]);
}

#[test]
fn what_a_state_leaves_out_comes_from_the_motion() {
    let text =
        traffic().replace("<orientation><exact>0</exact></orientation><velocity><exact>8</exact></velocity>", "");
    let object = truck(edited(&text, "<x>44</x><y>0</y>", "<x>40</x><y>3</y>"));
    assert_eq!((object.yaw, object.velocity), (FRAC_PI_2, 6.0));
}

#[test]
fn uncertain_states_take_their_middle() {
    let region = "<circle><radius>1</radius><center><x>41</x><y>0</y></center></circle>";
    let text = edited(&traffic(), "<point><x>40</x><y>0</y></point>", region);
    let object =
        truck(edited(&text, "<exact>8</exact>", "<intervalStart>6</intervalStart><intervalEnd>9</intervalEnd>"));
    assert_eq!((object.x, object.velocity), (41.0, 7.5));
}

#[test]
fn skipped_steps_are_filled_in_and_the_horizon_is_8_s() {
    let text = edited(&traffic(), "<time><exact>2</exact>", "<time><exact>33</exact>");
    let path = &truck(text).paths[0];
    assert_eq!((path.x.len(), path.x[8], path.x[16]), (17, 41.0, 42.0));
}

#[test]
fn a_file_without_traffic_is_a_map_and_no_recording() {
    let text = traffic().replace("dynamicObstacle", "planningProblem");
    assert_eq!(ids(&load(&text).map), ["1", "2"]);
    assert_says(&runs(text, None).unwrap_err().to_string(), "no dynamic obstacle to be the ego");
}
