//! Random operations on an array, compared with the same operations on a vector.

use espalier_engine::Context;

use crate::script::outcome_in;

const PRELUDE: &str = "'use strict';
    var a;
    function show(x) {
        return Array.isArray(x) ? x.length + '|' + Object.keys(x).map((key) => key + '=' + x[key]).join() : String(x);
    }
    function attempt(work) {
        try { return show(work()); } catch (error) { return error.name; }
    }";

struct Random(u64);

impl Random {
    fn below(&mut self, limit: usize) -> usize {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (self.0 >> 33) as usize % limit
    }
}

/// `None` is a hole.
type Model = Vec<Option<usize>>;

fn show(model: &[Option<usize>]) -> String {
    let entries = model.iter().enumerate().filter_map(|(index, value)| Some(format!("{index}={}", (*value)?)));
    format!("{}|{}", model.len(), entries.collect::<Vec<_>>().join(","))
}

fn show_element(element: Option<usize>) -> String {
    element.map_or("undefined".into(), |value| value.to_string())
}

fn show_index(index: Option<usize>) -> String {
    index.map_or("-1".into(), |index| index.to_string())
}

/// Changes the model, and gives the same change as an expression, with its result.
fn change(random: &mut Random, model: &mut Model) -> (String, String) {
    let (value, length) = (random.below(12), model.len());
    let start = random.below(length + 1);
    let end = (start + random.below(6)).min(length);
    // A gap of this size makes the array sparse.
    let far = if length < 100 && random.below(4) == 0 { 1300 } else { 0 };
    match random.below(13) {
        0 | 1 => {
            let index = far + random.below(length + 3);
            model.resize(length.max(index + 1), None);
            model[index] = Some(value);
            (format!("a[{index}] = {value}"), value.to_string())
        }
        2 => {
            model.get_mut(start).into_iter().for_each(|element| *element = None);
            (format!("delete a[{start}]"), "true".into())
        }
        3 => {
            model.resize(far + random.below(length + 8), None);
            (format!("a.length = {}", model.len()), model.len().to_string())
        }
        4 => {
            model.push(Some(value));
            (format!("a.push({value})"), model.len().to_string())
        }
        5 => ("a.pop()".into(), show_element(model.pop().flatten())),
        6 => ("a.shift()".into(), show_element(model.drain(..length.min(1)).next().flatten())),
        7 => {
            model.splice(..0, [Some(value), Some(1)]);
            (format!("a.unshift({value}, 1)"), model.len().to_string())
        }
        8 => {
            let inserted: Vec<_> = (0..random.below(24)).collect();
            let removed: Model = model.splice(start..end, inserted.iter().copied().map(Some)).collect();
            (format!("a.splice({start}, {}, ...{inserted:?})", end - start), show(&removed))
        }
        9 => {
            model.reverse();
            ("a.reverse()".into(), show(model))
        }
        10 => {
            model[start..end].fill(Some(value));
            (format!("a.fill({value}, {start}, {end})"), show(model))
        }
        11 => {
            let to = random.below(length + 1);
            model.copy_within(start..end.min(start + length - to), to);
            (format!("a.copyWithin({to}, {start}, {end})"), show(model))
        }
        _ => {
            model.sort_by_key(|element| element.map_or(usize::MAX, |value| value % 4));
            ("a.sort((x, y) => x % 4 - y % 4)".into(), show(model))
        }
    }
}

/// An expression that changes nothing, with its result.
fn question(random: &mut Random, model: &Model) -> (String, String) {
    let (value, start) = (random.below(12), random.below(model.len() + 1));
    let texts = |elements: &mut dyn Iterator<Item = &Option<usize>>| {
        elements.map(|element| element.map(|value| value.to_string()).unwrap_or_default()).collect::<Vec<_>>()
    };
    let is_value = |element: &Option<usize>| *element == Some(value);
    match random.below(10) {
        0 => (format!("a.slice({start})"), show(&model[start..])),
        1 => (format!("a.concat({value}, a)"), show(&[model, &[Some(value)][..], model].concat())),
        2 => {
            let found = model[start..].iter().position(is_value).map(|position| start + position);
            (format!("a.indexOf({value}, {start})"), show_index(found))
        }
        3 => (format!("a.lastIndexOf({value})"), show_index(model.iter().rposition(is_value))),
        4 => (format!("a.includes(undefined, {start})"), model[start..].contains(&None).to_string()),
        5 => ("a.join('-')".into(), texts(&mut model.iter()).join("-")),
        6 => {
            let mapped: Model = model.iter().enumerate().map(|(index, element)| Some((*element)? + index)).collect();
            ("a.map((x, index) => x + index)".into(), show(&mapped))
        }
        7 => {
            let kept: Model = model.iter().copied().filter(|element| *element > Some(value)).collect();
            (format!("a.filter((x) => x > {value})"), show(&kept))
        }
        8 => {
            let backwards = texts(&mut model.iter().rev().filter(|element| element.is_some())).concat();
            ("a.reduceRight((text, x) => text + x, '')".into(), backwards)
        }
        _ => ("[a].flat()".into(), show(&model.iter().copied().filter(Option::is_some).collect::<Model>())),
    }
}

fn attempt(cx: &mut Context, expression: &str) -> String {
    outcome_in(cx, &format!("'use strict'; attempt(() => {expression})"))
}

#[test]
fn dense_holey_sparse_and_frozen_arrays_act_as_the_model_does() {
    let cx = &mut Context::new();
    outcome_in(cx, PRELUDE);
    for seed in 0..40 {
        let (random, mut model) = (&mut Random(seed), Model::new());
        outcome_in(cx, "a = []");
        for step in 0..60 {
            let is_frozen = step >= 50;
            if is_frozen {
                outcome_in(cx, "Object.freeze(a)");
            }
            let mut changed = model.clone();
            let (expression, expected) = change(random, &mut changed);
            let result = attempt(cx, &expression);
            let place = format!("seed {seed}, step {step}: {expression} on {}", show(&model));
            if !is_frozen {
                assert_eq!(result, expected, "{place}");
                model = changed;
            } else if changed != model {
                assert_eq!(result, "TypeError", "{place}");
            }
            assert_eq!(attempt(cx, "a"), show(&model), "{place}");
            let (expression, expected) = question(random, &model);
            assert_eq!(attempt(cx, &expression), expected, "seed {seed}: {expression} on {}", show(&model));
        }
    }
}
