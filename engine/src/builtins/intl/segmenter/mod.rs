//! `Intl.Segmenter`: the constructor, and the choice of rules.

mod ideographs;
mod segments;
mod words;

use std::rc::Rc;

use icu_locale::Locale;
use icu_segmenter::options::SentenceBreakOptions;
use icu_segmenter::{GraphemeClusterSegmenter, SentenceSegmenter};

use super::negotiate::{SUPPORTED_LOCALES_OF, resolve_locale};
use super::options::{Options, choices};
use super::tag::requested_locales;
use super::{record, this_data};
use crate::builtins::prelude::*;

const NAME: &str = "Intl.Segmenter";

const SEGMENTER: Constructor = Constructor {
    name: "Segmenter",
    length: 0,
    function: construct,
    intrinsics: (Intrinsic::Segmenter, Intrinsic::SegmenterPrototype),
    parents: BASE,
    statics: &[SUPPORTED_LOCALES_OF],
    members: &[method("resolvedOptions", 0, resolved_options), method("segment", 1, segment), tag(NAME)],
};

pub(crate) fn create_intrinsics(cx: &mut Context) {
    SEGMENTER.create(cx);
    namespace(cx, Intrinsic::SegmentsPrototype, Intrinsic::ObjectPrototype, segments::SEGMENTS);
    namespace(cx, Intrinsic::SegmentIteratorPrototype, Intrinsic::IteratorPrototype, segments::ITERATOR);
}

choices!(Granularity { Grapheme = "grapheme", Word = "word", Sentence = "sentence" });

struct Segmenter {
    locale: Locale,
    granularity: Granularity,
    rules: Rules,
}
traced!(Segmenter {});
impl ObjectData for Segmenter {}

#[derive(Clone)]
enum Rules {
    Grapheme,
    Word,
    Sentence(Rc<SentenceSegmenter>),
}

impl Rules {
    /// Where the segment ends that begins at `start`, which must be a boundary before the end of `text`.
    ///
    /// A dictionary finds many words at once. It leaves the ends of the others in `ahead`, the nearest last, so a caller
    /// passes the same list for each segment in turn.
    #[inline]
    fn end_of_segment(&self, text: Units<'_>, start: usize, ahead: &mut Vec<usize>) -> usize {
        let rest = text.slice(start, text.len());
        let length = match (self, rest) {
            (Self::Word, _) => return words::end_of_word(text, start, ahead),
            (Self::Grapheme, _) => grapheme_length(rest),
            (Self::Sentence(rules), Units::Latin1(rest)) => rules.as_borrowed().segment_latin1(rest).nth(1),
            (Self::Sentence(rules), Units::Utf16(rest)) => rules.as_borrowed().segment_utf16(rest).nth(1),
        };
        length.map_or(text.len(), |length| start + length)
    }
}

/// Below this code point, nothing joins a neighbour but the two halves of CR LF.
const FIRST_COMBINING_MARK: u16 = 0x300;

#[inline]
fn grapheme_length(text: Units<'_>) -> Option<usize> {
    match (text, text.get(0)?, text.get(1)?) {
        (_, 0x0D, 0x0A) => Some(2),
        (Units::Utf16(text), first, second) if first.max(second) >= FIRST_COMBINING_MARK => {
            GraphemeClusterSegmenter::new().segment_utf16(text).nth(1)
        }
        _ => Some(1),
    }
}

/// <https://tc39.es/ecma402/#sec-intl.segmenter>
fn construct(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let prototype = call.prototype_for_new(cx, Intrinsic::SegmenterPrototype)?;
    let requested = requested_locales(cx, call.arg(0))?;
    let options = Options::new(cx, call.arg(1), NAME)?;
    options.check_locale_matcher(cx)?;
    let locale = resolve_locale(cx, &requested).locale;
    let granularity = options.choice(cx, key!("granularity"))?.unwrap_or(Granularity::Grapheme);
    let rules = match granularity {
        Granularity::Grapheme => Rules::Grapheme,
        Granularity::Word => Rules::Word,
        Granularity::Sentence => {
            let mut options = SentenceBreakOptions::default();
            options.content_locale = Some(&locale.id);
            let rules = SentenceSegmenter::try_new(options);
            Rules::Sentence(Rc::new(rules.map_err(|_| cx.range_error(format!("No sentence rules for {locale}")))?))
        }
    };
    Ok(Object::with_data(Some(&prototype), Segmenter { locale, granularity, rules }).into())
}

/// <https://tc39.es/ecma402/#sec-intl.segmenter.prototype.resolvedoptions>
fn resolved_options(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let Segmenter { locale, granularity, .. } = this_data(cx, call, NAME)?;
    record(cx, [(key!("locale"), locale.to_string().into()), (key!("granularity"), (*granularity).into())])
}

/// <https://tc39.es/ecma402/#sec-intl.segmenter.prototype.segment>
fn segment(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let Segmenter { rules, .. } = this_data(cx, call, NAME)?;
    let input = call.arg(0).to_string(cx)?;
    Ok(segments::create(cx, rules.clone(), input).into())
}
