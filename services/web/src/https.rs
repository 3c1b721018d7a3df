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
use foxgate_bus::{Error, blocking};
use foxgate_settings::Network;
use rcgen::{CertificateParams, DistinguishedName, DnType, KeyPair};
use sha2::{Digest, Sha256};
use tokio::net::TcpListener;
use tokio_rustls::TlsAcceptor;
use tokio_rustls::rustls::ServerConfig;
use tokio_rustls::rustls::crypto::ring;
use tokio_rustls::rustls::pki_types::pem::PemObject;
use tokio_rustls::rustls::pki_types::{CertificateDer, PrivateKeyDer};

use crate::{App, server};

/// The certificate, and then its key.
const FILE: &str = "https.pem";
const RETRY: Duration = Duration::from_secs(30);

pub async fn follow(app: &App, routes: Router) -> Infallible {
    let (mut settings, certificate) = (app.live_settings.clone(), &app.data.web().join(FILE));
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
            () = app.certificate_changed.notified() => {}
            _ = settings.wait_for(|latest| latest.web.https != current.web.https) => {}
        }
    }
}

/// Puts a certificate and its key in force. With none, the box makes a new one of its own.
pub async fn replace_certificate(app: &App, pem: Option<Vec<u8>>) -> foxgate_bus::Result<()> {
    let (path, network) = (app.data.web().join(FILE), app.settings().network.clone());
    blocking(move || {
        let pem =
            pem.map_or_else(|| make(&network), Ok).and_then(|pem| acceptor(&pem).map(|_| pem));
        let pem = pem.map_err(|error| {
            Error::Invalid(format!("the certificate cannot be used: {error:#}"))
        })?;
        save(&path, &pem).map_err(|error| Error::Failed(error.to_string()))
    })
    .await?;
    app.certificate_changed.notify_one();
    Ok(())
}

/// The certificate's SHA-256, as a browser shows it.
pub fn fingerprint(app: &App) -> Option<String> {
    let certificate = CertificateDer::from_pem_file(app.data.web().join(FILE)).ok()?;
    Some(
        Sha256::digest(&certificate)
            .iter()
            .map(|byte| format!("{byte:02X}"))
            .collect::<Vec<_>>()
            .join(" "),
    )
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
    anyhow::ensure!(!chain.is_empty(), "it holds no certificate");
    let key = PrivateKeyDer::from_pem_slice(pem).context("it holds no private key")?;
    let config = ServerConfig::builder_with_provider(ring::default_provider().into())
        .with_safe_default_protocol_versions()?;
    Ok(Arc::new(
        config
            .with_no_client_auth()
            .with_single_cert(chain, key)
            .context("the key does not fit the certificate")?,
    )
    .into())
}

fn load_or_make(path: &Path, network: &Network) -> anyhow::Result<Vec<u8>> {
    if !path.exists() {
        save(path, &make(network)?)?;
    }
    Ok(fs::read(path)?)
}

/// It never expires: the box may not know the date, and nobody renews it.
fn make(network: &Network) -> anyhow::Result<Vec<u8>> {
    let name = &network.hostname.value.0;
    let mut subject = CertificateParams::new([name.clone(), network.address.value.0.to_string()])?;
    subject.distinguished_name = DistinguishedName::new();
    subject.distinguished_name.push(DnType::CommonName, name);
    let key = KeyPair::generate()?;
    Ok((subject.self_signed(&key)?.pem() + &key.serialize_pem()).into_bytes())
}

fn save(path: &Path, pem: &[u8]) -> std::io::Result<()> {
    DirBuilder::new().recursive(true).mode(0o700).create(path.parent().unwrap_or(path))?;
    foxgate_files::replace(path, pem)
}
