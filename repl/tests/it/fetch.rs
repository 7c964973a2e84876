//! `fetch`, against a server on the loopback interface.

use std::io::{self, BufRead, BufReader, Read, Write};
use std::net::{TcpListener, TcpStream};
use std::sync::{Arc, Barrier};
use std::thread;

use crate::sandbox::{Run, Sandbox, espalier, run_module};

/// Starts a server, and gives its origin.
fn serve() -> String {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let origin = format!("http://{}", listener.local_addr().unwrap());
    let meeting = Arc::new(Barrier::new(3));
    thread::spawn(move || {
        for stream in listener.incoming().flatten() {
            let meeting = Arc::clone(&meeting);
            thread::spawn(move || answer(&stream, &meeting));
        }
    });
    origin
}

fn answer(mut stream: &TcpStream, meeting: &Barrier) -> io::Result<()> {
    let mut reader = BufReader::new(stream);
    // A TLS handshake starts with this byte.
    if reader.fill_buf()?.first() == Some(&0x16) {
        return stream.write_all(b"HTTP/1.1 400 Bad Request\r\n\r\n");
    }
    let head: Vec<_> = reader.by_ref().lines().map_while(Result::ok).take_while(|line| !line.is_empty()).collect();
    let header = |wanted: &str| {
        let mut fields = head.iter().filter_map(|line| line.split_once(": "));
        fields.find(|(name, _)| name.eq_ignore_ascii_case(wanted)).map_or("-", |(_, value)| value)
    };
    let mut body = String::new();
    reader.by_ref().take(header("content-length").parse().unwrap_or(0)).read_to_string(&mut body)?;
    let words: Vec<_> = head.first().map_or("", |line| line).split(' ').collect();
    let [method, target, _] = words[..] else { return Ok(()) };
    let (path, query) = target.split_once('?').unwrap_or((target, ""));
    let mut send = |status: &str, headers: &str, length: usize, body: &str| {
        write!(stream, "HTTP/1.1 {status}\r\nconnection: close\r\ncontent-length: {length}\r\n{headers}\r\n{body}")
    };
    match path {
        "/json" => send("200 OK", "Set-Cookie: a\r\nSet-Cookie: b\r\n", 10, r#"{"a":"é"}"#),
        "/echo" => {
            let text = format!("{method} {} {} {body}", header("content-type"), header("authorization"));
            send("200 OK", "", text.len(), &text)
        }
        "/302" | "/307" => send(&format!("{} Moved", &path[1..]), &format!("location: {query}\r\n"), 0, ""),
        "/loop" => send("302 Found", "location: /loop\r\n", 0, ""),
        "/large" => send("200 OK", "", 1 << 20, &"x".repeat(1 << 20)),
        "/meet" => {
            meeting.wait();
            send("200 OK", "", query.len(), query)
        }
        "/cut" => send("200 OK", "", 10, "half"),
        "/stall" => send("200 OK", "", 10, "half").and_then(|()| reader.read(&mut [0]).map(drop)),
        "/silent" => reader.read(&mut [0]).map(drop),
        "/drop" => Ok(()),
        _ => send("404 Not Found", "", 0, ""),
    }
}

fn run(code: &str) -> Run {
    run_module(&format!("const origin = '{}', other = '{}';\n{code}", serve(), serve()))
}

#[test]
fn a_response_has_its_status_headers_and_body() {
    run("const found = await fetch(`${origin}/json#part`);
        console.log(found.status, found.ok, found.url === `${origin}/json`, found.headers.getSetCookie(), await found.json());
        const missing = await fetch(new URL('/none', origin));
        console.log(missing.status, missing.statusText, missing.ok, await missing.bytes());
        console.log((await fetch(`${origin}/json`, { method: 'HEAD' })).body);")
    .prints(&["200 true true [ 'a', 'b' ] { a: 'é' }", "404 Not Found false Uint8Array(0) []", "null"]);
}

#[test]
fn a_request_carries_its_method_headers_and_body() {
    run("const echo = async (init) => console.log(await (await fetch(new Request(`${origin}/echo`, init))).text());
        await echo({ method: 'POST', body: 'é', headers: { Authorization: 'key' } });
        await echo({ method: 'DELETE', body: Buffer.from('bytes') });
        await echo({ method: 'PUT' });")
    .prints(&["POST text/plain;charset=UTF-8 key é", "DELETE - - bytes", "PUT - - "]);
}

#[test]
fn redirects_change_the_method_and_keep_credentials_from_other_origins() {
    run("const init = { method: 'POST', body: new Blob(['x'], { type: 'a/b' }), headers: { authorization: 'key' } };
        for (const path of ['/302?/echo', '/307?/echo', `/307?${other}/echo`]) {
          const response = await fetch(origin + path, init);
          console.log(response.redirected, new URL(response.url).pathname, await response.text());
        }
        console.log((await fetch(`${origin}/loop`, { redirect: 'manual' })).status);
        for (const redirect of ['error', 'follow']) {
          await fetch(`${origin}/loop`, { redirect }).catch((error) => console.log(error.cause.message));
        }")
    .prints(&[
        "true /echo GET - key ",
        "true /echo POST a/b key x",
        "true /echo POST a/b - x",
        "302",
        "unexpected redirect",
        "redirect count exceeded",
    ]);
}

#[test]
fn a_body_arrives_in_chunks() {
    run("let [size, chunks] = [0, 0];
        for await (const chunk of (await fetch(`${origin}/large`)).body) [size, chunks] = [size + chunk.length, chunks + 1];
        const reader = (await fetch(`${origin}/stall`)).body.getReader();
        console.log(size, chunks > 1, (await reader.read()).value[0], await reader.cancel());")
    .prints(&["1048576 true 104 undefined"]);
}

#[test]
fn a_body_that_nobody_reads_does_not_keep_the_program_alive() {
    run("for (const path of ['/stall', '/large']) console.log((await fetch(origin + path)).status);")
        .prints(&["200", "200"]);
}

#[test]
fn proxy_variables_count_only_with_node_use_env_proxy() {
    let (origin, proxy) = (serve(), serve());
    let code = format!("fetch('{origin}/json').then((response) => console.log(response.status))");
    let run = |switch: &str| {
        let variables = [("NODE_USE_ENV_PROXY", switch), ("http_proxy", &proxy), ("no_proxy", "other.test")];
        Run::from(espalier().args(["-e", &code]).envs(variables).output().unwrap())
    };
    run("").prints(&["200"]);
    // A proxy is sent the whole URL, which is no path that this server knows.
    run("1").prints(&["404"]);
}

#[test]
fn requests_run_in_parallel() {
    run("console.log(await Promise.all([1, 2, 3].map(async (n) => (await fetch(`${origin}/meet?${n}`)).json())));")
        .prints(&["[ 1, 2, 3 ]"]);
}

#[test]
fn an_abort_ends_the_wait_for_a_response_or_its_body() {
    run("await fetch(`${origin}/silent`, { signal: AbortSignal.timeout(20) }).catch((error) => console.log(error.name));
        const controller = new AbortController();
        const response = await fetch(`${origin}/stall`, { signal: controller.signal });
        setTimeout(() => controller.abort(), 20);
        await response.text().catch((error) => console.log(error.name));")
    .prints(&["TimeoutError", "AbortError"]);
}

#[test]
fn a_network_failure_is_a_type_error_with_a_cause() {
    // The local end of a connection holds its port, on which nothing listens.
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let held = TcpStream::connect(listener.local_addr().unwrap()).unwrap();
    let code = "const show = (error) => console.log(`${error}`, error.cause instanceof Error);
        await fetch(`${origin}/drop`).catch(show);
        await fetch(origin.replace('http', 'https')).catch(show);
        await (await fetch(`${origin}/cut`)).text().catch(show);
        await fetch(closed).catch((error) => console.log(error.cause.code));";
    run(&format!("const closed = 'http://{}';\n{code}", held.local_addr().unwrap())).prints(&[
        "TypeError: fetch failed true",
        "TypeError: fetch failed true",
        "TypeError: terminated true",
        "ECONNREFUSED",
    ]);
}

/// Starts an HTTPS server, and gives its origin and its certificate.
fn serve_securely(is_ca: rcgen::IsCa) -> (String, String) {
    let pair = rcgen::KeyPair::generate().unwrap();
    let mut subject = rcgen::CertificateParams::new(["127.0.0.1".to_string()]).unwrap();
    subject.is_ca = is_ca;
    let certificate = subject.self_signed(&pair).unwrap();
    let key = rustls::pki_types::PrivateKeyDer::Pkcs8(pair.serialize_der().into());
    #[expect(deprecated, reason = "it is the provider that the command has")]
    let settings = rustls::ServerConfig::builder_with_provider(rustls::crypto::ring::default_provider().into());
    let settings = settings.with_safe_default_protocol_versions().unwrap().with_no_client_auth();
    let settings = Arc::new(settings.with_single_cert(vec![certificate.der().clone()], key).unwrap());
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let origin = format!("https://{}", listener.local_addr().unwrap());
    thread::spawn(move || {
        for socket in listener.incoming().flatten() {
            let mut stream = rustls::StreamOwned::new(rustls::ServerConnection::new(settings.clone()).unwrap(), socket);
            BufReader::new(&mut stream).lines().map_while(Result::ok).find(String::is_empty);
            drop(stream.write_all(b"HTTP/1.1 200 OK\r\nconnection: close\r\ncontent-length: 6\r\n\r\nsecret"));
        }
    });
    (origin, certificate.pem())
}

#[test]
fn https_works_only_with_a_trusted_certificate() {
    check_trust(rcgen::IsCa::NoCa);
}

/// `openssl req -x509` makes such certificates.
#[test]
fn a_trusted_certificate_may_be_its_own_authority() {
    check_trust(rcgen::IsCa::Ca(rcgen::BasicConstraints::Unconstrained));
}

fn check_trust(is_ca: rcgen::IsCa) {
    let (origin, certificate) = serve_securely(is_ca);
    let sandbox = Sandbox::with(&[("root.pem", &certificate)]);
    let code = format!("fetch('{origin}').then((it) => it.text(), (it) => it.name + !!it.cause).then(console.log)");
    let run = |roots: &str| {
        let output = espalier().args(["-e", &code]).env("NODE_EXTRA_CA_CERTS", sandbox.path().join(roots)).output();
        Run::from(output.unwrap())
    };
    run("root.pem").prints(&["secret"]);
    let untrusted = run("missing.pem");
    untrusted.prints(&["TypeErrortrue"]);
    untrusted.fails(0, &["Ignoring", "missing.pem"]);
}

#[test]
fn an_https_server_is_reached_directly_and_through_a_tunnel() {
    let main = r"
        import { once } from 'node:events';
        import fs from 'node:fs';
        import http from 'node:http';
        import https from 'node:https';
        import net from 'node:net';
        import { text } from 'node:stream/consumers';
        const listen = (server) => once(server.listen(0, '127.0.0.1'), 'listening').then(() => server.address().port);
        const [key, cert] = ['key.pem', 'cert.pem'].map((name) => fs.readFileSync(name));
        const port = await listen(https.createServer({ key, cert }, (request, response) => response.end(request.url)));
        const url = `https://127.0.0.1:${port}`;
        const get = (path, options) => new Promise((resolve) => {
          https.get(url + path, options, (response) => resolve(text(response))).on('error', (error) => resolve(error.code));
        });
        console.log(await get('/direct', { ca: cert }), await get('/', {}), await fetch(url).catch((error) => error.cause.code));
        const proxy = http.createServer().on('connect', (request, client) => {
          if (!request.headers['proxy-authorization']) return client.end('HTTP/1.1 407 Who\r\n\r\n');
          console.log('tunnel', request.url === `127.0.0.1:${port}`, request.headers['proxy-authorization']);
          client.write('HTTP/1.1 200 OK\r\n\r\n');
          client.pipe(net.connect(port, '127.0.0.1')).pipe(client);
        });
        const place = `127.0.0.1:${await listen(proxy)}`;
        const through = (user) => new https.Agent({ ca: cert, proxyEnv: { HTTPS_PROXY: `http://${user}${place}` } });
        console.log(await get('/tunnelled', { agent: through('ann:pw@') }), await get('/', { agent: through('') }));
        process.exit();";
    let made = rcgen::generate_simple_self_signed(["127.0.0.1".to_string()]).unwrap();
    let files = [("main.mjs", main), ("key.pem", &made.signing_key.serialize_pem()), ("cert.pem", &made.cert.pem())];
    Sandbox::with(&files).run(&["main.mjs"]).prints(&[
        "/direct DEPTH_ZERO_SELF_SIGNED_CERT DEPTH_ZERO_SELF_SIGNED_CERT",
        "tunnel true Basic YW5uOnB3",
        "/tunnelled ERR_PROXY_TUNNEL",
    ]);
}
