//! Kannel's `sendsms`, with its own words wherever it has some.

use std::ops::RangeInclusive;

use axum::extract::Request;
use axum::http::StatusCode;
use encoding_rs::{Encoding, UTF_16BE};
use foxgate_bus::gateway::CALLBACKS;
use foxgate_bus::queue::{Callback, EventKind, Priority, SubmitOptions};
use foxgate_bus::{clock, modem};
use foxgate_files::text;

use super::parameters::Parameters;
use super::{Login, admit, read, send_text};
use crate::State;
use crate::fields::split_list;
use crate::refusal::Refusal;

const NO_LOGIN: &str = "Authorization failed for sendsms";
const DENIED: &str = "Number(s) has/have been denied by white- and/or black-lists.";
const MAX_MINUTES: u32 = u32::MAX / 60;
/// The bits of `dlr-mask` that ask for each event. Who waits for a report must hear of a failure.
const MASKS: [(u32, EventKind); 4] = [
    (1, EventKind::Delivered),
    (2, EventKind::Undelivered),
    (8, EventKind::Sent),
    (2 | 16, EventKind::Failed),
];

pub async fn send(app: State, request: Request) -> (StatusCode, String) {
    match submit(app, request).await {
        Ok(()) => (StatusCode::ACCEPTED, "0: Accepted for delivery".to_owned()),
        Err(Refusal { status: StatusCode::PAYLOAD_TOO_LARGE, cause }) => {
            (StatusCode::BAD_REQUEST, cause)
        }
        Err(Refusal { status, cause }) => (status, cause),
    }
}

async fn submit(app: State, request: Request) -> Result<(), Refusal> {
    let (head, given) = read(request).await?;
    let (name, password) = (given.text(&["username", "user"]), given.text(&["password", "pass"]));
    let visit =
        admit(&app, &head, Login::Password(&name, &password)).await.map_err(|it| {
            match it.status {
                StatusCode::UNAUTHORIZED => Refusal::new(StatusCode::FORBIDDEN, NO_LOGIN),
                _ => it,
            }
        })?;
    let to = split_list(&given.text(&["to"]), &[' ']);
    if to.is_empty() {
        return Err(Refusal::bad_request("Missing receiver number, rejected"));
    }
    let (mut options, route) = (options(&given)?, given.text(&["smsc"]));
    let text = content(&given, &mut options)?;
    if !route.is_empty() {
        let modems = modem::running(&app.connection).await?;
        options.modem = modems.iter().any(|name| name.as_str() == route).then_some(route);
    }
    send_text(&visit, &to, &text, options).await.map(drop).map_err(|it| match it.status {
        StatusCode::FORBIDDEN => Refusal::bad_request(DENIED),
        _ => it,
    })
}

fn misformed(field: &str) -> Refusal {
    Refusal::bad_request(format!("{field} misformed, rejected"))
}

/// Kannel writes -1 for no value.
fn number(
    given: &Parameters,
    label: &str,
    range: RangeInclusive<u32>,
) -> Result<Option<u32>, Refusal> {
    let name = label.to_lowercase();
    match given.text(&[&name, &name.replace('-', "")]).trim() {
        "" | "-1" => Ok(None),
        text => {
            let number = text.parse().ok().filter(|it| range.contains(it));
            number.map(Some).ok_or_else(|| misformed(&format!("{label} field")))
        }
    }
}

fn options(given: &Parameters) -> Result<SubmitOptions, Refusal> {
    let (mask, url) =
        (number(given, "DLR-Mask", 0..=255)?.unwrap_or(0), given.text(&["dlr-url", "dlrurl"]));
    // Its escapes are not filled in yet, so only its server can be checked.
    let origin = url
        .split('?')
        .next()
        .unwrap_or_default()
        .splitn(4, '/')
        .take(3)
        .collect::<Vec<_>>()
        .join("/");
    let is_web = foxgate_settings::Url::with_login(&origin).is_ok();
    if !url.is_empty() && (!is_web || url.contains(char::is_control)) {
        return Err(misformed("DLR-URL field"));
    }
    let kinds = MASKS.into_iter().filter(|it| mask & it.0 != 0).map(|it| it.1).collect();
    let callback = Callback { channel: CALLBACKS.to_owned(), address: url, kinds };
    let deferred = number(given, "Deferred", 0..=MAX_MINUTES)?;
    Ok(SubmitOptions {
        class: number(given, "MClass", 0..=3)?.map(|class| class as u8),
        flash: (given.text(&["flash"]) == "1").then_some(true),
        validity: number(given, "Validity", 0..=MAX_MINUTES)?
            .filter(|it| *it > 0)
            .map(|it| it * 60),
        send_at: deferred.map(|minutes| clock::now() + i64::from(minutes) * 60),
        priority: number(given, "Priority", 0..=3)?.filter(|it| *it > 0).map(|_| Priority::High),
        report: (mask & 7 != 0).then_some(true),
        header: Some(given.bytes(&["udh"]).to_vec()).filter(|it| !it.is_empty()),
        callback: Some(callback).filter(|it| is_web && !it.kinds.is_empty()),
        ..SubmitOptions::default()
    })
}

/// Gives the text, or puts data in the options.
fn content(given: &Parameters, options: &mut SubmitOptions) -> Result<String, Refusal> {
    let coding = number(given, "Coding", 0..=2)?.unwrap_or(options.header.is_some().into());
    let (bytes, unreadable) = (given.bytes(&["text"]), || misformed("Charset or body"));
    let charset = match given.text(&["charset"]).to_uppercase().as_str() {
        "" => (coding == 2).then_some(UTF_16BE),
        "UCS-2" | "UCS2" | "UCS-2BE" => Some(UTF_16BE),
        label => Some(Encoding::for_label_no_replacement(label.as_bytes()).ok_or_else(unreadable)?),
    };
    options.unicode = Some(coding == 2);
    match (coding, charset) {
        (1, _) => options.data = Some(bytes.to_vec()),
        (2, Some(charset)) if charset == UTF_16BE => options.data = Some(bytes.to_vec()),
        (_, None) => return Ok(text::unmarked(bytes).into_owned()),
        (_, Some(charset)) => {
            let (text, _, is_damaged) = charset.decode(bytes);
            return (!is_damaged).then(|| text.into_owned()).ok_or_else(unreadable);
        }
    }
    Ok(String::new())
}
