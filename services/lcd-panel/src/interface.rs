//! `org.foxgate.Panel1`.

use foxgate_bus::panel::{Key, PanelView};
use foxgate_bus::{Error, Result};
use tokio::sync::{mpsc, oneshot, watch};
use zbus::interface;

pub const PROPERTIES: [&str; 4] = ["Lines", "Cursor", "Backlight", "Problem"];

/// With no key, it only shows that the menu and the panel's thread are alive.
pub type Press = (Option<Key>, oneshot::Sender<()>);

pub struct Panel {
    pub view: watch::Receiver<PanelView>,
    pub presses: mpsc::Sender<Press>,
}

pub async fn press(presses: &mpsc::Sender<Press>, key: Option<Key>) -> bool {
    let (done, shown) = oneshot::channel();
    presses.send((key, done)).await.is_ok() && shown.await.is_ok()
}

#[interface(name = "org.foxgate.Panel1")]
impl Panel {
    /// Presses L, R, U, D or C, and returns once the LCD shows the effect.
    async fn press(&self, key: &str) -> Result<()> {
        let key = key.parse().map_err(|rule| Error::Invalid(format!("the key {rule}")))?;
        let stopping = || Error::Unavailable("the panel is stopping".to_owned());
        press(&self.presses, Some(key)).await.then_some(()).ok_or_else(stopping)
    }

    /// The two rows, of 16 characters each.
    #[zbus(property(emits_changed_signal = "invalidates"))]
    fn lines(&self) -> Vec<String> {
        self.view.borrow().lines.clone()
    }

    /// The column of the second row that is being edited, or -1.
    #[zbus(property(emits_changed_signal = "invalidates"))]
    fn cursor(&self) -> i32 {
        self.view.borrow().cursor
    }

    /// Whether the backlight is on.
    #[zbus(property(emits_changed_signal = "invalidates"))]
    fn backlight(&self) -> bool {
        self.view.borrow().backlight
    }

    /// What is wrong with the panel's hardware, or empty.
    #[zbus(property(emits_changed_signal = "invalidates"))]
    fn problem(&self) -> String {
        self.view.borrow().problem.clone()
    }
}
