//! Packed candidates in, packed answers out.

use std::{borrow::Borrow, collections::HashMap, ops::Range};

use super::{InputError, Limits, decision, enums, limits::at_most, score_columns};
use crate::{checks::Reason, monitor::Decision, proto, score::Score};

const DOUBLE: usize = size_of::<f64>();

/// What a ranking is to tell.
#[derive(Clone, Copy)]
pub(crate) enum Wanted {
    Decisions(Option<proto::Figures>),
    Scores(proto::Figures),
}

impl Wanted {
    pub(crate) fn new(figures: Option<proto::Figures>, score_only: bool) -> Result<Self, InputError> {
        match figures {
            _ if !score_only => Ok(Self::Decisions(figures)),
            Some(figures) => Ok(Self::Scores(figures)),
            None => Err(InputError::new("figures", "is missing, and score_only needs it")),
        }
    }

    pub(super) fn figures(self) -> Option<proto::Figures> {
        match self {
            Self::Decisions(figures) => figures,
            Self::Scores(figures) => Some(figures),
        }
    }
}

/// Candidates whose arrays have the right lengths. Their values are judged one candidate at a time.
pub(crate) struct PackedCandidates<C>(C);

impl<C: Borrow<proto::Candidates>> PackedCandidates<C> {
    pub(crate) fn new(candidates: C, limits: &Limits) -> Result<Self, InputError> {
        let given = candidates.borrow();
        let (count, poses) = (given.count as usize, given.poses as usize);
        let total = count.saturating_mul(poses);
        at_most("candidates", count, "candidates", ("max_candidates", limits.max_candidates))?;
        at_most("candidates", poses, "points", ("max_points", limits.max_points))?;
        at_most("candidates", total, "points", ("max_total_points", limits.max_total_points))?;
        if poses == 0 && count > 0 {
            return Err(InputError::new("candidates.poses", "must be at least 1"));
        }
        let holds = |bytes: &[u8], doubles: usize| bytes.len() == doubles.saturating_mul(DOUBLE);
        let misfit = |field: &str, bytes: &[u8]| {
            let cause = format!("{} bytes do not fit {count} candidates of {poses} poses", bytes.len());
            InputError::new(format_args!("candidates.{field}"), cause)
        };
        if !holds(&given.points, total.saturating_mul(2)) {
            return Err(misfit("points", &given.points));
        }
        for (field, bytes) in
            [("yaw", &given.yaw), ("velocity", &given.velocity), ("time_from_start", &given.time_from_start)]
        {
            if ![0, poses, total].into_iter().any(|doubles| holds(bytes, doubles)) {
                return Err(misfit(field, bytes));
            }
        }
        Ok(Self(candidates))
    }

    pub(crate) fn len(&self) -> usize {
        self.0.borrow().count as usize
    }

    /// Overwrites `plan`, whose buffers serve one candidate after the other.
    pub(super) fn unpack(&self, index: usize, plan: &mut proto::Trajectory) {
        let given = self.0.borrow();
        let poses = given.poses as usize;
        let own = index * poses..(index + 1) * poses;
        let (points, _) = given.points.as_chunks::<DOUBLE>().0.as_chunks::<2>();
        refill(&mut plan.x, points[own.clone()].iter().map(|[x, _]| x));
        refill(&mut plan.y, points[own.clone()].iter().map(|[_, y]| y));
        refill(&mut plan.yaw, row(&given.yaw, &own));
        refill(&mut plan.velocity, row(&given.velocity, &own));
        refill(&mut plan.time_from_start, row(&given.time_from_start, &own));
    }
}

/// A column too short to have a row for this candidate is empty, or is the one row of all.
fn row<'a>(column: &'a [u8], own: &Range<usize>) -> &'a [[u8; DOUBLE]] {
    let (numbers, _) = column.as_chunks();
    numbers.get(own.clone()).unwrap_or(numbers)
}

fn refill<'a>(column: &mut Vec<f64>, numbers: impl IntoIterator<Item = &'a [u8; DOUBLE]>) {
    column.clear();
    column.extend(numbers.into_iter().copied().map(f64::from_le_bytes));
}

/// What a ranking tells of one candidate.
pub(crate) struct Rank {
    contact_time: f64,
    velocity_limit: f64,
    safe: bool,
    action: proto::Action,
    reason: proto::Reason,
    object_id: String,
    score: Option<Box<Score>>,
    error: Option<Box<InputError>>,
}

impl Rank {
    pub(super) fn of(decided: Decision) -> Self {
        let contacts = decided.findings.iter().filter_map(|finding| match finding.reason {
            Reason::Collision => finding.conflict_time,
            // Nothing was checked, which must not read as free of contact.
            Reason::OffTrajectory => Some(0.0),
            _ => None,
        });
        let contact_time = contacts.fold(f64::INFINITY, f64::min);
        let nearest = decided.findings.into_iter().next();
        Self {
            contact_time,
            velocity_limit: decided.velocity_limit.unwrap_or(f64::INFINITY),
            safe: nearest.is_none(),
            action: decision::action(decided.action),
            reason: nearest.as_ref().map_or(proto::Reason::Unspecified, |finding| enums::reason(finding.reason)),
            object_id: nearest.map(|finding| finding.object_id).unwrap_or_default(),
            score: decided.score,
            error: None,
        }
    }

    pub(super) fn scored(score: Score) -> Self {
        Self { score: Some(Box::new(score)), ..Self::unchecked() }
    }

    pub(super) fn refused(error: InputError) -> Self {
        Self { error: Some(Box::new(error)), ..Self::unchecked() }
    }

    fn unchecked() -> Self {
        Self {
            contact_time: 0.0,
            velocity_limit: 0.0,
            safe: false,
            action: proto::Action::Stop,
            reason: proto::Reason::Unspecified,
            object_id: String::new(),
            score: None,
            error: None,
        }
    }
}

impl proto::RankResponse {
    pub(crate) fn of(ranks: impl Iterator<Item = Rank>, wanted: Wanted) -> Self {
        let figures = wanted.figures();
        let (mut packed, mut scores) = (Self::default(), Vec::new());
        let (mut ids, mut places) = (vec![String::new()], HashMap::<String, u32>::new());
        let mut place_of = |id: &str| {
            if id.is_empty() {
                return 0;
            }
            places.get(id).copied().unwrap_or_else(|| {
                ids.push(id.to_owned());
                *places.entry(id.to_owned()).or_insert(ids.len() as u32 - 1)
            })
        };
        for (index, rank) in (0..).zip(ranks) {
            if let Wanted::Decisions(_) = wanted {
                packed.contact_time.extend(rank.contact_time.to_le_bytes());
                packed.velocity_limit.extend(rank.velocity_limit.to_le_bytes());
                packed.safe.push(rank.safe.into());
                packed.action.push(rank.action as u8);
                packed.reason.push(rank.reason as u8);
                packed.object.extend(place_of(&rank.object_id).to_le_bytes());
            }
            packed.errors.extend(rank.error.map(|error| (index, error.to_string())));
            scores.extend(figures.map(|_| rank.score));
        }
        let score = figures.map(|figures| score_columns::pack(&scores, figures, place_of)).unwrap_or_default();
        Self { score, object_ids: ids, ..packed }
    }
}
