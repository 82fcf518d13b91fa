//! Empty, wrong, truncated and oversized files.

use std::fs::File;

use haltline::formats::{MapOptions, read_map};

use crate::{scenarios::zipped, support::*};

#[test]
fn a_wrong_file_says_what_it_is() {
    let files: [(&[u8], &str); 8] = [
        (b"", "line 1: the file is empty"),
        (b" \n\n", "line 1: the file is empty"),
        (b"\x7fELF\x02\x01\x00\x00\x03", "binary file"),
        (b"\x1f\x8b\x08", "gzip"),
        (b"P5\n1 1\n255\n\x00", "give the YAML file"),
        (b"\n<html><body/></html>", "line 2: unknown root element <html>"),
        (b"Dear colleague", "unknown format"),
        (b"{}", "the map is empty"),
    ];
    for (content, message) in files {
        assert_says(&refusal(content), message);
    }
    assert_says(&runs(sample("street.osm"), None).unwrap_err().to_string(), "this is a map and has no frames");
}

#[test]
fn a_file_cut_anywhere_is_an_error_with_a_line() {
    for name in ["street.osm", "traffic.xml", "junction.xodr", "scenario.json"] {
        let text = sample(name);
        for length in (0..text.trim_end().len()).step_by(7) {
            assert_says(&refusal(&text.as_bytes()[..length]), "upload: line ");
        }
    }
    let street = sample("street.osm");
    assert_says(&refusal(&street[..street.find("<relation").unwrap()]), "line 16: the file is cut short");
    assert_says(&refusal(edited(&street, "</way>", "</node>")), "line 10: not valid XML");
}

#[test]
fn entities_are_never_expanded_or_fetched() {
    let beside = sample_path("room.yaml");
    let declared = format!(r#"<!DOCTYPE x [<!ENTITY n "100"><!ENTITY f SYSTEM "{}">]><commonRoad"#, beside.display());
    let text = edited(&sample("traffic.xml"), "<commonRoad", &declared);
    for entity in ["&n;", "&f;"] {
        let loaded = load(edited(&text, "<x>100</x>", &format!("<x>{entity}</x>")));
        assert_says(&loaded.warnings[0], &format!("x must be a number, got \"{entity}\""));
    }
}

#[test]
fn deep_nesting_and_repeated_aliases_are_refused() {
    for text in [format!("<osm>{}", "<a>".repeat(100_000)), "{\"map\":".repeat(100_000), "- ".repeat(100_000)] {
        assert_says(&refusal(text), "past the limit of 64 levels");
    }
    let level = |level: usize| format!("a{}: &a{0} [{}]\n", level + 1, format!("*a{level},").repeat(10));
    let aliases = format!("a0: &a0 x\n{}", (0..12).map(level).collect::<String>());
    assert_says(&refusal(aliases), "values repeated by aliases");
}

#[test]
fn sizes_past_a_limit_are_refused_before_reading() {
    let sparse = with_file("", |path| {
        File::create(path).unwrap().set_len((1 << 30) + 1).unwrap();
        read_map(path, &MapOptions::default())
    });
    assert_says(&sparse.unwrap_err().to_string(), "past the limit of 1073741824 bytes in a file");

    let mut archive = zipped(&[("a.scn", "small")]);
    let directory = archive.windows(4).position(|bytes| bytes == b"PK\x01\x02").unwrap();
    archive[directory + 24..directory + 28].copy_from_slice(&(1_u32 << 30).to_le_bytes());
    assert_says(&refusal(archive), "unzipped bytes");
}

#[test]
fn a_small_file_cannot_ask_for_endless_points() {
    let way = format!(r#"<way id="1">{}</way>"#, r#"<nd ref="9"/>"#.repeat(20_000));
    let lanelet = |id| {
        format!(
            r#"<relation id="{id}"><tag k="type" v="lanelet"/><member role="left" ref="1"/><member role="right" ref="2"/></relation>"#
        )
    };
    let lanelets: String = (0..1_001).map(lanelet).collect();
    assert_says(&refusal(format!("<osm>{way}{lanelets}</osm>")), "past the limit of 20000000 points");
}

#[test]
fn messages_are_bounded_and_hold_no_control_characters() {
    let broken = "<node id='\u{1b}[2J'/>".repeat(1_500);
    let warnings = load(edited(&sample("street.osm"), "<node", &format!("{broken}<node"))).warnings;
    assert_says(&warnings[0], r"node \u{1b}[2J skipped");
    assert_eq!(warnings[1_000..], ["500 more warnings are not listed"]);
}
