//! One side of a TLS connection.

use std::cell::{RefCell, RefMut};
use std::io::{Read, Write};
use std::sync::Arc;

use espalier_engine::{Call, Completion, Context, Object, Value};
use rustls::server::{Accepted, AcceptedAlert, Acceptor};
use rustls::{Connection, Error};

use super::settings::Settings;
use super::{array_of_bytes, data_of, failure};
use crate::host::bytes;

#[derive(Default)]
enum Stage {
    AwaitingHello(Box<Acceptor>),
    /// The script is choosing a certificate and a protocol.
    AwaitingSettings(Box<Accepted>),
    Open(Box<Connection>),
    #[default]
    Closed,
}

#[derive(Default)]
struct Session {
    stage: Stage,
    /// What has come after the hello, while there were no settings.
    unread: Vec<u8>,
    /// What a refused hello is answered with.
    alert: Vec<u8>,
    failure: Option<Error>,
    peer_has_closed: bool,
}

impl Session {
    fn open(&mut self, connection: impl Into<Connection>) {
        let mut connection = connection.into();
        // The socket has one write in hand at a time, and gives the back-pressure.
        connection.set_buffer_limit(None);
        self.stage = Stage::Open(connection.into());
    }

    fn refuse(&mut self, error: Error, mut alert: AcceptedAlert) {
        // A vector takes any write.
        _ = alert.write_all(&mut self.alert);
        self.failure = Some(error);
        self.stage = Stage::Closed;
    }

    fn decrypt(&mut self, mut input: &[u8], plain: &mut Vec<u8>) -> Result<(), Error> {
        let overflow = |error: std::io::Error| Error::General(error.to_string());
        while !input.is_empty() && !self.peer_has_closed {
            match &mut self.stage {
                Stage::AwaitingHello(acceptor) => {
                    acceptor.read_tls(&mut input).map_err(overflow)?;
                    match acceptor.accept() {
                        Ok(Some(accepted)) => self.stage = Stage::AwaitingSettings(accepted.into()),
                        Ok(None) => {}
                        Err((error, alert)) => self.refuse(error, alert),
                    }
                }
                Stage::AwaitingSettings(_) => self.unread.extend_from_slice(std::mem::take(&mut input)),
                Stage::Open(connection) => {
                    connection.read_tls(&mut input).map_err(overflow)?;
                    let state = connection.process_new_packets();
                    // It ends with `WouldBlock`, unless the peer has closed.
                    _ = connection.reader().read_to_end(plain);
                    self.peer_has_closed = state?.peer_has_closed();
                }
                Stage::Closed => break,
            }
        }
        Ok(())
    }

    fn connection(&mut self) -> Option<&mut Connection> {
        if let Stage::Open(connection) = &mut self.stage { Some(connection) } else { None }
    }
}

/// The session that is the first argument. No script may run while it is held.
fn receiver<'a>(cx: &mut Context, call: Call<'a>) -> Completion<RefMut<'a, Session>> {
    Ok(data_of::<RefCell<Session>>(cx, call.arg(0))?.borrow_mut())
}

fn wrap(session: Session) -> Value {
    Object::with_host_data(None, RefCell::new(session)).into()
}

fn buffer_unless_empty(cx: &mut Context, bytes: Vec<u8>) -> Value {
    (!bytes.is_empty()).then(|| Object::new_array_buffer(cx, bytes)).into()
}

/// `(settings)`
pub(super) fn client(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let mut session = Session::default();
    match Settings(call.arg(0).to_object(cx)?).client(cx)? {
        Ok(connection) => session.open(connection),
        Err(error) => session.failure = Some(error),
    }
    Ok(wrap(session))
}

pub(super) fn server(_cx: &mut Context, _call: Call<'_>) -> Completion<Value> {
    Ok(wrap(Session { stage: Stage::AwaitingHello(Box::default()), ..Session::default() }))
}

/// `(session)` gives `[servername, protocols]` from a client's hello.
pub(super) fn hello(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let session = receiver(cx, call)?;
    let Stage::AwaitingSettings(accepted) = &session.stage else { return Ok(Value::UNDEFINED) };
    let hello = accepted.client_hello();
    let protocols = array_of_bytes(cx, hello.alpn().into_iter().flatten());
    Ok(Object::new_array(cx, [hello.server_name().into(), protocols]).into())
}

/// `(session, settings)` answers the hello, and gives the input that is still to be decrypted.
pub(super) fn accept(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let config = Settings(call.arg(1).to_object(cx)?).server(cx)?;
    let mut session = receiver(cx, call)?;
    match (std::mem::take(&mut session.stage), config) {
        (Stage::AwaitingSettings(accepted), Ok(config)) => match accepted.into_connection(Arc::new(config)) {
            Ok(connection) => session.open(connection),
            Err((error, alert)) => session.refuse(error, alert),
        },
        (_, config) => session.failure = config.err(),
    }
    Ok(Object::new_uint8_array(cx, std::mem::take(&mut session.unread)).into())
}

