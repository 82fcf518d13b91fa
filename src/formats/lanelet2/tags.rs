//! What Lanelet2's tags say of who may drive where, which way and how fast.

use crate::formats::{
    error::{Warnings, quoted},
    text,
    units::{self, KILOMETRES_AN_HOUR},
    xml::Element,
};

const LANES_FOR_OTHERS: [&str; 6] = ["crosswalk", "walkway", "shared_walkway", "stairs", "rail", "pedestrian_lane"];
const AREAS_FOR_VEHICLES: [&str; 8] =
    ["parking", "freespace", "exit", "road", "highway", "play_street", "emergency_lane", "bus_lane"];

pub fn tag<'a>(element: &'a Element, key: &str) -> Option<&'a str> {
    element.all("tag").find(|tag| tag.has("k", key))?.attribute("v")
}

/// The tag's value in lower case, or `none`.
pub fn word(element: &Element, key: &str) -> String {
    tag(element, key).unwrap_or("none").to_ascii_lowercase()
}

/// Cycle lanes count, as out of lane must see who comes along them. Paths that cyclists share with walkers do not.
pub fn is_lane_for_vehicles(lanelet: &Element) -> bool {
    match participants(lanelet) {
        Some(admitted) => {
            let admits = |user: &str| admitted.iter().any(|it| it.starts_with(user));
            admits("vehicle") || (admits("bicycle") && !admits("pedestrian"))
        }
        None => !LANES_FOR_OTHERS.contains(&&*word(lanelet, "subtype")),
    }
}

pub fn is_area_for_vehicles(area: &Element) -> bool {
    match participants(area) {
        Some(admitted) => admitted.iter().any(|user| user.starts_with("vehicle")),
        None => AREAS_FOR_VEHICLES.contains(&&*word(area, "subtype")),
    }
}

/// Those whom `participant:…` tags admit. One such tag overrules the subtype, and shuts out all who are not named.
fn participants(element: &Element) -> Option<Vec<String>> {
    let user = |tag: &Element| Some(tag.attribute("k")?.to_ascii_lowercase().strip_prefix("participant:")?.to_owned());
    let named: Vec<_> =
        element.all("tag").filter_map(|tag| Some((user(tag)?, text::boolean(tag.attribute("v")?)?))).collect();
    (!named.is_empty())
        .then(|| named.into_iter().filter_map(|(user, is_admitted)| is_admitted.then_some(user)).collect())
}

/// The most specific of the tags `key`, `key:vehicle` and `key:vehicle:car`.
fn for_cars<'a>(lanelet: &'a Element, key: &str) -> Option<&'a str> {
    [":vehicle:car", ":vehicle", ""].iter().find_map(|user| tag(lanelet, &format!("{key}{user}")))
}

pub fn is_two_way(lanelet: &Element) -> bool {
    for_cars(lanelet, "one_way").and_then(text::boolean) == Some(false)
}

pub fn speed_limit(lanelet: &Element, warnings: &mut Warnings) -> Option<f64> {
    let written = for_cars(lanelet, "speed_limit")?;
    let limit = units::speed_limit(written, KILOMETRES_AN_HOUR);
    if limit.is_none() {
        warnings.add_once(format_args!("the speed_limit {} is no speed, and is not read", quoted(written)));
    }
    limit.filter(|_| for_cars(lanelet, "speed_limit_mandatory").and_then(text::boolean) != Some(false))
}

/// The limit that a sign shows: a German sign's number, or a speed in words.
pub fn speed_on_sign(sign: &str) -> Option<f64> {
    let sign = sign.to_ascii_lowercase();
    let speed = match sign.as_str() {
        "de274" | "de274_1" => "30",
        "de310" => "50",
        other => other.strip_prefix("de274-").or(other.strip_prefix("de274_1-")).unwrap_or(other),
    };
    units::speed_limit(speed, KILOMETRES_AN_HOUR)
}
