//! One `foxgate run` or `foxgate demo`, in a folder of its own.

use std::fs::{self, File};
use std::path::PathBuf;
use std::process::{Child, Command};

use foxgate_sim::{Fault, Heard, Modem, Simulator};
use rustix::process::{Pid, Signal, kill_process};
use tempfile::TempDir;

use super::{Client, PASSWORD, PHONE, eventually, foxgate, own_address, succeeds, wait_until};

pub struct Setup {
    /// `{key}` stands for the first modem's power key.
    pub settings: String,
    /// With none, it is a demo.
    pub modems: Vec<Modem>,
    pub password: Option<&'static str>,
    pub folder: String,
    /// A command that the gateway is run under.
    pub wrapper: Vec<String>,
    /// An installed copy, in place of the one that cargo has built.
    pub program: Option<PathBuf>,
}

impl Setup {
    pub fn new(settings: &str, faults: &[Fault]) -> Self {
        let mut modem = Modem::default();
        faults.iter().for_each(|fault| modem.set(*fault, true));
        let (password, folder) = (Some(PASSWORD), "data".to_owned());
        Self {
            settings: settings.to_owned(),
            modems: vec![modem],
            password,
            folder,
            wrapper: vec![],
            program: None,
        }
    }

    pub fn demo() -> Self {
        Self { modems: vec![], ..Self::new("", &[]) }
    }

    pub fn with_second_modem(mut self) -> Self {
        self.modems.push(Modem::default());
        self
    }

    pub fn start(self) -> Gateway {
        let dir = tempfile::tempdir().unwrap();
        let data = dir.path().join(self.folder);
        fs::create_dir_all(&data).unwrap();
        let start = |(index, modem)| {
            Simulator::start(&dir.path().join(format!("tty{index}")), modem, || ())
        };
        let modems: Vec<_> =
            self.modems.into_iter().enumerate().map(start).collect::<Result<_, _>>().unwrap();
        let key = modems.first().map(|modem| modem.power_key()).unwrap_or_default();
        fs::write(data.join("foxgate.toml"), self.settings.replace("{key}", key.to_str().unwrap()))
            .unwrap();

        let address = own_address();
        let mut command = foxgate();
        if let Some(program) = self.program {
            command = Command::new(program);
            command.current_dir(dir.path());
        }
        if let Some((program, arguments)) = self.wrapper.split_first() {
            command = Command::new(program);
            command.current_dir(dir.path()).args(arguments).arg(foxgate().get_program());
        }
        command.arg(if modems.is_empty() { "demo" } else { "run" });
        command.arg("--data").arg(&data).args(["--listen", &address]);
        for modem in &modems {
            command.arg("--modem").arg(modem.port());
        }
        command.envs(self.password.map(|password| ("FOXGATE_ADMIN_PASSWORD", password)));
        command.stderr(File::create(dir.path().join("log")).unwrap());
        let (process, anybody) = (command.spawn().unwrap(), Client::new(&address));
        let api = anybody.logged_in("admin", PASSWORD);
        let mut gateway = Gateway { process, command, modems, data, api, anybody, dir };
        gateway.wait_for_start();
        gateway
    }
}

pub struct Gateway {
    process: Child,
    command: Command,
    pub modems: Vec<Simulator>,
    pub data: PathBuf,
    /// Logged in as admin.
    pub api: Client,
    pub anybody: Client,
    pub dir: TempDir,
}

impl Gateway {
    /// With one modem, which may or may not become ready.
    pub fn start(settings: &str, faults: &[Fault]) -> Self {
        Setup::new(settings, faults).start()
    }

    pub fn ready(settings: &str, faults: &[Fault]) -> Self {
        let gateway = Self::start(settings, faults);
        gateway.wait_for_fault("");
        gateway
    }

    pub fn modem<T>(&self, action: impl FnOnce(&mut Modem) -> T) -> T {
        self.modems[0].with(action)
    }

    pub fn set(&self, fault: Fault, is_on: bool) {
        self.modem(|modem| modem.set(fault, is_on));
    }

    pub fn text_the_box(&self, text: &str) {
        self.modem(|modem| modem.text_the_box(PHONE, text)).unwrap();
    }

    pub fn heard(&self) -> Vec<Heard> {
        self.modem(|modem| modem.carrier.heard.iter().cloned().collect())
    }

    pub fn texts_on_air(&self) -> Vec<String> {
        self.modem(|modem| modem.carrier.texts_from_box())
    }

    /// How often the first modem got a command that starts so.
    pub fn commands(&self, start: &str) -> usize {
        self.modem(|modem| modem.commands.iter().filter(|line| line.starts_with(start)).count())
    }

    /// The inbox, once it has `count` messages and the modem has none left.
    #[track_caller]
    pub fn wait_for_inbox(&self, count: usize) -> Vec<String> {
        wait_until("the inbox fills", || self.texts("inbox").len() >= count);
        wait_until("the modem is emptied", || self.modem(|modem| modem.undelivered()) == 0);
        self.texts("inbox")
    }

    /// Shows that a message goes each way, once.
    #[track_caller]
    pub fn assert_works(&self) {
        let (on_air, inbox) = (self.texts_on_air().len(), self.texts("inbox").len());
        self.wait_for(self.send("out"), "sent");
        self.text_the_box("in");
        assert_eq!(self.wait_for_inbox(inbox + 1)[inbox..], ["in"]);
        assert_eq!(self.texts_on_air()[on_air..], ["out"]);
    }

