//! `org.foxgate.Modem1`.

use std::time::Duration;

use foxgate_bus::modem::ModemStatus;
use foxgate_bus::{Error, Result};
use tokio::sync::{mpsc, oneshot, watch};
use zbus::{OwnedFd, interface};

use crate::dialogue::{Answer, Order, Request};

/// A data call comes with its socket.
type Response = (Answer, Option<OwnedFd>);
pub type Asker = oneshot::Sender<std::result::Result<Response, String>>;

pub struct Modem {
    pub status: watch::Receiver<ModemStatus>,
    pub requests: mpsc::UnboundedSender<(Request, Asker)>,
}

impl Modem {
    async fn ask(&self, request: Request) -> Result<Response> {
        let (asker, answer) = oneshot::channel();
        let _ = self.requests.send((request, asker));
        answer
            .await
            .unwrap_or_else(|_| Err("the service is stopping".to_owned()))
            .map_err(Error::Unavailable)
    }
}

#[interface(name = "org.foxgate.Modem1")]
impl Modem {
    /// Runs an AT command between messages, and returns its lines with the final result last.
    /// ATD always makes a voice call. Settings that messaging needs are put back afterwards.
    #[zbus(out_args("lines"))]
    async fn command(&self, line: &str) -> Result<Vec<String>> {
        Ok(self.ask(Request::Console(line.parse().map_err(Error::invalid)?)).await?.0.lines)
    }

    /// Sends a USSD code, such as the one for a prepaid balance, or a choice in an open menu.
    #[zbus(out_args("text", "menu_open"))]
    async fn ussd(&self, code: &str) -> Result<(String, bool)> {
        let (answer, _) = self.ask(Request::ussd(code).map_err(Error::Invalid)?).await?;
        Ok((answer.lines.concat(), answer.is_open))
    }

    /// Dials an APN, or the usual one if it is empty, and gives a socket that carries PPP. SMS pauses
    /// until that is closed, the seconds are up, or the modem has been silent for a minute.
    #[zbus(out_args("socket"))]
    async fn data_call(&self, apn: &str, seconds: u32) -> Result<OwnedFd> {
        let limit = Duration::from_secs(seconds.into());
        let order = Order { apn: apn.parse().map_err(Error::Invalid)?, limit };
        self.ask(Request::Call(order))
            .await?
            .1
            .ok_or(Error::Failed("there is no socket".to_owned()))
    }

    /// Whether it can send now.
    #[zbus(property)]
    fn ready(&self) -> bool {
        self.status.borrow().ready
    }

    /// Why it cannot send, in words, or empty.
    #[zbus(property)]
    fn fault(&self) -> String {
        self.status.borrow().fault.clone()
    }

    /// The serial port.
    #[zbus(property)]
    fn port(&self) -> String {
        self.status.borrow().port.clone()
    }

    /// The maker and model.
    #[zbus(property)]
    fn model(&self) -> String {
        self.status.borrow().model.clone()
    }

    /// The modem's serial number.
    #[zbus(property)]
    fn imei(&self) -> String {
        self.status.borrow().imei.clone()
    }

    /// The SIM's identity.
    #[zbus(property)]
    fn imsi(&self) -> String {
        self.status.borrow().imsi.clone()
    }

    /// The SIM's phone number, which many SIMs do not know.
    #[zbus(property)]
    fn own_number(&self) -> String {
        self.status.borrow().own_number.clone()
    }

    /// The network that it is on.
    #[zbus(property)]
    fn operator(&self) -> String {
        self.status.borrow().operator.clone()
    }

    /// home, roaming, searching, denied, none, or unknown if the modem cannot say.
    #[zbus(property)]
    fn registration(&self) -> String {
        self.status.borrow().registration.clone()
    }

    /// no signal, low, good or very good.
    #[zbus(property)]
    fn signal(&self) -> String {
        self.status.borrow().signal.clone()
    }

    /// The signal in dBm, or 0 if there is none.
    #[zbus(property)]
    fn signal_dbm(&self) -> i32 {
        self.status.borrow().signal_dbm
    }

    /// Slots in use where messages arrive.
    #[zbus(property)]
    fn storage_used(&self) -> u32 {
        self.status.borrow().storage_used
    }

    /// All the slots there.
    #[zbus(property)]
    fn storage_total(&self) -> u32 {
        self.status.borrow().storage_total
    }
}
