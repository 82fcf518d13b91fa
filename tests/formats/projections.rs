//! Expected coordinates are pyproj's, for the EPSG code or the PROJ string beside each.

use haltline::{
    formats::{LoadedMap, ReadError, read_sent_map},
    proto,
};

use crate::support::*;

/// Reads a lanelet with a stop line from `first` to `second`, as latitude and longitude.
fn read([first, second]: [Xy; 2], projector: Option<&str>, origin: Option<Xy>) -> Result<LoadedMap, ReadError> {
    let nodes = format!(
        r#"<node id="91" lat="{}" lon="{}"/><node id="92" lat="{}" lon="{}"/>
        <way id="15"><nd ref="91"/><nd ref="92"/>"#,
        first.0, first.1, second.0, second.1
    );
    let mut file = map_file(edited(&sample("street.osm"), r#"<way id="15"><nd ref="2"/><nd ref="5"/>"#, &nodes));
    file.companions.extend(projector.map(|text| ("map_projector_info.yaml".to_owned(), text.into())));
    file.origin = origin.map(|(latitude, longitude)| proto::GeoPoint { latitude, longitude });
    read_sent_map(&file)
}

#[track_caller]
fn assert_lands(loaded: &LoadedMap, expected: [Xy; 2]) {
    assert_near(&points(&loaded.map.stop_lines[0].line), &expected, 0.001);
}

fn projector(kind: &str, (latitude, longitude): Xy) -> String {
    format!("projector_type: {kind}\nmap_origin:\n  latitude: {latitude}\n  longitude: {longitude}\n  altitude: 0.0\n")
}

#[test]
fn local_utm_from_an_origin_a_projector_file_or_the_first_node() {
    let cases = [
        ((49.0, 8.4), (49.05, 8.5), (7350.8278, 5505.2667)),         // 32632
        ((-33.87, 151.2), (-33.9, 151.25), (4681.9313, -3246.9879)), // 32756
        ((60.39, 5.32), (60.4, 5.35), (1713.5713, 1020.5957)),       // 32632, Norway's wide zone
        ((78.22, 10.5), (78.23, 10.6), (2356.5877, 939.8583)),       // 32633, Svalbard
        ((37.0, -120.01), (37.02, -119.95), (5269.4352, 2389.1098)), // 32610, across the zone's edge
        ((0.01, 32.5), (-0.02, 32.52), (2225.5836, -3316.0219)),     // 32636, across the equator
    ];
    for (origin, place, expected) in cases {
        let file = projector("LocalCartesianUTM", origin);
        assert_lands(&read([place, origin], None, Some(origin)).unwrap(), [expected, (0.0, 0.0)]);
        assert_lands(&read([place, origin], Some(&file), None).unwrap(), [expected, (0.0, 0.0)]);
        let assumed = read([origin, place], None, None).unwrap();
        assert_lands(&assumed, [(0.0, 0.0), expected]);
        assert_says(&assumed.warnings[0], "is taken as the origin");
    }
}

#[test]
fn transverse_mercator_and_the_tangent_plane() {
    let (origin, place) = ((35.6, 139.7), (35.7, 139.9));
    let cases = [
        ("TransverseMercator", (18093.5593, 11109.2423)), // +proj=tmerc +k=0.9996
        ("TransverseMercator\nscale_factor: 0.9999", (18098.9895, 11112.5764)), // +proj=tmerc +k=0.9999
        ("LocalCartesian", (18100.7510, 11113.6373)),     // +proj=topocentric
    ];
    for (kind, expected) in cases {
        assert_lands(&read([place, origin], Some(&projector(kind, origin)), None).unwrap(), [expected, (0.0, 0.0)]);
    }
}

#[test]
fn mgrs_counts_from_the_corner_of_its_square() {
    let mgrs =
        |square, places| read(places, Some(&format!("projector_type: MGRS\nmgrs_grid: {square}")), None).unwrap();
    let cases = [
        ("56HLH", (-33.857, 151.215), (34873.1988, 52266.0918)), // 32756
        ("31UDQ", (48.858, 2.294), (48214.9143, 11910.7856)),    // 32631
    ];
    for (square, place, expected) in cases {
        let loaded = mgrs(square, [place, place]);
        assert_lands(&loaded, [expected, expected]);
        assert_eq!(loaded.warnings, [""; 0]);
    }
    // 32654. The second place lies in the next square.
    let (tokyo, expected) = ([(35.68, 139.76), (35.68, 139.95)], [(87789.1743, 49165.0018), (104983.4454, 48964.5611)]);
    assert_lands(&mgrs("54SUE", tokyo), expected);
    let wrong = mgrs("53SPU", tokyo);
    assert_lands(&wrong, expected);
    assert_says(&wrong.warnings[0], "no node lies in the mgrs_grid 53SPU");
}

#[test]
fn an_origin_outranks_the_projector_file() {
    let loaded = read([(49.05, 8.5), (49.0, 8.4)], Some("projector_type: MGRS"), Some((49.0, 8.4))).unwrap();
    assert_lands(&loaded, [(7350.8278, 5505.2667), (0.0, 0.0)]);
    assert_says(&loaded.warnings[0], "map_projector_info.yaml is not used");
}

#[test]
fn nodes_that_an_editor_added_join_the_local_frame() {
    let anchored =
        edited(&sample("street.osm"), r#"<node id="2" lat="" lon="">"#, r#"<node id="2" lat="49" lon="8.4">"#);
    let added = r#"<node id="-1" lat="49.05" lon="8.5"/><way id="15"><nd ref="2"/><nd ref="-1"/>"#;
    let loaded = load(edited(&anchored, r#"<way id="15"><nd ref="2"/><nd ref="5"/>"#, added));
    assert_lands(&loaded, [(10.0, 3.5), (10.0 + 7350.8278, 3.5 + 5505.2667)]);
    assert_says(&loaded.warnings[0], "relative to node 2");
}

#[test]
fn a_bad_projector_file_or_origin_is_an_error() {
    let error = |projector, origin| read([(49.0, 8.4); 2], projector, origin).unwrap_err().to_string();
    assert_says(&error(Some("projector_type: Lambert"), None), "map_projector_info.yaml: line 1: projector_type: must");
    assert_says(&error(Some("projector_type: MGRS\nmgrs_grid: 54SAE"), None), "line 2: mgrs_grid: must name a square");
    assert_says(&error(Some("projector_type: TransverseMercator"), None), "map_origin is missing");
    assert_says(&error(None, Some((139.7, 35.6))), "is not a latitude and a longitude");
}
