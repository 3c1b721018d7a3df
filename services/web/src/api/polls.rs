//! `/api/v1/polls`.

use foxgate_bus::patiently;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::route::route;
use super::{Call, Reply, Route, created, done, ok};
use crate::visit::{OPERATOR, VIEWER};

pub fn routes() -> Vec<Route> {
    vec![
        route!(GET "/polls", VIEWER, list, "The patterns and their counts").gives::<Polls>(200),
        route!(POST "/polls", OPERATOR, add, "Start counting a pattern")
            .takes::<NewPoll>()
            .gives::<Poll>(201),
        route!(DELETE "/polls/{id}", OPERATOR, delete, "Delete a pattern"),
        route!(POST "/polls/reset", OPERATOR, reset, "Set every count to zero"),
    ]
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
struct NewPoll {
    pattern: String,
}

#[derive(Serialize, JsonSchema)]
struct Poll {
    id: i64,
    pattern: String,
    count: i64,
}

#[derive(Serialize, JsonSchema)]
struct Polls {
    polls: Vec<Poll>,
}

async fn list(call: &Call) -> Reply {
    let polls = patiently(|| call.app.polls.list()).await?.into_iter();
    ok(Polls {
        polls: polls.map(|it| Poll { id: it.id, pattern: it.pattern, count: it.count }).collect(),
    })
}

async fn add(call: &Call) -> Reply {
    let NewPoll { pattern } = call.json().await?;
    created(Poll { id: call.app.polls.add(&pattern).await?, pattern, count: 0 })
}

async fn delete(call: &Call) -> Reply {
    call.app.polls.delete(call.id()?).await?;
    done()
}

async fn reset(call: &Call) -> Reply {
    patiently(|| call.app.polls.reset()).await?;
    done()
}
