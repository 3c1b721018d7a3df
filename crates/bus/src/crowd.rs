//! The connections of a port. Idle and slow ones must not shut out an alarm or the administrator,
//! so when it is full, they make way.

use std::net::IpAddr;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use tokio::task::{AbortHandle, JoinSet};
use tokio::time::{Instant, sleep};

/// A burst of honest clients waits its turn, because each has said who it is by then.
const GRACE: Duration = Duration::from_secs(1);
const LOOK_AGAIN: Duration = Duration::from_millis(20);

/// Until when a connection is safe.
#[derive(Debug, Clone)]
pub struct Lease(Arc<Mutex<Instant>>);

impl Lease {
    pub fn hold_for(&self, time: Duration) {
        *self.0.lock().unwrap_or_else(PoisonError::into_inner) = Instant::now() + time;
    }

    /// It is the client's turn again.
    pub fn release(&self) {
        self.hold_for(GRACE);
    }

    fn has_ended(&self) -> bool {
        *self.0.lock().unwrap_or_else(PoisonError::into_inner) <= Instant::now()
    }
}

/// Its connections end with it.
pub struct Crowd {
    most: usize,
    tasks: JoinSet<()>,
    /// Oldest first.
    members: Vec<(IpAddr, Lease, AbortHandle)>,
}

impl Crowd {
    pub fn new(most: usize) -> Self {
        Self { most, tasks: JoinSet::new(), members: Vec::new() }
    }

    /// Returns once there was room. The address with the most connections loses its oldest first.
    pub async fn admit<F>(&mut self, address: IpAddr, converse: impl FnOnce(Lease) -> F)
    where
        F: Future<Output = ()> + Send + 'static,
    {
        while self.is_full() {
            let share = |of: &IpAddr| self.members.iter().filter(|it| it.0 == *of).count();
            let idle = self.members.iter().enumerate().rev().filter(|(_, it)| it.1.has_ended());
            match idle.max_by_key(|(_, it)| share(&it.0)).map(|(place, _)| place) {
                Some(place) => self.members.remove(place).2.abort(),
                None => sleep(LOOK_AGAIN).await,
            }
        }
        let lease = Lease(Arc::new(Mutex::new(Instant::now() + GRACE)));
        self.members.push((address, lease.clone(), self.tasks.spawn(converse(lease))));
    }

    fn is_full(&mut self) -> bool {
        while self.tasks.try_join_next().is_some() {}
        self.members.retain(|member| !member.2.is_finished());
        self.members.len() >= self.most
    }
}
