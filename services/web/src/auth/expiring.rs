//! A small map whose entries go when they are not used.

use std::borrow::Borrow;
use std::collections::HashMap;
use std::hash::Hash;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

const CAPACITY: usize = 256;

pub struct Expiring<K, V> {
    idle: Duration,
    entries: Mutex<HashMap<K, (V, Instant)>>,
}

impl<K: Eq + Hash + Clone, V: Clone> Expiring<K, V> {
    pub fn new(idle: Duration) -> Self {
        Self { idle, entries: Mutex::default() }
    }

    pub fn get<Q: Eq + Hash + ?Sized>(&self, key: &Q) -> Option<V>
    where
        K: Borrow<Q>,
    {
        let mut entries = self.entries();
        let (value, used) = entries.get_mut(key).filter(|(_, used)| used.elapsed() < self.idle)?;
        *used = Instant::now();
        Some(value.clone())
    }

    /// When it is full, the entry that has been unused longest makes room.
    pub fn insert(&self, key: K, value: V) {
        let mut entries = self.entries();
        let stalest = entries.iter().min_by_key(|(_, (_, used))| *used).map(|(key, _)| key.clone());
        if let Some(stalest) = stalest.filter(|_| entries.len() >= CAPACITY) {
            entries.remove(&stalest);
        }
        entries.insert(key, (value, Instant::now()));
    }

    pub fn remove(&self, key: &K) {
        self.entries().remove(key);
    }

    fn entries(&self) -> MutexGuard<'_, HashMap<K, (V, Instant)>> {
        self.entries.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
