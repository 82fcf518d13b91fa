use std::path::Path;

use crate::support::{Scratch, assert_has};

#[test]
fn each_scene_shows_its_own_check_and_an_ego_that_obeys() {
    let scratch = Scratch::new();
    let out = scratch.ok("demo").stdout;
    let scenes: Vec<&str> = out.split("The ego came").collect();
    assert_eq!(scenes.len(), 5, "{out}");
    for (scene, check) in scenes.iter().zip(["RSS", "static collision", "dynamic obstacle stop", "out of lane"]) {
        assert_has(scene, "STOP");
        let mut findings = scene.lines().filter_map(|line| line.trim().strip_prefix("+ ")).peekable();
        assert!(findings.peek().is_some() && findings.all(|finding| finding.starts_with(check)), "{scene}");
    }
    assert_eq!((out.matches("and stopped after").count(), out.matches("and drove on").count()), (1, 3), "{out}");

    let report = Path::new(out.lines().last().unwrap());
    assert!(report.is_absolute() && report.ends_with("haltline-demo.html") && report.is_file(), "{report:?}");
}
