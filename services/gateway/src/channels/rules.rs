//! Replies, forwards and opt-outs, with no script.

use std::collections::HashMap;
use std::sync::Arc;
use std::time::{Duration, Instant};

use async_trait::async_trait;
use foxgate_bus::Error;
use foxgate_bus::queue::{Accepted, Event, EventKind, Message, Status, SubmitOptions};
use foxgate_settings::Rule;
use foxgate_sms::{NumberKind, PhoneNumber, is_from, phrase, same_subscriber};

use super::{Channel, Failure};
use crate::context::{Context, lock};

const FORWARD_MARK: &str = "Fwd ";
const MAX_STREAK: u32 = 5;
const STREAK_GAP: Duration = Duration::from_secs(3600);
const MAX_SENDERS: usize = 2000;
/// How long an opt-out waits for its confirmation, which the blacklist would stop.
const FAREWELL_TIME: Duration = Duration::from_secs(60);

/// Ends a chat between two machines: a sender gets only so many replies until it has been quiet.
#[derive(Default)]
pub struct Streaks(HashMap<String, (u32, i64, Instant)>);

impl Streaks {
    /// An event that is tried again counts once.
    fn allows(&mut self, sender: &str, event: i64, now: Instant) -> bool {
        self.0.retain(|_, (.., last)| now < *last + STREAK_GAP);
        if self.0.len() >= MAX_SENDERS {
            self.0.retain(|_, (count, ..)| *count > 1);
        }
        let streak = self.0.entry(sender.to_owned()).or_insert((1, event, now));
        *streak = (streak.0.saturating_add((streak.1 != event).into()), event, now);
        streak.0 <= MAX_STREAK
    }
}

pub struct Rules(Arc<Context>);

/// What the rules make of one message.
#[derive(Default)]
struct Plan {
    reply: Option<String>,
    forward: Vec<String>,
    opts_out: bool,
}

impl Plan {
    fn of(rules: &[Rule], message: &Message) -> Self {
        let (text, mut plan) = (phrase::normal(&message.text), Self::default());
        let fits = |rule: &&Rule| {
            let has_keyword = |keyword: &String| match phrase::normal(keyword) {
                keyword if keyword.is_empty() => true,
                // "The bus stop is flooded" must not end somebody's alarms.
                keyword if rule.blacklist => phrase::split(&text).eq(phrase::split(&keyword)),
                keyword => phrase::holds(&text, &keyword),
            };
            rule.keyword.as_ref().is_none_or(has_keyword)
                && rule.sender.as_ref().is_none_or(|sender| is_from(&message.number, sender))
        };
        for rule in rules.iter().filter(fits) {
            plan.reply = plan.reply.or(rule.reply.clone().filter(|it| !it.trim().is_empty()));
            plan.forward.extend(rule.forward.iter().cloned());
            plan.opts_out |= rule.blacklist;
        }
        // A forward is never forwarded again, so a ring of boxes comes to rest.
        if message.text.starts_with(FORWARD_MARK) {
            plan.forward.clear();
        }
        plan
    }
}

impl Rules {
    pub fn open(context: Arc<Context>) -> Option<Self> {
        (!context.settings().rule.is_empty()).then_some(Self(context))
    }

    async fn submit(&self, key: String, to: &[String], text: &str) -> Result<Vec<Accepted>, Error> {
        let author = Some("rule".to_owned());
        let options = SubmitOptions { author, idempotency_key: Some(key), ..Default::default() };
        match self.0.queue.submit(to, text, &options).await {
            // A list forbids it, or it went before the rule was edited.
            Err(Error::Denied(_) | Error::Conflict(_)) => Ok(Vec::new()),
            accepted => accepted,
        }
    }

    async fn forward(
        &self,
        event: &Event,
        message: &Message,
        to: Vec<String>,
    ) -> Result<(), Error> {
        let mut to = self.0.resolve(&to).await?;
        to.retain(|number| {
            !same_subscriber(number.trim_start_matches(['+', 's']), &message.number)
        });
        if !to.is_empty() {
            let text = format!("{FORWARD_MARK}{}: {}", message.number, message.text_or_hex());
            self.submit(format!("forward {}", event.key()), &to, &text).await?;
        }
        Ok(())
    }

    async fn answer(&self, event: &Event, sender: PhoneNumber, plan: &Plan) -> Result<(), Error> {
        let may_reply = || lock(&self.0.streaks).allows(sender.digits(), event.id, Instant::now());
        let mut replies = Ok(Vec::new());
        if let Some(reply) = plan.reply.as_ref().filter(|_| may_reply()) {
            replies =
                self.submit(format!("reply {}", event.key()), &[sender.to_dialled()], reply).await;
        }
        if plan.opts_out {
            let mut changed = self.0.queue_changed.clone();
            let gone = async {
                while let Some(reply) = replies.iter().flatten().next()
                    && self.0.queue.get(reply.id).await.is_ok_and(|it| it.status == Status::Queued)
                {
                    changed.next().await;
                }
            };
            let _ = tokio::time::timeout(FAREWELL_TIME, gone).await;
            self.0.files.blacklist(&sender.to_dialled()).await?;
        }
        replies.map(drop)
    }
}

/// A name cannot be answered, and an answer to a short code may cost money.
fn person(message: &Message) -> Option<PhoneNumber> {
    let is_dialable =
        message.number.len() > 6 && message.number.bytes().all(|it| it.is_ascii_digit());
    let number = message.number.parse::<PhoneNumber>().ok().filter(|_| is_dialable)?;
    Some(if message.number.starts_with('0') {
        number
    } else {
        number.with_kind(NumberKind::International)
    })
}

#[async_trait]
impl Channel for Rules {
    fn kinds(&self) -> Vec<EventKind> {
        vec![EventKind::Received]
    }

    async fn deliver(&mut self, event: &Event, _: bool) -> Result<(), Failure> {
        let message = self.0.message(event).await?;
        // A bare notification can name any sender.
        if message.mms && message.error.is_some() {
            return Ok(());
        }
        let plan = Plan::of(&self.0.settings().rule, &message);
        let forwarded = match plan.forward.is_empty() {
            true => Ok(()),
            false => self.forward(event, &message, plan.forward.clone()).await,
        };
        let answered = match person(&message) {
            Some(sender) => self.answer(event, sender, &plan).await,
            None => Ok(()),
        };
        answered.and(forwarded).map_err(|error| match error.is_lasting() {
            true => Failure::Lasting(error.cause()),
            false => error.into(),
        })
    }

    async fn test(&mut self, sample: Message) -> Result<String, Failure> {
        let plan = Plan::of(&self.0.settings().rule, &sample);
        let steps = [
            plan.reply.map(|reply| format!("it would be answered with: {reply}")),
            (!plan.forward.is_empty())
                .then(|| format!("it would go on to {}", plan.forward.join(", "))),
            plan.opts_out.then(|| "its sender would go on the blacklist".to_owned()),
        ];
        let steps: Vec<_> = steps.into_iter().flatten().collect();
        Ok(if steps.is_empty() { "no rule fits it".to_owned() } else { steps.join("\n") })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_streak_ends_only_with_an_hour_of_quiet() {
        let (mut streaks, start) = (Streaks::default(), Instant::now());
        let mut allows =
            |event, hours: f32| streaks.allows("1", event, start + STREAK_GAP.mul_f32(hours));
        assert!((0..9).all(|_| allows(1, 0.0)));
        let answers: Vec<_> = (2..=8).map(|event| allows(event, event as f32 * 0.4)).collect();
        assert_eq!(answers, [true, true, true, true, false, false, false]);
        assert!(allows(9, 4.3));
    }
}
