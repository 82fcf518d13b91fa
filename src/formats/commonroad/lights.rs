//! Traffic lights and their cycles.

use crate::formats::{
    error::{ReadError, Result},
    text,
    xml::Element,
};

/// Times are in steps.
pub struct Light {
    pub id: String,
    offset: f64,
    /// When each phase ends, and whether it shows red. Empty for a light that is off.
    phases: Vec<(f64, bool)>,
}

impl Light {
    pub fn read(element: &Element) -> Result<Self> {
        let mut light = Self { id: element.required_attribute("id")?.to_owned(), offset: 0.0, phases: Vec::new() };
        let is_active = element.child_text("active").and_then(text::boolean).unwrap_or(true);
        let Some(cycle) = element.child("cycle").filter(|_| is_active) else { return Ok(light) };
        light.offset = cycle.value_or_zero("timeOffset")?;
        let mut end = 0.0;
        for phase in cycle.all("cycleElement") {
            let duration = phase.required_child("duration")?.value()?;
            if duration < 0.0 {
                return Err(ReadError::at(phase.line, format_args!("duration must not be negative, got {duration:?}")));
            }
            end += duration;
            // Red with yellow still holds traffic.
            light
                .phases
                .push((end, phase.required_child("color")?.text.trim().to_ascii_lowercase().starts_with("red")));
        }
        Ok(light)
    }

    pub fn is_red(&self, step: i64) -> bool {
        let Some((period, _)) = self.phases.last() else { return false };
        let moment = (step as f64 - self.offset).rem_euclid(*period);
        self.phases.iter().find(|(end, _)| moment < *end).is_some_and(|(_, is_red)| *is_red)
    }
}
