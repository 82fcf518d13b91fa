//! Running the binary in a scratch folder, and scenes whose answers follow from arithmetic.

use std::{
    env, fs,
    io::{BufRead, BufReader},
    path::PathBuf,
    process::{Child, Command, Stdio},
};

use serde_json::{Value, json};
use tempfile::TempDir;

pub use crate::skip::skip;

pub const BINARY: &str = env!("CARGO_BIN_EXE_haltline");

pub struct Scratch(TempDir);

#[derive(Debug)]
pub struct Outcome {
    pub status: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Scratch {
    pub fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl ToString) {
        fs::write(self.path(name), content.to_string()).unwrap();
    }

    /// A command in this folder that no setting of the caller's reaches.
    pub fn command(&self, program: &str) -> Command {
        let mut command = Command::new(program);
        command.current_dir(self.0.path()).env_clear().envs(env::var_os("PATH").map(|path| ("PATH", path)));
        command
    }

    /// Runs `haltline` with these words.
    pub fn run(&self, words: &str) -> Outcome {
        let output = self.command(BINARY).args(words.split_whitespace()).output().unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Outcome { status: output.status.code().unwrap(), stdout: text(output.stdout), stderr: text(output.stderr) }
    }

    /// As `run`, and it must succeed.
    #[track_caller]
    pub fn ok(&self, words: &str) -> Outcome {
        let outcome = self.run(words);
        assert_eq!(outcome.status, 0, "{words}: {outcome:#?}");
        outcome
    }

    pub fn serve(&self, flags: &str) -> Server {
        Server::start(self.command(BINARY), flags)
    }
}

impl Outcome {
    pub fn decisions(&self) -> Vec<Value> {
        self.stdout.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    }

    /// Without their prefix.
    pub fn actions(&self) -> Vec<String> {
        self.decisions().iter().map(|decision| decision["action"].as_str().unwrap().replace("ACTION_", "")).collect()
    }
}

pub struct Server {
    child: Child,
    pub address: String,
}

impl Server {
    pub fn start(mut binary: Command, flags: &str) -> Self {
        binary.args("serve --listen 127.0.0.1:0 --metrics-listen off --stop-with-stdin --log error".split(' '));
        let mut child =
            binary.args(flags.split_whitespace()).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let line = BufReader::new(child.stdout.take().unwrap()).lines().next().unwrap().unwrap();
        Self { child, address: line.strip_prefix("listening on ").unwrap().into() }
    }
}

impl Drop for Server {
    /// Waiting closes its standard input, and it shuts down in good order.
    fn drop(&mut self) {
        self.child.wait().unwrap();
    }
}

#[track_caller]
pub fn assert_has(text: &str, part: &str) {
    assert!(text.contains(part), "{part:?} is not in:\n{text}");
}

pub fn car(id: &str, x: f64, speed: f64) -> Value {
    json!({ "id": id, "x": x, "velocity": speed, "length": 4, "width": 2 })
}

/// The ego, 4 m long ahead of its point, at the origin, going along +x at 10 m/s for 80 m.
pub fn frame(time: f64, objects: &[Value]) -> Value {
    let trajectory = json!({ "x": [0, 80], "y": [0, 0], "velocity": [10, 10] });
    json!({ "time": time, "trajectory": trajectory, "objects": { "items": objects } })
}

pub fn scenario(frames: &[Value]) -> Value {
    json!({ "config": { "vehicle": { "front": 4, "rear": 1, "width": 2 } }, "frames": frames })
}

/// A frame a second: clear twice, a parked car twice, then clear. The stop is at 50 - 2 - 2 - 4 = 42 m.
pub fn parked_car(id: &str) -> Value {
    let objects = |second| if matches!(second, 2 | 3) { vec![car(id, 50.0, 0.0)] } else { Vec::new() };
    scenario(&(0..5).map(|second| frame(second.into(), &objects(second))).collect::<Vec<_>>())
}

/// One lane, 4 m wide, along the x axis.
pub fn lane(id: &str, to: f64) -> Value {
    let bound = |y: f64| json!({ "x": [-20.0, to], "y": [y, y] });
    json!({ "lanelets": [{ "id": id, "left": bound(2.0), "right": bound(-2.0) }] })
}
