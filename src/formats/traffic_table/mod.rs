//! A table with a row for each road user at each time: INTERACTION, highD, inD, or any with `time,id,x,y`.

mod doubts;
mod header;
mod meta;

use std::{borrow::Cow, collections::HashMap, f64::consts::FRAC_PI_2};

use geo::Coord;
use header::{Dialect, Header, Meaning};

use super::{
    LoadedRuns, Run, RunOptions,
    error::{ReadError, Result, Warnings, printable, quoted},
    limits::Budget,
    lines::{direction, length, rotated},
    source::Source,
    sumo::VehicleTypes,
    table::{self, Numbers},
    traffic::{Body, Log, Sample, kind_named},
    units,
};

const FARTHEST_HEADER: usize = 50;
/// That of highD and inD, in Hz.
const DRONE_FRAME_RATE: f64 = 25.0;

pub(super) fn read_runs(
    text: &str,
    source: &Source,
    options: &RunOptions,
    mut warnings: Warnings,
) -> Result<LoadedRuns> {
    let (header, delimiter, header_line) = find_header(text, options)?;
    header.check_lengths().map_err(|error| error.on_line(header_line))?;
    let frame_rate = frame_rate(&header, source, options, &mut warnings).map_err(|error| error.on_line(header_line))?;
    let classes = meta::classes(source)?;
    let mut reader = RowReader {
        header: &header,
        frame_rate,
        classes,
        numbers: Numbers::default(),
        lacks_sizes: false,
        sumo_types: VehicleTypes::in_files(&options.vehicle_types, &mut warnings)?,
    };
    let mut cases: Vec<(String, Log)> = Vec::new();
    let mut places = HashMap::new();
    let mut size = Budget::of_points();
    let first = table::lines(text).find(|(line, _)| *line == header_line).map(|(_, content)| content);
    for (line, content) in
        table::lines(text).filter(|(line, content)| *line > header_line && table::has_content(content))
    {
        if content.matches('"').count() % 2 == 1 {
            return Err(ReadError::at(line, "a quote is not closed: a cell must not hold a line break"));
        }
        // Files that were joined repeat their header.
        if table::count_numbers(content, delimiter) == 0 {
            let is_units = table::row(content, delimiter).iter().any(|cell| units::is_unit(cell));
            if !is_units && first != Some(content) {
                warnings.add(format_args!("line {line}: skipped, since it holds no number: {}", quoted(content)));
            }
            continue;
        }
        size.spend(1)?;
        let cells = table::row(content, delimiter);
        let case = reader.word(&cells, Meaning::Case);
        let place = *places.entry(case.to_owned()).or_insert_with(|| {
            cases.push((case.to_owned(), Log::new()));
            cases.len() - 1
        });
        reader.add(&cells, &mut cases[place].1, &mut warnings).map_err(|error| error.on_line(line))?;
    }
    if reader.lacks_sizes {
        warnings.add("where a length or a width is missing or 0, one that is typical of the road user's kind is taken");
    }
    let runs = runs_of(cases, &header, options, &mut warnings).map_err(|error| error.on_line(header_line))?;
    Ok(LoadedRuns { runs, map: None, warnings: warnings.into_list() })
}

/// Each case of a table is a recording of its own.
fn runs_of(
    cases: Vec<(String, Log)>,
    header: &Header,
    options: &RunOptions,
    warnings: &mut Warnings,
) -> Result<Vec<Run>> {
    let is_one_case = cases.len() == 1;
    let mut size = Budget::of_points();
    let mut runs = Vec::new();
    let mut first_refusal = None;
    for (case, mut log) in cases {
        log.sort()?;
        doubts::check(&log, header, warnings)?;
        match log.into_recording(&mut size)?.into_runs(options.ego.as_deref()) {
            Ok(of_case) => runs.extend(of_case.into_iter().map(|mut run| {
                if !is_one_case {
                    run.name = format!("case {}, {}", printable(&case), run.name);
                }
                run
            })),
            Err(refusal) => first_refusal = first_refusal.or(Some(refusal)),
        }
    }
    if runs.is_empty() {
        Err(first_refusal.unwrap_or_else(|| ReadError::new("the table has no rows")))
    } else {
        Ok(runs)
    }
}

