//! Joins the menu to the panel and the bus.

use std::time::Duration;

use anyhow::Context;
use foxgate_bus::panel::{self, Key, PanelView};
use foxgate_bus::system::follow_settings;
use foxgate_bus::{properties, take_name, watchdog};
use foxgate_settings::Panel;
use futures_util::FutureExt;
use futures_util::future::{BoxFuture, Fuse, FusedFuture};
use tokio::sync::{mpsc, watch};
use tokio::task::JoinSet;
use tokio::time::{Instant, sleep_until, timeout};
use zbus::Connection;

use crate::frame::Frame;
use crate::hardware::{Hardware, Reports};
use crate::menu::{Menu, Notice, Phase};
use crate::{errands, interface, observer, progress};

const QUESTION_TIME: Duration = Duration::from_secs(60);
/// An errand that is done this soon is never shown as under way.
const QUICK_ERRAND: Duration = Duration::from_millis(300);

struct Service {
    connection: Connection,
    menu: Menu,
    settings: Panel,
    errand: Fuse<BoxFuture<'static, Notice>>,
    last_touch: Instant,
}

/// Returns only on an error. A supervised panel has no systemd whose progress it could show.
pub async fn run(connection: &Connection, is_supervised: bool) -> anyhow::Result<()> {
    let blank =
        PanelView { lines: Frame::BLANK.lines().into(), cursor: -1, ..PanelView::default() };
    let ((publisher, mut view), (presses, mut pressed)) = (watch::channel(blank), mpsc::channel(8));
    let object = interface::Panel { view: view.clone(), presses: presses.clone() };
    connection.object_server().at(panel::PATH, object).await?;
    if !is_supervised {
        // The queue starts after this unit, and must not wait for the panel's hardware.
        foxgate_bus::announce_ready()?;
    }
    let mut settings = follow_settings(connection).await?;
    watchdog::feed_after(connection, move || {
        let presses = presses.clone();
        async move { interface::press(&presses, None).await }
    });

    let ((traffic_news, mut traffic), (progress_news, mut progress)) =
        (mpsc::channel(1), mpsc::channel(1));
    let mut followers = JoinSet::new();
    let mut service = Service::new(connection, settings.borrow_and_update().panel.clone());
    followers.spawn(observer::follow_traffic(connection.clone(), traffic_news));
    if !is_supervised {
        service.menu.phase = Phase::Starting("system".to_owned());
        followers.spawn(progress::follow(connection.clone(), progress_news));
    }
    let (keys, mut typed) = mpsc::unbounded_channel();
    let reports = Reports { keys, view: publisher };
    let mut hardware = Hardware::start(service.settings.clone(), reports.clone())?;
    hardware.show(service.menu.frame(), true).await;
    take_name(connection, panel::NAME).await?;

    loop {
        let (mut asker, due) = (None, service.next_timeout());
        tokio::select! {
            Some(key) = typed.recv() => service.press(key).await,
            Some((key, done)) = pressed.recv() => {
                asker = Some(done);
                if let Some(key) = key {
                    service.press(key).await;
                }
            }
            result = &mut service.errand, if !service.errand.is_terminated() => service.menu.report(result),
            Some(news) = traffic.recv() => {
                let facts = &mut service.menu.facts;
                (facts.modems, facts.summary, facts.is_receiving) = (news.modems, news.summary, news.is_receiving);
            }
            Some(news) = progress.recv() => {
                service.menu.phase = news.phase;
                service.menu.note_failed_units(news.failed_units);
            }
            Ok(()) = settings.changed() => {
                let latest = settings.borrow_and_update().panel.clone();
                if latest != service.settings {
                    hardware.stop().await;
                    hardware = Hardware::start(latest.clone(), reports.clone())?;
                    service.adopt(latest);
                }
            }
            Ok(()) = view.changed() => properties::invalidate(connection, panel::NAME, &interface::PROPERTIES).await?,
            () = sleep_until(due.unwrap_or_else(Instant::now)), if due.is_some() => {
                if service.last_touch.elapsed() >= QUESTION_TIME {
                    service.menu.drop_question();
                }
            }
            Some(ended) = followers.join_next() => return ended?.context("cannot follow the other services"),
        }
        hardware.show(service.menu.frame(), service.wants_backlight()).await;
        let _ = asker.map(|asker| asker.send(()));
    }
}

impl Service {
    fn new(connection: &Connection, settings: Panel) -> Self {
        let mut service = Self {
            connection: connection.clone(),
            menu: Menu::default(),
            settings: Panel::default(),
            errand: Fuse::terminated(),
            last_touch: Instant::now(),
        };
        service.adopt(settings);
        service
    }

    fn adopt(&mut self, settings: Panel) {
        self.menu.facts.may_reset_password = settings.password_reset;
        self.settings = settings;
    }

    async fn press(&mut self, key: Key) {
        self.last_touch = Instant::now();
        if key == Key::Centre {
            observer::read_machine(&self.connection, &mut self.menu.facts).await;
        }
        if let Some(errand) = self.menu.press(key) {
            self.errand = errands::run(self.connection.clone(), errand).boxed().fuse();
            if let Ok(result) = timeout(QUICK_ERRAND, &mut self.errand).await {
                self.menu.report(result);
            }
        }
    }

    fn backlight_time(&self) -> Option<Duration> {
        Some(self.settings.backlight_timeout.duration()).filter(|time| !time.is_zero())
    }

    fn wants_backlight(&self) -> bool {
        self.menu.phase != Phase::Running
            || self.backlight_time().is_none_or(|time| self.last_touch.elapsed() < time)
    }

    fn next_timeout(&self) -> Option<Instant> {
        let times = self.backlight_time().into_iter().chain([QUESTION_TIME]);
        times.map(|time| self.last_touch + time).filter(|due| *due > Instant::now()).min()
    }
}
