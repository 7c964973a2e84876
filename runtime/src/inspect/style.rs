//! The colours of each kind of value.

use espalier_engine::{Completion, Context, key};

/// What a piece of text stands for.
#[derive(Clone, Copy)]
pub(super) enum Style {
    Special,
    Number,
    BigInt,
    Boolean,
    Undefined,
    Null,
    String,
    Symbol,
    Date,
    RegExp,
    Module,
    Name,
}

/// The name of each [`Style`], in order, and that of its colour.
pub(super) const STYLES: [(&str, Option<&str>); 12] = [
    ("special", Some("cyan")),
    ("number", Some("yellow")),
    ("bigint", Some("yellow")),
    ("boolean", Some("yellow")),
    ("undefined", Some("grey")),
    ("null", Some("bold")),
    ("string", Some("green")),
    ("symbol", Some("green")),
    ("date", Some("magenta")),
    ("regexp", Some("red")),
    ("module", Some("underline")),
    ("name", None),
];

/// Other names for some of the [`colors`].
pub(super) const ALIASES: [(&str, &str); 12] = [
    ("grey", "gray"),
    ("blackBright", "gray"),
    ("bgGrey", "bgGray"),
    ("bgBlackBright", "bgGray"),
    ("faint", "dim"),
    ("crossedout", "strikethrough"),
    ("strikeThrough", "strikethrough"),
    ("crossedOut", "strikethrough"),
    ("conceal", "hidden"),
    ("swapColors", "inverse"),
    ("swapcolors", "inverse"),
    ("doubleUnderline", "doubleunderline"),
];

/// Each colour and effect, with the codes that turn it on and off.
pub(super) fn colors() -> Vec<(String, [u32; 2])> {
    const HUES: [&str; 8] = ["Black", "Red", "Green", "Yellow", "Blue", "Magenta", "Cyan", "White"];
    let effects = |rows: &[(&str, u32, u32)]| -> Vec<_> {
        rows.iter().map(|&(name, on, off)| (name.to_owned(), [on, off])).collect()
    };
    let hues = |first: u32, off: u32| {
        (first..).zip(HUES).map(move |(on, hue)| {
            let (hue, suffix) = match on {
                90 | 100 => ("Gray", ""),
                91.. => (hue, "Bright"),
                _ => (hue, ""),
            };
            (if off == 49 { format!("bg{hue}{suffix}") } else { hue.to_lowercase() + suffix }, [on, off])
        })
    };
    let mut all = effects(&[
        ("reset", 0, 0),
        ("bold", 1, 22),
        ("dim", 2, 22),
        ("italic", 3, 23),
        ("underline", 4, 24),
        ("blink", 5, 25),
        ("inverse", 7, 27),
        ("hidden", 8, 28),
        ("strikethrough", 9, 29),
        ("doubleunderline", 21, 24),
    ]);
    all.extend(hues(30, 39).chain(hues(40, 49)));
    all.extend(effects(&[("framed", 51, 54), ("overlined", 53, 55)]));
    all.extend(hues(90, 39).chain(hues(100, 49)));
    all
}

/// The codes around each style. The default has no colour.
#[derive(Clone, Copy, Default)]
pub(super) struct Palette([Option<[u8; 2]>; STYLES.len()]);

impl Palette {
    /// The colours that `styles` and `colors` of `util.inspect` name now.
    pub fn current(cx: &mut Context) -> Completion<Self> {
        let function = super::function::inspect_function(cx)?;
        let (styles, colors) = (function.get(cx, key!("styles"))?, function.get(cx, key!("colors"))?);
        let mut palette = Self::default();
        for (codes, (style, _)) in palette.0.iter_mut().zip(STYLES) {
            let color = styles.get(cx, &style.into())?.to_property_key(cx)?;
            if let Some(pair) = colors.get(cx, &color)?.as_object() {
                *codes = Some([pair.get_index(cx, 0)?.to_int32(cx)? as u8, pair.get_index(cx, 1)?.to_int32(cx)? as u8]);
            }
        }
        Ok(palette)
    }

    pub fn paint(&self, text: impl Into<String>, style: Style) -> String {
        self.paint_nth(text.into(), style as usize)
    }

    /// Paints in the style at `position` in [`STYLES`].
    pub fn paint_nth(&self, text: String, position: usize) -> String {
        match self.0[position] {
            Some([on, off]) => format!("\x1b[{on}m{text}\x1b[{off}m"),
            None => text,
        }
    }
}
