//! Sockets in an embedded runtime: their grants, and what becomes of them when it is dropped.

use std::io::Read;
use std::net::{TcpListener, TcpStream};
use std::os::fd::AsRawFd;
use std::time::Duration;

use espalier_runtime::Runtime;

use crate::capture::Captured;

#[test]
fn without_the_network_grant_nothing_connects_listens_or_looks_up() {
    let mut captured = Captured::new(Runtime::builder().allow_files(true).allow_environment(true));
    captured.run(
        "const [net, tls, dns] = ['net', 'tls', 'dns'].map((name) => require(name));
         const path = `${require('os').tmpdir()}/never-made-${process.pid}`;
         const attempts = [
           () => net.createServer().listen(0, '127.0.0.1'),
           () => net.createServer().listen(path),
           () => net.connect(path),
           () => tls.connect({ path }),
           () => new net.BoundSocket({ host: '127.0.0.1' }),
           () => dns.promises.lookup('localhost'),
           () => dns.promises.lookupService('127.0.0.1', 1),
         ];
         const codes = attempts.map((attempt) => Promise.try(attempt).catch((error) => error.code));
         console.log(...new Set(await Promise.all(codes)), net.isIP('::1'));",
    );
    assert_eq!(captured.text(), "ERR_ACCESS_DENIED 6\n");
}

#[test]
fn without_the_network_grant_a_listening_port_is_not_reached() {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    listener.set_nonblocking(true).unwrap();
    let mut captured = Captured::new(Runtime::builder());
    captured.run(&format!(
        "const connect = () => require('net').connect({port}, '127.0.0.1');
         for (const attempt of [connect, () => new WebSocket('ws://127.0.0.1:{port}')])
           await Promise.try(attempt)
             .then((socket) => require('events').once(socket, 'error'))
             .then(([event]) => event.error.cause, (error) => error)
             .then((error) => console.log(error.code));",
        port = listener.local_addr().unwrap().port()
    ));
    assert_eq!(captured.text(), "ERR_ACCESS_DENIED\nERR_ACCESS_DENIED\n");
    assert!(listener.accept().is_err());
}

#[test]
fn the_network_grant_gives_no_facts_about_the_machine() {
    let mut captured = Captured::new(Runtime::builder().allow_network(true));
    captured.run(
        "const [os, tls] = ['os', 'tls'].map((name) => require(name));
         const attempts = [os.networkInterfaces, os.getPriority, () => os.setPriority(19),
           () => tls.getCACertificates('system')];
         const codes = attempts.map((attempt) => Promise.try(attempt).catch((error) => error.code));
         console.log(...new Set(await Promise.all(codes)), tls.rootCertificates.length > 0);",
    );
    assert_eq!(captured.text(), "ERR_ACCESS_DENIED true\n");
}

#[test]
fn a_script_cannot_adopt_a_socket_of_its_host() {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let mut captured = Captured::new(Runtime::builder().allow_network(true));
    captured.run(&format!(
        "const net = require('net');
         await Promise.try(() => new net.Socket({{ fd: {fd} }})).catch((error) => console.log(error.code));
         net.createServer().listen({{ fd: {fd} }}).on('error', (error) => console.log(error.code));",
        fd = listener.as_raw_fd()
    ));
    assert_eq!(captured.text(), "ERR_INVALID_FD_TYPE\nEINVAL\n");
}

#[test]
fn dropping_a_runtime_closes_its_sockets() {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let mut captured = Captured::new(Runtime::builder().allow_network(true));
    captured.run(&format!(
        "const net = require('net');
         globalThis.kept = [net.connect({}, '127.0.0.1').unref(), net.createServer().unref()];
         kept[1].listen(0, '127.0.0.1', () => console.log(kept[1].address().port));",
        listener.local_addr().unwrap().port()
    ));
    let mut waiting = TcpStream::connect(format!("127.0.0.1:{}", captured.text().trim())).unwrap();
    let (mut accepted, _) = listener.accept().unwrap();
    drop(captured);
    for stream in [&mut accepted, &mut waiting] {
        stream.set_read_timeout(Some(Duration::from_secs(30))).unwrap();
        let end = stream.read(&mut [0]).map_err(|error| error.kind());
        assert!(matches!(end, Ok(0) | Err(std::io::ErrorKind::ConnectionReset)), "{end:?}");
    }
}
