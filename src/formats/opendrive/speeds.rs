//! Speed limits, which a road's types give and a lane's own records overrule.

use crate::formats::{
    error::{Warnings, quoted},
    text, units,
    xml::Element,
};

/// From which s each limit holds, in order. `None` is no limit.
pub struct Speeds(Vec<(f64, Option<f64>)>);

impl Speeds {
    pub fn of_road(road: &Element, warnings: &mut Warnings) -> Self {
        let record = |kind: &Element| (start(kind, "s"), kind.child("speed").and_then(|speed| limit(speed, warnings)));
        Self::sorted(road.all("type").map(record).collect())
    }

    fn sorted(mut records: Vec<(f64, Option<f64>)>) -> Self {
        records.sort_by(|a, b| a.0.total_cmp(&b.0));
        Self(records)
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn on_lane(&self, lane: &Element, span: [f64; 2], warnings: &mut Warnings) -> Option<f64> {
        let own = lane.all("speed").map(|speed| (span[0] + start(speed, "sOffset"), limit(speed, warnings)));
        let own = Self::sorted(own.collect());
        let from_road = self.0.iter().filter(|(s, _)| own.0.first().is_none_or(|(first, _)| s < first));
        Self(from_road.chain(&own.0).copied().collect()).highest(span, warnings)
    }

    /// A lanelet has one limit. The highest never holds back a vehicle that keeps the rules.
    fn highest(&self, [from, to]: [f64; 2], warnings: &mut Warnings) -> Option<f64> {
        const SLIVER: f64 = 0.01;
        let first = self.0.partition_point(|(s, _)| *s <= from + SLIVER).saturating_sub(1);
        let limits: Vec<_> = self.0[first..].iter().take_while(|(s, _)| *s < to - SLIVER).map(|it| it.1).collect();
        if limits.array_windows().any(|[before, after]| before != after) {
            warnings.add_once("a speed limit changes within a lane section: the highest holds for the whole lanelet");
        }
        limits.into_iter().reduce(|a, b| Some(a?.max(b?)))?
    }
}

fn start(record: &Element, name: &str) -> f64 {
    record.number(name).unwrap_or(0.0)
}

fn limit(speed: &Element, warnings: &mut Warnings) -> Option<f64> {
    let written = speed.attribute("max").filter(|_| !speed.has("max", "no limit") && !speed.has("max", "undefined"))?;
    let unit = speed.attribute("unit").unwrap_or("m/s");
    let limit = text::number(written).zip(units::Quantity::Speed.factor(unit)).map(|(number, factor)| number * factor);
    if limit.is_none() {
        warnings.add_once(format_args!("the speed {} is not read", quoted(&format!("{written} {unit}"))));
    }
    limit.filter(|limit| units::is_speed_limit(*limit))
}
