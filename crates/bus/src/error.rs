//! The errors that calls end in. Each carries its cause in words for a person.

use zbus::DBusError;

pub type Result<T> = std::result::Result<T, Error>;

#[derive(Debug, DBusError)]
#[zbus(prefix = "org.foxgate.Error")]
pub enum Error {
    /// The call did not get through, or was not answered.
    #[zbus(error)]
    Bus(zbus::Error),
    /// The input is wrong, and will be wrong again.
    Invalid(String),
    /// The input is past a limit, which the cause names.
    TooLarge(String),
    /// A list or a password forbids it.
    Denied(String),
    NotFound(String),
    /// An idempotency key was used for something else.
    Conflict(String),
    StorageFull(String),
    /// It cannot be done now, but may be later.
    Unavailable(String),
    /// A fault inside the service.
    Failed(String),
}

impl Error {
    pub fn invalid(cause: impl ToString) -> Self {
        Self::Invalid(cause.to_string())
    }

    pub fn cause(&self) -> String {
        match self {
            Self::Bus(_) if self.is_service_down() => "a service is not running".to_owned(),
            Self::Bus(error) => error.to_string(),
            _ => self.description().unwrap_or_default().to_owned(),
        }
    }

    /// The same call would be refused again.
    pub fn is_lasting(&self) -> bool {
        matches!(self, Self::Invalid(_) | Self::TooLarge(_) | Self::Denied(_) | Self::Conflict(_))
    }

    /// The service is not on the bus, or left it without answering.
    pub fn is_service_down(&self) -> bool {
        let names = ["ServiceUnknown", "NameHasNoOwner", "NoReply"];
        let name = self.name();
        name.strip_prefix("org.freedesktop.DBus.Error.").is_some_and(|name| names.contains(&name))
    }
}