    /// Waits until the modem has been through a whole round of checks.
    pub fn wait_for_checks(&self) {
        let rounds = self.commands("AT+CSQ");
        wait_until("two checks", || self.commands("AT+CSQ") >= rounds + 2);
    }

    pub fn cli(&self, arguments: &[&str]) -> Command {
        let mut command = foxgate();
        command.args(arguments).arg("--data").arg(&self.data);
        command
    }

    pub fn busctl(&self, arguments: &[&str]) -> Command {
        let mut command = Command::new("busctl");
        command.arg(format!("--address=unix:path={}/bus", self.data.display())).args(arguments);
        command
    }

    /// Calls a method on the object that its service's name gives.
    pub fn call(&self, interface: &str, method: &[&str]) -> Command {
        let service = interface.splitn(4, '.').take(3).collect::<Vec<_>>().join(".");
        let path = format!("/{}", service.replace('.', "/"));
        self.busctl(&[&["call", &service, &path, interface], method].concat())
    }

    /// A property of a service's main interface.
    pub fn property(&self, service: &str, name: &str) -> serde_json::Value {
        let path = format!("/{}", service.replace('.', "/"));
        let mut get = self.busctl(&["--json=short", "get-property", service, &path, service, name]);
        let reply =
            eventually(name, || Some(get.output().unwrap().stdout).filter(|it| !it.is_empty()));
        serde_json::from_slice::<serde_json::Value>(&reply).unwrap()["data"].clone()
    }

    pub fn change_setting(&self, key: &str, signature: &str, value: &str) {
        succeeds(&mut self.call(
            "org.foxgate.System1",
            &["ChangeSettings", "a{sv}as", "1", key, signature, value, "0"],
        ));
    }

    pub fn log(&self) -> String {
        fs::read_to_string(self.dir.path().join("log")).unwrap()
    }

    pub fn spool(&self, path: &str) -> PathBuf {
        self.data.join("spool").join(path)
    }

    /// The names and contents of a spool folder's files, in order.
    pub fn spool_files(&self, folder: &str) -> Vec<(String, String)> {
        let read = |entry: fs::DirEntry| {
            let name =
                entry.file_name().into_string().ok().filter(|name| !name.starts_with('.'))?;
            Some((name, String::from_utf8_lossy(&fs::read(entry.path()).ok()?).into_owned()))
        };
        let mut files: Vec<_> =
            fs::read_dir(self.spool(folder)).unwrap().flatten().filter_map(read).collect();
        files.sort();
        files
    }

    /// Renames a finished file into `outgoing`.
    pub fn drop_file(&self, name: &str, content: impl AsRef<[u8]>) {
        let aside = self.spool(&format!("outgoing/.{name}"));
        fs::write(&aside, content).unwrap();
        fs::rename(aside, self.spool("outgoing").join(name)).unwrap();
    }

    pub fn pid(&self) -> u32 {
        self.process.id()
    }

    /// The supervisor's own child that runs `service`, or `dbus-daemon`.
    pub fn pid_of(&self, service: &str) -> Option<i32> {
        let pid = self.pid();
        let children = fs::read_to_string(format!("/proc/{pid}/task/{pid}/children")).ok()?;
        let runs_it = |child: &&str| {
            let arguments =
                fs::read_to_string(format!("/proc/{child}/cmdline")).unwrap_or_default();
            arguments.split('\0').take(3).any(|argument| argument == service)
        };
        children.split_whitespace().find(runs_it)?.parse().ok()
    }

    pub fn signal(&self, service: &str, signal: Signal) -> i32 {
        eventually(&format!("{service} runs"), || {
            let pid = self.pid_of(service)?;
            kill_process(Pid::from_raw(pid)?, signal).ok().map(|()| pid)
        })
    }

    /// Returns once the service has been started again.
    pub fn kill(&self, service: &str) {
        let old = self.signal(service, Signal::KILL);
        wait_until("a restart", || self.pid_of(service).is_some_and(|new| new != old));
    }

    pub fn wait_for_health(&self) {
        wait_until("health", || self.is_healthy());
    }

    /// Signals the supervisor, and says whether it ended well.
    pub fn stop(&mut self, signal: Signal) -> bool {
        kill_process(Pid::from_child(&self.process), signal).unwrap();
        self.process.wait().unwrap().success()
    }

    pub fn start_again(&mut self) {
        self.process = self.command.spawn().unwrap();
        self.wait_for_start();
    }

    fn wait_for_start(&mut self) {
        wait_until("the start", || {
            assert_eq!(self.process.try_wait().unwrap(), None, "it did not start");
            self.anybody.request("GET", "/healthz", b"").is_ok()
        });
    }
}

impl std::ops::Deref for Gateway {
    type Target = Client;

    fn deref(&self) -> &Client {
        &self.api
    }
}

impl Drop for Gateway {
    fn drop(&mut self) {
        let _ = self.process.kill();
        let _ = self.process.wait();
        if std::thread::panicking() {
            eprintln!("The gateway's log:\n{}", self.log());
        }
    }
}
