//! RSS profiles that a config adds in vain.
//!
//! Any later frame may name one, so that none has yet says nothing. A misspelt name does, and so does a whole episode.

use crate::{
    proto::{self, Warning, WarningKind},
    wire::config::Settings,
};

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum ProfileUse {
    #[default]
    NoneAdded,
    NotYet,
    NotInAWholeEpisode,
    Named,
}

impl ProfileUse {
    pub fn observe(&mut self, frame: &proto::Frame, settings: &Settings) {
        *self = match *self {
            Self::Named => Self::Named,
            _ if settings.added_profiles().next().is_none() => Self::NoneAdded,
            _ if settings.added_profiles().any(|name| name == frame.rss_profile) => Self::Named,
            Self::NoneAdded => Self::NotYet,
            Self::NotYet if frame.reset => Self::NotInAWholeEpisode,
            unchanged => unchanged,
        };
    }

    pub fn warning(self, settings: &Settings) -> Option<Warning> {
        if matches!(self, Self::NoneAdded | Self::Named) {
            return None;
        }
        let (name, message) = match settings.misspelt_profile() {
            Some((name, meant)) => (name, format!("is not used: no frame has named it; did you mean \"{meant}\"?")),
            None if self == Self::NotInAWholeEpisode => {
                let message =
                    "was no frame's rss_profile in a whole episode; to change the usual one, call it \"default\"";
                (settings.added_profiles().next()?, message.into())
            }
            None => return None,
        };
        Some(Warning::new(WarningKind::UnusedProfile, format!("config.rss.profiles.{}", name.escape_debug()), message))
    }
}
