//! Headless Chromium, through WebDriver.

use std::io::{BufRead, BufReader};
use std::os::unix::process::CommandExt;
use std::process::{Child, Command, Stdio};

use rustix::process::{Pid, Signal, geteuid, kill_process_group};
use serde_json::{Value, json};

use crate::harness::*;

const FLAGS: &str = "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking \
                     --disable-component-update --disable-sync --no-proxy-server --disable-dev-shm-usage \
                     --window-size=1280,900";
/// No name resolves, so nothing can leave the machine.
const ONLY_LOOPBACK: &str = "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.*";

pub struct Browser {
    driver: Child,
    client: Client,
    session: String,
    site: String,
    _profile: tempfile::TempDir,
}

impl Browser {
    pub fn start(gateway: &Gateway) -> Self {
        let (mut command, profile) = (Command::new("chromedriver"), tempfile::tempdir().unwrap());
        command
            .arg("--port=0")
            .env("TMPDIR", profile.path())
            .stdout(Stdio::piped())
            .process_group(0);
        let mut driver = command.spawn().expect("chromedriver is installed");
        let mut lines = BufReader::new(driver.stdout.as_mut().unwrap()).lines().map(Result::unwrap);
        let port = lines
            .find_map(|line| Some(line.split_once("successfully on port ")?.1.replace('.', "")))
            .unwrap();
        let client = Client::new(&format!("127.0.0.1:{port}"));
        let as_root = geteuid().is_root().then_some("--no-sandbox");
        let flags: Vec<_> =
            FLAGS.split_whitespace().chain([ONLY_LOOPBACK]).chain(as_root).collect();
        let wishes = json!({ "goog:chromeOptions": { "args": flags }, "goog:loggingPrefs": { "browser": "SEVERE" } });
        let session = client.post("/session", json!({ "capabilities": { "alwaysMatch": wishes } }));
        let session =
            format!("/session/{}", session["value"]["sessionId"].as_str().expect(&session.text));
        Self {
            driver,
            client,
            session,
            site: format!("http://{}", gateway.address),
            _profile: profile,
        }
    }

    pub fn logged_in(gateway: &Gateway) -> Self {
        let browser = Self::start(gateway);
        browser.log_in(PASSWORD);
        browser.wait_for("Inbox");
        browser
    }

    pub fn log_in(&self, password: &str) {
        self.open("/");
        self.fill("name", "admin");
        self.fill("password", password);
        self.click("Log in");
    }

    pub fn open(&self, path: &str) {
        self.order("/url", json!({ "url": format!("{}{path}", self.site) })).unwrap();
    }

    /// For a file's field, the text is its path.
    #[track_caller]
    pub fn fill(&self, name: &str, text: &str) {
        self.act(
            &format!("//*[@name='{name}' and not(@type='hidden')]"),
            "value",
            json!({ "text": text }),
        );
    }

    /// A button, link or tick box, by its words.
    #[track_caller]
    pub fn click(&self, words: &str) {
        let named = format!(
            "[normalize-space(text())='{words}' or normalize-space(.)='{words}' or @aria-label='{words}']"
        );
        self.act(
            &format!("//*[self::button or self::a or self::input]{named}"),
            "click",
            json!({}),
        );
    }

    pub fn run(&self, script: &str) -> Value {
        self.order("/execute/sync", json!({ "script": script, "args": [] })).unwrap_or_default()
    }

    #[track_caller]
    pub fn wait_for(&self, text: &str) {
        let shown = || {
            self.run("return document.body.innerText")
                .as_str()
                .unwrap_or_default()
                .replace('\n', " ")
        };
        wait_until(text, || shown().contains(text));
    }

    /// No script has failed, and the content security policy has refused nothing.
    pub fn assert_no_errors(&self) {
        let log = self.order("/se/log", json!({ "type": "browser" })).unwrap();
        let errors: Vec<_> =
            log.as_array().unwrap().iter().filter(|it| it["source"] != "network").collect();
        assert_eq!(errors, [&Value::Null; 0]);
    }

    /// A live part may be replaced between finding and acting, so both are repeated.
    #[track_caller]
    fn act(&self, xpath: &str, action: &str, body: Value) {
        eventually(xpath, || {
            let found = self.order("/element", json!({ "using": "xpath", "value": xpath }))?;
            let id = found.as_object()?.values().next()?.as_str()?;
            self.order(&format!("/element/{id}/{action}"), body.clone())
        });
    }

    fn order(&self, path: &str, body: Value) -> Option<Value> {
        let answer = self.client.post(&format!("{}{path}", self.session), body);
        (answer.status == 200).then(|| answer["value"].clone())
    }
}

impl Drop for Browser {
    fn drop(&mut self) {
        if std::thread::panicking() {
            eprintln!(
                "The page:\n{}",
                self.run("return location + '\\n' + document.body.innerText")
            );
        }
        let _ = self.client.request("DELETE", &self.session, b"");
        let _ = kill_process_group(Pid::from_child(&self.driver), Signal::KILL);
        let _ = self.driver.wait();
    }
}
