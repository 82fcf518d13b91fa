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
