use std::io::Cursor;

use haltline::{
    formats::{MapOptions, ReadError, read_map, read_sent_map},
    proto,
};
use image::{DynamicImage, ImageFormat, RgbaImage};

use crate::support::*;

/// The bottom row first. The shades lie on either side of the thresholds: 165/255 < 0.65 and 49/255 < 0.196.
const CELLS: [u8; 6] = [255, 0, 0, 100, 100, 255];

fn with_image(image: Vec<u8>) -> Result<Vec<u8>, ReadError> {
    let mut file = map_file(sample("room.yaml"));
    file.companions.insert("room.pgm".into(), image);
    Ok(read_sent_map(&file)?.map.grid.unwrap().cells)
}

fn png(image: DynamicImage) -> Vec<u8> {
    let mut bytes = Cursor::new(Vec::new());
    image.write_to(&mut bytes, ImageFormat::Png).unwrap();
    bytes.into_inner()
}

#[test]
fn the_origin_is_the_lower_left_corner() {
    let grid = read_map(sample_path("room.yaml"), &MapOptions::default()).unwrap().map.grid;
    let origin = Some(proto::Pose { x: -1.0, y: 2.0, yaw: 0.25 });
    assert_eq!(
        grid,
        Some(proto::Grid { resolution: 0.5, origin, width: 3, height: 2, cells: CELLS.into(), top_down: false })
    );
}

#[test]
fn negate_and_mode_change_the_shading() {
    let cells = |to| load(edited(&sample("room.yaml"), "negate: 0", to)).map.grid.unwrap().cells;
    assert_eq!(cells("negate: true"), [100, 100, 100, 0, 255, 255]);
    assert_eq!(cells("mode: raw"), [255, 255, 255, 0, 89, 90]);
    assert_eq!(cells("mode: scale"), [0, 0, 0, 100, 100, 99]);
}

#[test]
fn every_kind_of_image_gives_the_same_cells() {
    let image = image::load_from_memory(sample("room.pgm").as_bytes()).unwrap();
    let images = [
        b"P5\n# CREATOR: map_saver\n3 2\n255\n\x00\x59\x5a\xcd\xce\xff".to_vec(),
        png(image.to_luma16().into()),
        png(image.to_rgb8().into()),
        png(image.to_rgba8().into()),
        png(image),
    ];
    for image in images {
        assert_eq!(with_image(image).unwrap(), CELLS);
    }
    assert_eq!(with_image(b"P2 2 1 15 0 15 ".to_vec()).unwrap(), [100, 0]);
    assert_eq!(with_image(png(RgbaImage::new(1, 1).into())).unwrap(), [255]);
}

#[test]
fn an_image_is_found_beside_a_map_that_was_moved() {
    let moved = edited(&sample("room.yaml"), "room.pgm", r"C:\maps\room.pgm");
    assert_eq!(load(moved).map.grid.unwrap().cells, CELLS);
}

#[test]
fn a_sent_map_never_opens_a_path() {
    let mut file = map_file(edited(&sample("room.yaml"), "room.pgm", sample_path("room.pgm").to_str().unwrap()));
    file.name = sample_path("room.yaml").display().to_string();
    file.companions.clear();
    assert_says(&read_sent_map(&file).unwrap_err().to_string(), "was not sent");
}

#[test]
fn bad_settings_and_images_are_errors() {
    let error = |from, to| refusal(edited(&sample("room.yaml"), from, to));
    assert_says(&error("0.5", "0"), "line 2: resolution: must be from 0.000001 to 10000");
    assert_says(&error("0.65", "65"), "line 5: occupied_thresh: must be from 0 to 1");
    assert_says(&error("origin", "offset"), "origin is missing");
    let error = |image: &[u8]| with_image(image.to_vec()).unwrap_err().to_string();
    assert_says(&error(b"P5 3 2 255 \x00"), "room.pgm: not a sound PGM, PNG or BMP image");
    assert_says(&error(b"P5 30000 30000 255 \x00"), "past the limit of 400000000 grid cells");
}

#[test]
fn the_grey_of_unknown_cells_is_never_free() {
    let cells = |shades: &str| {
        let mut file = map_file(edited(&sample("room.yaml"), "0.196", "0.25"));
        file.companions.insert("room.pgm".into(), format!("P2 3 1 255 {shades}\n").into());
        read_sent_map(&file).unwrap().map.grid.unwrap().cells
    };
    assert_eq!(cells("0 205 254"), [100, 255, 0]);
    // Among its neighbours it is one shade of a soft edge.
    assert_eq!(cells("204 205 206"), [0, 0, 0]);
}
