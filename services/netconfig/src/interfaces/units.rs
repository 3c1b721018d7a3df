//! `org.foxgate.System1.Units`.

use std::sync::Arc;

use foxgate_bus::machine::{LogLine, MAX_LOG_LINES, Unit};
use foxgate_bus::{Error, Result};
use zbus::interface;

use crate::core::Core;
use crate::host::{UnitName, Verb};

pub struct Units(pub Arc<Core>);

#[interface(name = "org.foxgate.System1.Units")]
impl Units {
    /// Each of foxgate's services and modems, with its state.
    #[zbus(out_args("units"))]
    async fn list(&self) -> Result<Vec<Unit>> {
        let mut units = self.0.host.units().await?;
        units.sort_by(|one, other| one.name.cmp(&other.name));
        Ok(units)
    }

    /// Starts one, without waiting for it.
    async fn start(&self, name: &str) -> Result<()> {
        self.0.host.control(&UnitName::parse(name)?, Verb::Start).await
    }

    /// Stops one until it is started or the machine reboots.
    async fn stop(&self, name: &str) -> Result<()> {
        let unit = UnitName::parse(name)?;
        if unit.is_vital() {
            return Err(Error::Denied(format!("without {name}, nobody could start it again")));
        }
        self.0.host.control(&unit, Verb::Stop).await
    }

    /// Stops one and starts it.
    async fn restart(&self, name: &str) -> Result<()> {
        self.0.host.control(&UnitName::parse(name)?, Verb::Restart).await
    }

    /// The last lines of one's log, or with no name of the machine's: time, level, source, text.
    #[zbus(out_args("log"))]
    async fn log(&self, name: &str, lines: u32) -> Result<Vec<LogLine>> {
        if lines > MAX_LOG_LINES {
            return Err(Error::TooLarge(format!("the limit is {MAX_LOG_LINES} lines")));
        }
        let unit = Some(name).filter(|name| !name.is_empty()).map(UnitName::parse).transpose()?;
        self.0.host.log(unit.as_ref(), lines).await
    }
}
