//! Where a vehicle may drive, how fast, who comes first, and which light governs what.

use std::{fs, sync::Arc};

use haltline::{
    IndexedMap, Limits, Monitor,
    formats::{MapOptions, from_json, read_map, read_sent_map},
    proto,
};

use crate::support::*;

fn tags(pairs: &str) -> String {
    let tag = |pair: &str| pair.split_once('=').map(|(key, value)| format!(r#"<tag k="{key}" v="{value}"/>"#));
    pairs.split(',').filter_map(tag).collect()
}

fn relation(id: u32, members: &[(&str, u32)], pairs: &str) -> String {
    let members: String = members.iter().map(|(role, id)| format!(r#"<member role="{role}" ref="{id}"/>"#)).collect();
    format!(r#"<relation id="{id}">{members}{}</relation>"#, tags(pairs))
}

fn way(id: u32, corners: &[Xy], pairs: &str) -> String {
    let number = |index| id * 100 + index;
    let nodes = (0..).zip(corners).map(|(index, (x, y))| {
        format!(r#"<node id="{}">{}</node>"#, number(index), tags(&format!("local_x={x},local_y={y}")))
    });
    let references: String =
        (0..corners.len() as u32).map(|index| format!(r#"<nd ref="{}"/>"#, number(index))).collect();
    format!(r#"{}<way id="{id}">{references}{}</way>"#, nodes.collect::<String>(), tags(pairs))
}

fn street_with(elements: &str) -> String {
    edited(&sample("street.osm"), "</osm>", &format!("{elements}</osm>"))
}

/// The street, with other tags on its first lanelet.
fn first_tagged(pairs: &str) -> proto::Map {
    load(edited(&sample("street.osm"), r#"<tag k="subtype" v="road"/>"#, &tags(pairs))).map
}

fn monitor_on(map: &proto::Map) -> Monitor {
    let config = from_json(r#"{"vehicle": {"front": 0.5, "rear": 0.5, "width": 1}}"#).unwrap();
    let map = Arc::new(IndexedMap::new(map, &Limits::default()).unwrap());
    Monitor::new(&config, Some(map), &Limits::default()).unwrap()
}

fn northward(x: f64, to: f64) -> proto::Frame {
    from_json(&format!(r#"{{"trajectory": {{"x": [{x}, {x}], "y": [2, {to}], "velocity": [1, 1]}}}}"#)).unwrap()
}

#[test]
fn participants_overrule_a_lanelets_subtype() {
    let cases = [
        ("subtype=Shared_Walkway", false),
        ("subtype=road,participant:pedestrian=yes", false),
        ("subtype=road,participant:vehicle=no,participant:bicycle=yes,participant:pedestrian=yes", false),
        ("subtype=walkway,participant:vehicle:car=yes", true),
        ("subtype=bicycle_lane", true),
    ];
    for (pairs, is_road) in cases {
        assert_eq!(ids(&first_tagged(pairs)).contains(&"21"), is_road, "{pairs}");
    }
}

#[test]
fn tags_give_direction_and_speed_and_a_sign_overrules_them() {
    let cases = [
        ("one_way=no,speed_limit=36", true, Some(10.0)),
        ("one_way:bicycle=no,speed_limit=25 mph", false, Some(11.176)),
        ("one_way=yes,one_way:vehicle=false,speed_limit=7m/s", true, Some(7.0)),
        ("speed_limit=36,speed_limit_mandatory=no", false, None),
    ];
    for (pairs, two_way, limit) in cases {
        let read = &first_tagged(pairs).lanelets[0];
        assert_eq!((read.two_way, read.speed_limit.map(|it| (it * 1e6).round() / 1e6)), (two_way, limit), "{pairs}");
    }
    for (sign, speed) in [("de274-90", 25.0), ("15mph", 6.7056)] {
        let signed = edited(
            &sample("street.osm"),
            r#"v="traffic_light"/>"#,
            &format!(r#"v="speed_limit"/>{}"#, tags(&format!("sign_type={sign}"))),
        );
        assert!((load(signed).map.lanelets[0].speed_limit.unwrap() - speed).abs() < 1e-9);
    }
}

#[test]
fn right_of_way_names_who_comes_first_and_where_to_wait() {
    let members = [("yield", 21), ("right_of_way", 22), ("right_of_way", 23), ("ref_line", 16)];
    let map = load(street_with(&relation(40, &members, "type=regulatory_element,subtype=right_of_way"))).map;
    assert_eq!((&map.lanelets[0].yields_to[..], map.lanelets[1].yields_to.len()), (&["22".to_owned()][..], 0));
    assert_eq!(map.waiting_lines[0].x, [20.0, 20.0]);
}

#[test]
fn a_light_on_one_of_two_branches_is_for_that_direction() {
    let branch = [
        way(41, &[(10.0, 3.5), (14.0, 12.0)], ""),
        way(42, &[(10.0, 0.0), (17.0, 10.0)], ""),
        relation(43, &[("left", 41), ("right", 42), ("regulatory_element", 44)], "type=lanelet"),
        relation(44, &[("ref_line", 15)], "type=regulatory_element,subtype=traffic_light"),
    ];
    let toward: Vec<_> =
        load(street_with(&branch.concat())).map.stop_lines.iter().map(|line| line.toward.concat()).collect();
    assert_eq!(toward, ["", "43"]);
}

#[test]
fn a_light_is_kept_without_its_line_or_its_lanelet() {
    let street = sample("street.osm");
    let line = &load(edited(&street, r#"<member type="way" role="ref_line" ref="15"/>"#, "")).map.stop_lines[0];
    assert_eq!(points(&line.line), [(10.0, 3.5), (10.0, 0.0)]);
    let loaded = load(edited(&street, r#"<member type="relation" role="regulatory_element" ref="31"/>"#, ""));
    assert_eq!(loaded.map.stop_lines[0].lanelets, ["21", "22"]);
    assert_says(&loaded.warnings[0], "no lanelet refers to traffic light 31");
}

#[test]
fn areas_are_road_but_for_their_islands() {
    let lot = [(0.0, 3.5), (20.0, 3.5), (20.0, 30.0), (0.0, 30.0)];
    let island = way(43, &[(12.0, 10.0), (18.0, 10.0), (18.0, 20.0), (12.0, 20.0), (12.0, 10.0)], "");
    let halves = way(41, &lot[..3], "") + &way(42, &[lot[0], lot[3], lot[2]], "") + &island;
    let multipolygon = |subtype| {
        let members = [("outer", 41), ("outer", 42), ("inner", 43)];
        halves.clone() + &relation(44, &members, &format!("type=multipolygon,subtype={subtype}"))
    };
    let cases = [
        (way(41, &lot, "type=parking_lot,area=yes"), [true, true]),
        (way(41, &[(5.0, 3.0), (5.0, 30.0)], "type=parking_space,width=2.5"), [true, false]),
        (multipolygon("parking"), [true, false]),
        (multipolygon("vegetation"), [false, false]),
    ];
    for (area, expected) in cases {
        let map = load(street_with(&area)).map;
        let is_safe = |x| monitor_on(&map).step(&northward(x, 25.0), proto::Extras::default()).unwrap().safe;
        assert_eq!([5.0, 15.0].map(is_safe), expected, "{area}");
    }
}

#[test]
fn a_snapshot_from_before_the_map_had_its_rules_still_resumes() {
    let mut plain = monitor_on(&first_tagged("subtype=road"));
    let extras = proto::Extras { snapshot: true, ..Default::default() };
    let resume =
        proto::Resume { snapshot: plain.step(&northward(5.0, 3.0), extras).unwrap().snapshot, ..Default::default() };
    let mut limited = monitor_on(&first_tagged("speed_limit=30,one_way=no"));
    assert_ne!(limited.map().unwrap().id(), plain.map().unwrap().id());
    limited.resume(&resume).unwrap();
    assert!(monitor_on(&first_tagged("subtype=walkway")).resume(&resume).is_err());
}

#[test]
fn tiles_are_one_map_in_a_folder_and_when_sent() {
    let street = sample("street.osm");
    let without = |id: &str| edited(&street, &format!(r#"<relation id="{id}">"#), r#"<relation action="delete">"#);
    let folder = tempfile::tempdir().unwrap();
    let mut sent = proto::MapFile::default();
    for (name, tile) in [("1.osm", without("22")), ("2.OSM", without("21"))] {
        fs::write(folder.path().join(name), &tile).unwrap();
        sent.companions.insert(name.into(), tile.into());
    }
    for loaded in [read_map(folder.path(), &MapOptions::default()).unwrap(), read_sent_map(&sent).unwrap()] {
        assert_eq!((loaded.map, loaded.warnings), (load(&street).map, vec![]));
    }
}

/// A road of three lanes that leads into a junction, where one road goes straight on and one turns left.
fn crossing(signals: &str, lane: &str) -> String {
    let lanes = |ids: &[i32], more: &str| -> String {
        ids.iter().map(|id| format!(r#"<lane id="{id}" type="driving"><width a="3"/>{more}</lane>"#)).collect()
    };
    let road = |id, junction, x, curve: &str, lanes: String, more: &str| {
        format!(
            r#"<road id="{id}" junction="{junction}" length="20">{more}<planView><geometry s="0" x="{x}" y="0" hdg="0" length="20">
            {curve}</geometry></planView><lanes><laneSection s="0"><right>{lanes}</right></laneSection></lanes></road>"#
        )
    };
    let more = format!(
        r#"<link><successor elementType="junction" elementId="9"/></link><type s="0"><speed max="36" unit="km/h"/></type>
        <signals>{signals}</signals>"#
    );
    let connection = |to| {
        format!(
            r#"<connection incomingRoad="1" connectingRoad="{to}" contactPoint="start"><laneLink from="-1" to="-1"/></connection>"#
        )
    };
    [
        "<OpenDRIVE>".to_owned(),
        road(1, -1, 0, "<line/>", lanes(&[1, -1], "") + &lanes(&[-2], lane), &more),
        road(
            2,
            9,
            20,
            "<line/>",
            lanes(&[-1], ""),
            r#"<signals><signalReference id="8" s="0" orientation="+"/></signals>"#,
        ),
        road(3, 9, 20, r#"<arc curvature="0.08"/>"#, lanes(&[-1], ""), ""),
        format!(r#"<junction id="9">{}{}<priority high="2" low="3"/></junction>"#, connection(2), connection(3)),
        r#"<controller id="4"><control signalId="7"/></controller></OpenDRIVE>"#.to_owned(),
    ]
    .concat()
}

#[test]
fn opendrive_gives_speeds_and_priorities() {
    let map = load(crossing("", r#"<speed sOffset="0" max="10" unit="mph"/>"#)).map;
    let limit = |id| lanelet(&map, id).speed_limit.map(|limit| (limit * 1e6).round() / 1e6);
    assert_eq!(["1:0:-1", "1:0:-2", "2:0:-1"].map(limit), [Some(10.0), Some(4.4704), None]);
    assert_eq!(lanelet(&map, "3:0:-1").yields_to, ["2:0:-1"]);
    assert!(!ids(&load(crossing("", r#"<access rule="allow" restriction="pedestrian"/>"#)).map).contains(&"1:0:-2"));
    assert!(load(crossing("", "").replace("driving", "bidirectional")).map.lanelets[0].two_way);
}

#[test]
fn opendrive_signals_go_by_their_own_ids_and_their_controllers() {
    let lines = |signal: &str| -> Vec<String> {
        let map = load(crossing(&format!(r#"<signal s="18" dynamic="yes" {signal}</signal>"#), "")).map;
        let words = |line: &proto::StopLine| {
            format!("{} {:?} {:?} {:?}", line.signal_id, ends(&line.line), line.lanelets, line.toward)
        };
        map.stop_lines.iter().map(|line| words(line).replace('"', "")).collect()
    };
    let across = "[(18.0, 0.0), (18.0, -6.0)] [1:0:-1, 1:0:-2]";
    assert_eq!(
        lines(r#"id="7" type="1000001" orientation="+">"#),
        [format!("7 {across} []"), format!("controller:4 {across} []")]
    );
    assert_eq!(lines(r#"id="6" type="1000001" orientation="-">"#), ["6 [(18.0, 0.0), (18.0, 3.0)] [1:0:1] []"]);
    assert_eq!(lines(r#"id="6" type="1000011" subtype="10" orientation="+">"#), [format!("6 {across} [3:0:-1]")]);
    assert!(lines(r#"id="6" type="1000002" orientation="+">"#).is_empty());
    // As CARLA writes them: the light is valid for no lane where it stands, and the junction's roads refer to it.
    assert_eq!(
        lines(r#"id="8" type="1000001" orientation="-"><validity fromLane="0" toLane="0"/>"#),
        ["8 [(20.0, 0.0), (20.0, -3.0)] [2:0:-1] [2:0:-1]"]
    );
}

#[test]
fn a_banked_lane_is_narrower_from_above_unless_it_is_level() {
    let banked = edited(
        &crossing("", ""),
        "<link>",
        r#"<lateralProfile><superelevation s="0" a="1.0471975511965976"/></lateralProfile><link>"#,
    );
    let edge = |text: &str| ends(&lanelet(&load(text).map, "1:0:-2").right)[0];
    assert_near(
        &[edge(&banked), edge(&edited(&banked, r#"id="-2""#, r#"id="-2" level="true""#))],
        &[(0.0, -3.0), (0.0, -4.5)],
        1e-9,
    );
}

#[test]
fn a_file_that_includes_itself_ends() {
    let mut file = map_file(r#"<OpenDRIVE><include file="roads.xodr"/><include file="lost.xodr"/></OpenDRIVE>"#);
    let roads = crossing("", "").replace("</OpenDRIVE>", r#"<include file="roads.xodr"/></OpenDRIVE>"#);
    file.companions.insert("roads.xodr".into(), roads.into());
    let loaded = read_sent_map(&file).unwrap();
    assert_eq!(loaded.map, load(crossing("", "")).map);
    assert_says(&loaded.warnings[0], r#""lost.xodr" is missing"#);
}

/// The sample, with a left turn beside lanelet 2, and lanelets 4 and 5 for a road that crosses.
fn intersection(on_side_road: &str, in_side_arm: &str) -> String {
    let lanelet = |id, more: &str| {
        let bound = |x| format!("<point><x>{x}</x><y>{id}</y></point><point><x>{x}</x><y>20</y></point>");
        format!(
            r#"<lanelet id="{id}"><leftBound>{}</leftBound><rightBound>{}</rightBound>{more}</lanelet>"#,
            bound(50),
            bound(54)
        )
    };
    let sign = |id, code| {
        format!(
            r#"<trafficSign id="{id}"><trafficSignElement><trafficSignID>{code}</trafficSignID><additionalValue>8.5</additionalValue></trafficSignElement></trafficSign>"#
        )
    };
    let added = [
        lanelet(3, r#"<predecessor ref="1"/>"#),
        lanelet(4, on_side_road),
        lanelet(5, ""),
        sign(20, "205"),
        sign(21, "R2-1"),
        format!(
            r#"<intersection id="30"><incoming id="31"><incomingLanelet ref="1"/><successorsStraight ref="2"/><successorsLeft ref="3"/></incoming>
            <incoming id="32"><incomingLanelet ref="4"/><successorsStraight ref="5"/>{in_side_arm}</incoming></intersection>"#
        ),
    ];
    edited(&sample("traffic.xml"), "<trafficLight id", &(added.concat() + "<trafficLight id"))
}

#[test]
fn commonroad_gives_users_signs_and_arrows() {
    let read = |on_side_road, in_arm| load(intersection(on_side_road, in_arm)).map;
    let signed =
        read(r#"<trafficSignRef ref="20"/><trafficSignRef ref="21"/><userBidirectional>car</userBidirectional>"#, "");
    assert_eq!((lanelet(&signed, "4").speed_limit, lanelet(&signed, "4").two_way), (Some(8.5), true));
    assert_eq!(lanelet(&signed, "5").yields_to, ["2", "3"]);
    assert_eq!(lanelet(&read("", r#"<isLeftOf ref="31"/>"#), "5").yields_to, ["2", "3"]);
    assert!(read("", "").lanelets.iter().all(|lanelet| lanelet.yields_to.is_empty()));
    for closed in ["<laneletType>sidewalk</laneletType>", "<userOneWay>pedestrian</userOneWay>"] {
        assert_eq!(ids(&read(closed, "")), ["1", "2", "3", "5"]);
    }
    for (direction, toward) in [("left", "3"), ("straightRight", "2"), ("leftStraight", ""), ("all", "")] {
        let text = edited(&intersection("", ""), "<active>", &format!("<direction>{direction}</direction><active>"));
        assert_eq!(load(text).map.stop_lines[0].toward.concat(), toward);
    }
}
