//! Holds the lazy path to the eager one: what it accepts is valid, and becomes the same tree. See `docs/testing.md`.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use boa_ast::function::FunctionBody;

use super::generate::Generator;
use super::walk::Walk;
use super::{Parsed, literals, with_terms};
use crate::syntax::convert::Converter;
use crate::syntax::dump::dump_block;
use crate::syntax::parse::{Goal, outline, parse_eagerly, parse_lazily};
use crate::syntax::recognizer::Doubt;
use crate::syntax::scope::ScopeKind;
use crate::syntax::tree::{Block, Identifier};
use crate::value::JsString;

const GOALS: [Goal; 4] = [Goal::FunctionBody, Goal::Module, Goal::Script, Goal::Eval { strict: true }];

#[derive(Clone, Copy, Debug, PartialEq)]
enum Answer {
    Sure,
    Unsure,
}

/// The tree of any goal, as a block.
fn convert(goal: Goal, converter: &mut Converter<'_>, body: &FunctionBody) -> Parsed<Block> {
    Ok(match goal {
        Goal::Module => converter.module(body)?.body,
        Goal::Script => converter.script(body, ScopeKind::Script, None)?.body,
        Goal::FunctionBody => {
            let function = converter.wrapped_function(body, &["exports"], 0)?;
            let scope = function.parsed().and_then(|contents| contents.scope.parent.clone());
            let name = Identifier { name: JsString::intern("wrapper"), span: function.span };
            Block { scope, functions: vec![(name, function)], statements: Vec::new() }
        }
        _ => converter.script(body, ScopeKind::Eval, None)?.body,
    })
}

fn lazily(text: &JsString, goal: Goal, least_data: usize) -> Result<Block, Doubt> {
    with_terms(|mut terms| {
        terms.least_data = least_data;
        parse_lazily(text, goal, None, &terms, &|converter, body| convert(goal, converter, body))
    })
}

fn eagerly(text: &JsString, doubt: Doubt, goal: Goal) -> Parsed<Block> {
    with_terms(|terms| parse_eagerly(text, doubt, goal, &terms, &|converter, body| convert(goal, converter, body)))
}

fn count_functions(text: &JsString, goal: Goal) -> usize {
    let outline = with_terms(|terms| outline(text, goal, None, &terms)).ok().unwrap();
    (0..outline.holes.len() as u32).filter_map(|hole| outline.function(hole)).count()
}

/// A semicolon that starts a line is an empty statement too, unless a repair has moved it.
fn lines(dump: &str) -> Vec<&str> {
    dump.lines().filter(|line| !line.ends_with(" Empty")).collect()
}

fn require_same<T: PartialEq + std::fmt::Debug>(what: &str, lazy: &[T], eager: &[T]) -> Result<(), String> {
    match (0..lazy.len().max(eager.len())).find(|&index| lazy.get(index) != eager.get(index)) {
        Some(index) => Err(format!("{what} differ: lazy {:?}, eager {:?}", lazy.get(index), eager.get(index))),
        None => Ok(()),
    }
}

/// The error says how the two paths differ.
fn compare(text: &JsString, goal: Goal) -> Result<Answer, String> {
    let lazy = match lazily(text, goal, usize::MAX) {
        Ok(lazy) => lazy,
        Err(Doubt::Anywhere) => return Ok(Answer::Unsure),
        Err(clause) => {
            let [of_part, of_whole] = [clause, Doubt::Anywhere].map(|doubt| eagerly(text, doubt, goal).err());
            return require_same("errors", &[of_part], &[of_whole]).map(|()| Answer::Unsure);
        }
    };
    let eager = eagerly(text, Doubt::Anywhere, goal)
        .map_err(|error| format!("the eager path rejects it: {}", error.message))?;
    let (lazy_walk, eager_walk) = (Walk::try_of(&lazy)?, Walk::try_of(&eager)?);
    require_same("functions", &lazy_walk.functions, &eager_walk.functions)?;
    let mut summaries = lazy_walk.summaries;
    if lazy_walk.deferred < count_functions(text, goal) {
        // A later declaration has replaced a function, whose names count though no tree shows them.
        for ((.., lazy), (.., eager)) in summaries.iter_mut().zip(&eager_walk.summaries) {
            lazy.retain(|name| eager.contains(name));
        }
    }
    require_same("lengths, homes or free names", &summaries, &eager_walk.summaries)?;
    let (lazy_dump, eager_dump) = (dump_block(&lazy), dump_block(&eager));
    require_same("trees", &lines(&lazy_dump), &lines(&eager_dump))?;

    let with_data = lazily(text, goal, 0).map_err(|_| "it is not sure once literals are holes")?;
    let expected: HashMap<_, _> = eager_walk.literals.into_iter().collect();
    let Walk { literals, data, .. } = Walk::try_of(&with_data)?;
    let strings = literals.into_iter().filter_map(|(span, form)| Some((span, form?)));
    for (span, form) in strings.chain(data.into_iter().map(|span| (span, literals::of_text(text, span)))) {
        require_same("literals", &[Some(&form)], &[expected.get(&span).and_then(Option::as_ref)])?;
    }
    Ok(Answer::Sure)
}

