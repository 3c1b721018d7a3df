//! `org.foxgate.Queue1.Users`: who may log in, and what they did.

use serde::{Deserialize, Serialize};
use zbus::{DeserializeDict, SerializeDict, Type, proxy};

use crate::Result;

words!(
    /// Each may do all that the ones before it may.
    Role {
        Viewer = 0 => "viewer",
        Operator = 1 => "operator",
        Admin = 2 => "admin",
    }
);

#[derive(Debug, Clone, PartialEq, SerializeDict, DeserializeDict, Type)]
#[zbus(signature = "a{sv}", rename_all = "PascalCase")]
pub struct User {
    pub name: String,
    pub role: Role,
    pub queue: String,
    /// The password is still the factory's, so the user may do nothing but change it.
    pub must_change_password: bool,
    /// Changes with the password, which ends the logins made before it.
    pub generation: i64,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, Type)]
pub struct Token {
    pub id: i64,
    pub name: String,
    pub created: i64,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, Type)]
pub struct AuditEntry {
    pub id: i64,
    pub at: i64,
    pub user: String,
    pub address: String,
    pub action: String,
}

#[proxy(
    interface = "org.foxgate.Queue1.Users",
    default_service = "org.foxgate.Queue1",
    default_path = "/org/foxgate/Queue1"
)]
pub trait Users {
    fn verify(&self, name: &str, password: &str) -> Result<User>;

    fn get(&self, name: &str) -> Result<User>;

    fn list(&self) -> Result<Vec<User>>;

    /// An empty queue is `default`, or for an admin `history`.
    fn create(&self, name: &str, password: &str, role: Role, queue: &str) -> Result<User>;

    /// An empty password stays as it is.
    fn update(&self, name: &str, password: &str, role: Role, queue: &str) -> Result<User>;

    fn delete(&self, name: &str, with_queue: bool) -> Result<()>;

    fn reset_admin(&self) -> Result<()>;

    fn set_password(&self, name: &str, password: &str) -> Result<User>;

    /// Its id, and the secret, which is not kept.
    fn create_token(&self, user: &str, name: &str) -> Result<(i64, String)>;

    fn verify_token(&self, secret: &str) -> Result<User>;

    fn tokens(&self, user: &str) -> Result<Vec<Token>>;

    fn revoke_token(&self, user: &str, id: i64) -> Result<()>;

    fn audit(&self, user: &str, address: &str, action: &str) -> Result<()>;

    /// A page, newest first.
    fn audit_log(&self, before: i64) -> Result<Vec<AuditEntry>>;
}
