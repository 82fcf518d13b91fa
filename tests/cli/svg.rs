use std::fs;

use quick_xml::{Reader, events::Event};

use crate::support::{Scratch, assert_has, lane};

#[test]
fn a_map_is_drawn_north_up_and_its_ids_stay_text() {
    let scratch = Scratch::new();
    scratch.write("map.json", lane("</title><script>&", 140.0));
    scratch.ok("map map.json --svg map.svg");
    let svg = fs::read_to_string(scratch.path("map.svg")).unwrap();

    // 160 m on 1600 pixels, inside a margin of 40 pixels. The left bound is the upper one.
    assert_has(&svg, r#"<polygon points="4.00,4.00 164.00,4.00 164.00,8.00 4.00,8.00">"#);
    assert_has(&svg, "&lt;/title&gt;&lt;script&gt;&amp;");
    let (mut reader, mut depth) = (Reader::from_str(&svg), 0);
    loop {
        match reader.read_event().unwrap() {
            Event::Start(_) => depth += 1,
            Event::End(_) => depth -= 1,
            Event::Eof => break assert_eq!(depth, 0),
            _ => {}
        }
    }
}
