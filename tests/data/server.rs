//! A mock HTTP server on loopback. It writes raw bytes, so it can also break the protocol.

use std::collections::HashMap;
use std::io::{self, BufRead, BufReader, Write};
use std::net::{TcpListener, TcpStream};
use std::sync::{Arc, Mutex};
use std::thread;

#[derive(Clone, Debug)]
pub struct Request {
    pub method: String,
    /// The path and the query, as they were sent.
    pub target: String,
    /// By their names in lower case.
    pub headers: HashMap<String, String>,
    /// How many requests came before it.
    pub number: usize,
    /// How many connections were made before its own.
    pub connection: usize,
}

impl Request {
    /// The whole number in this parameter of the query.
    pub fn parameter(&self, name: &str) -> u64 {
        let mut pairs = self.target.split(['?', '&']).filter_map(|pair| pair.split_once('='));
        pairs.find(|&(key, _)| key == name).unwrap().1.parse().unwrap()
    }

    /// The first and the last byte that it asks for.
    pub fn range(&self) -> Option<(usize, usize)> {
        let (first, last) = self.headers.get("range")?.strip_prefix("bytes=")?.split_once('-')?;
        Some((first.parse().ok()?, last.parse().ok()?))
    }
}

pub enum Reply {
    Whole {
        status: u16,
        headers: Vec<(&'static str, String)>,
        body: Vec<u8>,
    },
    /// These bytes, and then the connection is closed.
    Cut(Vec<u8>),
    /// These bytes, and then nothing until the client leaves.
    Stall(Vec<u8>),
    /// A body with no length and no end.
    Endless,
}

impl Reply {
    pub fn new(status: u16, body: impl AsRef<[u8]>) -> Self {
        Self::Whole { status, headers: Vec::new(), body: body.as_ref().to_vec() }
    }

    pub fn ok(body: impl ToString) -> Self {
        Self::new(200, body.to_string())
    }

    pub fn redirect(location: impl ToString) -> Self {
        Self::new(302, "").with("location", location)
    }

    /// What a sound file server sends.
    pub fn file(request: &Request, bytes: &[u8]) -> Self {
        let reply = match request.range() {
            None => Self::new(200, bytes),
            Some((first, _)) if first >= bytes.len() => Self::new(416, ""),
            Some((first, last)) => {
                let last = last.min(bytes.len() - 1);
                let range = format!("bytes {first}-{last}/{}", bytes.len());
                Self::new(206, &bytes[first..=last]).with("content-range", range)
            }
        };
        reply.with("etag", "\"first\"")
    }

    /// The same from a server that sends at most `most` bytes at a time.
    pub fn short(request: &Request, bytes: &[u8], most: usize) -> Self {
        let (first, last) = request.range().unwrap();
        let mut request = request.clone();
        request
            .headers
            .insert("range".into(), format!("bytes={first}-{}", last.min(first + most - 1)));
        Self::file(&request, bytes)
    }

    /// The same reply from a server that does not state the length of its file.
    pub fn of_unknown_length(mut self) -> Self {
        let Self::Whole { headers, .. } = &mut self else { panic!("raw replies have no headers") };
        for (_, range) in headers.iter_mut().filter(|(name, _)| *name == "content-range") {
            *range = format!("{}/*", range.split('/').next().unwrap());
        }
        self
    }

    /// Sets a header, in place of any other of that name.
    pub fn with(mut self, name: &'static str, value: impl ToString) -> Self {
        let Self::Whole { headers, .. } = &mut self else { panic!("raw replies have no headers") };
        headers.retain(|(other, _)| *other != name);
        headers.push((name, value.to_string()));
        self
    }

    /// Whether the connection can take another request.
    fn send(self, mut stream: &TcpStream) -> io::Result<bool> {
        match self {
            Self::Whole { status, headers, body } => {
                let mut head = format!("HTTP/1.1 {status} \r\ncontent-length: {}\r\n", body.len());
                head.extend(headers.iter().map(|(name, value)| format!("{name}: {value}\r\n")));
                stream.write_all(&[head.as_bytes(), b"\r\n", &body].concat()).map(|()| true)
            }
            Self::Cut(bytes) => stream.write_all(&bytes).map(|()| false),
            Self::Stall(bytes) => stream.write_all(&bytes).map(|()| true),
            Self::Endless => {
                stream.write_all(b"HTTP/1.1 200 OK\r\n\r\n")?;
                loop {
                    stream.write_all(&[b'1'; 1 << 16])?;
                }
            }
        }
    }
}

/// It serves until the tests end, so that its port is never another's.
pub struct Server {
    /// Such as `http://127.0.0.1:40000`.
    pub url: String,
    log: Arc<Mutex<Vec<Request>>>,
}

impl Server {
    pub fn start(handler: impl Fn(&Request) -> Reply + Send + Sync + 'static) -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let server =
            Self { url: format!("http://{}", listener.local_addr().unwrap()), log: Arc::default() };
        let shared = Arc::new((handler, server.log.clone()));
        thread::spawn(move || {
            for (connection, stream) in listener.incoming().enumerate() {
                let shared = shared.clone();
                thread::spawn(move || serve(&stream?, connection, &shared.0, &shared.1));
            }
        });
        server
    }

    pub fn of_file(bytes: impl Into<Vec<u8>>) -> Self {
        let bytes = bytes.into();
        Self::start(move |request| Reply::file(request, &bytes))
    }

    pub fn requests(&self) -> Vec<Request> {
        self.log.lock().unwrap().clone()
    }
}

fn serve(
    stream: &TcpStream,
    connection: usize,
    handler: impl Fn(&Request) -> Reply,
    log: &Mutex<Vec<Request>>,
) -> io::Result<()> {
    let mut lines = BufReader::new(stream).lines().map_while(Result::ok);
    while let Some(first) = lines.next() {
        let words: Vec<_> = first.split(' ').map(str::to_owned).collect();
        let headers = lines.by_ref().map_while(|line| {
            line.split_once(": ").map(|(name, value)| (name.to_lowercase(), value.to_owned()))
        });
        let (method, target, headers) = (words[0].clone(), words[1].clone(), headers.collect());
        let mut log = log.lock().unwrap();
        let request = Request { method, target, headers, number: log.len(), connection };
        log.push(request.clone());
        drop(log);
        if !handler(&request).send(stream)? {
            break;
        }
    }
    Ok(())
}
