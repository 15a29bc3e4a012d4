//! Serves the page, and passes its WebSocket on to the session. No request names a file on the disk.
//!
//! Any web page can send requests to 127.0.0.1. So every path begins with a secret; `Host` must be ours, against DNS
//! rebinding; and so must `Origin`, which browsers send with every WebSocket.
//!
//! `httparse` reads the requests and `tungstenite` the frames. A server crate would save only `read_head` and
//! `respond`: `tiny_http` has no read timeout and cannot lend a socket to two threads, and the larger ones bring an
//! asynchronous runtime.

use std::io::{self, Read, Write};
use std::net::{Ipv4Addr, TcpListener, TcpStream};
use std::sync::Arc;
use std::sync::mpsc::Sender;
use std::time::Duration;

use tungstenite::handshake::derive_accept_key;
use tungstenite::protocol::{Role, WebSocketConfig};
use tungstenite::{Message, WebSocket};

use crate::session::PageId;

const LONGEST_REQUEST: usize = 32 << 10;
/// How long a request may take to come, and a page to take what it is sent.
const PATIENCE: Duration = Duration::from_secs(5);
const POLICY: &str = "default-src 'self'; img-src 'self' data:; frame-ancestors 'none'; base-uri 'none'";

macro_rules! page {
    ($($name:literal),*) => { [$(($name, include_str!(concat!("../page/", $name)))),*] };
}
const PAGE: [(&str, &str); 13] = page!(
    "index.html",
    "style.css",
    "main.js",
    "code.js",
    "controls.js",
    "display.js",
    "dom.js",
    "keyboard.js",
    "memory.js",
    "profile.js",
    "screen.js",
    "state.js",
    "rows.js"
);

/// What a page has done.
pub(crate) enum Event {
    Joined(PageId, Box<WebSocket<TcpStream>>),
    Said(PageId, String),
    Left(PageId),
}

pub struct Server {
    listener: TcpListener,
    port: u16,
    token: String,
}

impl Server {
    /// On 127.0.0.1. Port 0 is any that is free.
    pub fn bind(port: u16) -> io::Result<Self> {
        let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, port))?;
        let mut secret = [0; 16];
        getrandom::fill(&mut secret).map_err(|error| io::Error::other(error.to_string()))?;
        Ok(Self {
            port: listener.local_addr()?.port(),
            listener,
            token: format!("{:032x}", u128::from_le_bytes(secret)),
        })
    }

    pub fn address(&self) -> String {
        format!("http://127.0.0.1:{}/{}/", self.port, self.token)
    }

    pub(crate) fn serve(self, events: &Sender<Event>) {
        let server = Arc::new(self);
        for (number, stream) in server.listener.incoming().flatten().enumerate() {
            let server = server.clone();
            let events = events.clone();
            // A connection that fails concerns nobody else.
            let _ = std::thread::Builder::new().spawn(move || server.answer(stream, PageId(number), &events));
        }
    }

    fn answer(&self, mut stream: TcpStream, page: PageId, events: &Sender<Event>) -> io::Result<()> {
        stream.set_read_timeout(Some(PATIENCE))?;
        stream.set_write_timeout(Some(PATIENCE))?;
        stream.set_nodelay(true)?;
        let head = read_head(&mut stream)?;
        let mut headers = [httparse::EMPTY_HEADER; 100];
        let mut request = httparse::Request::new(&mut headers);
        if !request.parse(&head).is_ok_and(|status| status.is_complete()) || request.method != Some("GET") {
            return respond(
                &mut stream,
                "400 Bad Request",
                "text/plain",
                "This server answers only GET requests.\n",
            );
        }
        let header = |name: &str| {
            request
                .headers
                .iter()
                .find(|it| it.name.eq_ignore_ascii_case(name))
                .map(|it| it.value)
        };
        let key = header("Sec-WebSocket-Key");
        let is_our_host = header("Host").is_some_and(|host| self.is_ours("", host));
        let is_our_origin = match header("Origin") {
            Some(origin) => self.is_ours("http://", origin),
            None => key.is_none(),
        };
        let name = request.path.and_then(|path| self.without_token(path));
        match (name, key) {
            (Some("socket"), Some(key)) if is_our_host && is_our_origin => converse(stream, key, page, events),
            (Some(name), _) if is_our_host && is_our_origin => send_file(&mut stream, name),
            _ => respond(
                &mut stream,
                "403 Forbidden",
                "text/plain",
                "Use the address that hackemu printed.\n",
            ),
        }
    }

    fn is_ours(&self, scheme: &str, given: &[u8]) -> bool {
        let port = if self.port == 80 {
            String::new()
        } else {
            format!(":{}", self.port)
        };
        ["127.0.0.1", "localhost"]
            .iter()
            .any(|host| format!("{scheme}{host}{port}").as_bytes() == given)
    }

    /// Looks at every byte, so that the time taken does not tell how many were right.
    fn without_token<'a>(&self, path: &'a str) -> Option<&'a str> {
        let path = path.split_once('?').map_or(path, |(path, _query)| path);
        let (token, rest) = path.strip_prefix('/')?.split_once('/')?;
        let difference = token
            .bytes()
            .zip(self.token.bytes())
            .fold(0, |sum, (given, ours)| sum | (given ^ ours));
        (token.len() == self.token.len() && difference == 0).then_some(rest)
    }
}

