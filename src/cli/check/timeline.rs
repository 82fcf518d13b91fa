//! Decisions for a person: a line for each span of frames with the same findings, and under it what is new.

use std::{
    env,
    io::{self, IsTerminal, Write},
};

use clap::builder::styling::{AnsiColor, Style};

use crate::{
    cli::output::printable,
    proto::{self, Action},
    report::{FindingKey, check_title, score_in_words, word},
};

pub(in crate::cli) struct Timeline {
    in_colour: bool,
    open: Option<(Span, proto::Decision)>,
    /// The findings of the span before.
    known: Vec<FindingKey>,
}

/// Consecutive frames.
#[derive(Clone, Copy)]
pub(super) struct Span {
    numbers: [u64; 2],
    times: [f64; 2],
}

impl Span {
    pub(super) fn at(number: u64, time: f64) -> Self {
        Self { numbers: [number; 2], times: [time; 2] }
    }

    /// Takes in the frame if it comes straight after, in the same episode.
    pub(super) fn extend(&mut self, number: u64, time: f64) -> bool {
        let follows = number.checked_sub(1) == Some(self.numbers[1]) && time >= self.times[1];
        if follows {
            (self.numbers[1], self.times[1]) = (number, time);
        }
        follows
    }
}

impl std::fmt::Display for Span {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        // A refused frame may have any time.
        let times = self.times.map(|time| if time.abs() < 1e15 { format!("{time:.2}") } else { format!("{time:e}") });
        let (times, numbers) = match (times, self.numbers) {
            ([time, _], [first, last]) if first == last => (format!("{time} s"), format!("frame {first}")),
            ([from, to], [first, last]) => (format!("{from} to {to} s"), format!("frames {first}-{last}")),
        };
        write!(f, "{times:>18}  {numbers:<15}")
    }
}

impl Timeline {
    pub(in crate::cli) fn new() -> Self {
        let in_colour = io::stdout().is_terminal() && env::var_os("NO_COLOR").is_none_or(|value| value.is_empty());
        Self { in_colour, open: None, known: Vec::new() }
    }

    pub(in crate::cli) fn push(
        &mut self,
        out: &mut dyn Write,
        number: u64,
        decision: &proto::Decision,
    ) -> io::Result<()> {
        if let Some((span, first)) = &mut self.open
            && (first.action, &first.error) == (decision.action, &decision.error)
            && FindingKey::all(first) == FindingKey::all(decision)
            && span.extend(number, decision.time)
        {
            return Ok(());
        }
        self.flush(out)?;
        self.open = Some((Span::at(number, decision.time), decision.clone()));
        Ok(())
    }

    /// Prints the span that is still open.
    pub(in crate::cli) fn flush(&mut self, out: &mut dyn Write) -> io::Result<()> {
        let Some((span, first)) = self.open.take() else { return Ok(()) };
        let (style, action) = (self.style_of(first.action()), word(first.action().as_str_name()).to_uppercase());
        write!(out, "{span} {style}{action}{style:#}")?;
        if !first.error.is_empty() {
            return writeln!(out, ", refused\n      ! {}", printable(&first.error));
        }
        match first.velocity_limit {
            Some(limit) => writeln!(out, ", limit {limit:.1} m/s")?,
            None => writeln!(out, "{}", if first.safe { "" } else { ", but unsafe" })?,
        }
        let keys = FindingKey::all(&first);
        for finding in first.findings.iter().filter(|finding| !self.known.contains(&FindingKey::of(finding))) {
            writeln!(out, "      + {}: {}", check_title(finding.check()), printable(&finding.message))?;
        }
        for gone in self.known.iter().filter(|known| !keys.iter().any(|key| key.has_the_cause_of(known))) {
            writeln!(out, "      - {} has cleared", printable(&gone.to_string()))?;
        }
        if let Some(score) = &first.score {
            let figures = score_in_words(score).into_iter().map(|(name, value)| format!("{name} {value}"));
            writeln!(out, "      = {}", printable(&figures.collect::<Vec<_>>().join(", ")))?;
        }
        self.known = keys;
        Ok(())
    }

    fn style_of(&self, action: Action) -> Style {
        match action {
            _ if !self.in_colour => Style::new(),
            Action::Proceed => AnsiColor::Blue.on_default().bold(),
            Action::Slowdown => AnsiColor::Yellow.on_default().bold(),
            Action::Stop | Action::Unspecified => AnsiColor::Red.on_default().bold(),
        }
    }
}
