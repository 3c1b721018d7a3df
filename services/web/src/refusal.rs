//! A request that is turned down: its status, and its cause in words.

use axum::http::{HeaderValue, StatusCode, header};
use axum::response::{IntoResponse, Response};
use foxgate_bus::Error;

#[derive(Debug)]
pub struct Refusal {
    pub status: StatusCode,
    pub cause: String,
}

impl Refusal {
    pub fn new(status: StatusCode, cause: impl ToString) -> Self {
        Self { status, cause: cause.to_string() }
    }

    pub fn bad_request(cause: impl ToString) -> Self {
        Self::new(StatusCode::BAD_REQUEST, cause)
    }

    /// Whatever may pass becomes a 503.
    pub fn for_a_retry(self) -> Self {
        let passing = [StatusCode::REQUEST_TIMEOUT, StatusCode::TOO_MANY_REQUESTS];
        match self.status.is_server_error() || passing.contains(&self.status) {
            true => Self { status: StatusCode::SERVICE_UNAVAILABLE, ..self },
            false => self,
        }
    }

    /// A form shows a cause that starts with a field's name beside that field.
    pub fn at(self, field: &str) -> Self {
        let is_the_inputs =
            self.status.is_client_error() && !self.cause.starts_with(&format!("{field}: "));
        if is_the_inputs {
            Self { cause: format!("{field}: {}", self.cause), ..self }
        } else {
            self
        }
    }
}

impl From<Error> for Refusal {
    fn from(error: Error) -> Self {
        let status = match error {
            Error::Invalid(_) => StatusCode::BAD_REQUEST,
            Error::TooLarge(_) => StatusCode::PAYLOAD_TOO_LARGE,
            Error::Denied(_) => StatusCode::FORBIDDEN,
            Error::NotFound(_) => StatusCode::NOT_FOUND,
            Error::Conflict(_) => StatusCode::CONFLICT,
            Error::StorageFull(_) => StatusCode::INSUFFICIENT_STORAGE,
            Error::Unavailable(_) | Error::Bus(_) => StatusCode::SERVICE_UNAVAILABLE,
            Error::Failed(_) => StatusCode::INTERNAL_SERVER_ERROR,
        };
        Self::new(status, error.cause())
    }
}

impl From<zbus::Error> for Refusal {
    fn from(error: zbus::Error) -> Self {
        Error::from(error).into()
    }
}

/// As the API gives it.
impl IntoResponse for Refusal {
    fn into_response(self) -> Response {
        let mut response =
            crate::api::answer(self.status, &serde_json::json!({ "error": self.cause }));
        let hint = match self.status {
            StatusCode::UNAUTHORIZED => {
                (header::WWW_AUTHENTICATE, "Basic realm=\"foxgate\", charset=\"UTF-8\"")
            }
            StatusCode::TOO_MANY_REQUESTS => (header::RETRY_AFTER, "60"),
            _ => return response,
        };
        response.headers_mut().insert(hint.0, HeaderValue::from_static(hint.1));
        response
    }
}
