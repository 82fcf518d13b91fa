//! Headless Chromium, driven over its DevTools pipe.

use std::{
    env,
    io::{BufRead, BufReader, Write},
    process::{Child, Command, Stdio},
    sync::mpsc::{self, Receiver},
    thread,
    time::{Duration, Instant},
};

use serde_json::{Value, json};

use crate::support::{Scratch, skip};

const PATIENCE: Duration = Duration::from_secs(60);

pub struct Browser {
    child: Child,
    messages: Receiver<Value>,
    session: Option<Value>,
    calls: u64,
    events: Vec<Value>,
}

impl Browser {
    /// Opens a file of `scratch`. `None` if there is no Chromium.
    pub fn open(scratch: &Scratch, page: &str) -> Option<Self> {
        let chromium = env::var("HALTLINE_CHROMIUM").unwrap_or("chromium".into());
        if Command::new(&chromium).arg("--version").output().is_err() {
            skip("chromium is not installed, and HALTLINE_CHROMIUM names no other");
            return None;
        }
        // The pipe is descriptors 3 and 4. The sandbox does not work for root, and no host name resolves.
        let script = r#"exec "$0" --headless --no-sandbox --disable-gpu --disable-background-networking \
            --host-resolver-rules='MAP * ~NOTFOUND' --user-data-dir=profile --window-size=1280,900 \
            --remote-debugging-pipe 3<&0 4>&1 >/dev/null 2>&1"#;
        let mut command = scratch.command("sh");
        command.args(["-c", script, &chromium]).env("HOME", scratch.path(""));
        let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let (sender, messages) = mpsc::channel();
        let mut pipe = BufReader::new(child.stdout.take().unwrap()).split(0).map_while(Result::ok);
        thread::spawn(move || pipe.try_for_each(|bytes| sender.send(serde_json::from_slice(&bytes).unwrap())));

        let mut browser = Self { child, messages, session: None, calls: 0, events: Vec::new() };
        let target = browser.call("Target.createTarget", json!({ "url": "about:blank" }))["targetId"].take();
        let mut attached = browser.call("Target.attachToTarget", json!({ "targetId": target, "flatten": true }));
        browser.session = Some(attached["sessionId"].take());
        for domain in ["Runtime", "Log", "Network"] {
            browser.call(&format!("{domain}.enable"), json!({}));
        }
        browser.call("Page.navigate", json!({ "url": format!("file://{}", scratch.path(page).display()) }));
        browser.wait_for("#clock", "frame");
        Some(browser)
    }

    pub fn call(&mut self, method: &str, params: Value) -> Value {
        self.calls += 1;
        let mut call = json!({ "id": self.calls, "method": method, "params": params });
        if let Some(session) = &self.session {
            call["sessionId"] = session.clone();
        }
        self.child.stdin.as_mut().unwrap().write_all(format!("{call}\0").as_bytes()).unwrap();
        loop {
            let mut message = self.messages.recv_timeout(PATIENCE).expect(method);
            if message["id"] == self.calls {
                assert!(message["error"].is_null(), "{method}: {message}");
                return message["result"].take();
            }
            self.events.push(message);
        }
    }

    pub fn evaluate(&mut self, expression: &str) -> Value {
        self.call("Runtime.evaluate", json!({ "expression": expression, "returnByValue": true, "awaitPromise": true }))
            ["result"]["value"]
            .take()
    }

    pub fn text(&mut self, selector: &str) -> String {
        self.evaluate(&format!("document.querySelector('{selector}')?.textContent")).as_str().unwrap_or("").into()
    }

    #[track_caller]
    pub fn wait_for(&mut self, selector: &str, part: &str) {
        let started = Instant::now();
        while !self.text(selector).contains(part) {
            let (text, faults) = (self.text(selector), self.faults());
            assert!(started.elapsed() < PATIENCE && faults.is_empty(), "no {part:?} in {text:?}: {faults:#?}");
            thread::sleep(Duration::from_millis(20));
        }
    }

    /// Clicks with the mouse, at these shares of an element's width and height.
    pub fn click(&mut self, selector: &str, (across, down): (f64, f64)) {
        let place = self.evaluate(&format!(
            "document.querySelector('{selector}').scrollIntoView({{ block: 'nearest' }});
             (box => [box.x + box.width * {across}, box.y + box.height * {down}])
             (document.querySelector('{selector}').getBoundingClientRect())"
        ));
        for kind in ["mousePressed", "mouseReleased"] {
            let event = json!({ "type": kind, "x": place[0], "y": place[1], "button": "left", "clickCount": 1 });
            self.call("Input.dispatchMouseEvent", event);
        }
    }

    pub fn press(&mut self, key: &str) {
        self.call("Input.dispatchKeyEvent", json!({ "type": "rawKeyDown", "key": key }));
    }

    /// Every exception, console message and request, but for the page itself and the images inside it.
    pub fn faults(&self) -> Vec<Value> {
        let is_fault = |event: &&Value| match event["method"].as_str() {
            Some("Runtime.exceptionThrown" | "Runtime.consoleAPICalled") => true,
            Some("Log.entryAdded") => event["params"]["entry"]["level"] == "error",
            Some("Network.requestWillBeSent") => {
                let url = event["params"]["request"]["url"].as_str().unwrap();
                !(url.starts_with("data:") || url.starts_with("file:") && event["params"]["type"] == "Document")
            }
            _ => false,
        };
        self.events.iter().filter(is_fault).cloned().collect()
    }
}

impl Drop for Browser {
    /// Chromium quits when its pipe closes, which waiting does.
    fn drop(&mut self) {
        self.child.wait().unwrap();
    }
}
