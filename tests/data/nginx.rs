//! Remote files and services behind a real nginx on loopback, with and without TLS.

use std::net::TcpListener;
use std::path::Path;
use std::process::Child;
use std::time::{Duration, UNIX_EPOCH};
use std::{fs, thread};

use monoseek::oracle::{HttpOptions, NpyArray};
use monoseek::{Answer, Oracle, Value};

use crate::support::{Run, Scratch, assert_names, matrix};

const CONFIGURATION: &str = r#"
daemon off; master_process off; pid nginx.pid; events {}
http {
    access_log off; log_not_found off;
    client_body_temp_path temp; proxy_temp_path temp; fastcgi_temp_path temp;
    uwsgi_temp_path temp; scgi_temp_path temp;
    server {
        listen 127.0.0.1:PLAIN; listen 127.0.0.1:SECURE ssl;
        ssl_certificate server.pem; ssl_certificate_key server.key;
        root .; gzip on; gzip_types *; keepalive_requests 20;
        location /whole/ { alias ./; max_ranges 0; }
        location /packed/ { alias ./; gzip_static always; }
        location /insecure { return 302 http://127.0.0.1:PLAIN/a.npy; }
        location /echo { return 200 '{"value": $arg_n}'; }
    }
}"#;

const KEY: &str = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 2";
const CERTIFICATES: [&str; 2] = [
    "-subj /CN=authority -keyout ca.key -out ca.pem",
    "-subj /CN=server -keyout server.key -out server.pem -CA ca.pem -CAkey ca.key \
     -addext subjectAltName=IP:127.0.0.1 -addext basicConstraints=CA:FALSE",
];

struct Nginx {
    scratch: Scratch,
    child: Child,
    http: String,
    https: String,
}

impl Nginx {
    fn start() -> Self {
        let scratch = Scratch::new();
        scratch.write("a.npy", matrix(300, 300, |i, j| (2 * (i + j)) as f64));
        for certificate in CERTIFICATES {
            let words = KEY.split(' ').chain(certificate.split(' '));
            Run::of(scratch.program("openssl").args(words)).exits(0);
        }
        let program =
            if Path::new("/usr/sbin/nginx").exists() { "/usr/sbin/nginx" } else { "nginx" };
        // Another test may take a port between its release here and nginx's start.
        for _ in 0..3 {
            let listeners = [(); 2].map(|()| TcpListener::bind("127.0.0.1:0").unwrap());
            let [plain, secure] =
                listeners.map(|free| free.local_addr().unwrap().port().to_string());
            scratch.write(
                "nginx.conf",
                CONFIGURATION.replace("PLAIN", &plain).replace("SECURE", &secure),
            );
            let mut command = scratch.program(program);
            let command =
                command.args(["-e", "stderr", "-c", "nginx.conf", "-p"]).arg(scratch.path(""));
            let mut child = command.spawn().unwrap();
            // It writes its id once it listens.
            while child.try_wait().unwrap().is_none() {
                if scratch.path("nginx.pid").exists() {
                    let (http, https) = (
                        format!("http://127.0.0.1:{plain}"),
                        format!("https://127.0.0.1:{secure}"),
                    );
                    return Self { scratch, child, http, https };
                }
                thread::sleep(Duration::from_millis(10));
            }
        }
        panic!("nginx did not start");
    }

    fn run(&self, line: &str) -> Run {
        Run::of(self.scratch.command(line).env("SSL_CERT_FILE", "ca.pem"))
    }
}

impl Drop for Nginx {
    fn drop(&mut self) {
        let _ = (self.child.kill(), self.child.wait());
    }
}

#[test]
#[ignore = "needs nginx and openssl"]
fn a_remote_file_gives_what_the_local_one_does() {
    let nginx = Nginx::start();
    nginx.scratch.write("t.csv", "n,v\n1,600\n2,602\n");
    for file in ["a.npy", "t.csv"] {
        for query in ["find 601", "frontier --at-least 601", "check"] {
            let local = nginx.run(&format!("{query} --json --file {file}"));
            assert_eq!(local.json()["status"], "complete");
            let result = |run: &Run| {
                let mut json = run.json();
                // Only a remote array has a cache, and `find` has its own walk for a local one.
                json["cache_hits"].take();
                json["seconds"].take();
                if (file, query) == ("a.npy", "find 601") {
                    json["probes"].take();
                }
                (run.status, json)
            };
            for origin in [&nginx.http, &nginx.https] {
                let remote = nginx.run(&format!("{query} --json --file {origin}/{file}"));
                assert_eq!(result(&remote), result(&local));
            }
        }
    }
}

#[test]
#[ignore = "needs nginx and openssl"]
fn a_service_answers_over_tls() {
    let nginx = Nginx::start();
    let line = format!(
        "find 37 --axis n=1..99 --pointer /value --json --url {}/echo?n={{n}}",
        nginx.https
    );
    assert_eq!(nginx.run(&line).exits(0).json()["match"]["at"]["n"], 37);
    nginx.scratch.run(&line).exits(5).says("certificate").says("SSL_CERT_FILE");
    let plain_port = line.replace(&nginx.https, &nginx.http.replace("http:", "https:"));
    nginx.run(&plain_port).exits(5).says("does not speak TLS");
}

#[test]
#[ignore = "needs nginx and openssl"]
fn unsound_ways_to_serve_a_file_are_refused() {
    let nginx = Nginx::start();
    Run::of(nginx.scratch.program("gzip").args(["-k", "a.npy"])).exits(0);
    for (path, cause) in [
        ("whole/a.npy", "ignores Range"),
        ("packed/a.npy", "compressed"),
        ("insecure", "less secure"),
        ("absent.npy", "404"),
    ] {
        nginx
            .run(&format!("find 1 --file {}/{path}", nginx.https))
            .exits(2)
            .says(cause)
            .hides("<html>");
    }
}

#[tokio::test]
#[ignore = "needs nginx and openssl"]
async fn a_file_that_is_replaced_gives_no_more_entries() {
    let nginx = Nginx::start();
    let path = nginx.scratch.path("a.npy");
    fs::File::open(&path).unwrap().set_modified(UNIX_EPOCH + Duration::from_secs(1)).unwrap();
    let array =
        NpyArray::open_url(&format!("{}/a.npy", nginx.http), &HttpOptions::new()).await.unwrap();
    assert_eq!(array.probe(&[100, 0]).await.unwrap(), Answer::Entry(Value::Int(200)));
    fs::write(path, matrix(300, 300, |_, _| 0.0)).unwrap();
    assert_names(array.probe(&[200, 0]).await.unwrap_err(), "changed");
}
