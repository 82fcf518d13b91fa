//! Tokens, TLS and mutual TLS.

use std::{collections::HashSet, fs, process::Command};

use haltline::proto::*;
use tempfile::TempDir;
use tonic::{Code, Request};

use crate::{harness::*, scene::*};

/// Certificates made for one test: `server` and `client` from the authority `ca`, and `stranger` from itself.
struct Certificates(TempDir);

impl Certificates {
    fn make() -> Option<Self> {
        let folder = installed(&["openssl"]).then(|| TempDir::new().unwrap())?;
        let leaf = "-addext basicConstraints=CA:FALSE -addext subjectAltName=IP:127.0.0.1";
        let signed = format!("{leaf} -CA ca.pem -CAkey ca.key");
        for (name, extra) in [("ca", ""), ("server", &signed), ("client", &signed), ("stranger", leaf)] {
            let args = format!(
                "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -days 2 -subj /CN={name} \
                 -keyout {name}.key -out {name}.pem {extra}"
            );
            let (status, text) = outcome(Command::new("openssl").args(args.split_whitespace()).current_dir(&folder));
            assert_eq!(status, 0, "{text}");
        }
        Some(Self(folder))
    }

    /// `haltline`, run in the folder of the certificates.
    fn haltline(&self) -> Command {
        let mut command = haltline(&[]);
        command.current_dir(&self.0);
        command
    }
}

/// Whether a short run of `load` with `flags` is let in, and what it says.
fn is_let_in(mut command: Command, server: &Server, flags: &str) -> (bool, String) {
    let scenario = file_with(".json", &encounters_as_json(20, Some(track(3.0))));
    command.args(["load", "--seconds", "0.05", "--timeout", "5", "--scenario", path_of(&scenario)]);
    let (status, text) =
        outcome(command.args(["--server", &server.address.to_string()]).args(flags.split_whitespace()));
    (status == 0, text)
}

#[tokio::test]
async fn a_token_is_needed_for_all_but_health_and_is_never_logged() {
    let tokens = file_with(".txt", "old-s3cret\r\n\r\nnew-s3cret\n");
    let server = Server::start(&["--token-file", path_of(&tokens), "--log", "trace"]);
    let mut client = server.client().await;
    for (header, is_valid) in [
        ("Bearer old-s3cret", true),
        ("bearer new-s3cret", true),
        ("Bearer new-s3cret-", false),
        ("Bearer new-s3cre", false),
        ("Bearer ", false),
        ("Basic new-s3cret", false),
    ] {
        let mut request = Request::new(ListMapsRequest {});
        request.metadata_mut().insert("authorization", header.parse().unwrap());
        let refusal = client.list_maps(request).await.err().map(|status| status.code());
        assert_eq!(refusal, (!is_valid).then_some(Code::Unauthenticated), "{header}");
    }
    assert_fails(Stream::unstarted(&client).await, Code::Unauthenticated, "token");
    assert_eq!(outcome(&mut haltline(&["health", "--server", &server.address.to_string()])).0, 0);
    assert!(is_let_in(haltline(&[]), &server, &format!("--token-file {}", path_of(&tokens))).0);

    let log = server.log();
    assert!(
        log.contains("Unauthenticated") && !log.contains("s3cre") && !server.metrics_page().contains("s3cre"),
        "{log}"
    );
}

#[test]
fn a_token_may_come_from_the_environment_but_an_empty_one_opens_no_server() {
    let with_token = |token: &str| {
        let mut command = haltline(&[]);
        command.env("HALTLINE_TOKEN", token);
        command
    };
    let server = Server::start_as(&mut with_token("s3cret"), &[]);
    assert!(is_let_in(with_token("s3cret"), &server, "").0);
    let (let_in, text) = is_let_in(with_token("guess"), &server, "");
    assert!(!let_in && text.contains("Unauthenticated"), "{text}");

    let serve = ["serve", "--listen", "127.0.0.1:0", "--metrics-listen", "off", "--stop-with-stdin"];
    let (status, text) = outcome(with_token(" ").args(serve));
    assert!(status == 2 && text.contains("holds no token"), "{text}");
}

#[test]
fn tls_serves_only_those_who_speak_it_and_trust_the_server() {
    let Some(certificates) = Certificates::make() else { return };
    let key = fs::read_to_string(certificates.0.path().join("server.key")).unwrap();
    let server = Server::start_as(certificates.haltline().env("HALTLINE_TLS_KEY", &key), &["--tls-cert", "server.pem"]);
    for (flags, expected) in [
        ("--tls-ca ca.pem", true),
        ("", false),
        ("--tls-ca stranger.pem", false),
        ("--tls-ca ca.pem --tls-server-name other.invalid", false),
    ] {
        let (let_in, text) = is_let_in(certificates.haltline(), &server, flags);
        assert_eq!(let_in, expected, "{flags}: {text}");
    }
    let (_, help) = outcome(haltline(&["serve", "--help"]).env("HALTLINE_TLS_KEY", &key));
    assert!(help.contains("HALTLINE_TLS_KEY") && !help.contains("PRIVATE KEY"));
}

#[test]
fn mutual_tls_needs_a_certificate_from_the_authority_for_all_but_health() {
    let Some(certificates) = Certificates::make() else { return };
    let flags = ["--tls-cert", "server.pem", "--tls-key", "server.key", "--tls-client-ca", "ca.pem"];
    let server = Server::start_as(&mut certificates.haltline(), &flags);
    for (flags, expected) in [
        ("--tls-ca ca.pem --tls-client-cert client.pem --tls-client-key client.key", true),
        ("--tls-ca ca.pem --tls-client-cert stranger.pem --tls-client-key stranger.key", false),
        ("--tls-ca ca.pem", false),
    ] {
        let (let_in, text) = is_let_in(certificates.haltline(), &server, flags);
        assert_eq!(let_in, expected, "{flags}: {text}");
    }
    let health = ["health", "--tls-ca", "ca.pem", "--server", &server.address.to_string()];
    assert_eq!(outcome(certificates.haltline().args(health)).0, 0);
}

#[test]
fn listening_beyond_loopback_without_protection_is_warned_of() {
    let everywhere = ["--listen", "0.0.0.0:0"];
    assert!(Server::start(&everywhere).log().contains("no protection"));
    assert!(Server::start_as(haltline(&[]).env("HALTLINE_TOKEN", "a"), &everywhere).log().contains("in the clear"));
    assert!(!Server::start(&[]).log().contains("WARN"));
    assert!(outcome(&mut haltline(&["serve", "--help"])).1.contains("127.0.0.1:50051"));
}

#[tokio::test]
async fn monitor_ids_have_128_bits_that_all_vary_within_and_between_servers() {
    let mut ids = HashSet::new();
    for server in [Server::start(&[]), Server::start(&[])] {
        let client = server.client().await;
        for _ in 0..32 {
            let id = create_monitor(&client, CreateMonitorRequest::default()).await.unwrap().monitor_id;
            assert!(ids.insert(u128::from_str_radix(&id, 16).unwrap()));
        }
    }
    assert_eq!(ids.iter().fold((0, u128::MAX), |(any, all), id| (any | id, all & id)), (u128::MAX, 0));
}
