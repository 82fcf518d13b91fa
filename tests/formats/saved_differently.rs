//! However an editor saved a file, it gives the same result.

use haltline::formats::read_configs;

use crate::support::*;

pub const MAPS: [&str; 11] = [
    "street.osm",
    "traffic.xml",
    "junction.xodr",
    "centre_line.csv",
    "bounds.csv",
    "room.yaml",
    "overtake.scn",
    "scenario.json",
    "junction.net.xml",
    "cones.csv",
    "banked_track.csv",
];
pub const RECORDINGS: [&str; 5] = ["traffic.xml", "overtake.scn", "scenario.json", "junction.fcd.xml", "tracks.csv"];
pub const CONFIGS: [&str; 2] = ["config.yaml", "tuning.param.yaml"];

fn variants(text: &str) -> Vec<(&'static str, Vec<u8>)> {
    let marked = format!("\u{feff}{text}");
    vec![
        ("UTF-16 LE", marked.encode_utf16().flat_map(u16::to_le_bytes).collect()),
        ("UTF-16 BE", marked.encode_utf16().flat_map(u16::to_be_bytes).collect()),
        ("UTF-16 without a mark", text.encode_utf16().flat_map(u16::to_le_bytes).collect()),
        ("byte-order mark", marked.into()),
        ("Latin-1", text.chars().map(|character| character as u8).collect()),
        ("CRLF", text.replace('\n', "\r\n").into()),
        ("CR", text.replace('\n', "\r").into()),
        ("blank lines", format!("\n\n{}", text.replace('\n', "  \n\n")).into()),
        ("no last line break", text.trim_end().into()),
        ("single quotes", text.replace('"', "'").into()),
    ]
}

fn assert_same<T: PartialEq + std::fmt::Debug>(names: &[&str], read: impl Fn(Vec<u8>) -> T) {
    for name in names {
        let expected = read(sample(name).into());
        for (change, bytes) in variants(&sample(name)) {
            println!("{name}: {change}");
            assert_eq!(read(bytes), expected);
        }
    }
}

#[test]
fn maps() {
    assert_same(&MAPS, |bytes| load(bytes).map);
    for name in MAPS {
        assert_eq!(load(gzipped(sample(name).as_bytes())).map, load(sample(name)).map);
    }
}

#[test]
fn recordings() {
    assert_same(&RECORDINGS, frames);
}

#[test]
fn configs() {
    assert_same(&CONFIGS, |bytes| with_file(bytes, |path| read_configs(&[path]).unwrap().config));
}

#[test]
fn xml_may_hold_comments_character_references_and_cdata() {
    let text = sample("traffic.xml");
    let busy =
        text.replace("<x>50</x>", "<x>\n <!-- m --> &#53;<![CDATA[0]]> </x>").replace("ref=\"2\"", "ref = '&#x32;'");
    assert_eq!(load(busy).map, load(text).map);
}
