//! The methods of `haltline.v1.SafetyService`.

pub(crate) use crate::proto::safety_service_server::SERVICE_NAME;

pub(crate) const HEALTH_CHECK: &str = "/grpc.health.v1.Health/Check";
pub(crate) const HEALTH_WATCH: &str = "/grpc.health.v1.Health/Watch";

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Method {
    CheckStream,
    Check,
    CheckCandidates,
    Rank,
    CheckFleet,
    CreateMonitor,
    UpdateMonitor,
    GetMonitor,
    DeleteMonitor,
    PutMap,
    GetMap,
    ListMaps,
    DeleteMap,
}

impl Method {
    pub(crate) const ALL: [(&str, Self); 13] = [
        ("CheckStream", Self::CheckStream),
        ("Check", Self::Check),
        ("CheckCandidates", Self::CheckCandidates),
        ("Rank", Self::Rank),
        ("CheckFleet", Self::CheckFleet),
        ("CreateMonitor", Self::CreateMonitor),
        ("UpdateMonitor", Self::UpdateMonitor),
        ("GetMonitor", Self::GetMonitor),
        ("DeleteMonitor", Self::DeleteMonitor),
        ("PutMap", Self::PutMap),
        ("GetMap", Self::GetMap),
        ("ListMaps", Self::ListMaps),
        ("DeleteMap", Self::DeleteMap),
    ];

    /// The name and the method that `request` calls, if it is one of this service.
    pub(crate) fn of<B>(request: &http::Request<B>) -> Option<(&'static str, Self)> {
        let name = request.uri().path().strip_prefix('/')?.strip_prefix(SERVICE_NAME)?.strip_prefix('/')?;
        Self::ALL.into_iter().find(|(known, _)| *known == name)
    }
}
