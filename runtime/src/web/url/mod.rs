//! The parsing behind `URL` and `URLSearchParams`. A parsed URL reaches JavaScript as the array of its parts.

use espalier_engine::{Call, Completion, Context, Object, Value};
use url::{Url, form_urlencoded, quirks};

use crate::host::bytes;
use crate::host::declare::Method;

pub(crate) const NATIVES: &[Method] = &[
    ("change", 3, change),
    ("domainToASCII", 1, |cx, call| Ok(quirks::domain_to_ascii(&text(cx, call.arg(0))?).into())),
    ("domainToUnicode", 1, |cx, call| Ok(quirks::domain_to_unicode(&text(cx, call.arg(0))?).into())),
    ("parse", 2, parse),
];

pub(crate) const FORM_NATIVES: &[Method] = &[("escape", 1, escape), ("parse", 1, parse_form)];

/// Escaping makes up to nine characters of one.
fn text(cx: &mut Context, value: &Value) -> Completion<String> {
    let text = value.to_string(cx)?;
    bytes::check_text_length(cx, text.len().saturating_mul(9))?;
    Ok(text.to_string())
}

fn parts(cx: &mut Context, url: &Url) -> Value {
    use quirks::{hash, host, hostname, href, origin, password, pathname, port, protocol, search, username};
    let parts = [href, protocol, username, password, host, hostname, port, pathname, search, hash];
    let parts = parts.into_iter().map(|part| Value::from(part(url)));
    Object::new_array(cx, parts.chain([origin(url).into()])).into()
}

/// `(input, base)`. It gives `undefined` for an invalid URL.
fn parse(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let input = text(cx, call.arg(0))?;
    let url = match call.arg(1) {
        base if base.is_undefined() => Url::parse(&input),
        base => Url::parse(&text(cx, base)?).and_then(|base| base.join(&input)),
    };
    Ok(url.ok().map(|url| parts(cx, &url)).into())
}

/// `(href, part, value)`. As the standard has it, a value that does not fit changes nothing.
fn change(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let mut url =
        Url::parse(&text(cx, call.arg(0))?).map_err(|error| cx.type_error(format!("Invalid URL: {error}")))?;
    let value = text(cx, call.arg(2))?;
    match &*text(cx, call.arg(1))? {
        "protocol" => _ = quirks::set_protocol(&mut url, &value),
        "username" => _ = quirks::set_username(&mut url, &value),
        "password" => _ = quirks::set_password(&mut url, &value),
        "host" => _ = quirks::set_host(&mut url, &value),
        "hostname" => _ = quirks::set_hostname(&mut url, &value),
        "port" => _ = quirks::set_port(&mut url, &value),
        "pathname" => quirks::set_pathname(&mut url, &value),
        "search" => quirks::set_search(&mut url, &value),
        _ => quirks::set_hash(&mut url, &value),
    }
    Ok(parts(cx, &url))
}

fn escape(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    Ok(form_urlencoded::byte_serialize(text(cx, call.arg(0))?.as_bytes()).collect::<String>().into())
}

/// The pairs of names and values in a query.
fn parse_form(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let query = call.arg(0).to_string(cx)?.to_string();
    let mut pairs = Vec::new();
    for (name, value) in form_urlencoded::parse(query.as_bytes()) {
        cx.poll()?;
        pairs.push(Object::new_array(cx, [&*name, &*value]));
    }
    Ok(Object::new_array(cx, pairs).into())
}
