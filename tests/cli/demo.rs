use std::path::Path;

use crate::support::Scratch;

#[test]
fn each_scene_shows_its_own_check_and_an_ego_that_obeys() {
    let scratch = Scratch::new();
    let out = scratch.ok("demo").stdout;
    let scenes: Vec<&str> = out.split("The ego came").collect();
    assert_eq!(scenes.len(), 5, "{out}");
    for (scene, check) in scenes.iter().zip(["RSS", "static collision", "dynamic obstacle stop", "out of lane"]) {
        let findings: Vec<&str> = scene.lines().filter_map(|line| line.trim().strip_prefix("+ ")).collect();
        let (own, others): (Vec<&str>, Vec<&str>) = findings.iter().partition(|finding| finding.starts_with(check));
        assert!(own.iter().any(|finding| finding.contains("stop in") && !finding.contains("Released")), "{scene}");
        // The response speaks exactly where the story says that it does.
        assert!(others.iter().all(|finding| finding.starts_with("response")), "{scene}");
        assert_eq!(scene.contains("keep the junction clear"), scene.contains("where others cross"), "{scene}");
        assert_eq!(scene.contains("releases the stop"), scene.contains("Released: the stop is out of"), "{scene}");
    }
    let clearances = out.split("It came within ").skip(1).map(|rest| rest[..3].parse::<f64>().unwrap());
    assert_eq!(clearances.filter(|clearance| *clearance >= 0.3).count(), 3, "{out}");
    assert_eq!((out.matches("and stopped after").count(), out.matches("and drove on").count()), (1, 3), "{out}");

    let report = Path::new(out.lines().last().unwrap());
    assert!(report.is_absolute() && report.ends_with("haltline-demo.html") && report.is_file(), "{report:?}");
}
