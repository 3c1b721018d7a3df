//! `org.foxgate.Panel1`: the LCD and its keys.

use zbus::{DeserializeDict, Type, proxy};

use crate::Result;

pub const NAME: &str = "org.foxgate.Panel1";
pub const PATH: &str = "/org/foxgate/Panel1";

words!(Key {
    Left = 0 => "L",
    Right = 1 => "R",
    Up = 2 => "U",
    Down = 3 => "D",
    Centre = 4 => "C",
});

/// All of its properties.
#[derive(Debug, Clone, Default, PartialEq, DeserializeDict, Type)]
#[zbus(signature = "a{sv}", rename_all = "PascalCase")]
pub struct PanelView {
    pub lines: Vec<String>,
    /// The column of the second row that is being edited, or -1.
    pub cursor: i32,
    pub backlight: bool,
    pub problem: String,
}

#[proxy(
    interface = "org.foxgate.Panel1",
    default_service = "org.foxgate.Panel1",
    default_path = "/org/foxgate/Panel1"
)]
pub trait Panel {
    fn press(&self, key: Key) -> Result<()>;
}
