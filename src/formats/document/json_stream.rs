//! JSON whose root holds one long list. The items are handed over one by one, and their text is not kept.

use std::borrow::Cow;

use super::{
    json::{Parser, values},
    node::{Node, Value, map_of},
};
use crate::formats::{error::Result, limits::Budget};

/// Appends about so many bytes to the text, and tells whether there may be more.
pub type More<'a> = &'a mut dyn FnMut(&mut String, usize) -> Result<bool>;

const PIECE_BYTES: usize = 1 << 20;
/// A step that stops this near the end of the text at hand may have stopped for want of more. It covers what an error
/// quotes.
const MARGIN_BYTES: usize = 1024;

/// Reads `start` and what `more` gives. The root's list `list_key` is left empty, and `take` gets its items.
pub fn parse(
    start: &str,
    more: Option<More>,
    list_key: &str,
    mut take: impl FnMut(Node) -> Result<()>,
) -> Result<Node> {
    let mut window = Window { text: start.into(), position: 0, line: 1, values: values(), more };
    let line = window.next_line()?;
    let root = if window.eat('{')? {
        let mut entries = Vec::new();
        while !window.eat('}')? {
            let key = window.step(|parser| parser.key())?;
            let line = window.next_line()?;
            let value = if key == list_key && window.eat('[')? {
                window.hand_over_items(&mut take)?;
                Node { line, value: Value::List(Box::default()) }
            } else {
                window.step(|parser| parser.value(2))?
            };
            entries.push((key, value));
            window.step(|parser| parser.separator('}'))?;
        }
        Node { line, value: map_of(entries)? }
    } else {
        window.step(|parser| parser.value(1))?
    };
    window.step(|parser| parser.end())?;
    Ok(root)
}

/// The part of the text that is in memory.
struct Window<'a, 'm> {
    text: Cow<'a, str>,
    position: usize,
    line: usize,
    values: Budget,
    more: Option<More<'m>>,
}

impl Window<'_, '_> {
    /// Each item has a budget of its own, since only one is a tree at a time.
    fn hand_over_items(&mut self, take: &mut impl FnMut(Node) -> Result<()>) -> Result<()> {
        let mut last_bytes = 0;
        while !self.eat(']')? {
            self.values.spend(1)?;
            let outer = std::mem::replace(&mut self.values, values());
            // An item that is cut is read twice, so have room for one like the last.
            if self.text.len() - self.position < 2 * last_bytes {
                self.read_more(4 * last_bytes)?;
            }
            let (item, bytes) = self.step(|parser| {
                let before = parser.rest.len();
                Ok((parser.value(3)?, before - parser.rest.len()))
            })?;
            last_bytes = bytes;
            take(item)?;
            self.values = outer;
            self.step(|parser| parser.separator(']'))?;
        }
        Ok(())
    }

    fn eat(&mut self, mark: char) -> Result<bool> {
        self.step(|parser| Ok(parser.eat(mark)))
    }

    /// The line on which the next value starts.
    fn next_line(&mut self) -> Result<usize> {
        self.step(|parser| {
            parser.skip_blanks();
            Ok(parser.line)
        })
    }

    /// Runs `read`, and again with more text for as long as it runs out.
    fn step<T>(&mut self, read: impl Fn(&mut Parser) -> Result<T>) -> Result<T> {
        loop {
            let mut parser = Parser::new(&self.text[self.position..], self.line, self.values);
            let outcome = read(&mut parser);
            let ran_out = parser.is_in_string || parser.rest.len() < MARGIN_BYTES;
            if !ran_out || self.more.is_none() {
                self.position = self.text.len() - parser.rest.len();
                self.line = parser.line;
                self.values = parser.values;
                return outcome;
            }
            drop(outcome);
            // Growing by a factor keeps the repeated work in proportion.
            self.read_more(3 * (self.text.len() - self.position))?;
        }
    }

    /// Drops the text that has been read, and adds to the rest if there is more.
    fn read_more(&mut self, bytes: usize) -> Result<()> {
        let Some(more) = &mut self.more else { return Ok(()) };
        let text = self.text.to_mut();
        text.drain(..self.position);
        self.position = 0;
        if !more(text, bytes.max(PIECE_BYTES))? {
            self.more = None;
        }
        Ok(())
    }
}
