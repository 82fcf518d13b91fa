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

#[cfg(unix)]
#[test]
fn a_write_that_is_cut_short_leaves_the_previous_file_and_a_whole_one_keeps_its_link() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let scratch = Scratch::new();
    scratch.write("map.json", lane("a", 140.0));
    scratch.write("scene.json", crate::support::parked_car("van"));
    symlink("out", scratch.path("link")).unwrap();
    for command in ["map map.json --svg link", "check scene.json --report link"] {
        scratch.write("out", "previous");
        fs::set_permissions(scratch.path("out"), fs::Permissions::from_mode(0o640)).unwrap();
        // The first fails at its first byte, and the second is killed there.
        for signal in ["trap '' XFSZ;", ""] {
            let script = format!("{signal} ulimit -c 0; ulimit -f 0; exec \"$0\" {command}");
            let output = scratch.command("sh").args(["-c", &script, crate::support::BINARY]).output().unwrap();
            assert!(!output.status.success());
            assert_eq!(fs::read_to_string(scratch.path("out")).unwrap(), "previous");
        }
        scratch.ok(command);
        assert!(fs::read_to_string(scratch.path("out")).unwrap().starts_with('<') && scratch.path("link").is_symlink());
        assert_eq!(fs::metadata(scratch.path("out")).unwrap().permissions().mode() & 0o777, 0o640);
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_folder_that_cannot_be_written_to_is_found_before_the_run() {
    let scratch = Scratch::new();
    scratch.write("scene.json", crate::support::parked_car("van"));
    // Not even root can make a file there.
    let outcome = scratch.run("check scene.json --report /proc/self/report.html");
    assert_eq!((outcome.status, &*outcome.stdout), (2, ""));
    assert_has(&outcome.stderr, "--report: cannot write");
}
