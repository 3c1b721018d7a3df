//! SMSEagle's three APIs, which name the same things.

use std::fmt;

use axum::extract::Request;
use axum::http::StatusCode;
use axum::http::request::Parts;
use axum::response::{IntoResponse, Response};
use base64::prelude::{BASE64_STANDARD, Engine};
use foxgate_bus::contacts::Audience;
use foxgate_bus::queue::{Accepted, MessageId, Priority, Status, SubmitOptions};
use foxgate_bus::{clock, patiently};
use jiff::civil::DateTime;
use serde::de::value::MapDeserializer;
use serde::de::{SeqAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize};
use serde_json::json;

use super::{Login, admit, read};
use crate::State;
use crate::api::{answer, parse_json};
use crate::attachments::Attached;
use crate::fields::{split_list, whole_seconds};
use crate::guard::{no_nul, read_body};
use crate::refusal::Refusal;

pub const METHODS: [&str; 3] = ["send_sms", "send_togroup", "send_tocontact"];

#[derive(Default, Deserialize)]
#[serde(default)]
struct Order {
    access_token: Loose,
    login: Loose,
    pass: Loose,
    to: Loose,
    #[serde(alias = "groups")]
    groupname: Loose,
    contactname: Loose,
    /// Ids.
    contacts: Loose,
    #[serde(alias = "text")]
    message: Loose,
    #[serde(alias = "priority")]
    highpriority: Loose,
    flash: Loose,
    /// It is checked, and not sent.
    test: Loose,
    date: Loose,
    modem_no: Loose,
    attachments: Vec<File>,
}

#[derive(Deserialize)]
struct File {
    content_type: String,
    content: String,
}

#[derive(Deserialize)]
struct Rpc {
    method: String,
    params: Order,
}

/// Any value as text, with commas between a list's items.
#[derive(Default)]
struct Loose(String);

/// As JSON-RPC gives it with `message_id`, and version 2 with `id`.
#[derive(Serialize)]
struct Receipt {
    status: &'static str,
    id: MessageId,
    message_id: MessageId,
    number: String,
    #[serde(skip_serializing_if = "String::is_empty")]
    error_text: String,
}

pub async fn by_query(app: State, request: Request) -> (StatusCode, String) {
    let send = async {
        let (head, given) = read(request).await?;
        let pairs = MapDeserializer::<_, serde::de::value::Error>::new(given.texts());
        Order::deserialize(pairs).map_err(Refusal::bad_request)?.send(&app, &head).await
    };
    match send.await {
        Ok(all) => (StatusCode::OK, format!("OK; ID={}", all.first().map_or(0, |it| it.id.0))),
        Err(Refusal { status, cause }) => (status, cause),
    }
}

pub async fn by_rpc(app: State, request: Request) -> Response {
    let send = async {
        let (head, body) = request.into_parts();
        let Rpc { method, params } = parse_json(&read_body(&head.headers, body).await?)?;
        if !method.strip_prefix("sms.").is_some_and(|name| METHODS.contains(&name)) {
            return Err(Refusal::bad_request(
                "the methods are sms.send_sms, sms.send_togroup and sms.send_tocontact",
            ));
        }
        params.send(&app, &head).await
    };
    #[derive(Serialize)]
    struct Reply<T> {
        result: T,
    }
    match send.await.map(|all| receipts(all, "ok")).as_deref() {
        Ok([one]) => answer(StatusCode::OK, &Reply { result: one }),
        Ok(all) => answer(StatusCode::OK, &Reply { result: all }),
        Err(it) => answer(
            it.status,
            &Reply { result: json!({ "status": "error", "error_text": it.cause }) },
        ),
    }
}

pub async fn by_rest(app: State, request: Request) -> Response {
    let send = async {
        let (head, body) = request.into_parts();
        let mut order: Order = parse_json(&read_body(&head.headers, body).await?)?;
        let in_header = head.headers.get("access-token").and_then(|it| it.to_str().ok());
        let in_query = crate::fields::Fields::of_query(&head.uri)?.given("access_token");
        order.access_token.0 =
            in_header.map(str::to_owned).or(in_query).unwrap_or(order.access_token.0);
        order.send(&app, &head).await
    };
    send.await.map(|all| answer(StatusCode::OK, &receipts(all, "queued"))).into_response()
}

