//! XML, one child of the root at a time, so that memory follows the map and not the file.
//!
//! A document type is passed over: entities that it declares are never expanded or fetched, and stay as written.

use std::{borrow::Cow, sync::Arc};

use quick_xml::{
    Reader,
    escape::unescape,
    events::{BytesStart, Event, attributes::Attributes},
};

use super::{
    error::{ReadError, Result, shortened},
    limits::{Budget, MAX_ID_BYTES, MAX_XML_SUBTREE, check_depth},
    text::{self, count_lines},
};

const BYTES_BETWEEN_PROGRESS: usize = 1 << 20;

#[derive(Default)]
pub(super) struct Element<'a> {
    /// Without its namespace prefix.
    pub name: &'a str,
    pub line: usize,
    pub text: Cow<'a, str>,
    pub children: Vec<Element<'a>>,
    attributes: Vec<(&'a str, Cow<'a, str>)>,
}

impl<'a> Element<'a> {
    /// For a reader that puts a binary file into the shape of its XML twin.
    pub fn new(name: &'a str, children: impl IntoIterator<Item = Self>) -> Self {
        Self { name, children: children.into_iter().collect(), ..Self::default() }
    }

    pub fn with_text(name: &'a str, text: impl ToString) -> Self {
        Self { name, text: text.to_string().into(), ..Self::default() }
    }

    pub fn with_attribute(mut self, name: &'a str, value: impl ToString) -> Self {
        self.attributes.push((name, value.to_string().into()));
        self
    }

    /// Whether an element of this name lies anywhere under this one.
    pub fn holds(&self, name: &str) -> bool {
        self.children.iter().any(|child| child.name == name || child.holds(name))
    }

    /// The attribute's value, trimmed, unless it is absent or blank.
    pub fn attribute(&self, name: &str) -> Option<&str> {
        let value = self.attributes.iter().find(|(key, _)| *key == name).map(|(_, value)| value.trim());
        value.filter(|value| !value.is_empty())
    }

    /// Whether the attribute has this value, in any case.
    pub fn has(&self, name: &str, value: &str) -> bool {
        self.attribute(name).is_some_and(|found| found.eq_ignore_ascii_case(value))
    }

    pub fn required_attribute(&self, name: &str) -> Result<&str> {
        self.attribute(name).ok_or_else(|| self.lacks(name))
    }

    pub fn number(&self, name: &str) -> Result<f64> {
        self.optional_number(name)?.ok_or_else(|| self.lacks(name))
    }

    pub fn optional_number(&self, name: &str) -> Result<Option<f64>> {
        self.attribute(name)
            .map(|value| text::finite(name, value).map_err(|error| error.on_line(self.line)))
            .transpose()
    }

    /// What to call this element in a warning.
    pub fn label(&self) -> &str {
        self.attribute("id").unwrap_or("without id")
    }

    /// The id, unless it `is_taken`. Its length is bounded, since links repeat it.
    pub fn new_id(&self, is_taken: impl FnOnce(&str) -> bool) -> Result<String> {
        match self.required_attribute("id")? {
            id if id.len() > MAX_ID_BYTES => {
                Err(ReadError::new(format_args!("its id is over {MAX_ID_BYTES} bytes long")))
            }
            id if is_taken(id) => Err(ReadError::repeated_id()),
            id => Ok(id.to_owned()),
        }
    }

    pub fn all(&self, name: &'static str) -> impl Iterator<Item = &Element<'a>> {
        self.children.iter().filter(move |child| child.name == name)
    }

    pub fn child(&self, name: &'static str) -> Option<&Element<'a>> {
        self.all(name).next()
    }

    pub fn required_child(&self, name: &'static str) -> Result<&Element<'a>> {
        self.child(name).ok_or_else(|| self.lacks(&format!("<{name}>")))
    }

    pub fn child_text(&self, name: &'static str) -> Option<&str> {
        self.child(name).map(|child| child.text.trim())
    }

    /// The number between this element's tags.
    pub fn value(&self) -> Result<f64> {
        text::finite(self.name, &self.text).map_err(|error| error.on_line(self.line))
    }

    /// The number in the child `name`, if there is one.
    pub fn value_or_zero(&self, name: &'static str) -> Result<f64> {
        self.child(name).map_or(Ok(0.0), Element::value)
    }

    fn lacks(&self, what: &str) -> ReadError {
        ReadError::at(self.line, format_args!("<{}> has no {what}", shortened(self.name)))
    }
}

pub(super) struct Xml<'a> {
    /// The root's name and attributes. Its children come from [`Xml::next_child`].
    pub root: Element<'a>,
    text: &'a str,
    prologue: &'a str,
    reader: Reader<&'a [u8]>,
    /// A position in the text, and its line.
    counted: (usize, usize),
    progress: Option<Arc<dyn Fn(f64) + Send + Sync>>,
    next_progress: usize,
}

enum Token<'a> {
    Open(Element<'a>),
    Close,
    Text(Cow<'a, str>),
    End,
}

impl<'a> Xml<'a> {
    pub fn open(text: &'a str, progress: Option<Arc<dyn Fn(f64) + Send + Sync>>) -> Result<Self> {
        let mut reader = Reader::from_str(text);
        reader.config_mut().expand_empty_elements = true;
        reader.config_mut().allow_dangling_amp = true;
        let root = Element::default();
        let mut xml =
            Self { root, text, prologue: "", reader, counted: (0, 1), progress, next_progress: BYTES_BETWEEN_PROGRESS };
        xml.root = xml.next_root()?.ok_or_else(|| ReadError::at(xml.line(), "the XML has no root element"))?;
        xml.prologue = text.get(..xml.position()).unwrap_or_default();
        Ok(xml)
    }

    /// The declaration and the comments before the root.
    pub fn prologue(&self) -> &'a str {
        self.prologue
    }

    /// The root's next child with all that it holds, or `None` after the last.
    pub fn next_child(&mut self) -> Result<Option<Element<'a>>> {
        self.report_progress();
        loop {
            match self.token()? {
                Token::Open(element) => {
                    let mut size = Budget::new(MAX_XML_SUBTREE, "elements and attributes in one element");
                    return self.filled(element, 2, &mut size).map(Some);
                }
                Token::Text(_) => {}
                Token::End => return Err(cut_short(self.line(), &self.root)),
                Token::Close => {
                    let second = self.next_root()?;
                    let refusal = |root: Element| ReadError::at(root.line, "a second root element: XML has only one");
                    return second.map(refusal).map_or(Ok(None), Err);
                }
            }
        }
    }

    fn next_root(&mut self) -> Result<Option<Element<'a>>> {
        loop {
            match self.token()? {
                Token::Open(element) => return Ok(Some(element)),
                Token::End => return Ok(None),
                Token::Close | Token::Text(_) => {}
            }
        }
    }

