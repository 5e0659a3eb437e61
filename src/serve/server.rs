//! The listening socket, which gives each connection a thread.

use std::io;
use std::net::{Ipv4Addr, TcpListener};
use std::sync::Arc;
use std::thread;
use std::time::Duration;

use super::api::{FirstProblem, PageState};
use super::connection::PageSite;
use super::http::{HttpStatus, OwnAddress, Reply};
use super::job::JobRunner;
use super::slots::Slots;

/// A browser opens six, so this leaves room for several browsers and scripts.
const CONNECTIONS: usize = 64;
/// If no connection can be accepted, as when the process has run out of descriptors, others get this long to close.
const AFTER_FAILURE: Duration = Duration::from_millis(50);

pub(crate) struct PageServer {
    listener: TcpListener,
    address: OwnAddress,
}

impl PageServer {
    /// Port 0 takes a free one.
    pub fn bind(port: u16) -> io::Result<Self> {
        let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, port))?;
        let address = OwnAddress(listener.local_addr()?);
        Ok(Self { listener, address })
    }

    pub fn url(&self) -> String {
        self.address.url()
    }

    /// Serves until the process is ended.
    pub fn run(self, first: FirstProblem) -> ! {
        let state = Arc::new(PageState::new(first));
        let site = Arc::new(PageSite { address: self.address, state, jobs: JobRunner::default() });
        let connections = Slots::new(CONNECTIONS);
        loop {
            let Ok((stream, _)) = self.listener.accept() else {
                thread::sleep(AFTER_FAILURE);
                continue;
            };
            let Some(slot) = connections.take() else {
                let _ =
                    Reply::refusal(HttpStatus::Unavailable, "there are too many connections").closing().send(&stream);
                continue;
            };
            let site = Arc::clone(&site);
            // A thread that cannot be started drops the connection, and there is no more to be done for it.
            let _ = thread::Builder::new().spawn(move || {
                let _ = site.converse(&stream);
                drop(slot);
            });
        }
    }
}
