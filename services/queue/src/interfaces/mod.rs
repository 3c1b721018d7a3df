//! The queue's D-Bus interfaces. Their comments are what `Introspect` shows.

mod events;
mod messages;
mod radio;
mod users;

pub use events::Events;
pub use messages::Messages;
pub use radio::Radio;
pub use users::Users;
