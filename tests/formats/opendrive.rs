//! Borders are compared with the curves' own formulas, summed in steps of 1 mm.

use haltline::proto;

use crate::support::*;

const START: Xy = (10.0, -5.0);
const HEADING: f64 = 0.7;
const ONE_LANE: &str = r#"<laneSection s="0"><right>
    <lane id="-1" type="driving"><width sOffset="0" a="3.5" b="0" c="0" d="0"/></lane></right></laneSection>"#;

fn road(curve: &str, length: f64, lanes: &str) -> String {
    format!(
        r#"<OpenDRIVE><road id="1" length="{length}"><planView>
        <geometry s="0" x="{}" y="{}" hdg="{HEADING}" length="{length}">{curve}</geometry>
        </planView><lanes>{lanes}</lanes></road></OpenDRIVE>"#,
        START.0, START.1
    )
}

/// A reference line in its own frame, as points close together.
struct Exact(Vec<Xy>);

impl Exact {
    fn with_heading(length: f64, heading: impl Fn(f64) -> f64) -> Self {
        let mut points = vec![(0.0, 0.0)];
        for step in 0..(length * 1000.0) as usize {
            let ((x, y), (sin, cos)) = (points[step], heading((step as f64 + 0.5) / 1000.0).sin_cos());
            points.push((x + cos / 1000.0, y + sin / 1000.0));
        }
        Self(points)
    }

    fn through(end: f64, point: impl Fn(f64) -> Xy) -> Self {
        Self((0..=50_000).map(|step| point(end * f64::from(step) / 50_000.0)).collect())
    }

    fn length(&self) -> f64 {
        self.0.array_windows().map(|[a, b]| gap(*a, *b)).sum()
    }

    /// The line `offset(s)` to the left, in the world.
    fn border(&self, offset: impl Fn(f64) -> f64) -> Vec<Xy> {
        let (mut s, mut border) = (0.0, Vec::new());
        for (step, &[from, to]) in self.0.array_windows().enumerate() {
            let (span, (sin, cos)) = (gap(from, to), HEADING.sin_cos());
            if step % 50 == 0 || step == self.0.len() - 2 {
                let (x, y) = (from.0 - offset(s) * (to.1 - from.1) / span, from.1 + offset(s) * (to.0 - from.0) / span);
                border.push((START.0 + x * cos - y * sin, START.1 + x * sin + y * cos));
            }
            s += span;
        }
        border
    }
}

#[track_caller]
fn assert_follows(bound: &Option<proto::Line>, exact: &[Xy]) {
    let bound = points(bound);
    let error = farthest(exact, &bound).max(farthest(&bound, exact)).max(gap(bound[0], exact[0]));
    assert!(error < 0.012, "the bound is off by {error} m");
}