/// `(session, input)` gives an `ArrayBuffer` of plain text, if there is any.
pub(super) fn decrypt(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let mut session = receiver(cx, call)?;
    let mut plain = Vec::new();
    if session.failure.is_none()
        && let Err(error) = bytes::read(cx, call.arg(1), |input| session.decrypt(input, &mut plain))?
    {
        session.failure = Some(error);
    }
    Ok(buffer_unless_empty(cx, plain))
}

/// `(session, data)`
pub(super) fn encrypt(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let size = call.arg(1).as_string().map_or_else(|| bytes::view_length(cx, call.arg(1)), |text| Ok(text.len()))?;
    cx.reserve(size.saturating_mul(2))?;
    if let Some(connection) = receiver(cx, call)?.connection() {
        // With no limit on its buffer it takes any write.
        _ = bytes::read_data(cx, call.arg(1), |data| connection.writer().write_all(data))?;
    }
    Ok(Value::UNDEFINED)
}

/// `(session)` gives an `ArrayBuffer` for the peer, if there is anything to send.
pub(super) fn output(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let mut session = receiver(cx, call)?;
    let mut output = std::mem::take(&mut session.alert);
    if let Some(connection) = session.connection() {
        while connection.wants_write() && connection.write_tls(&mut output).is_ok() {}
    }
    Ok(buffer_unless_empty(cx, output))
}

/// `(session)` gives `handshaking`, `hello`, `open` or `ended`; or `[reason, detail]` after a failure.
pub(super) fn status(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let session = receiver(cx, call)?;
    if let Some(error) = &session.failure {
        return Ok(Object::new_array(cx, [failure::reason(error), error.to_string()]).into());
    }
    let status = match &session.stage {
        Stage::AwaitingSettings(_) => "hello",
        Stage::Closed => "ended",
        _ if session.peer_has_closed => "ended",
        Stage::Open(connection) if !connection.is_handshaking() => "open",
        Stage::Open(_) | Stage::AwaitingHello(_) => "handshaking",
    };
    Ok(status.into())
}

/// `(session)` gives `[version, cipher, group, protocol, certificates]`, once the handshake is over.
pub(super) fn agreed(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let mut session = receiver(cx, call)?;
    let Some(connection) = session.connection().filter(|open| !open.is_handshaking()) else {
        return Ok(Value::UNDEFINED);
    };
    let number = |number: Option<u16>| Value::from(number.map(i32::from));
    let agreed = [
        number(connection.protocol_version().map(u16::from)),
        number(connection.negotiated_cipher_suite().map(|suite| suite.suite().into())),
        number(connection.negotiated_key_exchange_group().map(|group| group.name().into())),
        connection.alpn_protocol().map(|name| String::from_utf8_lossy(name).into_owned()).into(),
        array_of_bytes(cx, connection.peer_certificates().unwrap_or_default().iter().map(|der| &**der)),
    ];
    Ok(Object::new_array(cx, agreed).into())
}

/// `(session, length, label, context)`. <https://www.rfc-editor.org/rfc/rfc5705>
pub(super) fn export_key(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    const LONGEST: usize = u16::MAX as usize;
    let length = bytes::size(call.arg(1));
    let label = bytes::read_data(cx, call.arg(2), <[u8]>::to_vec)?;
    let context = if call.arg(3).is_undefined() { None } else { Some(bytes::read(cx, call.arg(3), <[u8]>::to_vec)?) };
    // The protocol has one byte for the label's length, with a prefix, and two for the others.
    if length > LONGEST || label.len() > 249 || context.as_ref().is_some_and(|context| context.len() > LONGEST) {
        return Ok(Value::UNDEFINED);
    }
    let mut session = receiver(cx, call)?;
    let key = session
        .connection()
        .and_then(|open| open.export_keying_material(vec![0; length], &label, context.as_deref()).ok());
    Ok(buffer_unless_empty(cx, key.unwrap_or_default()))
}

/// `(session)` queues the alert that ends this side's data.
pub(super) fn say_goodbye(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    if let Some(connection) = receiver(cx, call)?.connection() {
        connection.send_close_notify();
    }
    Ok(Value::UNDEFINED)
}

/// `(session)` frees its buffers and keys now, and not at the next collection.
pub(super) fn close(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    *receiver(cx, call)? = Session::default();
    Ok(Value::UNDEFINED)
}
