//! Who may ask. Any site that the user visits can make the browser send requests to a port of this machine.

use std::net::SocketAddr;

use super::incoming::{RequestHead, Unanswered};
use super::reply::HttpStatus;

/// A browser leaves this port out of an address.
const USUAL_PORT: u16 = 80;

#[derive(Clone, Copy)]
pub(in crate::serve) struct OwnAddress(pub SocketAddr);

impl OwnAddress {
    pub fn url(self) -> String {
        format!("http://{}/", self.0)
    }

    /// A foreign `Host` is a site that has pointed its own name at this machine, and a foreign `Origin` is a site that
    /// sends its requests here openly.
    pub fn admit(self, head: &RequestHead) -> Result<(), Unanswered> {
        if !head.host.as_deref().is_some_and(|host| self.is_called(host)) {
            return Err(Unanswered::Refused(
                HttpStatus::Forbidden,
                "this server answers only to the address that it printed",
            ));
        }
        let is_own = |origin: &str| origin.strip_prefix("http://").is_some_and(|host| self.is_called(host));
        if !head.origin.as_deref().is_none_or(is_own) {
            return Err(Unanswered::Refused(HttpStatus::Forbidden, "this server answers only its own page"));
        }
        Ok(())
    }

    fn is_called(self, host: &str) -> bool {
        let (name, port) = match host.split_once(':') {
            Some((name, port)) => (name, port.parse().ok()),
            None => (host, Some(USUAL_PORT)),
        };
        port == Some(self.0.port()) && (name == "127.0.0.1" || name.eq_ignore_ascii_case("localhost"))
    }
}
