//! What happens around every call, one concern to a tower layer.

mod access;
mod admission;
mod arrival;
mod observation;
mod policy;

pub(super) use access::Gatekeeper;
pub(super) use admission::Admission;
pub(super) use arrival::arrival;
pub(super) use observation::Observer;
pub(super) use policy::apply;
