//! Bytes to text and text to numbers, however an editor saved them. Every text format comes through here.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::error::{ReadError, Result, Warnings, quoted};

/// The text of a file that is not empty, with no byte-order mark, and with lines that `str::lines` can tell.
pub(super) fn decode<'a>(bytes: &'a [u8], warnings: &mut Warnings) -> Result<Cow<'a, str>> {
    let mut text = match (wide_encoding(bytes), bytes.strip_prefix(b"\xef\xbb\xbf").unwrap_or(bytes)) {
        (Some(encoding), _) => encoding.decode(bytes).0,
        (None, bytes) => decode_narrow(bytes, warnings),
    };
    let padding = |character| matches!(character, '\u{feff}' | '\u{1a}' | '\0');
    if text.starts_with('\u{feff}') || text.ends_with(padding) {
        text = text.trim_start_matches('\u{feff}').trim_end_matches(padding).to_owned().into();
    }
    if text.contains('\0') {
        return Err(ReadError::at(1, "this is a binary file, of no format that Haltline reads"));
    }
    if text.trim_start().is_empty() {
        return Err(ReadError::at(1, "the file is empty"));
    }
    if text.contains('\r') && !text.trim_end().contains('\n') {
        text = text.replace('\r', "\n").into();
    }
    Ok(text)
}

/// UTF-16 shows by its mark, or by the zero half of its first letters.
fn wide_encoding(bytes: &[u8]) -> Option<&'static Encoding> {
    match bytes {
        [0xff, 0xfe, ..] | [1..=0x7f, 0, 1..=0x7f, 0, ..] => Some(UTF_16LE),
        [0xfe, 0xff, ..] | [0, 1..=0x7f, 0, 1..=0x7f, ..] => Some(UTF_16BE),
        _ => None,
    }
}

fn decode_narrow<'a>(bytes: &'a [u8], warnings: &mut Warnings) -> Cow<'a, str> {
    let fault = match str::from_utf8(bytes) {
        Ok(text) => return text.into(),
        Err(fault) => fault,
    };
    let encoding = declared_encoding(bytes).unwrap_or_else(|| {
        let line = 1 + count_lines(&bytes[..fault.valid_up_to()]);
        warnings.add(format_args!("line {line}: the text is not UTF-8, and is read as Windows-1252"));
        WINDOWS_1252
    });
    encoding.decode_without_bom_handling(bytes).0
}

/// The encoding that an XML declaration names, unless the bytes have just shown it wrong.
fn declared_encoding(bytes: &[u8]) -> Option<&'static Encoding> {
    let head = String::from_utf8_lossy(&bytes[..bytes.len().min(200)]);
    let declaration = head.trim_start().strip_prefix("<?xml")?.split("?>").next()?;
    let label = declaration.split_once("encoding")?.1.split(['"', '\'']).nth(1)?;
    Encoding::for_label_no_replacement(label.as_bytes()).filter(|encoding| encoding.output_encoding() != UTF_8)
}

pub(super) fn count_lines(bytes: &[u8]) -> usize {
    bytes.iter().filter(|&&byte| byte == b'\n').count()
}

/// Any number, also one that is not finite.
pub(super) fn number(text: &str) -> Option<f64> {
    let text = text.trim();
    text.parse().ok().or_else(|| text.strip_prefix('\u{2212}')?.parse().ok().map(|size: f64| -size))
}

/// The finite number in `text`, or an error about `name`.
pub(super) fn finite(name: &str, text: &str) -> Result<f64> {
    number(text)
        .filter(|number| number.is_finite())
        .ok_or_else(|| ReadError::new(format_args!("{name} must be a number, got {}", quoted(text.trim()))))
}

pub(super) fn boolean(text: &str) -> Option<bool> {
    match text.trim().to_ascii_lowercase().as_str() {
        "true" | "yes" | "on" | "1" => Some(true),
        "false" | "no" | "off" | "0" => Some(false),
        _ => None,
    }
}
