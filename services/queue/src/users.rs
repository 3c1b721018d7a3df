//! Users and their passwords.

use argon2::password_hash::phc::PasswordHash;
use argon2::password_hash::{PasswordHasher, PasswordVerifier};
use argon2::{Algorithm, Argon2, Params, Version};
use foxgate_bus::users::User;
use foxgate_bus::{Error, Result};
use rusqlite::params;
use tokio::sync::Mutex;

use crate::store::Sql;
use crate::worker::Worker;

const ADMIN: &str = "admin";
const FACTORY_PASSWORD: &str = "admin";
const PASSWORD_LENGTH: std::ops::RangeInclusive<usize> = 8..=256;
/// Argon2id's usual 19 MiB is too much for the board. Five passes over 7 MiB are as hard.
const MEMORY_KIB: u32 = 7 * 1024;
const PASSES: u32 = 5;

pub struct Accounts {
    worker: Worker,
    /// One hash at a time, so that many logins cannot use up the memory.
    hashing: Mutex<()>,
}

impl Accounts {
    pub fn new(worker: Worker) -> Self {
        Self { worker, hashing: Mutex::default() }
    }

    pub async fn get(&self, name: String) -> Result<User> {
        let found = self.find(name).await?.map(|(user, _)| user);
        found.ok_or_else(|| Error::NotFound("there is no such user".to_owned()))
    }

    pub async fn verify(&self, name: String, password: String) -> Result<User> {
        let found = self.find(name).await?;
        let hash = found.as_ref().map(|(_, hash)| hash.clone());
        let is_right = self.with_hasher(move |hasher| match hash {
            Some(None) => password == FACTORY_PASSWORD,
            Some(Some(hash)) => PasswordHash::new(&hash)
                .is_ok_and(|hash| hasher.verify_password(password.as_bytes(), &hash).is_ok()),
            // An unknown name takes as long as a known one.
            None => {
                std::hint::black_box(hasher.hash_password(password.as_bytes()).is_ok());
                false
            }
        });
        match (is_right.await?, found) {
            (true, Some((user, _))) => Ok(user),
            _ => Err(Error::Denied("wrong user name or password".to_owned())),
        }
    }

    pub async fn set_password(&self, name: String, password: String) -> Result<User> {
        if !PASSWORD_LENGTH.contains(&password.chars().count()) {
            let (least, most) = PASSWORD_LENGTH.into_inner();
            return Err(Error::Invalid(format!("a password has {least} to {most} characters")));
        }
        self.store_password(name.clone(), password).await?;
        self.get(name).await
    }

    /// Does nothing once `admin` has a password of its own.
    pub async fn set_first_password(&self, password: String) -> Result<()> {
        if self.get(ADMIN.to_owned()).await?.must_change_password {
            self.store_password(ADMIN.to_owned(), password).await?;
        }
        Ok(())
    }

    pub async fn reset_admin(&self) -> Result<()> {
        let sql = "UPDATE user SET password = NULL, generation = generation + 1 WHERE name = ?";
        self.worker
            .call(move |engine| {
                if !engine.settings.panel.password_reset {
                    return Err(Error::Denied("the settings forbid a reset".to_owned()).into());
                }
                log::warn!("the password of {ADMIN} is reset");
                engine.store.write(|db| Ok(db.run(sql, [ADMIN]).map(drop)?))
            })
            .await
    }

    async fn store_password(&self, name: String, password: String) -> Result<()> {
        let hash =
            self.with_hasher(move |hasher| hasher.hash_password(password.as_bytes())).await?;
        let hash = hash.map_err(|error| Error::Failed(error.to_string()))?.to_string();
        let sql = "UPDATE user SET password = ?, generation = generation + 1 WHERE name = ?";
        let update = move |db: &rusqlite::Connection| Ok(db.run(sql, params![hash, name])?);
        self.worker.call(|engine| engine.store.write(update)).await.map(drop)
    }

    async fn find(&self, name: String) -> Result<Option<(User, Option<String>)>> {
        let sql = "SELECT name, generation, password FROM user WHERE name = ?";
        let read = |row: &rusqlite::Row| {
            let (name, generation, hash): (_, _, Option<String>) = row.try_into()?;
            Ok((User { name, generation, must_change_password: hash.is_none() }, hash))
        };
        self.worker.call(move |engine| Ok(engine.store.read().row(sql, [name], read)?)).await
    }

    async fn with_hasher<T: Send + 'static>(
        &self,
        work: impl FnOnce(Argon2) -> T + Send + 'static,
    ) -> Result<T> {
        let params =
            Params::new(MEMORY_KIB, PASSES, 1, None).map_err(|e| Error::Failed(e.to_string()))?;
        let _turn = self.hashing.lock().await;
        let hasher = Argon2::new(Algorithm::Argon2id, Version::V0x13, params);
        tokio::task::spawn_blocking(|| work(hasher)).await.map_err(|e| Error::Failed(e.to_string()))
    }
}
