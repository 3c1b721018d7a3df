//! Does what the menu asks for, and words the result for two short rows.

use foxgate_bus::machine::{MachineProxy, NetworkProxy};
use foxgate_bus::users::UsersProxy;
use foxgate_bus::{Error, Result};
use zbus::Connection;

use crate::menu::{Errand, Notice};

pub async fn run(connection: Connection, errand: Errand) -> Notice {
    attempt(&connection, &errand).await.unwrap_or_else(|error| {
        log::warn!("{errand:?} failed: {}", error.cause());
        match error {
            Error::Invalid(_) => Notice::invalid_address(),
            Error::Denied(_) => Notice::new("Error", "Not allowed"),
            _ => Notice::new("Error", "See the log"),
        }
    })
}

async fn attempt(connection: &Connection, errand: &Errand) -> Result<Notice> {
    let (network, machine) =
        (NetworkProxy::new(connection).await?, MachineProxy::new(connection).await?);
    Ok(match errand {
        Errand::SetAddress(address) => {
            network.set_address(address).await?;
            Notice::new("Address saved", address)
        }
        Errand::Ping(address) => match network.ping(address).await {
            Ok(microseconds) => {
                Notice::new("Ping OK", &format!("Reply in {} ms", microseconds.div_ceil(1000)))
            }
            Err(Error::Unavailable(_)) => Notice::new("Ping failed", "No reply"),
            Err(error) => return Err(error),
        },
        Errand::Reboot | Errand::ShutDown => {
            let (is_reboot, is_simulated) =
                (*errand == Errand::Reboot, machine.details().await?.simulated);
            if is_reboot {
                machine.reboot().await?
            } else {
                machine.power_off().await?
            }
            Notice::new(
                if is_reboot { "Rebooting" } else { "Shutting down" },
                if is_simulated { "(simulated)" } else { "Please wait" },
            )
        }
        Errand::ResetPassword => {
            UsersProxy::new(connection).await?.reset_admin().await?;
            Notice::new("Log in as", "admin / admin")
        }
    })
}
