//! A Formula Student track: blue cones on the left, yellow ones on the right, and orange ones on either side.

use geo::{Coord, Vector2DOps};

use crate::formats::{
    AS_IN_THE_FILE, LoadedMap,
    document::Node,
    error::{ReadError, Result, Warnings, quoted},
    lines::{self, length, within_reach},
    table::{self, Numbers},
    units::{self, Quantity},
};

/// Ordering compares each cone with every other.
const MAX_CONES: usize = 5_000;
/// Other rows that the simulator EUFS lists among its cones.
const NO_CONES: [&str; 2] = ["car_start", "midpoint"];
const FARTHEST_HEADER: usize = 50;

#[derive(Clone, Copy, PartialEq)]
enum Colour {
    Blue,
    Yellow,
    Orange,
}

fn colour(cell: &str) -> Option<Colour> {
    let words = units::words(cell);
    let known = [("blue", Colour::Blue), ("yellow", Colour::Yellow), ("orange", Colour::Orange)];
    known.into_iter().find(|(name, _)| words.len() <= 3 && words.iter().any(|word| word == name)).map(|it| it.1)
}

/// The column that holds the colours, if this is a table of cones.
pub fn colour_column(text: &str, delimiter: char) -> Option<usize> {
    let rows = table::lines(text).take(FARTHEST_HEADER).filter(|(_, line)| table::is_row(line, delimiter));
    rows.filter_map(|(_, line)| table::row(line, delimiter).iter().position(|cell| colour(cell).is_some())).next()
}

pub fn read_table(text: &str, delimiter: char, colours: usize, mut warnings: Warnings) -> Result<LoadedMap> {
    // Without a header, as the simulator FSDS writes them, x and y follow the colour.
    let mut columns = if colours == 0 { [1, 2] } else { [0, 1] };
    let mut factors = [1.0; 2];
    let mut numbers = Numbers::default();
    let mut cones = Vec::new();
    for (line, content) in table::lines(text) {
        if !table::is_row(content, delimiter) {
            let names = table::row(table::comment(content).unwrap_or(content), delimiter);
            let named = |axis: &str| {
                let is_plain = |name: &str| units::words(name).first().is_some_and(|word| word == axis);
                names.iter().position(|name| is_plain(name) && !name.to_ascii_lowercase().contains("var"))
            };
            if let (Some(x), Some(y)) = (named("x"), named("y")) {
                columns = [x, y];
                factors = columns.map(|column| Quantity::Length.factor_in(&names[column]).unwrap_or(1.0));
            } else if !cones.is_empty() && table::has_content(content) {
                return Err(ReadError::at(line, format_args!("a cone needs an x and a y: {}", quoted(content))));
            }
            continue;
        }
        let cells = table::row(content, delimiter);
        let name = cells.get(colours).map_or("", AsRef::as_ref);
        let Some(colour) = colour(name) else {
            if NO_CONES.iter().any(|known| known.eq_ignore_ascii_case(name)) {
                warnings.leave_out(format!("row of type {name}: it is no cone"));
            } else {
                warnings
                    .add(format_args!("line {line}: skipped, since {} is not blue, yellow or orange", quoted(name)));
            }
            continue;
        };
        let mut place = || {
            let [x, y] = [numbers.in_column(&cells, columns[0])?, numbers.in_column(&cells, columns[1])?];
            within_reach(Coord { x: x * factors[0], y: y * factors[1] })
        };
        cones.push((colour, place().map_err(|error| error.on_line(line))?));
        if cones.len() > MAX_CONES {
            break;
        }
    }
    track(&cones, warnings)
}

/// The YAML of the simulator FSSIM, with lists such as `cones_left`.
pub fn read_lists(tree: &Node, warnings: Warnings) -> Result<LoadedMap> {
    let point = |node: &Node| match node.list()? {
        [x, y, ..] => within_reach(Coord { x: x.finite()?, y: y.finite()? }),
        _ => Err(node.expected("[x, y]")),
    };
    let lists = [
        ("cones_left", Colour::Blue),
        ("cones_right", Colour::Yellow),
        ("cones_orange", Colour::Orange),
        ("cones_orange_big", Colour::Orange),
    ];
    let mut cones = Vec::new();
    for (key, colour) in lists {
        let points = tree.optional(key, |list| list.list()?.iter().map(point).collect::<Result<Vec<_>>>())?;
        cones.extend(points.into_iter().flatten().map(|point| (colour, point)));
    }
    track(&cones, warnings)
}

