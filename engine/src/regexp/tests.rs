//! The matcher on its own: against `regress` on generated patterns, and at its limits.

use std::ops::Range;

use super::{Flags, MatchError, Matcher, Regex, validate};

type Groups = Vec<Option<Range<usize>>>;

fn units(text: &str) -> Vec<u16> {
    text.encode_utf16().collect()
}

fn compile(pattern: &str, flags: &str) -> Regex {
    Regex::new(&units(pattern), Flags::parse(flags.encode_utf16()).unwrap()).unwrap()
}

/// Searches the text as UTF-16, and checks that as Latin-1 it gives the same.
fn search(regex: &Regex, text: &str, from: usize, sticky: bool) -> Option<Groups> {
    let groups = |matcher: &Matcher| matcher.captures().iter().collect();
    let mut matcher = Matcher::default();
    let wide = matcher.find(regex, &units(text), from, sticky, &mut || false).unwrap().then(|| groups(&matcher));
    if let Ok(bytes) = text.chars().map(u8::try_from).collect::<Result<Vec<_>, _>>() {
        let narrow = matcher.find(regex, &bytes, from, sticky, &mut || false).unwrap().then(|| groups(&matcher));
        assert_eq!(narrow, wide, "Latin-1 against UTF-16 on {text:?}");
    }
    wide
}

fn matched(pattern: &str, flags: &str, text: &str) -> Option<String> {
    let whole = search(&compile(pattern, flags), text, 0, false)?[0].clone()?;
    Some(String::from_utf16_lossy(&units(text)[whole]))
}

struct Random(u64);

impl Random {
    fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (self.0 >> 33) as usize % bound
    }

    fn pick<'a>(&mut self, choices: &[&'a str]) -> &'a str {
        choices[self.below(choices.len())]
    }

    fn pattern(&mut self, depth: usize) -> String {
        let count = [1, 1, 1, 2, 2, 4][self.below(6)];
        let alternatives: Vec<String> =
            (0..count).map(|_| (0..=self.below(3)).map(|_| self.term(depth)).collect()).collect();
        alternatives.join("|")
    }

    fn term(&mut self, depth: usize) -> String {
        const ATOMS: &[&str] =
            &["a", "a", "b", "c", "A", " ", "é", "я", ".", "[ab]", "[^a]", "[^]", "[b-я]", r"\w", r"\s", r"\D", "abc"];
        const QUANTIFIERS: &[&str] = &["*", "+", "?", "*?", "+?", "??", "{2}", "{0,2}", "{1,3}?", "{2,}"];
        let atom = match self.below(if depth == 0 { 7 } else { 11 }) {
            0 => return self.pick(&["^", "$", r"\b", r"\B", ""]).to_owned(),
            1..=6 => self.pick(ATOMS).to_owned(),
            7 => return format!("({}{})", self.pick(&["?=", "?!", "?<=", "?<!"]), self.pattern(depth - 1)),
            _ => format!("({}{})", self.pick(&["", "?:"]), self.pattern(depth - 1)),
        };
        if self.below(2) == 0 { atom } else { atom + self.pick(QUANTIFIERS) }
    }

    fn text(&mut self, unicode: bool) -> String {
        const PIECES: &[&str] = &["a", "a", "b", "c", "abc", "B", " ", "\n", "É", "я", "😀"];
        let pieces = &PIECES[..PIECES.len() - [2, usize::from(!unicode)][self.below(2)]];
        (0..self.below(7)).map(|_| self.pick(pieces)).collect()
    }
}

#[test]
fn generated_patterns_match_as_in_an_independent_matcher() {
    let mut random = Random(1);
    let mut matches = 0;
    for _ in 0..3000 {
        let depth = random.below(3);
        let mut pattern = random.pattern(depth);
        if random.below(6) == 0 {
            pattern = format!(r"({}){pattern}\1", random.pattern(0));
        }
        let flags = random.pick(&["", "", "i", "m", "s", "u", "iu"]);
        let ours = compile(&pattern, flags);
        let theirs = regress::Regex::with_flags(&pattern, flags).unwrap();
        for _ in 0..6 {
            let text = random.text(flags.contains('u'));
            let expected: Option<Groups> =
                theirs.find_from_utf16(&units(&text), 0).next().map(|m| m.groups().collect());
            assert_eq!(search(&ours, &text, 0, false), expected, "/{pattern}/{flags} on {text:?}");
            matches += usize::from(expected.is_some());
            let at_start = expected.filter(|groups| groups[0].as_ref().is_some_and(|whole| whole.start == 0));
            assert_eq!(search(&ours, &text, 0, true), at_start, "/{pattern}/{flags}y on {text:?}");
        }
    }
    assert!((4000..16_000).contains(&matches), "both outcomes should be common, but {matches} matched");
}

