//! `foxgate service`: one service in this process.

use anyhow::{Context, bail};
use clap::ValueEnum;
use foxgate_bus::{Bus, logging};
use foxgate_files::DataDir;
use foxgate_netconfig::Platform;
use rustix::process::{Signal, set_parent_process_death_signal};
use tokio::signal::unix::{SignalKind, signal};

use crate::cli::{Service, ServiceName};
use crate::{simulator, supervisor};

pub const PASSWORD_VARIABLE: &str = "FOXGATE_ADMIN_PASSWORD";

pub async fn run(options: Service) -> anyhow::Result<()> {
    let label = match options.service {
        ServiceName::Modem => options.name.to_string(),
        service => {
            service.to_possible_value().map(|value| value.get_name().to_owned()).unwrap_or_default()
        }
    };
    logging::start(&label, options.private_bus.then(|| DataDir::new(&options.data)).as_ref());
    serve(options).await.context(label)
}

async fn serve(options: Service) -> anyhow::Result<()> {
    let data = DataDir::new(options.data);
    if options.private_bus {
        // An orphan would hold the port or the database against the next start.
        set_parent_process_death_signal(Some(Signal::KILL))?;
    }
    if options.service == ServiceName::Bus {
        return Err(supervisor::become_bus(&data));
    }
    let stop = stop_signal()?;
    let bus = if options.private_bus { Bus::Private(data.clone()) } else { Bus::System };
    let connection = &bus.connect().await.context("cannot reach the bus")?;
    let platform = match options.private_bus {
        true => Platform::Supervised { simulated_mmsc: options.demo.then_some(options.listen) },
        false => Platform::Installed { board: options.board, preset: options.preset },
    };

    // Only a modem and the gateway have anything to finish. The others are built to be stopped at any moment.
    let service = async {
        match options.service {
            ServiceName::Modem => {
                foxgate_modem::run(connection, options.name, options.port, stop).await
            }
            ServiceName::Queue => {
                until(stop, foxgate_queue::run(connection, data, first_password())).await
            }
            ServiceName::Gateway => {
                foxgate_gateway::run(connection, data, options.private_bus, stop).await
            }
            ServiceName::Web => {
                until(stop, foxgate_web::run(connection, data, options.listen, options.demo)).await
            }
            ServiceName::Netconfig => {
                until(stop, foxgate_netconfig::run(connection, data, platform)).await
            }
            ServiceName::LcdPanel => {
                until(stop, foxgate_lcd_panel::run(connection, options.private_bus)).await
            }
            ServiceName::LedBuzzer => {
                until(stop, foxgate_led_buzzer::run(connection, options.private_bus)).await
            }
            ServiceName::Simulator | ServiceName::Bus => {
                until(
                    stop,
                    simulator::serve(connection, &options.port.unwrap_or_default(), options.listen),
                )
                .await
            }
        }
    };
    tokio::select! {
        result = service => result,
        () = connection.closed() => bail!("the bus is gone"),
    }
}

pub fn first_password() -> Option<String> {
    std::env::var(PASSWORD_VARIABLE).ok().filter(|password| !password.is_empty())
}

/// Ends at SIGTERM or SIGINT.
pub fn stop_signal() -> std::io::Result<impl Future<Output = ()>> {
    let (mut terminate, mut interrupt) =
        (signal(SignalKind::terminate())?, signal(SignalKind::interrupt())?);
    Ok(async move {
        tokio::select! {
            _ = terminate.recv() => {}
            _ = interrupt.recv() => {}
        }
    })
}

pub async fn until(
    stop: impl Future<Output = ()>,
    work: impl Future<Output = anyhow::Result<()>>,
) -> anyhow::Result<()> {
    tokio::select! {
        result = work => result,
        () = stop => Ok(()),
    }
}
