//! The lcd-panel service: it alone touches the LCD and its keys. Nothing waits for it, so no fault
//! of the panel can hold up a message.

mod errands;
mod frame;
mod hardware;
mod interface;
mod menu;
mod observer;
mod progress;
mod service;

pub use hardware::write_once;
pub use service::run;
