use crate::support::*;

fn bounds(text: &str) -> [Vec<Xy>; 2] {
    let track = &load(text).map.tracks[0];
    [points(&track.left), points(&track.right)]
}

#[test]
fn a_centre_line_gives_the_bounds_that_lie_beside_it() {
    let [left, right] = bounds(&sample("centre_line.csv"));
    assert_eq!(left, [(0.0, 3.5), (400.5, 3.5), (800.25, 3.5), (1200.5, 3.75)]);
    assert_eq!(right, [(0.0, -2.5), (400.5, -2.5), (800.25, -2.25), (1200.5, -2.5)]);
    assert_eq!(bounds(&sample("bounds.csv")), [left, right]);
}

#[test]
fn a_lap_takes_its_first_normal_from_across_the_gap() {
    let lap =
        "x_m,y_m,w_tr_right_m,w_tr_left_m\n0,-10,1,2\n10,-10,1,2\n10,10,1,2\n-10,10,1,2\n-10,-4,1,2\n-5,-10,1,2\n";
    let [left, right] = bounds(&lap.replace("-5,-10", "-6,-22"));
    // The chord from (-6, -22) to (10, -10) has the direction (0.8, 0.6).
    assert_near(&[left[0], right[0]], &[(-1.2, -8.4), (0.6, -10.8)], 1e-9);

    let closed_by_hand = format!("{lap}0,-10,1,2\n");
    assert_eq!(bounds(&closed_by_hand), bounds(lap));
    assert_eq!(load(closed_by_hand).map.tracks[0].closed, Some(true));
}

#[test]
fn spreadsheet_habits_change_nothing() {
    let clean = sample("centre_line.csv");
    let german = clean.replace(',', ";").replace('.', ",");
    let quoted: String = german.lines().map(|line| format!("\"{}\"\n", line.replace(';', "\",\""))).collect();
    let variants = [
        clean.replace(',', ";"),
        clean.replace(',', "\t"),
        clean.replace(',', "   "),
        clean.replace(',', ", ").replace("# ", ""),
        clean.replace('\n', ",,\n,,,,,\n"),
        format!("Test track, 2024\n\n{clean}# 4 \"rows\n"),
        edited(&clean, "\n400.5", "\n0.0,0.0,2.5,3.5\n400.5"),
        edited(&german, "1200,5", "1.200,5"),
        format!("sep=;\n{german}"),
        german.replace(';', "\t"),
        quoted,
    ];
    for variant in variants {
        let loaded = load(&variant);
        assert_eq!((loaded.map, loaded.warnings), (load(&clean).map, vec![]), "{variant}");
    }
}

#[test]
fn columns_are_found_by_name_or_else_by_their_values() {
    let expected = [[(0.0, 3.0), (50.0, 3.0)], [(0.0, -2.0), (50.0, -2.0)]];
    let tables = [
        ("s,Width left,Width right,Y,X\n0,3,2,0,0\n50,3,2,0,50", 0),
        ("xRight;yRight;xLeft;yLeft\n0;-2;0;3\n50;-2;50;3", 0),
        ("x1,y1,x2,y2\n0,3,0,-2\n50,3,50,-2", 0),
        ("0,0,2,3\n50,0,2,3", 1),
        ("0,3,0,-2\n50,3,50,-2", 1),
    ];
    for (table, warnings) in tables {
        assert_eq!(bounds(table), expected, "{table}");
        assert_eq!(load(table).warnings.len(), warnings, "{table}");
    }
}

