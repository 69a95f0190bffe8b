//! Sockets: accepting connections within their limits, with TLS if there is a certificate. Nothing is logged, so no
//! secret can be.

use std::io;
use std::net::{SocketAddr, TcpListener};
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use axum::{Extension, Router};
use hyper_util::rt::{TokioIo, TokioTimer};
use hyper_util::service::TowerToHyperService;
use tokio::io::{AsyncRead, AsyncWrite};
use tokio::runtime::Runtime;
use tokio::sync::Semaphore;
use tokio_rustls::TlsAcceptor;
use tokio_rustls::rustls::ServerConfig;
use tokio_rustls::rustls::pki_types::pem::PemObject;
use tokio_rustls::rustls::pki_types::{CertificateDer, PrivateKeyDer};

use super::limits::{CONNECTIONS, HEAD_TIME};

pub fn runtime() -> io::Result<Runtime> {
    // The usual 1,024 open files are fewer than the phones of a large fleet.
    #[cfg(unix)]
    {
        use rustix::process::{Resource, Rlimit, getrlimit, setrlimit};
        let Rlimit { current, maximum } = getrlimit(Resource::Nofile);
        let wanted = maximum.unwrap_or(u64::MAX).min(2 * CONNECTIONS as u64);
        _ = setrlimit(Resource::Nofile, Rlimit { current: current.map(|current| current.max(wanted)), maximum });
    }
    tokio::runtime::Builder::new_multi_thread()
        .worker_threads(2)
        .max_blocking_threads(128)
        .thread_name("server")
        .enable_all()
        .build()
}

pub fn tls([certificate, key]: &[PathBuf; 2]) -> Result<TlsAcceptor, String> {
    let chain = CertificateDer::pem_file_iter(certificate).and_then(Iterator::collect::<Result<Vec<_>, _>>);
    let chain = chain
        .ok()
        .filter(|chain| !chain.is_empty())
        .ok_or_else(|| format!("{}: is no certificate in PEM", certificate.display()))?;
    let secret =
        PrivateKeyDer::from_pem_file(key).map_err(|_| format!("{}: is no private key in PEM", key.display()))?;
    #[allow(
        deprecated,
        reason = "it has no post-quantum key exchange; the provider that has one is a second, large C library"
    )]
    let provider = Arc::new(tokio_rustls::rustls::crypto::ring::default_provider());
    let config = ServerConfig::builder_with_provider(provider).with_safe_default_protocol_versions();
    let config = config.and_then(|config| config.with_no_client_auth().with_single_cert(chain, secret));
    config
        .map(|config| Arc::new(config).into())
        .map_err(|error| format!("{}: does not go with its key: {error}", certificate.display()))
}

pub fn bind(address: SocketAddr) -> Result<TcpListener, String> {
    TcpListener::bind(address).map_err(|error| format!("nothing can listen on {address}: {error}"))
}

/// "Every address" is none that a link could have, so the computer's name stands for it.
pub fn reachable(bound: SocketAddr) -> String {
    let name = std::fs::read_to_string("/etc/hostname").or_else(|_| std::env::var("COMPUTERNAME")).ok();
    name.filter(|_| bound.ip().is_unspecified())
        .map_or(bound.to_string(), |name| format!("{}:{}", name.trim(), bound.port()))
}

async fn converse(stream: impl AsyncRead + AsyncWrite + Unpin + Send + 'static, router: Router) {
    let mut http = hyper::server::conn::http1::Builder::new();
    http.timer(TokioTimer::new()).header_read_timeout(HEAD_TIME).max_buf_size(32 << 10);
    _ = http.serve_connection(TokioIo::new(stream), TowerToHyperService::new(router)).await;
}

/// Returns the address that it has got.
pub fn serve(
    runtime: &Runtime,
    listener: TcpListener,
    tls: Option<TlsAcceptor>,
    router: Router,
) -> Result<SocketAddr, String> {
    let _within = runtime.enter();
    let ready = listener
        .set_nonblocking(true)
        .and_then(|()| Ok((listener.local_addr()?, tokio::net::TcpListener::from_std(listener)?)));
    let (bound, listener) = ready.map_err(|error| format!("the server cannot listen: {error}"))?;
    let room = Arc::new(Semaphore::new(CONNECTIONS));
    runtime.spawn(async move {
        loop {
            let Ok((stream, peer)) = listener.accept().await else {
                tokio::time::sleep(Duration::from_millis(50)).await;
                continue;
            };
            // One too many is closed at once.
            let Ok(place) = room.clone().try_acquire_owned() else { continue };
            _ = stream.set_nodelay(true);
            let (tls, router) =
                (tls.clone(), Router::new().fallback_service(router.clone()).layer(Extension(peer.ip())));
            tokio::spawn(async move {
                match tls {
                    None => converse(stream, router).await,
                    Some(tls) => {
                        if let Ok(Ok(stream)) = tokio::time::timeout(HEAD_TIME, tls.accept(stream)).await {
                            converse(stream, router).await;
                        }
                    }
                }
                drop(place);
            });
        }
    });
    Ok(bound)
}
