//! `Intl.DisplayNames`.

mod currency;
mod english;
mod subtags;

use std::rc::Rc;

use icu_locale::subtags::{Language, Region, Script};
use icu_locale::{LanguageIdentifier, Locale};

use self::subtags::Names;
use super::negotiate::{SUPPORTED_LOCALES_OF, resolve_locale};
use super::options::{Choice, Options, Width, choices};
use super::tag::{self, Tag};
use super::{aliases, cache, locale, record, this_data};
use crate::builtins::prelude::*;

const CLASS: &str = "Intl.DisplayNames";

choices!(CodeType {
    Language = "language",
    Region = "region",
    Script = "script",
    Currency = "currency",
    Calendar = "calendar",
    DateTimeField = "dateTimeField",
});
choices!(Fallback { Code = "code", None = "none" });
choices!(LanguageDisplay { Dialect = "dialect", Standard = "standard" });

struct DisplayNames {
    locale: Locale,
    width: Width,
    code_type: CodeType,
    fallback: Fallback,
    language_display: LanguageDisplay,
    names: Rc<Names>,
}
traced!(DisplayNames {});
impl ObjectData for DisplayNames {}

const DISPLAY_NAMES: Constructor = Constructor {
    name: "DisplayNames",
    length: 2,
    function: construct,
    intrinsics: (Intrinsic::DisplayNames, Intrinsic::DisplayNamesPrototype),
    parents: BASE,
    statics: &[SUPPORTED_LOCALES_OF],
    members: &[method("resolvedOptions", 0, resolved_options), method("of", 1, of), tag(CLASS)],
};

pub(in crate::builtins) fn create_intrinsics(cx: &mut Context) {
    DISPLAY_NAMES.create(cx);
}

/// <https://tc39.es/ecma402/#sec-Intl.DisplayNames>
fn construct(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let prototype = call.prototype_for_new(cx, Intrinsic::DisplayNamesPrototype)?;
    let requested = tag::requested_locales(cx, call.arg(0))?;
    let options = Options::new(cx, call.arg(1), CLASS)?;
    options.check_locale_matcher(cx)?;
    let locale = resolve_locale(cx, &requested).locale;
    let width = options.choice(cx, key!("style"))?.unwrap_or(Width::Long);
    let Some(code_type) = options.choice(cx, key!("type"))? else {
        return Err(cx.type_error(format!("{CLASS} needs the option type, one of: {}", CodeType::NAMES.join(", "))));
    };
    let fallback = options.choice(cx, key!("fallback"))?.unwrap_or(Fallback::Code);
    let language_display = options.choice(cx, key!("languageDisplay"))?.unwrap_or(LanguageDisplay::Dialect);
    let names = cache::cached(cx, (locale.id.clone(), width), |_, (id, width)| Ok(Names::new(id, *width)))?;
    let data = DisplayNames { locale, width, code_type, fallback, language_display, names };
    Ok(Object::with_data(Some(&prototype), data).into())
}

/// <https://tc39.es/ecma402/#sec-Intl.DisplayNames.prototype.resolvedOptions>
fn resolved_options(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let this: &DisplayNames = this_data(cx, call, CLASS)?;
    let entries = [
        (key!("locale"), this.locale.to_string().into()),
        (key!("style"), this.width.into()),
        (key!("type"), this.code_type.into()),
        (key!("fallback"), this.fallback.into()),
        (key!("languageDisplay"), (this.code_type == CodeType::Language).then_some(this.language_display).into()),
    ];
    record(cx, entries)
}

/// <https://tc39.es/ecma402/#sec-Intl.DisplayNames.prototype.of>
fn of(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let this: &DisplayNames = this_data(cx, call, CLASS)?;
    let code = call.arg(0).to_string(cx)?;
    tag::check_length(cx, code.len())?;
    this.name(&code.to_string())
        .ok_or_else(|| cx.range_error(format!("invalid_argument: \"{code}\" is no {} code", this.code_type.name())))
}

impl DisplayNames {
    /// `None` is for a code that is not well-formed.
    ///
    /// <https://tc39.es/ecma402/#sec-canonicalcodefordisplaynames>
    fn name(&self, code: &str) -> Option<Value> {
        let name_or =
            |name: Option<&str>, code: &str| name.or((self.fallback == Fallback::Code).then_some(code)).into();
        Some(match self.code_type {
            CodeType::Language => {
                let has_extensions = code.split('-').any(|subtag| subtag.len() == 1);
                let tag = Tag::parse(code).filter(|_| !has_extensions)?;
                self.names.language(&tag, self.language_display, self.fallback).into()
            }
            CodeType::Region => {
                let region: Region = code.parse().ok()?;
                name_or(self.names.region(region).or_else(|| self.successor_name(region)), region.as_str())
            }
            CodeType::Script => {
                let script: Script = code.parse().ok()?;
                name_or(self.names.script(script), script.as_str())
            }
            CodeType::Currency => {
                let is_well_formed = code.len() == 3 && code.bytes().all(|byte| byte.is_ascii_alphabetic());
                let code = is_well_formed.then(|| code.to_ascii_uppercase())?;
                name_or(currency::name(&self.locale.id, &code).as_deref(), &code)
            }
            CodeType::Calendar => {
                locale::parse_type(code)?;
                let code = code.to_ascii_lowercase();
                name_or(english::calendar(&code), &code)
            }
            CodeType::DateTimeField => english::date_time_field(code, self.width)?.into(),
        })
    }

    /// For an outdated code of letters, such as `UK`.
    fn successor_name(&self, region: Region) -> Option<&str> {
        let outdated = LanguageIdentifier::from((Language::UNKNOWN, None, region.is_alphabetic().then_some(region)));
        self.names.region(aliases::canonical_id(outdated).region?)
    }
}