fn read_head(stream: &mut TcpStream) -> io::Result<Vec<u8>> {
    let (mut head, mut chunk) = (Vec::new(), [0; 4096]);
    while head.len() < LONGEST_REQUEST && !head.windows(4).any(|end| end == b"\r\n\r\n") {
        match stream.read(&mut chunk)? {
            0 => break,
            length => head.extend(&chunk[..length]),
        }
    }
    Ok(head)
}

fn send_file(stream: &mut TcpStream, name: &str) -> io::Result<()> {
    let wanted = if name.is_empty() { "index.html" } else { name };
    match PAGE.iter().find(|(name, _)| *name == wanted) {
        Some((name, text)) => respond(stream, "200 OK", media_type(name), text),
        None => respond(stream, "404 Not Found", "text/plain", "There is no such page.\n"),
    }
}

fn media_type(name: &str) -> &'static str {
    match name.rsplit('.').next() {
        Some("js") => "text/javascript",
        Some("css") => "text/css",
        _ => "text/html",
    }
}

fn respond(stream: &mut TcpStream, status: &str, media_type: &str, body: &str) -> io::Result<()> {
    let response = format!(
        "HTTP/1.1 {status}\r\nContent-Type: {media_type}; charset=utf-8\r\nContent-Length: {}\r\n\
         Content-Security-Policy: {POLICY}\r\nX-Content-Type-Options: nosniff\r\nReferrer-Policy: no-referrer\r\n\
         Cache-Control: no-store\r\nConnection: close\r\n\r\n{body}",
        body.len()
    );
    stream.write_all(response.as_bytes())
}

/// This thread reads, and that of the session writes.
fn converse(mut stream: TcpStream, key: &[u8], page: PageId, events: &Sender<Event>) -> io::Result<()> {
    let accept = derive_accept_key(key);
    let switch = "HTTP/1.1 101 Switching Protocols\r\nUpgrade: websocket\r\nConnection: Upgrade";
    stream.write_all(format!("{switch}\r\nSec-WebSocket-Accept: {accept}\r\n\r\n").as_bytes())?;
    stream.set_read_timeout(None)?;
    let config = WebSocketConfig::default()
        .max_message_size(Some(LONGEST_REQUEST))
        .max_frame_size(Some(LONGEST_REQUEST));
    let socket = |stream| WebSocket::from_raw_socket(stream, Role::Server, Some(config));
    let tell = |event| {
        events
            .send(event)
            .map_err(|_| io::Error::other("the session has ended"))
    };
    tell(Event::Joined(page, Box::new(socket(stream.try_clone()?))))?;
    let mut reader = socket(stream);
    while let Ok(message) = reader.read() {
        if let Message::Text(text) = message {
            tell(Event::Said(page, text.to_string()))?;
        }
    }
    tell(Event::Left(page))
}
