//! One config on top of another.

use prost::Message;

use crate::proto;

impl proto::Config {
    /// This config with every key that `overrides` sets replaced, also inside RSS profiles.
    #[must_use]
    pub fn overridden_by(&self, overrides: &Self) -> Self {
        let mut config = overridden(self, overrides);
        // Protobuf's own merge replaces a map's entry whole.
        if let (Some(before), Some(after)) = (&self.rss, &mut config.rss) {
            for (name, profile) in &mut after.profiles {
                if let Some(before) = before.profiles.get(name) {
                    *profile = overridden(before, profile);
                }
            }
        }
        config
    }
}

pub(super) fn overridden<M: Message + Clone>(base: &M, overrides: &M) -> M {
    let mut merged = base.clone();
    merged.merge(&*overrides.encode_to_vec()).expect("a message decodes its own encoding");
    merged
}
