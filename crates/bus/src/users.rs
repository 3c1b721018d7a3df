//! `org.foxgate.Queue1.Users`: who may log in.

use zbus::{DeserializeDict, SerializeDict, Type, proxy};

use crate::Result;

#[derive(Debug, Clone, PartialEq, SerializeDict, DeserializeDict, Type)]
#[zbus(signature = "a{sv}", rename_all = "PascalCase")]
pub struct User {
    pub name: String,
    /// The password is still the factory's, so the user may do nothing but change it.
    pub must_change_password: bool,
    /// Grows with each change of password, which ends the logins made before it.
    pub generation: i64,
}

#[proxy(
    interface = "org.foxgate.Queue1.Users",
    default_service = "org.foxgate.Queue1",
    default_path = "/org/foxgate/Queue1"
)]
pub trait Users {
    fn verify(&self, name: &str, password: &str) -> Result<User>;

    fn get(&self, name: &str) -> Result<User>;

    fn reset_admin(&self) -> Result<()>;

    fn set_password(&self, name: &str, password: &str) -> Result<User>;
}
