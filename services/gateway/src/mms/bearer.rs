//! `foxgate bearer`: runs pppd on a data call, as root, in a network namespace of its own. It gives
//! the gateway sockets of that namespace, and reads nothing that comes over them.

use std::fmt::Write;
use std::io::{self, BufRead, BufReader, IoSlice, IoSliceMut, Read};
use std::mem::MaybeUninit;
use std::net::Ipv4Addr;
use std::os::fd::{AsFd, BorrowedFd, OwnedFd};
use std::process::{Child, Command, Stdio};

use anyhow::{Context, ensure};
use rustix::net::{
    AddressFamily, RecvAncillaryBuffer, RecvAncillaryMessage, RecvFlags, SendAncillaryBuffer,
    SendAncillaryMessage, SendFlags, SocketFlags, SocketType, recvmsg, sendmsg, socket_with,
};
use rustix::process::{Pid, Signal, kill_process};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::exchange::MAX_REDIRECTS;

/// A download with its redirects, and two words to the MMSC.
const STREAMS: usize = MAX_REDIRECTS + 3;
/// The unit has this folder to itself.
const OPTIONS_FILE: &str = "/etc/ppp/options";
const NAME_SERVERS_FILE: &str = "/etc/ppp/resolv.conf";
/// Line breaks are escaped both ways, so that no content can pass for an AT command or a notice.
/// A modem refuses addresses until the network has given it one.
const OPTIONS: &str = "notty nodetach logfd 2 noauth noipdefault defaultroute usepeerdns noccp novj
    ipcp-accept-local ipcp-accept-remote ipcp-max-failure 30 asyncmap a2400 escape a,d";
const SIGN_OF_SUCCESS: &str = "local  IP address";

#[derive(Serialize, Deserialize)]
pub struct Login {
    pub user: Option<String>,
    pub password: Option<String>,
}

/// The carrier's name servers. With them come the sockets for TCP, and last one for UDP.
pub type Report = Result<Vec<Ipv4Addr>, String>;

/// Its standard input is the gateway's connection.
pub fn serve() -> anyhow::Result<()> {
    let (login, mut call) = receive(io::stdin())?;
    let outcome =
        call.pop().context("there is no socket").and_then(|call| watch(start(&login, call)?));
    let cause = outcome.unwrap_or_else(|error| format!("{error:#}"));
    let _ = send(io::stdin(), &Report::Err(cause), &[]);
    Ok(())
}

fn start(login: &Login, call: OwnedFd) -> anyhow::Result<Child> {
    // Where systemd cannot make the namespace, it goes on without one.
    let routes = std::fs::read_to_string("/proc/self/net/route")?;
    ensure!(routes.lines().count() <= 1, "it has no network of its own");
    std::fs::write(OPTIONS_FILE, options(login)).context(OPTIONS_FILE)?;
    let pppd =
        Command::new("pppd").stdin(call.try_clone()?).stdout(call).stderr(Stdio::piped()).spawn();
    pppd.context("cannot run pppd")
}

/// Gives the reason why pppd has ended.
fn watch(mut pppd: Child) -> anyhow::Result<String> {
    let pid = Pid::from_child(&pppd);
    std::thread::spawn(move || {
        let _ = io::stdin().read(&mut [0]);
        kill_process(pid, Signal::TERM)
    });
    let log = BufReader::new(pppd.stderr.take().context("cannot run pppd")?);
    for line in log.split(b'\n').map_while(Result::ok) {
        let line = crate::context::brief(&String::from_utf8_lossy(&line));
        eprintln!("{line}");
        if line.starts_with(SIGN_OF_SUCCESS) {
            hand_over()?;
        }
    }
    // From pppd(8).
    Ok(match pppd.wait()?.code() {
        Some(10) => "the carrier gave no address; check the APN".to_owned(),
        Some(16) => "the modem hung up; check the APN and the login".to_owned(),
        Some(19) => "the carrier refused the login".to_owned(),
        code => format!("pppd ended with status {}", code.unwrap_or(-1)),
    })
}

fn hand_over() -> io::Result<()> {
    let listed = std::fs::read_to_string(NAME_SERVERS_FILE).unwrap_or_default();
    let name_servers = listed.split_whitespace().filter_map(|word| word.parse().ok()).collect();
    let open = |kind| {
        socket_with(AddressFamily::INET, kind, SocketFlags::NONBLOCK | SocketFlags::CLOEXEC, None)
    };
    let kinds = [SocketType::STREAM; STREAMS].into_iter().chain([SocketType::DGRAM]);
    let sockets = kinds.map(open).collect::<Result<Vec<_>, _>>()?;
    send(io::stdin(), &Report::Ok(name_servers), &Vec::from_iter(sockets.iter().map(AsFd::as_fd)))
}

/// Every byte of the login is an escape, so that none can start another option.
fn options(Login { user, password }: &Login) -> String {
    let mut options = OPTIONS.to_owned();
    for (name, value) in [("user", user), ("password", password)] {
        if let Some(value) = value.as_ref().filter(|value| !value.is_empty()) {
            let _ = write!(options, "\n{name} ");
            options.extend(value.bytes().map(|byte| format!("\\{byte:03o}")));
        }
    }
    options + "\n"
}

pub fn send(
    socket: impl AsFd,
    message: &impl Serialize,
    descriptors: &[BorrowedFd],
) -> io::Result<()> {
    let mut space = [MaybeUninit::uninit(); rustix::cmsg_space!(ScmRights(STREAMS + 1))];
    let mut extra = SendAncillaryBuffer::new(&mut space);
    extra.push(SendAncillaryMessage::ScmRights(descriptors));
    sendmsg(
        socket,
        &[IoSlice::new(&serde_json::to_vec(message)?)],
        &mut extra,
        SendFlags::NOSIGNAL,
    )?;
    Ok(())
}

pub fn receive<T: DeserializeOwned>(socket: impl AsFd) -> anyhow::Result<(T, Vec<OwnedFd>)> {
    let mut space = [MaybeUninit::uninit(); rustix::cmsg_space!(ScmRights(STREAMS + 1))];
    let (mut extra, mut buffer) = (RecvAncillaryBuffer::new(&mut space), [0; 4096]);
    let got =
        recvmsg(socket, &mut [IoSliceMut::new(&mut buffer)], &mut extra, RecvFlags::CMSG_CLOEXEC);
    let size = got.ok().map(|got| got.bytes).filter(|size| *size > 0).context("no answer came")?;
    let descriptors = match extra.drain().next() {
        Some(RecvAncillaryMessage::ScmRights(descriptors)) => descriptors.collect(),
        _ => Vec::new(),
    };
    Ok((serde_json::from_slice(&buffer[..size])?, descriptors))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_login_cannot_add_an_option() {
        let login = Login { user: Some("a\nb \"".to_owned()), password: Some(String::new()) };
        assert_eq!(options(&login), format!("{OPTIONS}\nuser \\141\\012\\142\\040\\042\n"));
    }
}
