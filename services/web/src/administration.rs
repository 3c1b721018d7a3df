//! Administrative changes, each with its line in the audit log.

use foxgate_bus::routing::Test;
use foxgate_bus::system::to_dictionary;
use foxgate_bus::users::{Role, User};
use foxgate_bus::{Error, Result, patiently, without_nul};

use crate::app::Change;
use crate::visit::Visit;

impl Visit {
    async fn audited<T>(&self, result: Result<T>, action: String) -> Result<T> {
        if result.is_ok() {
            self.audit(action).await;
        }
        result
    }

    pub async fn set_password(&self, password: &str) -> Result<User> {
        let changed = patiently(|| self.app.users.set_password(&self.user.name, password)).await;
        self.audited(changed, "changed their password".to_owned()).await
    }

    pub async fn create_token(&self, name: &str) -> Result<(i64, String)> {
        self.audited(
            self.app.users.create_token(&self.user.name, name).await,
            format!("made the token {name}"),
        )
        .await
    }

    pub async fn revoke_token(&self, id: i64) -> Result<()> {
        self.audited(
            self.app.users.revoke_token(&self.user.name, id).await,
            format!("revoked the token {id}"),
        )
        .await
    }

    pub async fn create_user(
        &self,
        name: &str,
        password: &str,
        role: Role,
        queue: &str,
    ) -> Result<User> {
        let created = self.app.users.create(name, password, role, queue).await;
        self.audited(created, format!("added the user {name}: {} {queue}", role.word())).await
    }

    pub async fn update_user(
        &self,
        name: &str,
        password: &str,
        role: Role,
        queue: &str,
    ) -> Result<User> {
        let updated = self.app.users.update(name, password, role, queue).await;
        self.audited(updated, format!("changed the user {name}: {} {queue}", role.word())).await
    }

    pub async fn delete_user(&self, name: &str, with_queue: bool) -> Result<()> {
        self.audited(
            self.app.users.delete(name, with_queue).await,
            format!("deleted the user {name}"),
        )
        .await
    }

    pub async fn delete_queue(&self, name: &str) -> Result<()> {
        self.audited(self.app.routing.delete_queue(name).await, format!("deleted the queue {name}"))
            .await
    }

    pub async fn add_rule(&self, test: Test, value: &str, queue: &str) -> Result<i64> {
        let added = self.app.routing.add_rule(test, value, queue).await;
        self.audited(added, format!("added the rule {} {value} → {queue}", test.word())).await
    }

    pub async fn delete_rule(&self, id: i64) -> Result<()> {
        self.audited(self.app.routing.delete_rule(id).await, format!("deleted the rule {id}")).await
    }

    pub async fn test_channel(&self, channel: &str, text: &str) -> Result<String> {
        self.app.gateway.test(channel, &without_nul(text.to_owned())).await
    }

    pub async fn try_network(&self, change: &Change) -> Result<()> {
        let tried =
            self.app.network.try_out(to_dictionary(change.set.clone())?, &change.unset).await;
        self.audited(tried, format!("tried {}", change.describe())).await
    }

    pub async fn confirm_network(&self) -> Result<()> {
        let confirmed =
            self.app.network.confirm(&self.door.address.ip().to_canonical().to_string()).await;
        self.audited(confirmed, "confirmed the network".to_owned()).await
    }

    pub async fn change_time(&self, change: &Change, time: Option<i64>) -> Result<()> {
        self.app
            .clock
            .change(to_dictionary(change.set.clone())?, &change.unset, time.as_slice())
            .await?;
        let time = time.map(|time| format!("time = {}", foxgate_bus::clock::local(time)));
        let changes: Vec<_> =
            Some(change.describe()).filter(|it| !it.is_empty()).into_iter().chain(time).collect();
        self.audited(self.app.catch_up().await, format!("set {}", changes.join(", "))).await
    }

    /// It is logged first, since the queue may be gone afterwards.
    pub async fn power(&self, action: &str) -> Result<()> {
        if !["reboot", "shutdown", "factory-reset"].contains(&action) {
            return Err(no_action());
        }
        self.audit(format!("asked for a {action}")).await;
        match action {
            "reboot" => self.app.machine.reboot().await,
            "shutdown" => self.app.machine.power_off().await,
            _ => self.app.machine.factory_reset().await,
        }
    }

    pub async fn control(&self, service: &str, action: &str) -> Result<()> {
        let done = match action {
            "start" => self.app.units.start(service).await,
            "stop" => self.app.units.stop(service).await,
            "restart" => self.app.units.restart(service).await,
            _ => Err(no_action()),
        };
        self.audited(done, format!("asked for a {action} of {service}")).await
    }

    pub async fn set_root_password(&self, password: &str) -> Result<()> {
        self.audited(
            self.app.machine.set_root_password(password).await,
            "set the root password".to_owned(),
        )
        .await
    }

    pub async fn set_ssh_keys(&self, keys: &[String]) -> Result<()> {
        self.audited(self.app.machine.set_ssh_keys(keys).await, "set the SSH keys".to_owned()).await
    }
}

fn no_action() -> Error {
    Error::NotFound("there is no such action".to_owned())
}
