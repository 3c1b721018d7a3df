//! Mail to SMS: from a mailbox, or straight from a device that speaks SMTP.

mod addressing;
pub mod attach;
mod body;
pub mod fetch;
mod gist;
mod html;
mod imap;
mod letter;
pub mod listener;
mod pop3;
mod smtp;

use foxgate_bus::contacts::Audience;
use foxgate_bus::queue::SubmitOptions;
use foxgate_bus::{Result, patiently};
use foxgate_sms::{Content, Layout, split};

use crate::context::Context;

const MAX_MAIL: usize = 10 * 1024 * 1024;
const TOO_LARGE: &str = "the limit for a mail is 10 MB";
const CUT_MARK: &str = "...";
const MAX_CHARACTERS_A_PART: usize = 160;

/// Each is a number, a contact or a group.
async fn resolve(context: &Context, typed: &[String]) -> Result<Vec<String>> {
    let audience = Audience { typed: Some(typed.to_vec()), ..Audience::default() };
    patiently(|| context.contacts.resolve(&audience)).await
}

/// Returns once it is committed. A second call with the same key sends nothing.
async fn submit(
    context: &Context,
    to: &[String],
    text: &str,
    sender: &str,
    key: String,
) -> Result<()> {
    let settings = context.settings();
    let text = cut_to(text, settings.mail.max_parts.0.min(settings.engine.max_parts.0) as usize);
    let author = Some(if sender.is_empty() { "mail" } else { sender }.to_owned());
    let options = SubmitOptions { author, idempotency_key: Some(key), ..SubmitOptions::default() };
    let to = resolve(context, to).await?;
    patiently(|| context.queue.submit(&to, &text, &options)).await.map(drop)
}

/// The start of an alarm is better than none of it.
fn cut_to(text: &str, parts: usize) -> String {
    let fits = |text: &str| {
        split(&Content::Text(text.to_owned()), &Layout::default())
            .is_ok_and(|it| it.parts.len() <= parts)
    };
    let ends: Vec<_> =
        text.char_indices().map(|(end, _)| end).take(parts * MAX_CHARACTERS_A_PART + 1).collect();
    if text.is_empty() || (ends.len() <= parts * MAX_CHARACTERS_A_PART && fits(text)) {
        return text.to_owned();
    }
    let cut = |end: usize| format!("{}{CUT_MARK}", text[..end].trim_end());
    cut(ends[ends.partition_point(|end| fits(&cut(*end))).saturating_sub(1)])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_long_text_is_cut_to_fill_its_parts() {
        assert_eq!(cut_to(&"a".repeat(306), 2), "a".repeat(306));
        assert_eq!(cut_to(&"a".repeat(307), 2), "a".repeat(303) + "...");
        assert_eq!(cut_to(&"ж".repeat(100_000), 1), "ж".repeat(67) + "...");
    }
}
