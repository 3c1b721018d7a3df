//! `org.foxgate.Queue1.Users`.

use foxgate_bus::users::{AuditEntry, Token, User};
use foxgate_bus::{Error, Result};
use zbus::interface;

use super::word;
use crate::people::{accounts, audit, passwords, tokens};
use crate::worker::Worker;

pub struct Users(pub Worker);

impl Users {
    /// Does nothing once `admin` has a password of its own.
    pub async fn set_first_password(&self, password: String) -> Result<()> {
        let admin = self.0.read(|db| accounts::find(db, accounts::ADMIN)).await?;
        if admin.is_some_and(|(admin, _)| admin.must_change_password) {
            let hash = passwords::hash(password).await?;
            self.0.write(move |db| accounts::set_hash(db, accounts::ADMIN, Some(&hash))).await?;
        }
        Ok(())
    }
}

async fn hash_if_fit(password: String) -> Result<String> {
    passwords::ensure_fit(&password)?;
    passwords::hash(password).await
}

#[interface(name = "org.foxgate.Queue1.Users")]
impl Users {
    /// The user with this password, or the error Denied.
    #[zbus(out_args("user"))]
    async fn verify(&self, name: String, password: String) -> Result<User> {
        passwords::verify(self.0.read(move |db| accounts::find(db, &name)).await?, password).await
    }

    /// A user: Name s, Role s, Queue s, MustChangePassword b, Generation x.
    #[zbus(out_args("user"))]
    async fn get(&self, name: String) -> Result<User> {
        self.0.read(move |db| accounts::get(db, &name)).await
    }

    /// Every user.
    #[zbus(out_args("users"))]
    async fn list(&self) -> Result<Vec<User>> {
        self.0.read(accounts::list).await
    }

    /// Adds an admin, operator or viewer. A queue that does not exist is made.
    #[zbus(out_args("user"))]
    async fn create(
        &self,
        name: String,
        password: String,
        role: &str,
        queue: String,
    ) -> Result<User> {
        let (role, hash) = (word("role", role)?, hash_if_fit(password).await?);
        self.0.write(move |db| accounts::create(db, &name, &hash, role, &queue)).await
    }

    /// Changes a user's role and queue, and the password unless that is empty.
    #[zbus(out_args("user"))]
    async fn update(
        &self,
        name: String,
        password: String,
        role: &str,
        queue: String,
    ) -> Result<User> {
        let role = word("role", role)?;
        let hash = if password.is_empty() { None } else { Some(hash_if_fit(password).await?) };
        self.0.write(move |db| accounts::update(db, &name, hash.as_deref(), role, &queue)).await
    }

    /// Deletes a user. For the last of a queue it fails with Conflict, unless the queue may go too.
    async fn delete(&self, name: String, with_queue: bool) -> Result<()> {
        self.0.write(move |db| accounts::delete(db, &name, with_queue)).await
    }

    /// Gives admin the factory's password again, unless panel.password_reset forbids it.
    async fn reset_admin(&self) -> Result<()> {
        self.0
            .call(|engine| {
                if !engine.settings.panel.password_reset {
                    return Err(Error::Denied("the settings forbid a reset".to_owned()).into());
                }
                engine.store.write(|db| {
                    audit::append(
                        db,
                        engine.now.seconds(),
                        "",
                        "front panel",
                        "reset the admin password",
                    )?;
                    accounts::reset_admin(db)
                })
            })
            .await
    }

    /// Changes a password, which ends that user's logins.
    #[zbus(out_args("user"))]
    async fn set_password(&self, name: String, password: String) -> Result<User> {
        let hash = hash_if_fit(password).await?;
        self.0.write(move |db| accounts::set_hash(db, &name, Some(&hash))).await
    }

    /// Makes a token that acts as the user. Only its digest is kept.
    #[zbus(out_args("id", "secret"))]
    async fn create_token(&self, user: String, name: String) -> Result<(i64, String)> {
        self.0.write(move |db| tokens::create(db, &user, &name, foxgate_bus::clock::now())).await
    }

    /// The user whose token this is, or the error Denied.
    #[zbus(out_args("user"))]
    async fn verify_token(&self, secret: String) -> Result<User> {
        self.0.read(move |db| tokens::verify(db, &secret)).await
    }

    /// A user's tokens: id, name and time made.
    #[zbus(out_args("tokens"))]
    async fn tokens(&self, user: String) -> Result<Vec<Token>> {
        self.0.read(move |db| tokens::list(db, &user)).await
    }

    /// Ends one of a user's tokens.
    async fn revoke_token(&self, user: String, id: i64) -> Result<()> {
        self.0.write(move |db| tokens::revoke(db, &user, id)).await
    }

    /// Adds to the audit log.
    async fn audit(&self, user: String, address: String, action: String) -> Result<()> {
        self.0
            .write(move |db| audit::append(db, foxgate_bus::clock::now(), &user, &address, &action))
            .await
    }

    /// Up to 100 entries below an id, newest first: id, time, user, address and action.
    #[zbus(out_args("entries"))]
    async fn audit_log(&self, before: i64) -> Result<Vec<AuditEntry>> {
        self.0.read(move |db| audit::page(db, before)).await
    }
}