/// The header, the delimiter that splits it, and its line.
fn find_header(text: &str, options: &RunOptions) -> Result<(Header, char, usize)> {
    // Without rows of numbers, only the header shows the delimiter.
    let has_rows = |delimiter: &char| table::lines(text).any(|(_, line)| table::is_row(line, *delimiter));
    let in_header = || [';', '\t'].into_iter().find(|mark| text.contains(*mark)).unwrap_or(',');
    let delimiter = Some(table::delimiter(text)).filter(has_rows).unwrap_or_else(in_header);
    let mut fewest_missing: Option<(usize, Vec<&str>)> = None;
    let mut lines =
        table::lines(text).filter(|(_, line)| line.contains(char::is_alphanumeric)).take(FARTHEST_HEADER).peekable();
    while let Some((line, content)) = lines.next() {
        let content = table::comment(content).filter(|_| !content.starts_with('"')).unwrap_or(content);
        let mut names: Vec<String> = table::row(content, delimiter).into_iter().map(Into::into).collect();
        if let Some((_, next)) = lines.peek() {
            table::add_units(&mut names, next, delimiter).map_err(|error| error.on_line(line))?;
        }
        let header = Header::read(&names, &options.columns).map_err(|error| error.on_line(line))?;
        let missing = header.missing();
        if missing.is_empty() {
            let is_named = |old: &str| names.iter().any(|name| name.eq_ignore_ascii_case(old.trim()));
            return match options.columns.iter().find(|(old, _)| !is_named(old)) {
                Some((old, _)) => {
                    Err(ReadError::at(line, format_args!("--column: there is no column {}", quoted(old))))
                }
                None => Ok((header, delimiter, line)),
            };
        }
        if fewest_missing.as_ref().is_none_or(|(_, fewest)| missing.len() < fewest.len()) {
            fewest_missing = Some((line, missing));
        }
    }
    let (line, missing) = fewest_missing.unwrap_or((1, vec!["time"]));
    Err(ReadError::at(
        line,
        format_args!(
            "no column is named {}. If this is a recording, name the columns as in --column NAME={}. If it is a track, \
             this is a map and has no frames: give it as --map",
            missing.join(" or "),
            missing[0]
        ),
    ))
}

/// `None` if the table has times.
fn frame_rate(header: &Header, source: &Source, options: &RunOptions, warnings: &mut Warnings) -> Result<Option<f64>> {
    let Some(frames) = header.get(Meaning::Frame).filter(|_| header.get(Meaning::Time).is_none()) else {
        if options.frame_rate.is_some() {
            warnings.add("the frame rate has no effect: the table has times");
        }
        return Ok(None);
    };
    match options.frame_rate.map_or_else(|| meta::frame_rate(source), |given| Ok(Some(given)))? {
        Some(rate) if (1e-4..=1e4).contains(&rate) => Ok(Some(rate)),
        Some(rate) => Err(ReadError::new(format_args!("the frame rate must be from 0.0001 to 10000, got {rate:?}"))),
        None if matches!(header.dialect, Dialect::HighD | Dialect::InD) => {
            warnings.add(format_args!(
                "no recordingMeta file lies beside it: {DRONE_FRAME_RATE} frames a second are taken"
            ));
            Ok(Some(DRONE_FRAME_RATE))
        }
        None => Err(ReadError::new(format_args!(
            "the column {} counts frames, and none has times: give --frame-rate",
            quoted(&frames.name)
        ))),
    }
}

struct RowReader<'a> {
    header: &'a Header,
    frame_rate: Option<f64>,
    classes: HashMap<String, String>,
    numbers: Numbers,
    lacks_sizes: bool,
    sumo_types: VehicleTypes,
}

