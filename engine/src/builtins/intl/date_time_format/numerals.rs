//! Writes the numbers of a date: in a locale's digits, or in the numerals that a few calendars use.

use icu_datetime::provider::fields::FieldNumericOverrides;
use icu_locale::LanguageIdentifier;

use crate::builtins::intl::number_format::NumberingSystem;

pub(super) struct Digits {
    pub system: NumberingSystem,
    pub decimal_separator: String,
}

impl Digits {
    pub fn new(locale: &LanguageIdentifier, system: Option<&str>) -> Self {
        let system = system.and_then(NumberingSystem::named).unwrap_or_else(|| NumberingSystem::of_locale(locale));
        Self { system, decimal_separator: system.decimal_separator(locale) }
    }

    /// Writes at least `width` digits.
    pub fn write(&self, text: &mut String, number: i32, width: u8) {
        if number < 0 {
            text.push('-');
        }
        write_digits(text, &self.system.digits, number.unsigned_abs(), width);
    }
}

fn write_digits(text: &mut String, digits: &[char; 10], number: u32, width: u8) {
    let mut buffer = itoa::Buffer::new();
    let decimal = buffer.format(number);
    text.extend(std::iter::repeat_n(digits[0], usize::from(width).saturating_sub(decimal.len())));
    text.extend(decimal.bytes().map(|digit| digits[usize::from(digit - b'0')]));
}

const HAN: [char; 10] = ['〇', '一', '二', '三', '四', '五', '六', '七', '八', '九'];

/// Writes the greatest of `signs` that fits, again and again.
fn write_additive(text: &mut String, signs: &[(u32, &str)], mut number: u32) {
    while let Some((value, sign)) = signs.iter().find(|sign| sign.0 <= number) {
        text.push_str(sign);
        number -= value;
    }
}

/// 15 and 16 are 9 + 6 and 9 + 7, and 80 has a final form. A mark comes before the last letter, or after the only one.
fn write_hebrew(text: &mut String, number: u32) {
    #[rustfmt::skip]
    const LETTERS: &[(u32, &str)] = &[
        (400, "ת"), (300, "ש"), (200, "ר"), (100, "ק"), (90, "צ"), (80, "פ"), (70, "ע"), (60, "ס"), (50, "נ"),
        (40, "מ"), (30, "ל"), (20, "כ"), (19, "יט"), (18, "יח"), (17, "יז"), (16, "טז"), (15, "טו"), (10, "י"),
        (9, "ט"), (8, "ח"), (7, "ז"), (6, "ו"), (5, "ה"), (4, "ד"), (3, "ג"), (2, "ב"), (1, "א"),
    ];
    let start = text.len();
    write_additive(text, LETTERS, number);
    if number % 100 == 80 && number > 100 {
        text.pop();
        text.push('ף');
    }
    match text[start..].char_indices().next_back() {
        Some((last @ 1.., _)) => text.insert(start + last, '״'),
        _ => text.push('׳'),
    }
}

/// Tells whether `numerals` have a way to write `number`.
pub(super) fn write_numerals(text: &mut String, numerals: FieldNumericOverrides, number: i32) -> bool {
    let Ok(number) = u32::try_from(number) else { return false };
    let ones = HAN[number as usize % 10];
    match (numerals, number) {
        (FieldNumericOverrides::Jpnyear, 1) => text.push('元'),
        (FieldNumericOverrides::Hanidec, _) => write_digits(text, &HAN, number, 1),
        (FieldNumericOverrides::Hanidays, 1..=9) => text.extend(['初', ones]),
        (FieldNumericOverrides::Hanidays, 10) => text.push_str("初十"),
        (FieldNumericOverrides::Hanidays, 11..=19) => text.extend(['十', ones]),
        (FieldNumericOverrides::Hanidays, 20 | 30) => text.extend([HAN[number as usize / 10], '十']),
        (FieldNumericOverrides::Hanidays, 21..=29) => text.extend(['廿', ones]),
        (FieldNumericOverrides::Romanlow, 1..=39) => {
            write_additive(text, &[(10, "x"), (9, "ix"), (5, "v"), (4, "iv"), (1, "i")], number);
        }
        // The years of this millennium go without their thousands.
        (FieldNumericOverrides::Hebr, 1..=999 | 5001..=5999) => write_hebrew(text, number % 1000),
        (FieldNumericOverrides::Hebr, 1001..=9999) if number % 1000 != 0 => {
            write_hebrew(text, number / 1000);
            write_hebrew(text, number % 1000);
        }
        _ => return false,
    }
    true
}
