//! Under `demo`: a phone on the simulated network, and the simulated modem's switches.

use axum::http::StatusCode;
use axum::response::{IntoResponse, Redirect};
use foxgate_bus::simulator::{FaultSwitch, SimulatorProxy};
use foxgate_bus::{Error, patiently};
use maud::{Markup, html};

use super::extract::{Posted, Visitor};
use super::layout::{alert, form_token, page, time};
use super::{Page, Problem};
use crate::auth::Session;
use crate::fields::Fields;
use crate::refusal::Refusal;
use crate::{App, State};

/// From the range that is reserved for fiction.
const FIRST_NUMBER: &str = "+1 202 555 0123";
const MAX_DELAY_MS: u32 = 600_000;

fn simulator(app: &App) -> Result<&SimulatorProxy<'static>, Problem> {
    app.simulator.as_ref().ok_or_else(Problem::not_found)
}

pub async fn show(app: State, Visitor(session): Visitor) -> Page {
    render(&app, &session, &Fields::default(), None).await
}

pub async fn send(app: State, Posted(session, form): Posted) -> Page {
    match simulator(&app)?.text_the_box(form.get("from"), form.get("text")).await {
        Ok(()) => Ok(Redirect::to("/phone").into_response()),
        Err(error) => render(&app, &session, &form, Some(error.into())).await,
    }
}

pub async fn set_modem(app: State, Posted(_, form): Posted) -> Page {
    let simulator = simulator(&app)?;
    let delay = form.get("delay").parse().ok().filter(|delay| *delay <= MAX_DELAY_MS);
    let delay = delay
        .ok_or_else(|| Refusal::bad_request(format!("the delay is from 0 to {MAX_DELAY_MS} ms")))?;
    simulator.set_radio_delay(delay).await.map_err(Error::from)?;
    for fault in simulator.faults().await? {
        simulator.set_fault(&fault.name, form.all("fault").any(|name| name == fault.name)).await?;
    }
    Ok(Redirect::to("/phone").into_response())
}

async fn render(app: &App, session: &Session, form: &Fields, refusal: Option<Refusal>) -> Page {
    let simulator = simulator(app)?;
    let exchanges = patiently(|| simulator.exchanges()).await?;
    let last_sender = exchanges
        .iter()
        .rfind(|exchange| !exchange.from_box)
        .map(|exchange| exchange.number.as_str());
    let from =
        if form.has("from") { form.get("from") } else { last_sender.unwrap_or(FIRST_NUMBER) };
    let content = html! {
        div.columns {
            section.card {
                h1 { "A simulated phone" }
                p.aside { "It gets what the box sends to any number. Nothing reaches a real network." }
                div.screen #screen data-live tabindex="0" {
                    @for exchange in exchanges.iter().rev() {
                        div.bubble.mine[!exchange.from_box] {
                            p.text dir="auto" { (exchange.text) }
                            small { @if exchange.from_box { "to " } @else { "from " } (exchange.number) " · " (time(exchange.at)) }
                        }
                    }
                    @if exchanges.is_empty() { p.empty { "Text the box, then find your message in its inbox." } }
                }
                form method="post" action="/phone" {
                    (alert(refusal.as_ref().map(|refusal| refusal.cause.as_str())))
                    (form_token(session))
                    label { "This phone's number" input name="from" value=(from) required; }
                    label { "Text" textarea name="text" rows="2" required { "\n" (form.get("text")) } }
                    button { "Text the box" }
                }
            }
            (switches(session, &simulator.faults().await?, simulator.radio_delay().await.map_err(Error::from)?))
        }
    };
    let status = refusal.map_or(StatusCode::OK, |refusal| refusal.status);
    Ok((status, page(app, session, "Phone", content)).into_response())
}

fn switches(session: &Session, faults: &[FaultSwitch], delay: u32) -> Markup {
    html! {
        form.card method="post" action="/phone/modem" {
            h2 { "Make the modem misbehave" }
            (form_token(session))
            div.switches {
                @for fault in faults {
                    label.check { input type="checkbox" name="fault" value=(fault.name) checked[fault.on]; (fault.description) }
                }
            }
            label { "Radio delay for each part, in milliseconds" input type="number" name="delay" value=(delay) min="0" max=(MAX_DELAY_MS) required; }
            button { "Apply" }
        }
    }
}
