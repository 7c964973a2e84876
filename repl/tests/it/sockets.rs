//! Sockets at the limits of the process, and the variables that TLS reads.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::{TcpListener, TcpStream};
use std::process::{Command, Stdio};

use crate::sandbox::{Run, Sandbox, espalier, run_command, run_module};

#[test]
fn closed_sockets_leave_no_descriptor() {
    run_module(
        "import net from 'node:net'; import { once } from 'node:events'; import { readdirSync } from 'node:fs';
         async function round() {
           const server = net.createServer((socket) => socket.on('error', () => {}).end('a').resume());
           await once(server.listen(0, '127.0.0.1'), 'listening');
           const connect = () => net.connect(server.address().port, '127.0.0.1');
           await once(connect().resume(), 'close');
           await once(connect().resetAndDestroy(), 'close');
           await once(connect().destroy(), 'close');
           await once(net.createServer().listen(server.address().port, '127.0.0.1'), 'error');
           await once(server.close(), 'close');
           return readdirSync('/proc/self/fd').length;
         }
         const before = await round();
         for (let count = 0; count < 20; count++) await round();
         console.log((await round()) - before);",
    )
    .prints(&["0"]);
}

#[test]
fn a_server_with_no_descriptor_left_refuses_clients_and_then_recovers() {
    let code = "require('net')
        .createServer((socket) => socket.on('error', () => {}).on('data', () => process.exit(7)).write('!'))
        .listen(0, '127.0.0.1', function () { console.log(this.address().port) })";
    let mut command = Command::new("sh");
    command.args(["-c", "ulimit -n 40; exec \"$@\"", "sh"]).arg(espalier().get_program());
    let mut server = command.args(["--timeout", "60", "-e", code]).stdout(Stdio::piped()).spawn().unwrap();
    let port = BufReader::new(server.stdout.take().unwrap()).lines().next().unwrap().unwrap();
    let served = || {
        let mut client = TcpStream::connect(format!("127.0.0.1:{port}")).unwrap();
        matches!(client.read(&mut [0]), Ok(1)).then_some(client)
    };
    let held: Vec<_> = (0..60).filter_map(|_| served()).collect();
    assert!((1..40).contains(&held.len()));
    drop(held);
    (0..1000).find_map(|_| served()).unwrap().write_all(b"stop").unwrap();
    assert_eq!(server.wait().unwrap().code(), Some(7));
}

#[test]
fn writes_that_a_peer_does_not_read_meet_the_limits() {
    let peer = TcpListener::bind("127.0.0.1:0").unwrap();
    let connect = format!("const socket = require('net').connect({}, '127.0.0.1');", peer.local_addr().unwrap().port());
    let flood = format!("{connect} socket.on('connect', () => {{ for (;;) socket.write(Buffer.alloc(1 << 20)) }})");
    let flooded = run_command(&["--max-heap", "64", "--timeout", "60", "-e", &flood]);
    assert!(flooded.status != Some(0) && flooded.stderr.contains("heap"), "{}", flooded.stderr);
    let block =
        "socket.on('connect', () => { socket._handle.setBlocking(true); socket.write(Buffer.alloc(64 << 20)) })";
    let blocked = run_command(&["--timeout", "1", "-e", &format!("{connect} {block}")]);
    assert!(blocked.status != Some(0) && blocked.stderr.contains("time"), "{}", blocked.stderr);
}

#[test]
fn a_shared_pipe_is_not_left_non_blocking() {
    let code = "const socket = new (require('net').Socket)({ fd: 0, writable: false });
        socket.on('data', (data) => {
          const flags = /flags:\\s*(\\d+)/.exec(require('fs').readFileSync('/proc/self/fdinfo/0', 'utf8'))[1];
          console.log(`${data}`, parseInt(flags, 8) & require('fs').constants.O_NONBLOCK);
        });";
    Sandbox::with(&[]).feed(&["-e", code], "text").prints(&["text 0"]);
}

#[test]
fn a_self_signed_authority_is_trusted_only_where_the_environment_says() {
    let fixtures = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/cases/host/tls-certificates.json");
    let load = format!("const {{ keys, certificates }} = require({fixtures:?});");
    let sandbox = Sandbox::with(&[]);
    let save = "for (const name in certificates) require('fs').writeFileSync(name, certificates[name])";
    sandbox.run(&["-e", &format!("{load} {save}")]).prints(&[]);
    let code = format!(
        "{load} const tls = require('tls');
         const server = tls.createServer({{ key: keys.rsa, cert: certificates.selfSigned }}, (socket) => socket.end());
         server.listen(0, '127.0.0.1', () => {{
           const socket = tls.connect({{ host: '127.0.0.1', port: server.address().port, servername: 'localhost' }});
           socket.on('secureConnect', () => console.log(socket.authorized));
           socket.on('error', (error) => console.log(error.code));
           socket.resume().on('close', () => server.close());
         }});"
    );
    let run = |name, value| {
        Run::from(espalier().args(["-e", &code]).current_dir(sandbox.path()).env(name, value).output().unwrap())
    };
    run("NODE_EXTRA_CA_CERTS", "selfSigned").prints(&["true"]);
    run("NODE_EXTRA_CA_CERTS", "pinned").prints(&["DEPTH_ZERO_SELF_SIGNED_CERT"]);
    run("NODE_TLS_REJECT_UNAUTHORIZED", "1").prints(&["DEPTH_ZERO_SELF_SIGNED_CERT"]);
    for (name, value, verdict, warning) in [
        ("NODE_EXTRA_CA_CERTS", "absent", "DEPTH_ZERO_SELF_SIGNED_CERT\n", "Ignoring extra certs from `absent`"),
        ("NODE_TLS_REJECT_UNAUTHORIZED", "0", "false\n", "insecure"),
    ] {
        let Run { stdout, stderr, .. } = run(name, value);
        assert!(stdout == verdict && stderr.contains(warning), "{stdout}{stderr}");
    }
}

#[test]
fn tls_options_that_cannot_be_honoured_are_refused_by_name() {
    for option in ["pfx", "crl", "sigalgs", "dhparam", "session", "pskCallback", "requestOCSP"] {
        run_command(&["-e", &format!("require('tls').createServer({{ {option}: 'x' }})")])
            .fails(1, &["ERR_NOT_IMPLEMENTED", &format!("the option \"{option}\"")]);
    }
}

#[test]
fn flags_set_the_defaults_of_the_network() {
    let code = "const [dns, net, tls] = ['dns', 'net', 'tls'].map((name) => require(name));
        [dns.getDefaultResultOrder(), net.getDefaultAutoSelectFamily(), net.getDefaultAutoSelectFamilyAttemptTimeout(),
         tls.DEFAULT_MIN_VERSION, tls.DEFAULT_MAX_VERSION].join(' ')";
    run_command(&["-p", code]).prints(&["verbatim true 500 TLSv1.2 TLSv1.3"]);
    run_command(&["--dns-result-order=ipv4first", "--no-network-family-autoselection", "--tls-min-v1.3", "-p", code])
        .prints(&["ipv4first false 500 TLSv1.3 TLSv1.3"]);
    run_command(&["--network-family-autoselection-attempt-timeout=70", "--tls-max-v1.2", "-p", code])
        .prints(&["verbatim true 70 TLSv1.2 TLSv1.2"]);
}
