//! `org.foxgate.Queue1.Users`.

use foxgate_bus::Result;
use foxgate_bus::users::User;
use zbus::interface;

use crate::users::Accounts;

pub struct Users(pub Accounts);

#[interface(name = "org.foxgate.Queue1.Users")]
impl Users {
    /// The user with this password, or the error Denied.
    #[zbus(out_args("user"))]
    async fn verify(&self, name: String, password: String) -> Result<User> {
        self.0.verify(name, password).await
    }

    /// A user: Name s, MustChangePassword b, Generation x.
    #[zbus(out_args("user"))]
    async fn get(&self, name: String) -> Result<User> {
        self.0.get(name).await
    }

    /// Gives admin the factory's password again, unless panel.password_reset forbids it.
    async fn reset_admin(&self) -> Result<()> {
        self.0.reset_admin().await
    }

    /// Changes a password, which ends that user's logins.
    #[zbus(out_args("user"))]
    async fn set_password(&self, name: String, password: String) -> Result<User> {
        self.0.set_password(name, password).await
    }
}
