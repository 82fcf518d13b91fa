use std::{
    f64::consts::{FRAC_PI_2, PI},
    fs,
};

use haltline::{
    formats::{LoadedRuns, ReadError, RunOptions, read_runs},
    proto::{Frame, ObjectKind},
};

use crate::support::*;

fn with(text: &str, change: impl FnOnce(&mut RunOptions)) -> Result<LoadedRuns, ReadError> {
    let mut options = RunOptions::default();
    change(&mut options);
    with_file(text, |path| read_runs(path, &options))
}

fn renamed(text: &str, name: &str, meaning: &str) -> Vec<Frame> {
    with(text, |options| options.columns.push((name.into(), meaning.into()))).unwrap().runs[0].frames().collect()
}

/// Its place, and its yaw and speed.
fn ego(frame: &Frame) -> [Xy; 2] {
    let ego = frame.ego.unwrap();
    [(ego.x, ego.y), (ego.yaw, ego.velocity)]
}

#[test]
fn units_come_from_the_header() {
    let read = frames(sample("tracks.csv"));
    assert_near(&ego(&read[1]), &[(0.0, 6.5), (FRAC_PI_2, 10.0)], 1e-9);
    let truck = &objects(&read[0])[0];
    assert_eq!((truck.kind(), truck.length, &truck.paths[0].x[..]), (ObjectKind::Truck, 9.0, &[20.0, 17.5][..]));
    for header in ["Time [ms],ID,X (ft),Y (ft)\n", "time,id,x,y\nms,,ft,ft\n", "timestampMs,trackId,x_feet,y in feet\n"]
    {
        let read = frames(format!("{header}0,1,0,0\n500,1,10,0\n1000,1,20,0\n"));
        assert_eq!(read[1].time, 0.5);
        assert_near(&ego(&read[1]), &[(3.048, 0.0), (0.0, 6.096)], 1e-9);
    }
}

#[test]
fn spreadsheet_habits_change_nothing() {
    let clean = sample("tracks.csv");
    let (header, rows) = clean.split_once('\n').unwrap();
    let mut by_id: Vec<_> = rows.lines().rev().collect();
    by_id.sort_by_key(|row| row.contains("truck"));
    let variants = [
        clean.replace(',', ";").replace('.', ","),
        clean.replace(',', "\t"),
        clean.replace('\n', ",,\n,,,,\n"),
        format!("Run 7, 2024\n\n{}\n{rows}", header.to_uppercase()),
        format!("# {header}\n{}", by_id.join("\n")),
        clean.repeat(2),
    ];
    for variant in variants {
        assert_eq!(frames(&variant), frames(&clean), "{variant}");
    }
}

#[test]
fn what_is_ambiguous_names_its_column_and_a_flag_settles_it() {
    let clean = sample("tracks.csv");
    for (known, bare) in [("yaw_deg", "heading"), ("speed_kmh", "v")] {
        let text = edited(&clean, known, bare);
        assert_says(&runs(&text, None).unwrap_err().to_string(), &format!(r#"--column "{bare}={known}""#));
        assert_eq!(renamed(&text, bare, known), frames(&clean));
    }
    let faults = [
        ("t,id,x,y\n0,1,0,0\n100,1,1,0\n", r#"the column "t" would have steps of 100 s"#),
        ("time,id,x_ft,y\n0,1,0,0\n1,1,1,0\n", r#"the column "y" has no unit"#),
        ("time,id,x [furlong],y\n0,1,0,0\n1,1,1,0\n", "has an unknown unit"),
        ("frame,id,x,y\n0,1,0,0\n1,1,1,0\n", "give --frame-rate"),
        ("time,id,lat,lon\n0,1,0,0\n1,1,1,0\n", "no column is named x or y"),
        ("time,id,x,y\n0,1,0,0\n1,1,1,0\n2,1,2,0\n3,\"a\nb\",3,0\n", "line 5: a quote is not closed"),
        ("time,id,x,y\n0,1,0,0\n0,1,9,0\n", "is in two places"),
        ("time,id,x,y\n0,1,0,0\n1,1,1,0\n2,1,,0\n", r#"line 4: column "x": must be a number"#),
    ];
    for (text, message) in faults {
        assert_says(&runs(text, None).unwrap_err().to_string(), message);
    }
    let counted = with(faults[3].0, |options| options.frame_rate = Some(4.0)).unwrap();
    assert_eq!(counted.runs[0].frames().last().unwrap().time, 0.25);
}

#[test]
fn highd_gives_corners_in_an_image_and_its_other_tables_the_rate_and_the_classes() {
    let folder = tempfile::tempdir().unwrap();
    let files = [
        (
            "01_tracks.csv",
            "frame,id,x,y,width,height,xVelocity,yVelocity\n1,1,100,8,12,2,-20,0\n2,1,99,8,12,2,-20,0\n1,2,0,20,4,2,20,0\n",
        ),
        ("01_recordingMeta.csv", "id,frameRate,speedLimit\n1,20,-1\n"),
        ("01_tracksMeta.csv", "id,width,height,class\n1,12,2,Truck\n2,4,2,Bus\n"),
    ];
    files.iter().for_each(|(name, text)| fs::write(folder.path().join(name), text).unwrap());
    let loaded = runs_at(&folder.path().join(files[0].0), None).unwrap();
    let first = loaded.runs[0].frames().next().unwrap();
    let [place, (yaw, speed)] = ego(&first);
    assert_eq!((first.time, place, yaw.abs(), speed), (0.05, (106.0, -9.0), PI, 20.0));
    assert_eq!(objects(&first)[0].kind(), ObjectKind::Bus);
    assert_eq!(loaded.runs[0].config.vehicle.unwrap().front, Some(6.0));
}

#[test]
fn ind_has_degrees_and_walkers_of_no_size() {
    let text = "recordingId,trackId,frame,trackLifetime,xCenter,yCenter,heading,width,length,xVelocity,yVelocity\n\
                0,4,25,0,1,-8,270,2,5,0,-5\n0,4,26,1,1,-8.2,270,2,5,0,-5\n0,5,25,0,9,-8,0,0,0,1,0\n";
    let first = &frames(text)[0];
    assert_eq!(first.time, 1.0);
    assert_near(&ego(first), &[(1.0, -8.0), (1.5 * PI, 5.0)], 1e-9);
    assert!(objects(first)[0].length > 0.0);
}

#[test]
fn each_case_is_a_recording_of_its_own() {
    let text = "case_id,track_id,timestamp_ms,x,y\n1.0,1,100,0,0\n1.0,1,200,1,0\n2.0,1,100,50,0\n2.0,1,200,51,0\n";
    let names: Vec<_> = runs(text, Some("all")).unwrap().runs.into_iter().map(|run| run.name).collect();
    assert_eq!(names, ["case 1, ego 1", "case 2, ego 1"]);
}

#[test]
fn uneven_times_are_put_on_one_grid_and_one_who_leaves_is_gone_until_it_returns() {
    let ego_rows: String = (0..=50).map(|step| format!("{},ego,{step},0\n", f64::from(step) / 10.0)).collect();
    let read = frames(format!("time,id,x,y\n{ego_rows}0.05,b,0,9\n0.25,b,4,9\n4,b,50,9\n4.1,b,52,9\n"));
    let seen: Vec<_> = read.iter().filter_map(|frame| Some((frame.time, objects(frame).first()?.x))).collect();
    assert_near(&seen, &[(0.1, 1.0), (0.2, 3.0), (4.0, 50.0), (4.1, 52.0)], 1e-9);
}
