//! The led-buzzer service: it alone touches the LED and the buzzer. Nothing waits for it.

mod interface;
mod player;
mod wire;

use std::time::{Duration, Instant};

use foxgate_bus::indicator::{self, IndicatorView, Pattern};
use foxgate_bus::queue::{self, EventKind, EventsProxy};
use foxgate_bus::system::follow_settings;
use foxgate_bus::{Wakeup, modem, properties, take_name, watchdog};
use foxgate_settings::Indicator;
use tokio::sync::{mpsc, watch};
use tokio::time::{sleep, sleep_until};
use zbus::Connection;

use player::Player;
use wire::Wire;

const SPACING: Duration = Duration::from_millis(250);
const RETRY: Duration = Duration::from_secs(5);

enum News {
    Ask(Pattern),
    Network(bool),
    /// For the watchdog.
    Nothing,
}

/// Returns only on an error. With `is_simulated`, a part with no pin exists only on the bus.
pub async fn run(connection: &Connection, is_simulated: bool) -> anyhow::Result<()> {
    let ((publisher, view), (news, inbox)) =
        (watch::channel(IndicatorView::default()), mpsc::channel(1));
    let object = interface::Indicator { view, news: news.clone() };
    connection.object_server().at(indicator::PATH, object).await?;
    let pulse = news.clone();
    watchdog::feed_after(connection, move || {
        let pulse = pulse.clone();
        async move { pulse.send(News::Nothing).await.is_ok() }
    });
    tokio::try_join!(
        follow_traffic(connection, news),
        play(connection, inbox, publisher, is_simulated)
    )
    .map(drop)
}

async fn follow_traffic(connection: &Connection, news: mpsc::Sender<News>) -> anyhow::Result<()> {
    let mut queue_changed = Wakeup::on_signal(connection, queue::NAME, "Changed").await?;
    let mut modem_changed = Wakeup::on_signal(connection, modem::NAME, "PropertiesChanged").await?;
    let events = EventsProxy::new(connection).await?;
    let mut seen = events.since(i64::MAX).await.map_or(i64::MAX, |(newest, _)| newest);
    take_name(connection, indicator::NAME).await?;
    loop {
        let modems = modem::statuses(connection).await?;
        news.send(News::Network(modems.iter().any(|(_, status)| status.ready))).await?;
        loop {
            if let Ok((newest, kinds)) = events.since(seen).await {
                seen = newest;
                for pattern in kinds.into_iter().filter_map(pattern_of) {
                    news.send(News::Ask(pattern)).await?;
                }
            }
            sleep(SPACING).await;
            tokio::select! {
                () = queue_changed.next() => {}
                () = modem_changed.next() => break,
            }
        }
    }
}

fn pattern_of(kind: EventKind) -> Option<Pattern> {
    match kind {
        EventKind::Received => Some(Pattern::Received),
        EventKind::Sent => Some(Pattern::Sent),
        EventKind::Failed | EventKind::Undelivered => Some(Pattern::Failed),
        EventKind::Report | EventKind::Delivered => None,
    }
}

async fn play(
    connection: &Connection,
    mut inbox: mpsc::Receiver<News>,
    publisher: watch::Sender<IndicatorView>,
    is_simulated: bool,
) -> anyhow::Result<()> {
    let mut live = follow_settings(connection).await?;
    let wires = |settings: &Indicator| {
        [("the LED", &settings.led), ("the buzzer", &settings.buzzer)]
            .map(|(part, pin)| Wire::new(part, pin, is_simulated))
    };
    let mut settings = live.borrow_and_update().indicator.clone();
    let ([mut led, mut buzzer], mut player) = (wires(&settings), Player::default());
    loop {
        let due = player.advance(Instant::now());
        let (levels, pattern) = (player.levels(), player.pattern());
        let sounds = levels.buzzer && (settings.beep || pattern == Some(Pattern::Beep));
        led.set(levels.led);
        buzzer.set(sounds);

        let (before, problem) =
            (publisher.borrow().clone(), led.complaint.problem().or(buzzer.complaint.problem()));
        let due = due.or(problem.as_ref().map(|_| Instant::now() + RETRY));
        publisher.send_replace(IndicatorView {
            pattern: pattern.map(Pattern::word).unwrap_or_default().to_owned(),
            led: levels.led,
            buzzer: sounds,
            flashes: before.flashes.wrapping_add((levels.led && !before.led).into()),
            beeps: before.beeps.wrapping_add((sounds && !before.buzzer).into()),
            has_buzzer: buzzer.has_pin() || is_simulated,
            problem: problem.unwrap_or_default(),
        });
        if publisher.borrow().pattern != before.pattern {
            properties::invalidate(connection, indicator::NAME, &["Pattern"]).await?;
        }

        tokio::select! {
            Some(news) = inbox.recv() => match news {
                News::Ask(pattern) => player.ask(pattern, Instant::now()),
                News::Network(has_network) => player.has_network = has_network,
                News::Nothing => {}
            },
            Ok(()) = live.changed() => {
                let old = std::mem::replace(&mut settings, live.borrow_and_update().indicator.clone());
                if (old.led, old.buzzer) != (settings.led.clone(), settings.buzzer.clone()) {
                    [led, buzzer] = wires(&settings);
                }
            }
            () = sleep_until(due.unwrap_or_else(Instant::now).into()), if due.is_some() => {}
        }
    }
}
