//! A summary as CSV, JSON or JUnit XML. Ids and names are the caller's, and stay text in each.

use std::{
    io::{self, Write},
    path::Path,
};

use anyhow::bail;
use serde_json::Value;

use super::row::Row;
use crate::formats::printable;

const COLUMNS: [&str; 20] = [
    "file",
    "run",
    "frames",
    "duration",
    "contacts",
    "at_fault_contacts",
    "clearance",
    "clearance_time",
    "clearance_object_id",
    "time_to_contact",
    "time_to_contact_time",
    "time_to_contact_object_id",
    "distance",
    "off_road_time",
    "red_lights_run",
    "stopped_share",
    "slowed_share",
    "warnings",
    "failures",
    "error",
];
/// A spreadsheet keeps this many digits of a number.
const MOST_DIGITS: usize = 15;
const MONTHS: &str = "january february march april may june july august september october november december";

#[derive(Clone, Copy)]
pub(super) enum Format {
    Csv,
    Json,
    JUnit,
}

impl Format {
    pub(super) fn of(path: &Path) -> anyhow::Result<Self> {
        match path.extension().unwrap_or_default().to_ascii_lowercase().to_str() {
            Some("csv") => Ok(Self::Csv),
            Some("json") => Ok(Self::Json),
            Some("xml") => Ok(Self::JUnit),
            _ => bail!("--summary: {} must end in .csv, .json, or .xml for JUnit", path.display()),
        }
    }

    pub(super) fn write(self, rows: &[Row], out: &mut impl Write) -> io::Result<()> {
        match self {
            Self::Csv => csv(rows, out),
            Self::Json => writeln!(out, "{}", serde_json::to_string_pretty(rows)?),
            Self::JUnit => junit(rows, out),
        }
    }
}

fn cells(row: &Row) -> io::Result<[Value; COLUMNS.len()]> {
    let mut all = serde_json::to_value(row)?;
    Ok(COLUMNS.map(|name| match all[name].take() {
        Value::Array(items) if items.is_empty() => Value::Null,
        Value::Array(items) => items.iter().filter_map(Value::as_str).collect::<Vec<_>>().join("; ").into(),
        value => value,
    }))
}

fn csv(rows: &[Row], out: &mut impl Write) -> io::Result<()> {
    writeln!(out, "{}", COLUMNS.join(","))?;
    for row in rows {
        let cell = |value: Value| match value {
            Value::Null => String::new(),
            Value::String(text) => format!("\"{}\"", as_text(&printable(&text)).replace('"', "\"\"")),
            number => number.to_string(),
        };
        writeln!(out, "{}", cells(row)?.map(cell).join(","))?;
    }
    Ok(())
}

/// With an apostrophe before what a spreadsheet would run as a formula, or change as a number, a date or a truth value.
fn as_text(text: &str) -> String {
    let is_formula = text.trim_start().starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠']);
    let word = text.replace(|it: char| it.is_ascii_digit() || " .,:/%-+()$€£".contains(it), "").to_lowercase();
    let is_month = word.len() >= 3 && MONTHS.split(' ').any(|month| month.starts_with(&word));
    let is_numeric =
        text.contains(|it: char| it.is_ascii_digit()) && (is_month || matches!(&*word, "" | "e" | "am" | "pm"));
    let survives = text.len() <= MOST_DIGITS && text.parse::<u64>().is_ok_and(|number| number.to_string() == text);
    let is_truth = matches!(&*text.to_lowercase(), "true" | "false");
    if is_formula || is_truth || is_numeric && !survives { format!("'{text}") } else { text.to_owned() }
}

fn junit(rows: &[Row], out: &mut impl Write) -> io::Result<()> {
    let errors = rows.iter().filter(|row| row.error.is_some()).count();
    let failures = rows.iter().filter(|row| row.error.is_none() && !row.failures.is_empty()).count();
    let counts = format!(r#"tests="{}" failures="{failures}" errors="{errors}""#, rows.len());
    writeln!(out, r#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
    writeln!(out, "<testsuites {counts}>\n  <testsuite name=\"haltline\" {counts}>")?;
    for row in rows {
        writeln!(out, r#"    <testcase classname="{}" name="{}">"#, escaped(&row.file), escaped(&row.title()))?;
        writeln!(out, "      <properties>")?;
        for (name, value) in COLUMNS.iter().zip(cells(row)?).filter(|(_, value)| !value.is_null()) {
            let value = value.as_str().map_or_else(|| value.to_string(), escaped);
            writeln!(out, r#"        <property name="{name}" value="{value}"/>"#)?;
        }
        writeln!(out, "      </properties>")?;
        let failure = (!row.failures.is_empty()).then(|| ("failure", row.failures.join("; ")));
        if let Some((tag, message)) = row.error.clone().map(|error| ("error", error)).or(failure) {
            writeln!(out, r#"      <{tag} message="{0}">{0}</{tag}>"#, escaped(&message))?;
        }
        writeln!(out, "    </testcase>")?;
    }
    writeln!(out, "  </testsuite>\n</testsuites>")
}

/// XML cannot hold control characters, even as references.
fn escaped(text: &str) -> String {
    quick_xml::escape::escape(printable(text).replace(['\u{fffe}', '\u{ffff}'], "\u{fffd}")).into_owned()
}
