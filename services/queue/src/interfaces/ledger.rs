//! `org.foxgate.Queue1.Ledger`.

use foxgate_bus::Result;
use foxgate_bus::gateway::Aside;
use zbus::interface;

use crate::store::ledger;
use crate::worker::Worker;

pub struct Ledger(pub Worker);

#[interface(name = "org.foxgate.Queue1.Ledger")]
impl Ledger {
    /// Lists what a channel could not deal with. A repeat of a channel's key adds nothing.
    async fn set_aside(&self, key: String, aside: Aside) -> Result<()> {
        self.0.write(move |db| Ok(ledger::set_aside(db, &key, &aside)?)).await
    }

    /// The 25 before an id, newest first: Id x, Channel s, At x, Reason s, and either Mail s or
    /// Event x, Kind s and Message x.
    #[zbus(out_args("asides"))]
    async fn asides(&self, before: i64) -> Result<Vec<Aside>> {
        self.0.read(move |db| Ok(ledger::asides(db, before)?)).await
    }

    /// Takes some off that list.
    async fn dismiss(&self, ids: Vec<i64>) -> Result<()> {
        self.0.write(move |db| Ok(ledger::dismiss(db, &ids)?)).await
    }

    /// The number that is stored under each key, or 0.
    #[zbus(out_args("values"))]
    async fn marks(&self, keys: Vec<String>) -> Result<Vec<i64>> {
        self.0.read(move |db| keys.iter().map(|key| Ok(ledger::mark(db, key)?)).collect()).await
    }

    /// Stores one, durably.
    async fn set_mark(&self, key: String, value: i64) -> Result<()> {
        self.0.write(move |db| Ok(ledger::set_mark(db, &key, value)?)).await
    }
}
