//! Reads the text of a `.env` file.

const QUOTES: [char; 3] = ['"', '\'', '`'];

/// The variables in the text of a `.env` file, in order, as Node reads them. Of two with one name, the later counts.
///
/// ```
/// let variables = espalier_runtime::parse_env("export PORT=80 # the default\nNAME='a b'");
/// assert_eq!(variables, [("PORT".into(), "80".into()), ("NAME".into(), "a b".into())]);
/// ```
#[must_use]
pub fn parse_env(text: &str) -> Vec<(String, String)> {
    let text = text.trim_start_matches('\u{FEFF}').replace('\r', "");
    let mut variables = Vec::new();
    let mut rest = text.as_str();
    while !rest.is_empty() {
        let line = first_line(rest);
        let assignment = line.split_once('=').filter(|_| !trim(line).starts_with('#'));
        if let Some((left, _)) = assignment.filter(|(left, _)| !trim(left).is_empty()) {
            let name = trim(trim(left).strip_prefix("export ").unwrap_or(left));
            let (value, after) = read_value(rest[left.len() + 1..].trim_start_matches([' ', '\t']));
            variables.push((name.into(), value));
            rest = after;
        }
        rest = rest.split_once('\n').map_or("", |(_, next)| next);
    }
    variables
}

fn first_line(text: &str) -> &str {
    text.split_once('\n').map_or(text, |(line, _)| line)
}

fn trim(text: &str) -> &str {
    text.trim_matches([' ', '\t'])
}

/// The value at the start of `text`, and the text from somewhere on its last line.
fn read_value(text: &str) -> (String, &str) {
    let Some(quote) = text.chars().next().filter(|first| QUOTES.contains(first)) else {
        let line = first_line(text);
        return (trim(line.split_once('#').map_or(line, |(value, _)| value)).into(), text);
    };
    match text[1..].split_once(quote) {
        Some((value, after)) if quote == '"' => (value.replace("\\n", "\n"), after),
        Some((value, after)) => (value.into(), after),
        None => (first_line(text).into(), text),
    }
}
