//! A request for a page, from somebody who is logged in.

use std::ops::Deref;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use axum::body::Body;
use axum::http::request::Parts;
use axum::http::{HeaderMap, StatusCode, header};
use axum::response::{IntoResponse, Redirect};
use foxgate_mms::media_type;
use multer::{Constraints, Multipart, SizeLimit};

use super::Page;
use crate::App;
use crate::attachments::Attached;
use crate::auth::{Memory, Session};
use crate::fields::Fields;
use crate::guard::{MAX_BODY, read_body};
use crate::language::{Values, Words, words};
use crate::refusal::Refusal;
use crate::transfer::{Upload, ensure_within};
use crate::visit::{Visit, origin};

pub const COOKIE: &str = "foxgate";
pub const FORM_TOKEN: &str = "token";
const MAX_FIELD: usize = 64 * 1024;
/// Up to here, files that are too large are read to their end, so that the form can be shown again.
const MAX_ATTACHED: u64 = 20 << 20;
pub const ATTACHMENT: &str = "attachment";

pub struct Ui {
    visit: Visit,
    pub session: Session,
    pub words: &'static Words,
    pub path: &'static str,
    /// The query, and after it the form.
    pub form: Fields,
    pub is_posted: bool,
    /// Why the form was refused.
    pub problem: Option<Refusal>,
    pub attached: Attached,
    pub headers: HeaderMap,
    upload: Mutex<Option<Upload>>,
}

impl Deref for Ui {
    type Target = Visit;

    fn deref(&self) -> &Visit {
        &self.visit
    }
}

impl Ui {
    pub async fn admit(
        app: &Arc<App>,
        parts: &Parts,
        path: &'static str,
    ) -> Result<Option<Self>, Refusal> {
        let Some(session) = app.auth.session(&session_id(&parts.headers)).await? else {
            return Ok(None);
        };
        let (peer, door) = origin(parts);
        Ok(Some(Self {
            visit: Visit { app: app.clone(), user: session.user.clone(), peer, door },
            session,
            words: words(app.settings().web.language),
            path,
            form: Fields::of_query(&parts.uri)?,
            is_posted: false,
            problem: None,
            attached: Attached::default(),
            headers: parts.headers.clone(),
            upload: Mutex::default(),
        }))
    }

    /// It must come from a page that this session was given.
    pub async fn take_form(&mut self, body: Body) -> Result<(), Refusal> {
        let content_type =
            self.headers.get(header::CONTENT_TYPE).and_then(|value| value.to_str().ok());
        match content_type.and_then(|it| multer::parse_boundary(it).ok()) {
            Some(boundary) => self.take_parts(body, boundary).await?,
            None => self.form.add_encoded(&read_body(&self.headers, body).await?)?,
        }
        self.is_posted = true;
        let stale =
            || Refusal::new(StatusCode::FORBIDDEN, "this form is out of date; open its page again");
        (self.form.get(FORM_TOKEN) == self.session.form_token).then_some(()).ok_or_else(stale)
    }

    /// A `file` is a form's last field, so that it can be read as it comes.
    async fn take_parts(&mut self, body: Body, boundary: String) -> Result<(), Refusal> {
        let limits = Constraints::new().size_limit(
            SizeLimit::new()
                .per_field(MAX_FIELD as u64)
                .for_field("file", u64::MAX)
                .for_field(ATTACHMENT, u64::MAX),
        );
        let mut parts = Multipart::with_constraints(
            Upload::new(body.into_data_stream()).drip(),
            boundary,
            limits,
        );
        let mut size = 0;
        while let Some(part) = parts.next_field().await.map_err(Refusal::bad_request)? {
            let name = part.name().unwrap_or_default().to_owned();
            if name == "file" {
                self.upload = Mutex::new(
                    part.file_name().is_some_and(|it| !it.is_empty()).then(|| Upload::new(part)),
                );
                return self.form.add(&name, "");
            }
            let text = match name.as_str() {
                ATTACHMENT => self.attach(part).await.map(|()| String::new())?,
                _ => part.text().await.map_err(Refusal::bad_request)?,
            };
            size += name.len() + text.len();
            ensure_within(size, MAX_BODY)?;
            self.form.add(&name, &text)?;
        }
        Ok(())
    }

    async fn attach(&mut self, mut part: multer::Field<'static>) -> Result<(), Refusal> {
        let Some(name) = part.file_name().filter(|name| !name.is_empty()) else { return Ok(()) };
        let given =
            part.content_type().map(|it| it.essence_str()).filter(|it| *it != media_type::UNKNOWN);
        self.attached
            .start(&self.visit.app, given.unwrap_or(media_type::of_file_name(name)), name)
            .await?;
        while let Some(chunk) = part.chunk().await.map_err(Refusal::bad_request)? {
            self.attached.append(chunk).await?;
            if self.attached.total() > MAX_ATTACHED {
                self.attached.ensure_within_limit(&self.app)?;
            }
        }
        Ok(())
    }

    pub fn upload(&self) -> Result<Upload, Refusal> {
        let upload = self.upload.lock().ok().and_then(|mut upload| upload.take());
        upload.ok_or_else(|| Refusal::bad_request("file: choose a file"))
    }

    pub fn get(&self, name: &str) -> &str {
        self.form.get(name)
    }

    /// Which of a form's buttons was pressed.
    pub fn action(&self) -> &str {
        if self.is_posted { self.get("do") } else { "" }
    }

    pub fn t(&self, key: &str) -> String {
        self.words.t(key)
    }

    pub fn fill(&self, key: &str, values: &Values) -> String {
        self.words.fill(key, values)
    }

    pub fn count(&self, key: &str, count: impl std::fmt::Display + Sync) -> String {
        self.fill(key, &[("n", &count)])
    }

    pub fn memory(&self) -> MutexGuard<'_, Memory> {
        self.session.memory.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Takes what is shown once. An open page that looks again must leave it for the next one.
    pub fn once<T>(&self, place: impl FnOnce(&mut Memory) -> &mut Option<T>) -> Option<T> {
        place(&mut self.memory()).take_if(|_| !self.headers.contains_key("x-refresh"))
    }

    /// Goes on to a page, which shows the notice.
    pub fn done(&self, notice: String, to: &str) -> Page {
        self.memory().notice = Some(notice).filter(|notice| !notice.is_empty());
        Ok(Redirect::to(to).into_response())
    }

    pub fn saved(&self) -> Page {
        // The change may have been the language's.
        self.done(words(self.app.settings().web.language).t("t-saved"), self.path)
    }
}

fn session_id(headers: &HeaderMap) -> String {
    let cookies = headers.get_all(header::COOKIE).iter().filter_map(|value| value.to_str().ok());
    let mut pairs =
        cookies.flat_map(|line| line.split(';')).filter_map(|pair| pair.trim().split_once('='));
    pairs.find(|(name, _)| *name == COOKIE).map_or("", |(_, id)| id).to_owned()
}