#[test]
fn a_bad_row_is_an_error_on_its_line() {
    let faults = [
        ("800.25,", "n/a,", r#"line 4: column 1: must be a number, got "n/a""#),
        ("800.25,", "#DIV/0!,", "line 4: column 1: must be a number"),
        ("2.25", "NaN", "line 4: column 3"),
        ("2.25", "-9", "line 4: the widths -9.0 and 3.5"),
        (",3.75\n", "", "line 5: column 4"),
        ("1200.5", "\"1,200\"", "line 5: column 1: \"1,200\": the numbers mix points and commas"),
        ("w_tr_right_m,w_tr_left_m", "z_m,v_mps", "line 1: this is no track"),
    ];
    for (from, to, message) in faults {
        assert_says(&refusal(edited(&sample("centre_line.csv"), from, to)), message);
    }
}

#[test]
fn units_come_from_the_header_and_a_mixture_is_refused() {
    let expected = [(0.0, 0.9144), (30.48, 0.9144)];
    for header in ["x_ft,y_ft,w_tr_right_ft,w_tr_left_ft", "x,y,w_right,w_left\n[ft],[ft],[ft],[ft]"] {
        assert_near(&bounds(&format!("{header}\n0,0,2,3\n100,0,2,3"))[0], &expected, 1e-9);
    }
    assert_says(&refusal("x_ft,y_ft,w_right,w_left\n0,0,2,3\n100,0,2,3"), r#"the column "w_right" has no unit"#);
    assert_says(&refusal("x_m,y_m,w_right,w_left\nmm,mm,m,m\n0,0,2,3\n100,0,2,3"), "has another unit in its name");
}

#[test]
fn a_3d_track_has_signed_widths_that_lie_in_its_surface() {
    // The second row is banked by acos(0.8).
    let [left, right] = bounds(&sample("banked_track.csv"));
    assert_near(&[left, right].concat(), &[(0.0, 3.0), (50.0, 2.0), (0.0, -4.0), (50.0, -4.0)], 1e-9);
}

#[test]
fn ends_much_farther_apart_than_the_rows_stay_open() {
    let arc = |rows: u32| -> String {
        let row = |step| f64::from(step * 5).to_radians().sin_cos();
        (0..rows).map(row).map(|(sin, cos)| format!("{},{},2,2\n", 40.0 * cos, 40.0 * sin)).collect()
    };
    assert_eq!([72, 66].map(|rows| load(arc(rows)).map.tracks[0].closed), [None, Some(false)]);
}

#[test]
fn cones_give_their_bounds_in_any_order_and_layout() {
    let clean = sample("cones.csv");
    let expected =
        [[(0.0, 1.5), (5.0, 1.5), (10.0, 1.5), (15.0, 2.5)], [(0.0, -1.5), (5.0, -1.5), (10.0, -1.5), (15.5, -0.5)]];
    let lines: Vec<_> = clean.lines().collect();
    let variants = [
        clean.to_uppercase().replace(',', ";").replace('.', ","),
        [0, 4, 8, 3, 6, 2, 5, 7, 1].map(|line| lines[line]).join("\n"),
        lines[1..].join("\n") + "\ncar_start,-3.0,0.0,0,0",
        "cones_left: [[0, 1.5], [5, 1.5], [10, 1.5], [15, 2.5]]\ncones_right: [[15.5, -0.5], [10, -1.5], [5, -1.5], [0, -1.5]]".into(),
        clean,
    ];
    for variant in variants {
        assert_eq!(bounds(&variant), expected, "{variant}");
    }
}

#[test]
fn a_cone_of_no_colour_is_told() {
    assert_says(
        &load(edited(&sample("cones.csv"), "blue", "unknown")).warnings[0],
        r#"line 4: skipped, since "unknown""#,
    );
    assert_says(&refusal("X,Y,right,left\n0,2,0,1\n9,2,0,1\n0,-2,1,0\n9,-2,1,0"), "flags, not widths");
}

#[test]
fn real_cones_bound_the_track_that_their_centre_line_gives() {
    let Some(data) = real_data() else { return };
    let read = |name| std::fs::read_to_string(data.join(format!("tracks/fsds_competition_1_{name}.csv"))).unwrap();
    let cones = read("cones");
    let mut rows: Vec<_> = cones.lines().skip(1).collect();
    fastrand::Rng::with_seed(1).shuffle(&mut rows);
    for text in [cones.clone(), rows.join("\n")] {
        assert_eq!(load(&text).map.tracks[0].closed, Some(true));
        for (mut bound, beside_centre) in bounds(&text).into_iter().zip(bounds(&read("center_line"))) {
            bound.push(bound[0]);
            assert!(farthest(&beside_centre, &bound) < 0.3);
        }
    }
}