fn receipts(all: Vec<Accepted>, success: &'static str) -> Vec<Receipt> {
    let receipt = |Accepted { id, number, error, .. }| {
        let status = if String::is_empty(&error) { success } else { "rejected" };
        Receipt { status, id, message_id: id, number, error_text: error }
    };
    all.into_iter().map(receipt).collect()
}

impl Order {
    async fn send(self, app: &State, head: &Parts) -> Result<Vec<Accepted>, Refusal> {
        let login = match self.login.0.is_empty() || !self.access_token.0.is_empty() {
            true => Login::Token(&self.access_token.0),
            false => Login::Password(&self.login.0, &self.pass.0),
        };
        let visit = admit(app, head, login).await?;
        let (audience, options) = (self.audience()?, self.options()?);
        let to = patiently(|| app.contacts.resolve(&audience)).await?;
        if self.test.is_on() {
            let unsent = |number| Accepted {
                id: MessageId(0),
                number,
                status: Status::Queued,
                error: String::new(),
            };
            return Ok(to.into_iter().map(unsent).collect());
        }
        let mut files = Attached::default();
        for File { content_type, content } in self.attachments {
            let not_base64 = |_| Refusal::bad_request("attachments: the content is not base64");
            files.start(app, &content_type, "").await?;
            files.append(BASE64_STANDARD.decode(content).map_err(not_base64)?).await?;
        }
        visit.submit(&to, "", &self.message.0, &files, options).await
    }

    fn audience(&self) -> Result<Audience, Refusal> {
        no_nul([&self.to, &self.groupname, &self.contactname].map(|it| it.0.as_str()))?;
        let list = |it: &Loose| split_list(&it.0, &[',']);
        let ids = list(&self.contacts).iter().map(|id| id.parse()).collect::<Result<_, _>>();
        Ok(Audience {
            typed: Some(list(&self.to)),
            groups: Some(list(&self.groupname)),
            names: Some(list(&self.contactname)),
            ids: Some(ids.map_err(|_| Refusal::bad_request("contacts: each is an id"))?),
            search: None,
        })
    }

    fn options(&self) -> Result<SubmitOptions, Refusal> {
        let local =
            |date| clock::zone().to_timestamp(DateTime::strptime("%Y%m%d%H%M", date).ok()?).ok();
        let wrong = || Refusal::bad_request("date: write YYYYMMDDhhmm, or an RFC 3339 time");
        let date = Some(&self.date.0).filter(|date| !date.is_empty());
        let time =
            date.map(|date| local(date).or(date.parse().ok()).ok_or_else(wrong)).transpose()?;
        Ok(SubmitOptions {
            flash: self.flash.is_on().then_some(true),
            priority: self.highpriority.is_on().then_some(Priority::High),
            send_at: time.map(whole_seconds),
            modem: self.modem_no.is_on().then(|| format!("GSM{}", self.modem_no.0)),
            ..SubmitOptions::default()
        })
    }
}

impl Loose {
    fn is_on(&self) -> bool {
        !["", "0", "false"].contains(&self.0.as_str())
    }
}

impl<'de> Deserialize<'de> for Loose {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(Self::default())
    }
}

impl<'de> Visitor<'de> for Loose {
    type Value = Self;

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("a text, a number or a list")
    }

    fn visit_str<E>(self, text: &str) -> Result<Self, E> {
        Ok(Self(text.to_owned()))
    }

    fn visit_u64<E>(self, number: u64) -> Result<Self, E> {
        Ok(Self(number.to_string()))
    }

    fn visit_bool<E>(self, switch: bool) -> Result<Self, E> {
        Ok(Self(switch.to_string()))
    }

    fn visit_unit<E>(self) -> Result<Self, E> {
        Ok(self)
    }

    fn visit_seq<A: SeqAccess<'de>>(mut self, mut items: A) -> Result<Self, A::Error> {
        while let Some(Self(item)) = items.next_element()? {
            self.0.extend([if self.0.is_empty() { "" } else { "," }, &item]);
        }
        Ok(self)
    }
}
