//! Servers as child processes, and the means to talk to them.

use std::{
    env, fs,
    io::{BufRead, BufReader, Read, Write},
    net::{SocketAddr, TcpListener, TcpStream},
    process::{Child, Command, ExitStatus, Output, Stdio},
    time::{Duration, Instant},
};

use haltline::proto::{check_stream_request::Message, safety_service_client::SafetyServiceClient, *};
use tempfile::NamedTempFile;
use tokio::sync::mpsc;
use tokio_stream::wrappers::UnboundedReceiverStream;
use tonic::{
    Code, Status, Streaming,
    transport::{Channel, Endpoint},
};

pub type Client = SafetyServiceClient<Channel>;

/// Far more than anything here takes, also on a busy machine.
pub const PATIENCE: Duration = Duration::from_secs(60);
const BINARY: &str = env!("CARGO_BIN_EXE_haltline");

/// `program`, free of the settings of whoever runs the tests.
fn isolated(program: &str) -> Command {
    let mut command = Command::new(program);
    for (name, _) in env::vars_os().filter(|(name, _)| name.to_string_lossy().starts_with("HALTLINE_")) {
        command.env_remove(name);
    }
    command
}

pub fn haltline(args: &[&str]) -> Command {
    let mut command = isolated(BINARY);
    command.args(args);
    command
}

/// `haltline`, unable to map more than `mebibytes` of memory.
pub fn capped(mebibytes: u32) -> Command {
    let mut command = isolated("sh");
    command.args(["-c", &format!("ulimit -v {} && exec \"$0\" \"$@\"", mebibytes * 1024), BINARY]);
    command
}

pub fn capped_server(flags: &[&str]) -> Server {
    Server::start_as(&mut capped(3072), flags)
}

/// The exit status, and both outputs.
pub fn outcome(command: &mut Command) -> (i32, String) {
    let Output { status, stdout, stderr } = command.output().unwrap();
    (status.code().unwrap(), String::from_utf8([stdout, stderr].concat()).unwrap())
}

/// Whether the outside programs are there. Where `CI` is set they must be.
pub fn installed(programs: &[&str]) -> bool {
    let path = env::var_os("PATH").unwrap_or_default();
    let missing = programs.iter().find(|name| !env::split_paths(&path).any(|folder| folder.join(name).is_file()));
    if let Some(name) = missing {
        crate::skip::skip(&format!("{name} is not installed"));
    }
    missing.is_none()
}

pub fn file_with(suffix: &str, content: &str) -> NamedTempFile {
    let file = NamedTempFile::with_suffix(suffix).unwrap();
    fs::write(&file, content).unwrap();
    file
}

pub fn path_of(file: &NamedTempFile) -> &str {
    file.path().to_str().unwrap()
}

/// For programs that cannot take port 0. The loopback address is one that nothing else here binds or connects from.
pub fn free_address() -> SocketAddr {
    TcpListener::bind("127.0.0.2:0").unwrap().local_addr().unwrap()
}

pub async fn eventually(what: &str, mut holds: impl FnMut() -> bool) {
    let started = Instant::now();
    while !holds() {
        assert!(started.elapsed() < PATIENCE, "never happened: {what}");
        tokio::time::sleep(Duration::from_millis(25)).await;
    }
}

/// The status and the body, or none if nothing answers.
pub fn http_get(address: SocketAddr, path: &str) -> Option<(u16, String)> {
    let mut socket = TcpStream::connect(address).ok()?;
    socket.set_read_timeout(Some(PATIENCE)).ok()?;
    socket.write_all(format!("GET {path} HTTP/1.0\r\n\r\n").as_bytes()).ok()?;
    let mut response = String::new();
    socket.read_to_string(&mut response).ok()?;
    let (head, body) = response.split_once("\r\n\r\n")?;
    Some((head.split(' ').nth(1)?.parse().ok()?, body.into()))
}

/// Asserts that `result` failed with `code`, and that its message has `words`.
#[track_caller]
pub fn assert_fails<T>(result: Result<T, Status>, code: Code, words: &str) -> Status {
    let Err(status) = result else { panic!("expected {code:?} with {words:?}, but the call succeeded") };
    assert!(status.code() == code && status.message().contains(words), "expected {code:?} with {words:?}: {status}");
    status
}

#[track_caller]
pub fn assert_refused(decision: &Decision, words: &str) {
    assert_eq!((decision.action(), decision.safe, decision.velocity_limit), (Action::Stop, false, Some(0.0)));
    assert!(decision.error.contains(words), "expected {words:?} in {:?}", decision.error);
}

/// A child that ends with the test.
pub struct Process(pub Child);

impl Drop for Process {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

pub struct Server {
    pub process: Process,
    pub address: SocketAddr,
    pub metrics_address: SocketAddr,
    log: NamedTempFile,
}

impl Server {
    pub fn start(flags: &[&str]) -> Self {
        Self::start_as(&mut haltline(&[]), flags)
    }

