//! A JSON scenario read from its file piece by piece, so that its size does not matter to memory.

use std::{
    fs::File,
    io::{BufRead, BufReader, Read},
    path::Path,
};

use flate2::bufread::MultiGzDecoder;

use super::{
    document::{self, More, Node},
    error::{ReadError, Result},
    frame_store::FrameStore,
    limits::MAX_FILE_BYTES,
    source::GZIP_MAGIC,
};

const HEAD_BYTES: usize = 4096;

/// The scenario without its frames, and those. None if it is not one in JSON and plain UTF-8, or is a pipe, which
/// cannot be read twice: the reader of whole files then takes it, or says what is wrong.
pub(super) fn read(path: &Path) -> Option<Result<(Node, FrameStore)>> {
    let mut text = PlainText::open(path)?;
    let mut head = String::new();
    text.append(&mut head, HEAD_BYTES)?;
    let head = head.strip_prefix('\u{feff}').unwrap_or(&head);
    if !head.trim_start().starts_with('{') || !document::has_quoted_key(head) {
        return None;
    }
    let mut is_plain = true;
    let more: More = &mut |window, bytes| {
        text.append(window, bytes).ok_or_else(|| {
            is_plain = false;
            ReadError::new("this is not plain text")
        })
    };
    let mut frames = FrameStore::default();
    let tree = document::parse_json_stream(head, Some(more), "frames", |frame| frames.push(&frame));
    (is_plain && (tree.is_err() || frames.len() > 0)).then(|| Ok((tree?, frames)))
}

struct PlainText {
    input: Box<dyn Read>,
    /// The start of a character or a line break that the last piece ended in.
    pending: Vec<u8>,
    bytes_read: u64,
}

impl PlainText {
    fn open(path: &Path) -> Option<Self> {
        path.metadata().ok().filter(|found| found.is_file() && found.len() <= MAX_FILE_BYTES)?;
        let mut file = BufReader::new(File::open(path).ok()?);
        let is_packed = file.fill_buf().ok()?.starts_with(GZIP_MAGIC);
        let input: Box<dyn Read> = if is_packed { Box::new(MultiGzDecoder::new(file)) } else { Box::new(file) };
        Some(Self { input, pending: Vec::new(), bytes_read: 0 })
    }

    /// Whether there may be more. None for anything that `text::decode` would mend or refuse.
    fn append(&mut self, text: &mut String, wanted: usize) -> Option<bool> {
        let mut bytes = std::mem::take(&mut self.pending);
        let count = self.input.by_ref().take(wanted as u64).read_to_end(&mut bytes).ok()?;
        self.bytes_read += count as u64;
        let has_more = count == wanted;
        if has_more {
            let is_first_byte = |byte: &u8| byte & 0xc0 != 0x80;
            let last = bytes.iter().rposition(is_first_byte)?;
            self.pending = bytes.split_off(last - usize::from(bytes[..last].ends_with(b"\r")));
        }
        let piece = str::from_utf8(&bytes).ok()?;
        let has_bare_return = piece.split('\r').skip(1).any(|after| !after.starts_with('\n'));
        let is_padded = piece.contains('\0') || piece.contains('\u{1a}') || (!has_more && piece.ends_with('\u{feff}'));
        text.push_str(piece);
        (!has_bare_return && !is_padded && self.bytes_read <= MAX_FILE_BYTES).then_some(has_more)
    }
}
