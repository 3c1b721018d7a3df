//! `org.foxgate.Simulator1`: the simulated modem and the phones around it, under `demo`.

use serde::{Deserialize, Serialize};
use zbus::{Type, proxy};

use crate::Result;
use crate::queue::Enclosure;

pub const NAME: &str = "org.foxgate.Simulator1";
pub const PATH: &str = "/org/foxgate/Simulator1";

/// A message between the box and a simulated phone.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, Type)]
pub struct Exchange {
    pub at: i64,
    pub from_box: bool,
    /// The phone's.
    pub number: String,
    pub text: String,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, Type)]
pub struct FaultSwitch {
    pub name: String,
    pub description: String,
    pub on: bool,
}

#[proxy(
    interface = "org.foxgate.Simulator1",
    default_service = "org.foxgate.Simulator1",
    default_path = "/org/foxgate/Simulator1"
)]
pub trait Simulator {
    fn text_the_box(&self, from: &str, text: &str) -> Result<()>;

    fn send_mms(&self, from: &str, text: &str, files: &[Enclosure]) -> Result<()>;

    fn exchanges(&self) -> Result<Vec<Exchange>>;

    fn faults(&self) -> Result<Vec<FaultSwitch>>;

    fn set_fault(&self, name: &str, on: bool) -> Result<()>;

    #[zbus(property(emits_changed_signal = "false"))]
    fn radio_delay(&self) -> zbus::Result<u32>;

    #[zbus(property)]
    fn set_radio_delay(&self, milliseconds: u32) -> zbus::Result<()>;
}