fn track(cones: &[(Colour, Coord)], mut warnings: Warnings) -> Result<LoadedMap> {
    if cones.len() > MAX_CONES {
        return Err(ReadError::past_limit(MAX_CONES, "cones"));
    }
    let of_colour = |wanted: Colour| -> Vec<Coord> {
        let mut points = Vec::new();
        for &(colour, point) in cones {
            if colour == wanted && !points.contains(&point) {
                points.push(point);
            }
        }
        points
    };
    let [blue, yellow] = [Colour::Blue, Colour::Yellow].map(of_colour);
    if blue.len() < 2 || yellow.len() < 2 {
        return Err(ReadError::new("a track of cones needs two blue and two yellow ones or more"));
    }
    let [mut left, mut right] = [blue, yellow].map(|cones| chained(cones, &mut warnings));
    if side_of(&right, &left) > 0 {
        left.reverse();
    }
    if side_of(&left, &right) < 0 {
        right.reverse();
    }
    let is_closed = is_loop(&left) && is_loop(&right);
    let mut orange = of_colour(Colour::Orange);
    // From the nearest on, so that a row of them continues a bound in order.
    orange.sort_by_cached_key(|cone| length(nearest(&left, *cone) - *cone).to_bits());
    let (on_left, on_right): (Vec<_>, Vec<_>) =
        orange.into_iter().partition(|cone| aside(&left, *cone) <= aside(&right, *cone));
    for (bound, cones) in [(&mut left, on_left), (&mut right, on_right)] {
        for cone in cones {
            bound.insert(cheapest_place(bound, cone, is_closed), cone);
        }
    }
    if [&left, &right].into_iter().any(|bound| has_leap(bound)) {
        warnings.add("some cones are far from the next of their colour, as in a skidpad: look at the track with --svg");
    }
    Ok(LoadedMap::new(lines::track_map(&left, &right, Some(is_closed)), "cone track", AS_IN_THE_FILE, warnings))
}

fn steps(chain: &[Coord]) -> impl Iterator<Item = f64> {
    chain.array_windows().map(|[from, to]| length(*to - *from))
}

fn nearest(points: &[Coord], to: Coord) -> Coord {
    points
        .iter()
        .copied()
        .min_by(|a, b| (*a - to).magnitude_squared().total_cmp(&(*b - to).magnitude_squared()))
        .unwrap_or(to)
}

/// The cones in their order along the track: the file's, unless going from each to the nearest is much shorter.
fn chained(cones: Vec<Coord>, warnings: &mut Warnings) -> Vec<Coord> {
    let mut rest = cones[1..].to_vec();
    let mut chain = vec![cones[0]];
    while !rest.is_empty() {
        let ends = [chain[0], chain[chain.len() - 1]];
        let [before, after] = ends.map(|end| nearest(&rest, end));
        let goes_before = length(before - ends[0]) < length(after - ends[1]);
        let next = if goes_before { before } else { after };
        rest.retain(|cone| *cone != next);
        chain.insert(if goes_before { 0 } else { chain.len() }, next);
    }
    if steps(&cones).sum::<f64>() <= 1.1 * steps(&chain).sum::<f64>() {
        return cones;
    }
    warnings.add_once("the cones are not listed along the track: each is joined to the nearest of its colour");
    chain
}

/// Positive if `others` mostly lie to the left of `bound`.
fn side_of(others: &[Coord], bound: &[Coord]) -> i32 {
    let side = |&[from, to]: &[Coord; 2]| (to - from).wedge_product(nearest(others, (from + to) / 2.0) - from);
    bound.array_windows().map(|step| side(step).signum() as i32).sum()
}

fn is_loop(bound: &[Coord]) -> bool {
    let gap = length(bound[0] - bound[bound.len() - 1]);
    // The orange cones of the start stand in the gap.
    gap <= 2.5 * steps(bound).fold(0.0, f64::max) && gap < steps(bound).sum::<f64>() / 3.0
}

fn has_leap(bound: &[Coord]) -> bool {
    let mean = steps(bound).sum::<f64>() / (bound.len() - 1) as f64;
    steps(bound).any(|step| step > 3.0 * mean)
}

/// How far `cone` is from the straight line through the nearest step of `bound`. It may lie beyond the bound's end.
fn aside(bound: &[Coord], cone: Coord) -> f64 {
    let distance = |&[from, to]: &[Coord; 2]| length((from + to) / 2.0 - cone);
    let step = bound.array_windows().min_by(|a, b| distance(a).total_cmp(&distance(b)));
    step.map_or(0.0, |&[from, to]| lines::left_of(from, to).dot_product(cone - from).abs())
}

/// The index at which `cone` makes `bound` longer by the least.
fn cheapest_place(bound: &[Coord], cone: Coord, is_closed: bool) -> usize {
    let detour = |index: usize| {
        let before = index.checked_sub(1).map(|it| bound[it]).or(bound.last().copied().filter(|_| is_closed));
        let after = bound.get(index).or(bound.first().filter(|_| is_closed)).copied();
        let replaced = before.zip(after).map_or(0.0, |(before, after)| length(after - before));
        before.into_iter().chain(after).map(|it| length(it - cone)).sum::<f64>() - replaced
    };
    (0..=bound.len()).min_by(|a, b| detour(*a).total_cmp(&detour(*b))).unwrap_or(0)
}