    pub fn start_as(command: &mut Command, flags: &[&str]) -> Self {
        let log = NamedTempFile::new().unwrap();
        command.args(["serve", "--stop-with-stdin", "--threads", "2"]).args(flags);
        command.env("HALTLINE_LISTEN", "127.0.0.1:0").env("HALTLINE_METRICS_LISTEN", "127.0.0.1:0");
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(log.reopen().unwrap());
        let mut process = Process(command.spawn().unwrap());
        let mut lines = BufReader::new(process.0.stdout.take().unwrap()).lines();
        let mut next_address = |prefix: &str| {
            let line = lines.next().unwrap_or_else(|| panic!("{}", fs::read_to_string(&log).unwrap())).unwrap();
            line.strip_prefix(prefix).unwrap().trim_end_matches("/metrics").parse().unwrap()
        };
        let (address, metrics_address) = (next_address("listening on "), next_address("metrics on http://"));
        Self { process, address, metrics_address, log }
    }

    pub async fn client(&self) -> Client {
        client_at(self.address).await
    }

    pub fn log(&self) -> String {
        fs::read_to_string(&self.log).unwrap()
    }

    pub fn metrics_page(&self) -> String {
        http_get(self.metrics_address, "/metrics").unwrap().1
    }

    /// The value of one series, named with its labels as on the page.
    #[track_caller]
    pub fn metric(&self, series: &str) -> f64 {
        let page = self.metrics_page();
        let value = page.lines().find_map(|line| line.strip_prefix(series)?.strip_prefix(' ')?.parse().ok());
        value.unwrap_or_else(|| panic!("no {series} in\n{page}"))
    }

    pub async fn await_metric(&self, series: &str, value: f64) {
        eventually(&format!("{series} = {value}"), || self.metric(series) == value).await;
    }

    pub fn peak_mebibytes(&self) -> u64 {
        let status = fs::read_to_string(format!("/proc/{}/status", self.process.0.id())).unwrap();
        let peak = status.lines().find_map(|line| line.strip_prefix("VmHWM:")?.strip_suffix("kB")).unwrap();
        peak.trim().parse::<u64>().unwrap() / 1024
    }

    pub fn signal(&self, name: &str) {
        signal(&self.process, name);
    }

    pub async fn exit_status(&mut self) -> ExitStatus {
        eventually("the server exits", || self.process.0.try_wait().unwrap().is_some()).await;
        self.process.0.wait().unwrap()
    }
}

pub fn signal(process: &Process, name: &str) {
    assert!(Command::new("sh").args(["-c", &format!("kill -{name} {}", process.0.id())]).status().unwrap().success());
}

pub fn endpoint(address: SocketAddr) -> Endpoint {
    Endpoint::from_shared(format!("http://{address}")).unwrap().timeout(PATIENCE)
}

pub async fn client_at(address: SocketAddr) -> Client {
    Client::new(endpoint(address).connect().await.unwrap()).max_decoding_message_size(usize::MAX)
}

pub async fn put_map(client: &Client, map: Map) -> Result<MapInfo, Status> {
    let request = PutMapRequest { source: Some(put_map_request::Source::Map(map)) };
    Ok(client.clone().put_map(request).await?.into_inner().info.unwrap())
}

pub async fn create_monitor(client: &Client, request: CreateMonitorRequest) -> Result<MonitorInfo, Status> {
    Ok(client.clone().create_monitor(request).await?.into_inner().monitor.unwrap())
}

/// One unary `Check`; with an empty `monitor_id`, without history.
pub async fn check(client: &Client, monitor_id: &str, frame: Frame) -> Result<Decision, Status> {
    let request = CheckRequest { frame: Some(frame), monitor_id: monitor_id.into(), ..Default::default() };
    Ok(client.clone().check(request).await?.into_inner().decision.unwrap())
}

pub struct Stream {
    requests: mpsc::UnboundedSender<CheckStreamRequest>,
    replies: Streaming<CheckStreamResponse>,
}

impl Stream {
    pub async fn open(client: &Client) -> Self {
        Self::start(client, StreamStart::default()).await.unwrap()
    }

    pub async fn start(client: &Client, start: StreamStart) -> Result<Self, Status> {
        let stream = Self::unstarted(client).await?;
        stream.send_request(CheckStreamRequest { message: Some(Message::Start(start)), extras: None });
        Ok(stream)
    }

    pub async fn unstarted(client: &Client) -> Result<Self, Status> {
        let (requests, outgoing) = mpsc::unbounded_channel();
        let replies = client.clone().check_stream(UnboundedReceiverStream::new(outgoing)).await?.into_inner();
        Ok(Self { requests, replies })
    }

    pub fn send_request(&self, request: CheckStreamRequest) {
        // If the stream has ended, the next reply says why.
        let _ = self.requests.send(request);
    }

    pub fn send(&self, frame: Frame) {
        self.send_request(CheckStreamRequest { message: Some(Message::Frame(frame)), extras: None });
    }

    pub async fn next(&mut self) -> Result<Decision, Status> {
        let reply = tokio::time::timeout(PATIENCE, self.replies.message()).await.expect("no reply came")?;
        Ok(reply.ok_or_else(|| Status::ok("the stream ended"))?.decision.unwrap())
    }

    pub async fn step(&mut self, frame: Frame) -> Result<Decision, Status> {
        self.send(frame);
        self.next().await
    }
}