fn setting<T: std::str::FromStr>(name: &str) -> Option<T> {
    std::env::var(name).ok().map(|text| text.parse().unwrap_or_else(|_| panic!("{name} cannot be {text:?}")))
}

#[test]
fn both_paths_agree_on_the_syntax_cases() {
    for line in include_str!("../../../tests/data/syntax.jsonl").lines() {
        let case: serde_json::Value = serde_json::from_str(line).unwrap();
        let goal = if case["goal"] == "module" { Goal::Module } else { Goal::Script };
        assert_eq!(compare(&case["source"].as_str().unwrap().into(), goal).err(), None, "{line}");
    }
}

#[test]
fn both_paths_agree_where_the_parser_errs() {
    for source in [
        "a[() => {}] / 2",
        "([][() => {}]) / 2",
        "a`${() => {}}`.in /= 2",
        "let { f = () => a ? b : (async) } = async(c)",
        "class A { static { function f() {} var f } }",
        "let a, a; export {}",
        "import a\\u2028",
    ] {
        assert_eq!(compare(&source.into(), Goal::Script).err(), None, "{source}");
    }
}

#[test]
fn both_paths_agree_on_random_texts() {
    const MOST_FINDINGS: usize = 25;
    let deadline = setting("FUZZ_SECONDS").map(|seconds| Instant::now() + Duration::from_secs(seconds));
    let mut generator = Generator::new(setting("FUZZ_SEED").unwrap_or(1));
    let (mut count, mut sure, mut findings) = (0, 0, Vec::new());
    while deadline.map_or(count < 20_000, |deadline| Instant::now() < deadline) && findings.len() < MOST_FINDINGS {
        let goal = GOALS[count % GOALS.len()];
        let mut tokens = generator.program(goal == Goal::Module || count % 25 == 0);
        let compare = |tokens: &[&str]| compare(&tokens.join(" ").replace(" ⌫ ", "").into(), goal);
        match compare(&tokens) {
            Ok(answer) => sure += usize::from(answer == Answer::Sure),
            Err(_) => {
                shrink(&mut tokens, |tokens| compare(tokens).is_err());
                let text = tokens.join(" ").replace(" ⌫ ", "");
                findings.push(format!("{goal:?} {text:?}: {}", compare(&tokens).unwrap_err()));
            }
        }
        count += 1;
    }
    println!("{count} texts, and the recogniser was sure of {sure}");
    assert!(findings.is_empty(), "{}", findings.join("\n"));
    assert!(sure * 10 > count, "too few texts are valid for the comparison to mean much");
}

/// Takes out runs of tokens for as long as the fault stays.
fn shrink<'a>(tokens: &mut Vec<&'a str>, is_faulty: impl Fn(&[&'a str]) -> bool) {
    for length in (1..tokens.len().min(24)).rev().chain([2, 1]) {
        let mut start = 0;
        while start + length <= tokens.len() {
            let shorter = [&tokens[..start], &tokens[start + length..]].concat();
            if is_faulty(&shorter) { *tokens = shorter } else { start += 1 }
        }
    }
}

fn find_scripts(folder: &Path, found: &mut Vec<PathBuf>) {
    for entry in std::fs::read_dir(folder).unwrap().map(Result::unwrap) {
        let (path, kind) = (entry.path(), entry.file_type().unwrap());
        if kind.is_dir() {
            find_scripts(&path, found);
        } else if kind.is_file()
            && path.extension().is_some_and(|it| ["js", "mjs", "cjs"].map(Into::into).contains(&it.to_os_string()))
        {
            found.push(path);
        }
    }
}

#[test]
#[ignore = "SCRIPTS must name a folder of JavaScript"]
fn both_paths_agree_on_a_folder() {
    let mut files = Vec::new();
    find_scripts(&setting::<PathBuf>("SCRIPTS").expect("SCRIPTS must name a folder"), &mut files);
    files.sort();
    let (mut valid, mut sure, mut findings) = ((0, 0), (0, 0), Vec::new());
    for path in &files {
        let bytes = std::fs::read(path).unwrap();
        let text = JsString::from(&*String::from_utf8_lossy(&bytes));
        let count = |(files, total): (usize, usize)| (files + 1, total + bytes.len());
        match GOALS[..2].iter().map(|&goal| compare(&text, goal)).find(|answer| *answer != Ok(Answer::Unsure)) {
            Some(Ok(_)) => (valid, sure) = (count(valid), count(sure)),
            Some(Err(finding)) => findings.push(format!("{}: {finding}", path.display())),
            None if GOALS[..2].iter().any(|&goal| eagerly(&text, Doubt::Anywhere, goal).is_ok()) => {
                println!("not sure of {} ({} bytes)", path.display(), bytes.len());
                valid = count(valid);
            }
            None => {}
        }
    }
    println!("{} of {} files are valid. The recogniser was sure of {} of those,", valid.0, files.len(), sure.0);
    println!("and of {} of their {} bytes", sure.1, valid.1);
    assert!(findings.is_empty(), "{}", findings.join("\n"));
    assert!(sure.0 > 0, "there was nothing to compare");
}