impl RowReader<'_> {
    fn word<'c>(&self, cells: &'c [Cow<str>], meaning: Meaning) -> &'c str {
        let cell = self.header.get(meaning).and_then(|column| cells.get(column.index)).map_or("", AsRef::as_ref);
        // Pandas writes a column of whole numbers with a fraction once it has a gap. SUMO's `flow.0` is no such number.
        cell.strip_suffix(".0").filter(|whole| whole.parse::<i64>().is_ok()).unwrap_or(cell)
    }

    fn required(&mut self, cells: &[Cow<str>], meaning: Meaning) -> Result<f64> {
        let Some(column) = self.header.get(meaning) else { return Ok(0.0) };
        let number = self.numbers.read(cells.get(column.index).map_or("", AsRef::as_ref));
        Ok(number.map_err(|error| error.about(format_args!("column {}", quoted(&column.name))))?
            * column.factor.unwrap_or(1.0))
    }

    fn optional(&mut self, cells: &[Cow<str>], meaning: Meaning) -> Result<Option<f64>> {
        let cell = self.word(cells, meaning);
        let is_absent = ["", "nan", "na", "n/a", "null", "none"].iter().any(|mark| cell.eq_ignore_ascii_case(mark));
        if is_absent { Ok(None) } else { self.required(cells, meaning).map(Some) }
    }

    fn add(&mut self, cells: &[Cow<str>], log: &mut Log, warnings: &mut Warnings) -> Result<()> {
        let id = self.word(cells, Meaning::Id);
        // SUMO writes a row for a step without vehicles too.
        if id.is_empty() && self.header.dialect == Dialect::Sumo {
            if cells.iter().filter(|cell| !cell.is_empty()).count() > 1 {
                warnings.add_once("rows without a vehicle_id, such as persons, are not read: give SUMO's XML output");
            }
            return Ok(());
        }
        let body = match self.header.dialect {
            Dialect::Sumo => self.sumo_types.body(self.word(cells, Meaning::Kind), false, warnings),
            _ => self.body(cells, id)?,
        };
        let time = match self.frame_rate {
            Some(rate) => self.required(cells, Meaning::Frame)? / rate,
            None => self.required(cells, Meaning::Time)?,
        };
        let mut position = Coord { x: self.required(cells, Meaning::X)?, y: self.required(cells, Meaning::Y)? };
        let mut motion =
            self.optional(cells, Meaning::VelocityX)?.zip(self.optional(cells, Meaning::VelocityY)?).map(Coord::from);
        let bearing = self.optional(cells, Meaning::Bearing)?.map(|bearing| FRAC_PI_2 - bearing);
        let yaw = self.optional(cells, Meaning::Yaw)?.or(bearing);
        match self.header.dialect {
            Dialect::HighD => {
                position = Coord { x: position.x + body.length / 2.0, y: -(position.y + body.width / 2.0) };
                motion = motion.map(|motion| Coord { y: -motion.y, ..motion });
            }
            Dialect::Sumo => position = position - direction(yaw.unwrap_or(0.0)) * body.length / 2.0,
            Dialect::Plain | Dialect::InD => {}
        }
        let yaw = yaw.or(motion.filter(|motion| length(*motion) > 0.5).map(|motion| motion.y.atan2(motion.x)));
        let signed = |motion: Coord| length(motion).copysign(yaw.map_or(1.0, |yaw| rotated(motion, -yaw).x));
        let velocity = self.optional(cells, Meaning::Speed)?.or(motion.map(signed));
        let acceleration = self.optional(cells, Meaning::Acceleration)?;
        log.add(id, body, Sample { time, position, yaw, velocity, acceleration })
    }

    fn body(&mut self, cells: &[Cow<str>], id: &str) -> Result<Body> {
        let kind = kind_named(self.classes.get(id).map_or(self.word(cells, Meaning::Kind), String::as_str));
        let typical = Body::typical(kind);
        let length = self.optional(cells, Meaning::Length)?.filter(|size| *size != 0.0);
        let width = self.optional(cells, Meaning::Width)?.filter(|size| *size != 0.0);
        self.lacks_sizes |= length.is_none() || width.is_none();
        Ok(Body { kind, length: length.unwrap_or(typical.length), width: width.unwrap_or(typical.width) })
    }
}
