use std::fs;

use serde_json::{Value, json};

use crate::{
    browser::Browser,
    support::{Scratch, assert_has, car, frame, lane, parked_car, scenario},
};

const MIDDLE: (f64, f64) = (0.5, 0.5);
const MARKUP: &str = "</script><img src=x onerror=console.log(1)>";

fn report_of(scene: Value) -> Scratch {
    let scratch = Scratch::new();
    scratch.write("scene.json", scene);
    scratch.run("check scene.json --report out.html");
    scratch
}

fn picture(browser: &mut Browser) -> Value {
    browser.evaluate("document.querySelector('#view').toDataURL()")
}

/// The red, green and blue of the view's middle.
fn middle_colour(browser: &mut Browser) -> Value {
    browser.evaluate(
        "(view => [...view.getContext('2d').getImageData(view.width / 2, view.height / 2, 1, 1).data].slice(0, 3))
         (document.querySelector('#view'))",
    )
}

#[test]
fn a_user_scrubs_to_a_stop_and_asks_why() {
    let mut scene = parked_car(MARKUP);
    scene["map"] = lane(MARKUP, 200.0);
    let scratch = report_of(scene);
    assert!(!fs::read_to_string(scratch.path("out.html")).unwrap().contains("onerror"));
    let Some(mut browser) = Browser::open(&scratch, "out.html") else { return };
    assert_eq!(browser.text("#counts"), "3 proceed, 0 slow down, 2 stop");
    assert_has(&browser.text("#clock"), "frame 2 of");

    browser.press("Home");
    browser.wait_for("#clock", "frame 0 of");
    assert_eq!(browser.text("#decision .badge"), "proceed");
    // The lanes take the last seven eighths of the timeline, and the fourth of five frames is at 0.7 of them.
    browser.click("#timeline", (0.73, 0.1));
    browser.wait_for("#clock", "3.00 s, frame 3 of");
    assert_eq!(browser.text("#decision .badge"), "stop");

    let card = "#findings .card:has([data-tone=stop])";
    assert_has(&browser.text(card), "RSS: collision");
    let before = picture(&mut browser);
    browser.click(card, MIDDLE);
    browser.wait_for(card, "Highlighted: ");
    assert_has(&browser.text(card), "object footprint");
    assert!(picture(&mut browser) != before);
    browser.press("Escape");
    assert!(picture(&mut browser) == before);

    browser.click("#objects .chip", MIDDLE);
    browser.wait_for("#object", MARKUP);
    assert_has(&browser.text("#object"), "Dynamic obstacle stopIgnored: ");
    assert_eq!(browser.evaluate("document.images.length"), 0);

    for (key, frame) in [("ArrowRight", 4), ("p", 2), ("ArrowLeft", 1), ("n", 2), (" ", 4)] {
        browser.press(key);
        browser.wait_for("#clock", &format!("frame {frame} of"));
    }
    assert_eq!(browser.faults(), [Value::Null; 0]);
    browser.evaluate("console.error('the watch on the console works')");
    assert_eq!(browser.faults().len(), 1);
}

#[test]
fn the_view_is_true_far_from_the_origin_in_both_themes() {
    // A grid of 3 by 3 cells with the middle one occupied, and a car on it in the second frame.
    let (x, y) = (9e6, 5e6);
    let at = |time: f64, objects: Value| json!({ "time": time, "trajectory": { "x": [x - 9.0], "y": [y], "velocity": [0] }, "objects": { "items": objects } });
    let mut frames = vec![at(0.0, json!([])), at(1.0, json!([{ "id": "a", "x": x, "y": y, "length": 2, "width": 1 }]))];
    frames.push(frame(2.0, &[car("twin", 0.0, 0.0), car("twin", 9.0, 0.0)]));
    let mut scene = scenario(&frames);
    let origin = json!({ "x": x - 1.5, "y": y - 1.5 });
    scene["map"] =
        json!({ "grid": { "resolution": 1, "origin": origin, "width": 3, "height": 3, "cells": "AAAAAGQAAAAA" } });
    let scratch = report_of(scene);
    let Some(mut browser) = Browser::open(&scratch, "out.html") else { return };

    browser.click("#fit", MIDDLE);
    let brightness = |browser: &mut Browser| middle_colour(browser)[1].as_u64().unwrap();
    assert!(brightness(&mut browser) < 110);
    browser.click("#theme", MIDDLE);
    assert!(brightness(&mut browser) > 150);

    browser.press("ArrowRight");
    browser.wait_for("#clock", "frame 1 of");
    browser.click("#view", MIDDLE);
    browser.wait_for("#object", "a car, 0.0 m/s");
    let wheel = json!({ "type": "mouseWheel", "x": 200, "y": 200, "deltaX": 0, "deltaY": -500 });
    let before = middle_colour(&mut browser);
    browser.call("Input.dispatchMouseEvent", wheel);
    browser.evaluate("new Promise(requestAnimationFrame)");
    assert_ne!(middle_colour(&mut browser), before, "zooming about a corner moves the car from the middle");
    browser.press("End");
    browser.wait_for("#decision", "objects.items[1].id");
    assert_eq!(browser.faults(), [Value::Null; 0]);
}

#[test]
fn the_report_opens_on_the_first_run_that_stops() {
    // The first car is far from the others. The second drives into the third, which stands.
    let rows = |time: u32| format!("{time},free,{0},100\n{time},blind,{0},0\n{time},parked,40,0\n", 10 * time);
    let scratch = Scratch::new();
    scratch.write("log.csv", format!("time,id,x,y\n{}", (0..6).map(rows).collect::<String>()));
    scratch.ok("check log.csv --ego all --report out.html");
    let Some(mut browser) = Browser::open(&scratch, "out.html") else { return };
    browser.wait_for("#counts", "stop");
    assert_eq!(browser.evaluate("document.getElementById('runs').selectedIndex"), 1);
}

#[test]
fn the_response_and_the_prediction_explain_themselves() {
    // It reaches the ego's line 40 m ahead after 4 s, as the ego does. It has no width, and the second frame lacks it.
    let crossing = json!({ "id": "cross", "x": 42, "y": -40, "yaw": 1.57, "velocity": 10, "length": 4 });
    let scratch = report_of(scenario(&[frame(0.0, &[crossing]), frame(0.1, &[])]));
    let Some(mut browser) = Browser::open(&scratch, "out.html") else { return };
    assert_has(&browser.text("#warnings"), "objects.items[0].width is 0");
    assert_has(&browser.text("#diagram"), "the decision");
    let occupied_pixels = "(canvas => canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height).data
        .filter((red, i, all) => i % 4 == 0 && red > all[i + 1] + 80 && all[i + 2] > all[i + 1] + 60).length)
        (document.querySelector('#diagram canvas'))";
    assert!(browser.evaluate(occupied_pixels).as_u64().unwrap() > 50);
    assert!(!browser.text("aside").contains("undefined"));

    browser.press("End");
    browser.wait_for("#clock", "frame 1 of");
    browser.click("#objects .chip", MIDDLE);
    browser.wait_for("#object", "missing from this frame");
    assert_has(&browser.text("#object"), "PredictionIt has been missing for 0.1 s.");
    assert_eq!(browser.faults(), [Value::Null; 0]);
}