#[test]
fn every_kind_of_geometry_is_true_to_2_cm() {
    let bend = |p: f64| (50.0 * p - 25.0 * p * p + 5.0 * p.powi(3), 30.0 * p * p - 4.0 * p.powi(3));
    let param_poly3 = r#"<paramPoly3 aU="0" bU="50" cU="-25" dU="5" aV="0" bV="0" cV="30" dV="-4""#;
    let cases = [
        ("<line/>".to_owned(), Exact::with_heading(50.0, |_| 0.0)),
        (r#"<arc curvature="0.1"/>"#.into(), Exact::with_heading(62.0, |s| 0.1 * s)),
        (r#"<arc curvature="-1e-12"/>"#.into(), Exact::with_heading(50.0, |_| 0.0)),
        (r#"<spiral curvStart="0" curvEnd="0.12"/>"#.into(), Exact::with_heading(60.0, |s| 0.001 * s * s)),
        (r#"<spiral curvStart="0.05" curvEnd="-0.05"/>"#.into(), Exact::with_heading(50.0, |s| (0.05 - 0.001 * s) * s)),
        (r#"<spiral curvStart="-0.02" curvEnd="-0.02"/>"#.into(), Exact::with_heading(50.0, |s| -0.02 * s)),
        (
            r#"<poly3 a="0" b="0" c="0.03" d="-0.0004"/>"#.into(),
            Exact::through(40.0, |u| (u, 0.03 * u * u - 0.0004 * u.powi(3))),
        ),
        (format!(r#"{param_poly3} pRange="normalized"/>"#), Exact::through(1.0, bend)),
        (format!("{param_poly3}/>"), Exact::through(1.0, bend)),
    ];
    // A width that changes with s shows whether s is the arc length.
    let lanes = edited(ONE_LANE, r#"b="0""#, r#"b="0.04""#);
    for (curve, exact) in cases {
        println!("{curve}");
        let lane = &load(road(&curve, exact.length(), &lanes)).map.lanelets[0];
        assert_follows(&lane.left, &exact.border(|_| 0.0));
        assert_follows(&lane.right, &exact.border(|s| -3.5 - 0.04 * s));
    }
}

#[test]
fn a_parameter_may_run_over_the_length() {
    for range in [r#"pRange="arcLength""#, ""] {
        let curve =
            format!(r#"<paramPoly3 aU="0" bU="1" cU="0" dU="-0.00001" aV="0" bV="0" cV="0.004" dV="0" {range}/>"#);
        let exact = Exact::through(40.0, |p| (p - 0.00001 * p.powi(3), 0.004 * p * p));
        assert_follows(&load(road(&curve, 40.0, ONE_LANE)).map.lanelets[0].right, &exact.border(|_| -3.5));
    }
}

#[test]
fn offsets_and_widths_add_up_also_across_a_median() {
    let lanes = r#"<laneOffset s="10" a="0" b="0.1" c="0" d="0"/><laneOffset s="30" a="2" b="0" c="0" d="0"/>
        <laneSection s="0"><left>
          <lane id="2" type="onRamp">
            <width sOffset="0" a="0" b="0" c="0.0225" d="-0.00075"/><width sOffset="20" a="3" b="0" c="0" d="0"/></lane>
          <lane id="1" type="median"><width sOffset="0" a="1" b="0.02" c="0" d="0"/></lane>
        </left></laneSection>"#;
    let loaded = load(road(r#"<arc curvature="0.02"/>"#, 50.0, lanes));
    assert_eq!(ids(&loaded.map), ["1:0:2"]);
    assert_eq!(loaded.left_out, ["1 × lane of type median: not for vehicles"]);

    let inner = |s: f64| (0.1 * (s - 10.0)).clamp(0.0, 2.0) + 1.0 + 0.02 * s;
    let outer = |s: f64| inner(s) + if s < 20.0 { 0.0225 * s * s - 0.00075 * s.powi(3) } else { 3.0 };
    let exact = Exact::with_heading(50.0, |s| 0.02 * s);
    let against_s = |border: Vec<Xy>| border.into_iter().rev().collect::<Vec<_>>();
    assert_follows(&loaded.map.lanelets[0].left, &against_s(exact.border(inner)));
    assert_follows(&loaded.map.lanelets[0].right, &against_s(exact.border(outer)));
}

#[test]
fn a_border_may_stand_for_a_width() {
    for border in [r#"<border sOffset="0" a="-3.5""#, r#"<border sOffset="0" a="3.5""#] {
        let lanes = edited(ONE_LANE, r#"<width sOffset="0" a="3.5""#, border);
        assert_eq!(load(road("<line/>", 50.0, &lanes)).map, load(road("<line/>", 50.0, ONE_LANE)).map);
    }
}

#[test]
fn a_section_for_one_side_leaves_the_other_running() {
    let left = ONE_LANE.replace("right", "left").replace("-1", "1").replace(r#"s="0""#, r#"s="20" singleSide="true""#);
    let map = load(road("<line/>", 50.0, &format!("{ONE_LANE}{left}"))).map;
    let length = |id| ends(&lanelet(&map, id).left).map(|end| gap(START, end).round());
    assert_eq!([length("1:0:-1"), length("1:1:1")], [[0.0, 50.0], [50.0, 20.0]]);
}

/// The lanelets from `first` on, where each has one successor at most.
fn route(map: &proto::Map, first: &str) -> Vec<String> {
    let next = |id: &String| {
        let successors = &lanelet(map, id).successors;
        assert!(successors.len() < 2, "{id}: {successors:?}");
        successors.first().cloned()
    };
    std::iter::successors(Some(first.to_owned()), next).take(10).collect()
}

const SOUTH_LANES: [&str; 4] = ["1:0:-1", "1:1:-1", "2:0:-1", "3:0:1"];
const NORTH_LANES: [&str; 4] = ["3:0:-1", "2:0:1", "1:1:1", "1:0:1"];

#[test]
fn links_follow_the_traffic_through_sections_roads_and_junctions() {
    let junction = sample("junction.xodr");
    let without_contacts = junction.replace(r#" contactPoint="end""#, "").replace(r#" contactPoint="start""#, "");
    for text in [junction.replace("connectingRoad", "linkedRoad"), without_contacts, junction] {
        let map = load(text).map;
        assert_eq!([route(&map, "1:0:-1"), route(&map, "3:0:-1")], [SOUTH_LANES, NORTH_LANES]);
        assert_eq!(points(&lanelet(&map, "1:1:-1").right), [(25.0, -3.5), (40.0, -3.5)]);
        assert_eq!(points(&lanelet(&map, "1:1:1").right), [(40.0, 3.5), (25.0, 3.5)]);
    }
}

#[test]
fn left_hand_traffic_runs_the_other_way() {
    let map = load(sample("junction.xodr").replace("<road ", r#"<road rule="LHT" "#)).map;
    for mut lanes in [SOUTH_LANES, NORTH_LANES] {
        lanes.reverse();
        assert_eq!(route(&map, lanes[0]), lanes);
    }
    let lane = lanelet(&map, "1:1:1");
    assert_eq!([points(&lane.left), points(&lane.right)], [[(25.0, 3.5), (40.0, 3.5)], [(25.0, 0.0), (40.0, 0.0)]]);
}

#[test]
fn a_broken_road_is_skipped_whole() {
    let faults = [
        (r#"<arc curvature="0"/>"#, "<clothoid/>", "has no line, arc"),
        (r#"curvEnd="0""#, r#"curvEnd="1e9""#, "turns by more than"),
        (r#"x="42""#, r#"x="1e300""#, "from the origin"),
        (
            r#"<successor id="1"/></link><width sOffset="0" a="3.5"/></lane></right>"#,
            "</link><width/></lane></right>",
            "has no a",
        ),
    ];
    for (from, to, cause) in faults {
        let loaded = load(edited(&sample("junction.xodr"), from, to));
        assert_eq!((loaded.map.lanelets.len(), route(&loaded.map, "1:0:-1").len()), (6, 2));
        assert_says(&loaded.warnings[0], "road 2 skipped");
        assert_says(&loaded.warnings[0], cause);
    }
}
