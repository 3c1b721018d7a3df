//! systemd's watchdog, fed only while a service does real work.

use zbus::Connection;

const BUS: &str = "org.freedesktop.DBus";
/// Feedings in each time-out, so that one slow round is not fatal.
const ROUNDS: u32 = 3;

/// Feeds the watchdog each time that the bus has answered and `work` has got through.
pub fn feed_after<F>(connection: &Connection, work: impl Fn() -> F + Send + 'static)
where
    F: Future<Output = bool> + Send,
{
    let Some(timeout) = sd_notify::watchdog_enabled() else { return };
    let connection = connection.clone();
    tokio::spawn(async move {
        loop {
            tokio::time::sleep(timeout / ROUNDS).await;
            let call = connection.call_method(Some(BUS), "/", Some(BUS), "GetId", &());
            if call.await.is_ok() && work().await {
                let _ = sd_notify::notify(&[sd_notify::NotifyState::Watchdog]);
            }
        }
    });
}
