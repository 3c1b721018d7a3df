//! What the queue knows of each modem: whether it is up, and when it may send again.

use std::collections::{BTreeMap, VecDeque};
use std::time::{Duration, Instant};

use foxgate_bus::radio::{IN_CALL, Presence, STARTING, Verdict};
use foxgate_settings::{ModemName, Settings};

const MINUTE: Duration = Duration::from_secs(60);
/// Failed sends in a row after which a modem is passed over while another one works.
const BLOCK_AFTER: u32 = 3;
/// Keeps a modem that turns down every part from spinning, whatever `errorsleeptime` says.
const SHORTEST_REST: Duration = Duration::from_millis(200);
const NOT_RUNNING: &str = "its service is not running";

pub struct Fleet {
    started: Instant,
    modems: BTreeMap<String, Member>,
}

#[derive(Default)]
struct Member {
    /// Since when it cannot send, and why.
    down: Option<(Instant, String)>,
    /// When its last send went wrong, and how.
    last_error: Option<(Instant, String)>,
    failures: u32,
    /// When it took parts in the last minute.
    claims: VecDeque<Instant>,
}

impl Member {
    fn broken_since(&self) -> Option<Instant> {
        self.down.as_ref().filter(|(_, fault)| fault != IN_CALL).map(|(since, _)| *since)
    }
}

/// Why a modem that is up gets nothing to send.
pub struct Pause {
    pub until: Instant,
    pub reason: String,
}

impl Fleet {
    pub fn new(started: Instant) -> Self {
        Self { started, modems: BTreeMap::new() }
    }

    /// Returns whether anything changed.
    pub fn update(&mut self, presence: &Presence, now: Instant) -> bool {
        self.set_fault(&presence.modem, presence.fault.as_deref(), now)
    }

    pub fn depart(&mut self, modem: &str, now: Instant) {
        self.set_fault(modem, Some(NOT_RUNNING), now);
    }

    fn set_fault(&mut self, modem: &str, fault: Option<&str>, now: Instant) -> bool {
        let is_new = !self.knows(modem);
        let member = self.modems.entry(modem.to_owned()).or_default();
        let since = member.broken_since().unwrap_or(now);
        let down = fault.map(|fault| (since, fault.to_owned()));
        std::mem::replace(&mut member.down, down) != member.down || is_new
    }

    pub fn knows(&self, modem: &str) -> bool {
        self.modems.contains_key(modem)
    }

    pub fn never_came(&self, modem: &str, now: Instant) -> bool {
        !self.knows(modem) && now >= self.started + MINUTE
    }

    pub fn note_claim(&mut self, modem: &str, now: Instant) {
        let Some(member) = self.modems.get_mut(modem) else { return };
        while member.claims.front().is_some_and(|claim| *claim + MINUTE <= now) {
            member.claims.pop_front();
        }
        member.claims.push_back(now);
    }

    pub fn note_outcome(&mut self, modem: &str, verdict: Verdict, reason: &str, now: Instant) {
        let Some(member) = self.modems.get_mut(modem) else { return };
        let failed = verdict != Verdict::Sent;
        member.failures = if failed { member.failures + 1 } else { 0 };
        member.last_error = failed.then(|| (now, reason.to_owned()));
    }

    /// Those that can send now.
    pub fn up(&self) -> impl Iterator<Item = &str> {
        self.modems
            .iter()
            .filter(|(_, member)| member.down.is_none())
            .map(|(name, _)| name.as_str())
    }

    /// The same one for the same number, while the same modems are up.
    pub fn pick(&self, number: u16) -> Option<&str> {
        let is_any_up = self.up().next().is_some();
        let usable = self.modems.iter().filter(|(_, member)| member.down.is_none() || !is_any_up);
        let place = usize::from(number).checked_rem(usable.clone().count())?;
        usable.map(|(name, _)| name.as_str()).nth(place)
    }

    /// Modems get a minute to start.
    pub fn can_send(&self, now: Instant) -> bool {
        let is_starting = |member: &Member| member.down.as_ref().is_some_and(|it| it.1 == STARTING);
        self.modems.values().any(|member| member.broken_since().is_none())
            || (now < self.started + MINUTE && self.modems.values().all(is_starting))
    }

    pub fn down_since(&self, modem: &str) -> Option<Instant> {
        match self.modems.get(modem) {
            Some(member) => member.broken_since(),
            None => Some(self.started),
        }
    }

    pub fn pause(&self, modem: &str, settings: &Settings, now: Instant) -> Option<Pause> {
        let member = self.modems.get(modem)?;
        let rest = member.last_error.as_ref().map(|(at, reason)| Pause {
            until: *at + settings.engine.errorsleeptime.duration().max(SHORTEST_REST),
            reason: format!("a pause after {reason}"),
        });
        let own = modem.parse().ok().and_then(|name: ModemName| settings.modem.get(&name));
        let limit = own.map(|own| own.rate_limit.0 as usize).filter(|limit| *limit > 0);
        let rate = limit.and_then(|limit| {
            let oldest_that_counts = member.claims.iter().nth_back(limit - 1)?;
            let reason = format!("its limit of {limit} parts a minute");
            Some(Pause { until: *oldest_that_counts + MINUTE, reason })
        });
        rest.into_iter()
            .chain(rate)
            .filter(|pause| pause.until > now)
            .max_by_key(|pause| pause.until)
    }

    /// Until when a modem that keeps failing leaves the work to the others.
    pub fn blocked_until(&self, modem: &str, settings: &Settings, now: Instant) -> Option<Instant> {
        let member = self.modems.get(modem).filter(|member| member.failures >= BLOCK_AFTER)?;
        let until = member.last_error.as_ref()?.0 + settings.engine.blocktime.duration();
        (until > now).then_some(until)
    }

    /// Whether another modem is up and not blocked.
    pub fn has_stand_in(&self, modem: &str, settings: &Settings, now: Instant) -> bool {
        self.modems.iter().any(|(name, member)| {
            name != modem
                && member.down.is_none()
                && self.blocked_until(name, settings, now).is_none()
        })
    }

    /// What keeps every modem, or the one named, from sending. `None` if one is free to.
    pub fn obstacle(
        &self,
        only: Option<&str>,
        settings: &Settings,
        now: Instant,
    ) -> Option<String> {
        let of = |(name, member): (&String, &Member)| {
            let fault = member.down.as_ref().map(|(_, fault)| fault.clone());
            let reason = fault.or_else(|| Some(self.pause(name, settings, now)?.reason))?;
            Some(format!("{name}: {reason}"))
        };
        let eligible = self.modems.iter().filter(|(name, _)| only.is_none_or(|only| only == *name));
        let reasons = eligible.map(of).collect::<Option<Vec<_>>>()?;
        Some(match only {
            _ if !reasons.is_empty() => reasons.join("; "),
            Some(modem) => format!("{modem}: {NOT_RUNNING}"),
            None => "a modem: none is running".to_owned(),
        })
    }
}