#[test]
fn arbitrary_text_compiles_or_is_refused() {
    let pieces: Vec<_> =
        r"( ) (? (?< [ ] [^ { } \ \k< \q{ \p{ \u \c > = ! : - -- && | * ? 1 , a i L 😀".split(' ').collect();
    let mut random = Random(2);
    let mut compiled = 0;
    for _ in 0..30_000 {
        let pattern: String = (0..random.below(8)).map(|_| random.pick(&pieces)).collect();
        let flags = random.pick(&["", "i", "u", "iv"]);
        if validate(&units(&pattern), flags).is_ok() {
            search(&compile(&pattern, flags), "a1😀-", 0, false);
            compiled += 1;
        }
    }
    assert!((3000..27_000).contains(&compiled), "{compiled}");
}

#[test]
fn surrogate_pairs_are_one_character_only_in_unicode_mode() {
    assert_eq!(matched(r"\ud83d\ude00", "", "😀").as_deref(), Some("😀"));
    assert!(matched(r"\ude00", "", "😀").is_some());
    assert_eq!(matched(r"\ude00", "u", "😀"), None);
    assert_eq!(matched(r"^.*[^😀]", "u", "😀😀"), None);
}

#[test]
fn case_is_folded_by_the_rules_of_the_mode() {
    assert!(matched(r"[^\W]", "i", "s").is_some());
    assert_eq!(matched("k", "i", "\u{212A}"), None);
    assert!(matched("k", "iu", "\u{212A}").is_some());
    assert!(matched("µ", "i", "Μ").is_some());
    assert!(matched(r"\P{Lu}", "iu", "A").is_some());
    assert_eq!(matched(r"\P{Lu}", "iv", "A"), None);
    assert_eq!(matched("a(?i:b(?-i:c))", "", "ABc aBC aBc").as_deref(), Some("aBc"));
}

#[test]
fn classes_of_strings_try_the_longest_first() {
    assert_eq!(matched(r"[\q{a|abc|ab}--\q{abc}]", "v", "abc").as_deref(), Some("ab"));
    assert_eq!(matched(r"\p{RGI_Emoji}", "v", "a👩🏽‍🚀").as_deref(), Some("👩🏽‍🚀"));
    assert_eq!(matched(r"(?<=^\p{RGI_Emoji})a", "v", "👩🏽‍🚀a").as_deref(), Some("a"));
}

#[test]
fn a_name_may_recur_only_in_another_alternative() {
    assert_eq!(matched(r"(?:(?<x>a)|(?<x>b))\k<x>", "", "abb").as_deref(), Some("bb"));
    for pattern in ["(?<x>a)(?<x>b)", "(?<x>a|(?<x>b))", "(?:(?<x>a)|b)(?:c|(?<x>d))"] {
        assert!(validate(&units(pattern), "").unwrap_err().ends_with("Duplicate capture group name"), "{pattern}");
    }
}

#[test]
fn errors_quote_the_pattern_and_name_the_fault() {
    assert_eq!(validate(&units("(a"), "g").unwrap_err(), "Invalid regular expression: /(a/g: Unterminated group");
    assert_eq!(validate(&units("a"), "uv").unwrap_err(), "Invalid regular expression flags");
}

#[test]
fn a_pattern_that_expands_without_bound_is_refused() {
    let pattern = format!("[{}]", r"\p{L}".repeat(100_000));
    assert!(validate(&units(&pattern), "u").unwrap_err().ends_with("Regular expression too large"));
}

#[test]
fn nesting_takes_no_native_stack() {
    let nest = |open: &str, close: &str| format!("{}a{}", open.repeat(50_000), close.repeat(50_000));
    let patterns = [nest("(", ")"), nest("(?:b|", ")?"), nest("(?=", ")"), nest("[", "]")];
    let run = move || patterns.iter().all(|pattern| matched(pattern, "v", "a").is_some());
    assert!(std::thread::Builder::new().stack_size(256 << 10).spawn(run).unwrap().join().unwrap());
}

#[test]
fn runaway_backtracking_stops_when_the_poll_says_so() {
    let result = Matcher::default().find(&compile("^(a+)+b", ""), &[b'a'; 100], 0, false, &mut || true);
    assert_eq!(result, Err(MatchError::Interrupted));
}

#[test]
fn a_full_backtrack_stack_is_an_error() {
    let result = Matcher::default().find(&compile("(?:(a)|a)*$", ""), &vec![b'a'; 4 << 20], 0, false, &mut || false);
    assert_eq!(result, Err(MatchError::StackOverflow));
}

#[test]
fn a_miss_takes_work_in_proportion_to_the_text_at_most() {
    let text = [vec![b' '; 1 << 20], vec![b'x']].concat();
    for (pattern, sticky, most_polls) in
        [(r" \d", true, 0), (r"^ \d", false, 0), (r"\s+$", false, 2), (r".*\d", false, 2)]
    {
        let mut polls = 0;
        let mut poll = || {
            polls += 1;
            polls > most_polls
        };
        assert_eq!(Matcher::default().find(&compile(pattern, ""), &text, 0, sticky, &mut poll), Ok(false), "{pattern}");
    }
}
