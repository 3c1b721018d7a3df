//! Hashing and checking passwords.

use std::ops::RangeInclusive;

use argon2::password_hash::phc::PasswordHash;
use argon2::password_hash::{PasswordHasher, PasswordVerifier};
use argon2::{Algorithm, Argon2, Params, Version};
use foxgate_bus::users::User;
use foxgate_bus::{Error, Result};
use tokio::sync::Mutex;

use super::accounts::Account;

const FACTORY_PASSWORD: &str = "admin";
const LENGTH: RangeInclusive<usize> = 8..=256;
/// Argon2id's usual 19 MiB is too much for the board. Five passes over 7 MiB are as hard.
const MEMORY_KIB: u32 = 7 * 1024;
const PASSES: u32 = 5;

/// One hash at a time, so that many logins cannot use up the memory.
static TURN: Mutex<()> = Mutex::const_new(());

pub fn ensure_fit(password: &str) -> Result<()> {
    let rule =
        || format!("password: it must have {} to {} characters", LENGTH.start(), LENGTH.end());
    LENGTH.contains(&password.chars().count()).then_some(()).ok_or_else(|| Error::Invalid(rule()))
}

pub async fn hash(password: String) -> Result<String> {
    let hash = with_hasher(move |hasher| hasher.hash_password(password.as_bytes())).await?;
    Ok(hash.map_err(|error| Error::Failed(error.to_string()))?.to_string())
}

pub async fn verify(account: Option<Account>, password: String) -> Result<User> {
    let (user, hash) = account.unzip();
    let is_right = with_hasher(move |hasher| match hash {
        Some(None) => password == FACTORY_PASSWORD,
        Some(Some(hash)) => PasswordHash::new(&hash)
            .is_ok_and(|hash| hasher.verify_password(password.as_bytes(), &hash).is_ok()),
        // An unknown name takes as long as a known one.
        None => {
            std::hint::black_box(hasher.hash_password(password.as_bytes()).is_ok());
            false
        }
    });
    let is_right = is_right.await?;
    user.filter(|_| is_right).ok_or_else(|| Error::Denied("wrong user name or password".to_owned()))
}

async fn with_hasher<T: Send + 'static>(
    work: impl FnOnce(Argon2) -> T + Send + 'static,
) -> Result<T> {
    let params =
        Params::new(MEMORY_KIB, PASSES, 1, None).map_err(|e| Error::Failed(e.to_string()))?;
    let _turn = TURN.lock().await;
    let hasher = Argon2::new(Algorithm::Argon2id, Version::V0x13, params);
    foxgate_bus::blocking(|| Ok(work(hasher))).await
}
