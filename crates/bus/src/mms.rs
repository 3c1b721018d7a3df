//! `org.foxgate.Queue1.Mms`: the queue as the carrier of MMS sees it. It makes and reads the PDUs,
//! so an errand is only a request to make over HTTP.

use zbus::{DeserializeDict, OwnedFd, SerializeDict, Type, proxy};

use crate::Result;

#[derive(Debug, Clone, Default, PartialEq, SerializeDict, DeserializeDict, Type)]
#[zbus(signature = "a{sv}", rename_all = "PascalCase")]
pub struct Errand {
    pub claim: i64,
    /// Whose data call to use.
    pub modem: Option<String>,
    /// What to download, as a stranger gave it. Without one, the body is to be posted to the MMSC.
    pub url: Option<String>,
}

words!(
    /// Why an errand brought no answer.
    Setback {
        Unreached = 0 => "unreached",
        Refused = 1 => "refused",
        Unanswered = 2 => "unanswered",
        Forbidden = 3 => "forbidden",
        TooLarge = 4 => "too-large",
    }
);

#[proxy(
    interface = "org.foxgate.Queue1.Mms",
    default_service = "org.foxgate.Queue1",
    default_path = "/org/foxgate/Queue1"
)]
pub trait Mms {
    /// One errand, or none. `run` is random for each run of the caller.
    fn claim(&self, run: i64) -> Result<Vec<Errand>>;

    /// Its size, and a pipe.
    fn body(&self, claim: i64) -> Result<(u64, OwnedFd)>;

    /// Gives the errands that follow from the answer, for the same data call.
    fn answered(&self, claim: i64, answer: OwnedFd) -> Result<Vec<Errand>>;

    fn failed(&self, claim: i64, setback: Setback, reason: &str) -> Result<Vec<Errand>>;
}
