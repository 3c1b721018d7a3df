//! HTTPS, while `web.https` asks for it. A fault here leaves plain HTTP working.

use std::convert::Infallible;
use std::fs::{self, DirBuilder};
use std::net::SocketAddr;
use std::os::unix::fs::DirBuilderExt;
use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use anyhow::Context;
use axum::Router;
use foxgate_bus::system::LiveSettings;
use foxgate_settings::Network;
use rcgen::{CertificateParams, DistinguishedName, DnType, KeyPair};
use tokio::net::TcpListener;
use tokio_rustls::TlsAcceptor;
use tokio_rustls::rustls::ServerConfig;
use tokio_rustls::rustls::crypto::ring;
use tokio_rustls::rustls::pki_types::pem::PemObject;
use tokio_rustls::rustls::pki_types::{CertificateDer, PrivateKeyDer};

use crate::server;

const RETRY: Duration = Duration::from_secs(30);

pub async fn follow(mut settings: LiveSettings, certificate: &Path, routes: Router) -> Infallible {
    loop {
        let current = settings.borrow_and_update().clone();
        let serve = async {
            let Some(address) = current.web.https else { return std::future::pending().await };
            let Err(error) = serve(address, certificate, &current.network, routes.clone()).await;
            log::error!("no HTTPS: {error:#}");
            tokio::time::sleep(RETRY).await;
        };
        tokio::select! {
            () = serve => {}
            _ = settings.wait_for(|latest| latest.web.https != current.web.https) => {}
        }
    }
}

async fn serve(
    address: SocketAddr,
    certificate: &Path,
    network: &Network,
    routes: Router,
) -> anyhow::Result<Infallible> {
    let (path, network) = (certificate.to_owned(), network.clone());
    let pem = tokio::task::spawn_blocking(move || load_or_make(&path, &network)).await?;
    let tls =
        pem.and_then(|pem| acceptor(&pem)).with_context(|| certificate.display().to_string())?;
    let listener =
        TcpListener::bind(address).await.with_context(|| format!("cannot listen on {address}"))?;
    log::info!("listening on https://{address}");
    Ok(server::serve(listener, routes, Some(tls)).await)
}

#[expect(deprecated, reason = "the provider with post-quantum algorithms does not build for ARMv5")]
fn acceptor(pem: &[u8]) -> anyhow::Result<TlsAcceptor> {
    let chain = CertificateDer::pem_slice_iter(pem).collect::<Result<Vec<_>, _>>()?;
    let key = PrivateKeyDer::from_pem_slice(pem).context("it holds no private key")?;
    let config = ServerConfig::builder_with_provider(ring::default_provider().into())
        .with_safe_default_protocol_versions()?;
    Ok(Arc::new(config.with_no_client_auth().with_single_cert(chain, key)?).into())
}

/// The box's own certificate never expires: the box may not know the date, and nobody renews it.
fn load_or_make(path: &Path, network: &Network) -> anyhow::Result<Vec<u8>> {
    if path.exists() {
        return Ok(fs::read(path)?);
    }
    let name = &network.hostname.value.0;
    let mut subject = CertificateParams::new([name.clone(), network.address.value.0.to_string()])?;
    subject.distinguished_name = DistinguishedName::new();
    subject.distinguished_name.push(DnType::CommonName, name);
    let key = KeyPair::generate()?;
    let pem = subject.self_signed(&key)?.pem() + &key.serialize_pem();
    DirBuilder::new().recursive(true).mode(0o700).create(path.parent().unwrap_or(path))?;
    foxgate_files::replace(path, pem.as_bytes())?;
    Ok(pem.into_bytes())
}