    fn filled(&mut self, mut element: Element<'a>, depth: usize, size: &mut Budget) -> Result<Element<'a>> {
        check_depth(depth, element.line)?;
        size.spend(1 + element.attributes.len()).map_err(|error| error.on_line(element.line))?;
        loop {
            match self.token()? {
                Token::Open(child) => element.children.push(self.filled(child, depth + 1, size)?),
                Token::Text(text) if element.text.is_empty() => element.text = text,
                Token::Text(text) => element.text.to_mut().push_str(&text),
                Token::Close => return Ok(element),
                Token::End => return Err(cut_short(self.line(), &element)),
            }
        }
    }

    fn token(&mut self) -> Result<Token<'a>> {
        loop {
            let start = self.position();
            let event = self.reader.read_event().map_err(|error| {
                let before = self.text.as_bytes().get(..self.reader.error_position() as usize).unwrap_or_default();
                let cause = error.to_string().chars().take(200).collect::<String>();
                ReadError::at(1 + count_lines(before), format_args!("not valid XML: {cause}"))
            })?;
            return Ok(match event {
                Event::Start(tag) => Token::Open(self.element(&tag, start)?),
                Event::End(_) => Token::Close,
                Event::Eof => Token::End,
                Event::Text(text) if !text.trim_ascii_start().is_empty() => Token::Text(text.into_inner()),
                Event::CData(text) => Token::Text(text.into_inner()),
                Event::GeneralRef(name) => Token::Text(unescaped(format!("&{};", &*name).into())),
                _ => continue,
            });
        }
    }

    fn element(&mut self, tag: &BytesStart, start: usize) -> Result<Element<'a>> {
        let line = self.line_at(start);
        let invalid = |cause: &dyn std::fmt::Display| ReadError::at(line, format_args!("not valid XML: {cause}"));
        // The event lends its text only for its own lifetime. The same bytes of the file live longer.
        let content = self.text.get(start + 1..start + 1 + tag.len()).ok_or_else(|| invalid(&"a broken tag"))?;
        let full_name = content.split(|character: char| character.is_ascii_whitespace()).next().unwrap_or(content);
        let mut attributes = Vec::new();
        // The check for repeated attributes takes quadratic time.
        for attribute in Attributes::new(content, full_name.len()).with_checks(false) {
            let attribute = attribute.map_err(|error| invalid(&error))?;
            if attributes.len() == MAX_XML_SUBTREE {
                return Err(ReadError::past_limit(MAX_XML_SUBTREE, "attributes in one element").on_line(line));
            }
            attributes.push((attribute.key.into_inner(), unescaped(attribute.value)));
        }
        let name = full_name.rsplit(':').next().unwrap_or(full_name);
        Ok(Element { name, line, attributes, ..Element::default() })
    }

    fn position(&self) -> usize {
        (self.reader.buffer_position() as usize).min(self.text.len())
    }

    fn line(&mut self) -> usize {
        self.line_at(self.position())
    }

    fn line_at(&mut self, position: usize) -> usize {
        let (from, line) = self.counted;
        self.counted = (position, line + count_lines(&self.text.as_bytes()[from..position]));
        self.counted.1
    }

    fn report_progress(&mut self) {
        let position = self.position();
        if let Some(progress) = self.progress.as_ref().filter(|_| position >= self.next_progress) {
            progress(position as f64 / self.text.len() as f64);
            self.next_progress = position + BYTES_BETWEEN_PROGRESS;
        }
    }
}

/// Resolves character references and XML's five own entities. Text with any other stays as written.
fn unescaped(text: Cow<str>) -> Cow<str> {
    match unescape(&text) {
        Ok(Cow::Owned(resolved)) => resolved.into(),
        _ => text,
    }
}

fn cut_short(line: usize, open: &Element) -> ReadError {
    let name = shortened(open.name);
    ReadError::at(line, format_args!("the file is cut short: <{name}> from line {} is not closed", open.line))
}
