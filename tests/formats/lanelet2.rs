use crate::support::*;

fn street() -> String {
    sample("street.osm")
}

/// One lanelet between two ways through the given points.
fn between(left: &[Xy], right: &[Xy]) -> String {
    let node = |(id, (x, y)): (usize, &Xy)| {
        format!(r#"<node id="{id}"><tag k="local_x" v="{x}"/><tag k="local_y" v="{y}"/></node>"#)
    };
    let nodes: String = left.iter().chain(right).enumerate().map(node).collect();
    let [left, right] = [0..left.len(), left.len()..left.len() + right.len()]
        .map(|nodes| nodes.map(|id| format!(r#"<nd ref="{id}"/>"#)).collect::<String>());
    format!(
        r#"<osm>{nodes}<way id="1">{left}</way><way id="2">{right}</way><relation id="1"><tag k="type" v="lanelet"/>
        <member role="left" ref="1"/><member role="right" ref="2"/></relation></osm>"#
    )
}

#[test]
fn reads_bounds_successors_and_stop_lines() {
    let loaded = load(street());
    assert_eq!(ids(&loaded.map), ["21", "22"]);
    let first = lanelet(&loaded.map, "21");
    assert_eq!(points(&first.left), [(0.0, 3.5), (10.0, 3.5)]);
    assert_eq!(points(&first.right), [(0.0, 0.0), (10.0, 0.0)]);
    assert_eq!(first.successors, ["22"]);
    let [stop_line] = &loaded.map.stop_lines[..] else { panic!("{:?}", loaded.map.stop_lines) };
    assert_eq!((&*stop_line.signal_id, &*stop_line.lanelets.join(" ")), ("31", "21"));
    assert_eq!(points(&stop_line.line), [(10.0, 3.5), (10.0, 0.0)]);
    assert_eq!(loaded.left_out, ["1 × lanelet of subtype crosswalk: not for vehicles"]);
    assert_eq!(loaded.warnings, [""; 0]);
}

#[test]
fn bounds_may_be_stored_either_way_round() {
    let shapes: [(&str, &[Xy], &[Xy]); 6] = [
        ("straight", &[(0.0, 3.0), (10.0, 3.0)], &[(0.0, 0.0), (10.0, 0.0)]),
        ("wider than long", &[(0.0, 8.0), (0.5, 8.0)], &[(0.0, 0.0), (0.5, 0.0)]),
        ("taper", &[(0.0, 0.0), (9.0, 3.0)], &[(0.0, 0.0), (4.0, 0.0), (9.0, 0.0)]),
        (
            "u-turn",
            &[(0.0, 3.0), (5.0, 3.0), (5.0, 4.0), (0.0, 4.0)],
            &[(0.0, 0.0), (8.0, 0.0), (9.0, 3.5), (8.0, 7.0), (0.0, 7.0)],
        ),
        ("about one spot", &[(0.0, 3.0), (0.0, 3.0)], &[(0.0, 0.0), (2.0, 1.0), (3.0, 3.0)]),
        ("crosses itself", &[(0.0, 3.0), (15.0, 3.0), (20.0, -1.0)], &[(0.0, 0.0), (15.0, 0.0), (20.0, 0.0)]),
    ];
    for (name, left, right) in shapes {
        let both_ways = |bound: &[Xy]| [bound.to_vec(), bound.iter().rev().copied().collect()];
        for stored_left in both_ways(left) {
            for stored_right in both_ways(right) {
                let read = &load(between(&stored_left, &stored_right)).map.lanelets[0];
                assert_eq!([points(&read.left), points(&read.right)], [left, right], "{name}");
            }
        }
    }
}

#[test]
fn swapping_the_roles_reverses_the_lane() {
    let read = &load(between(&[(0.0, 0.0), (10.0, 0.0)], &[(0.0, 3.0), (10.0, 3.0)])).map.lanelets[0];
    assert_eq!(points(&read.left), [(10.0, 0.0), (0.0, 0.0)]);
    assert_eq!(points(&read.right), [(10.0, 3.0), (0.0, 3.0)]);
}

#[test]
fn repeated_points_and_deleted_elements_change_nothing() {
    let repeated = edited(&street(), r#"<nd ref="1"/>"#, r#"<nd ref="1"/><nd ref="1"/><nd ref="1"/>"#);
    let deleted = r#"<node id="1" action="delete" lat="1" lon="1"/><way id="11" action='delete'/>
        <relation id="99" action="delete"><tag k="type" v="lanelet"/></relation><node id="1" "#;
    let loaded = load(edited(&repeated, r#"<node id="1" "#, deleted));
    assert_eq!((loaded.map, loaded.warnings), (load(street()).map, vec![]));
}

#[test]
fn a_bound_that_an_editor_split_is_joined_again() {
    let left = r#"<member type="way" role="left" ref="11"/>"#;
    let long = edited(&street(), r#"<nd ref="4"/><nd ref="5"/>"#, r#"<nd ref="4"/><nd ref="6"/>"#);
    let split =
        |ways: [u8; 2]| load(edited(&long, left, &ways.map(|way| left.replace("11", &way.to_string())).concat()));
    for ways in [[11, 13], [13, 11]] {
        assert_eq!(points(&lanelet(&split(ways).map, "21").left), [(0.0, 3.5), (10.0, 3.5), (20.0, 3.5)]);
    }
    assert_says(&split([11, 16]).warnings[0], "lanelet 21 skipped: left bound: way 16 does not go on from way 11");
}

#[test]
fn ids_may_be_negative() {
    let map = load(street().replace(" id=\"", " id=\"-").replace(" ref=\"", " ref=\"-")).map;
    assert_eq!(lanelet(&map, "-21").successors, ["-22"]);
    assert_eq!(map.stop_lines[0].signal_id, "-31");
}

#[test]
fn a_broken_lanelet_is_skipped_with_its_id_and_the_cause() {
    let faults = [
        (r#"<way id="13">"#, r#"<way id="13" action="delete">"#, "left bound: way 13 is missing"),
        (r#"<node id="6""#, r#"<node id="66""#, "right bound: way 14: node 6 is missing"),
        (r#"<tag k="local_x" v="20"/>"#, r#"<tag k="local_x" v="NaN"/>"#, "node 3 is missing"),
        (r#"<tag k="local_x" v="20"/>"#, r#"<tag k="local_x" v="1e30"/>"#, "node 3 is missing"),
        (r#"<nd ref="2"/><nd ref="3"/>"#, r#"<nd ref="2"/>"#, "needs two points"),
        (r#"<member type="way" role="right" ref="14"/>"#, "", "it has no right bound"),
        (r#"role="right" ref="14""#, r#"role="right" ref="13""#, "both its left and its right"),
    ];
    for (from, to, cause) in faults {
        let loaded = load(edited(&street(), from, to));
        assert_eq!(ids(&loaded.map), ["21"]);
        assert!(loaded.map.lanelets[0].successors.is_empty());
        let warning = loaded.warnings.last().unwrap();
        assert_says(warning, "line 22: lanelet 22 skipped");
        assert_says(warning, cause);
    }
}

#[test]
fn a_repeated_id_keeps_the_first() {
    let loaded = load(edited(&street(), r#"<relation id="22">"#, r#"<relation id="21">"#));
    assert_eq!(points(&lanelet(&loaded.map, "21").right), [(0.0, 0.0), (10.0, 0.0)]);
    assert_says(&loaded.warnings[0], "lanelet 21 skipped: an earlier one has the same id");
}

#[test]
fn a_cropped_traffic_light_keeps_its_lanelet() {
    for (from, to) in
        [(r#"<way id="15">"#, r#"<way id="55">"#), (r#"<relation id="31">"#, r#"<relation action="delete">"#)]
    {
        let loaded = load(edited(&street(), from, to));
        assert_eq!((loaded.map.lanelets.len(), loaded.map.stop_lines.len()), (2, 0));
        assert_says(&loaded.warnings[0], " 31 ");
    }
}

#[test]
fn a_map_without_lanelets_is_an_error() {
    assert_says(&refusal("<osm/>"), "line 1: the file has no lanelet");
    assert_says(&refusal(street().replace("<way id=\"", "<way id=\"9")), "lanelet 21 skipped: left bound: way 11");
    assert_says(&refusal(street().replace("\"road\"", "\"crosswalk\"")), "3 × lanelet of subtype crosswalk");
}
