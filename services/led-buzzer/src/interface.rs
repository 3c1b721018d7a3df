//! `org.foxgate.Indicator1`.

use foxgate_bus::indicator::IndicatorView;
use foxgate_bus::{Error, Result};
use tokio::sync::{mpsc, watch};
use zbus::interface;

use crate::News;

pub struct Indicator {
    pub view: watch::Receiver<IndicatorView>,
    pub news: mpsc::Sender<News>,
}

#[interface(name = "org.foxgate.Indicator1")]
impl Indicator {
    /// Plays blink, beep, received, sent or failed. Calls in a burst play it once.
    async fn signal(&self, pattern: &str) -> Result<()> {
        let pattern =
            pattern.parse().map_err(|rule| Error::Invalid(format!("the pattern {rule}")))?;
        self.news.send(News::Ask(pattern)).await.map_err(|it| Error::Unavailable(it.to_string()))
    }

    /// The pattern that is playing, or empty.
    #[zbus(property(emits_changed_signal = "invalidates"))]
    fn pattern(&self) -> String {
        self.view.borrow().pattern.clone()
    }

    /// Whether the LED is lit now.
    #[zbus(property(emits_changed_signal = "false"))]
    fn led(&self) -> bool {
        self.view.borrow().led
    }

    /// Whether the buzzer sounds now.
    #[zbus(property(emits_changed_signal = "false"))]
    fn buzzer(&self) -> bool {
        self.view.borrow().buzzer
    }

    /// How often the LED has been lit since the service started.
    #[zbus(property(emits_changed_signal = "false"))]
    fn flashes(&self) -> u32 {
        self.view.borrow().flashes
    }

    /// How often the buzzer has sounded since the service started.
    #[zbus(property(emits_changed_signal = "false"))]
    fn beeps(&self) -> u32 {
        self.view.borrow().beeps
    }

    /// False while the buzzer's pin is not set.
    #[zbus(property(emits_changed_signal = "false"))]
    fn has_buzzer(&self) -> bool {
        self.view.borrow().has_buzzer
    }

    /// What is wrong with a pin, or empty.
    #[zbus(property(emits_changed_signal = "false"))]
    fn problem(&self) -> String {
        self.view.borrow().problem.clone()
    }
}
