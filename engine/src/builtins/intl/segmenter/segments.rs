//! The segments of one string, and the iterator over them.

use std::cell::RefCell;

use super::{Rules, words};
use crate::builtins::intl::this_data;
use crate::builtins::prelude::*;
use crate::context::Layout;

pub(super) const SEGMENTS: &[Member] = &[method("containing", 1, containing), method("[Symbol.iterator]", 0, iterate)];

pub(super) const ITERATOR: &[Member] = &[method("next", 0, next).stepping(step), tag("Segmenter String Iterator")];

/// One pass over a string, from its start.
struct Scan {
    rules: Rules,
    input: JsString,
    position: usize,
    ahead: Vec<usize>,
    weight: Weight,
}

impl Scan {
    fn new(rules: Rules, input: JsString) -> Self {
        Self { rules, input, position: 0, ahead: Vec::new(), weight: Weight::default() }
    }

    /// Moves past one segment, of which there must be one, and gives its end.
    #[inline]
    fn advance(&mut self) -> usize {
        let capacity = self.ahead.capacity();
        self.position = self.rules.end_of_segment(self.input.units(), self.position, &mut self.ahead);
        if self.ahead.capacity() != capacity {
            self.weight.set(self.ahead.capacity() * size_of::<usize>());
        }
        self.position
    }

    /// <https://tc39.es/ecma402/#sec-createsegmentdataobject>
    fn describe(&self, cx: &mut Context, start: usize, end: usize) -> Object {
        let is_word = matches!(self.rules, Rules::Word);
        let shape = cx.layout(if is_word { Layout::WordSegment } else { Layout::Segment }, |cx| {
            let sample = Object::new(cx);
            for key in [key!("segment"), key!("index"), key!("input")] {
                sample.append(key, Value::UNDEFINED, Attributes::ALL);
            }
            if is_word {
                sample.append(key!("isWordLike"), Value::UNDEFINED, Attributes::ALL);
            }
            sample
        });
        let segment = self.input.slice(start, end);
        Object::from_shape(&shape, |position| match position {
            0 => Slot::copy_of(segment.as_value()),
            1 => Slot::new(Value::int(start as i32)),
            2 => Slot::copy_of(self.input.as_value()),
            _ => Slot::new(words::is_word_like(segment.units())),
        })
    }
}

/// `containing` scans only as far as it is asked, and keeps the ends that it passes, so no part is read twice.
struct Segments {
    scan: RefCell<Scan>,
    ends: RefCell<Vec<u32>>,
    weight: Weight,
}
traced!(Segments {});
impl ObjectData for Segments {}

struct SegmentIterator(RefCell<Scan>);
traced!(SegmentIterator {});
impl ObjectData for SegmentIterator {}

/// <https://tc39.es/ecma402/#sec-createsegmentsobject>
pub(super) fn create(cx: &mut Context, rules: Rules, input: JsString) -> Object {
    let data = Segments { scan: Scan::new(rules, input).into(), ends: RefCell::default(), weight: Weight::default() };
    Object::with_data(Some(&cx.intrinsic(Intrinsic::SegmentsPrototype)), data)
}

/// <https://tc39.es/ecma402/#sec-%intlsegmentsprototype%.containing>
fn containing(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let Segments { scan, ends, weight } = this_data(cx, call, "%Segments%")?;
    let index = call.arg(0).to_number(cx)? as i64;
    let Some(index) = usize::try_from(index).ok().filter(|&index| index < scan.borrow().input.len()) else {
        return Ok(Value::UNDEFINED);
    };
    while scan.borrow().position <= index {
        cx.poll()?;
        let mut ends = ends.borrow_mut();
        ends.push(scan.borrow_mut().advance() as u32);
        weight.set(ends.capacity() * size_of::<u32>());
    }
    let ends = ends.borrow();
    let ordinal = ends.partition_point(|&end| end as usize <= index);
    let start = ends[..ordinal].last().copied().unwrap_or(0);
    Ok(scan.borrow().describe(cx, start as usize, ends[ordinal] as usize).into())
}

/// <https://tc39.es/ecma402/#sec-%intlsegmentsprototype%-%symbol.iterator%>
fn iterate(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let scan = this_data::<Segments>(cx, call, "%Segments%")?.scan.borrow();
    let data = SegmentIterator(Scan::new(scan.rules.clone(), scan.input.clone()).into());
    Ok(Object::with_data(Some(&cx.intrinsic(Intrinsic::SegmentIteratorPrototype)), data).into())
}

/// <https://tc39.es/ecma402/#sec-%intlsegmentiteratorprototype%.next>
fn next(cx: &mut Context, call: Call<'_>) -> Completion<Value> {
    let value = step(cx, call.this())?;
    let done = value.is_none();
    Ok(iterator_result(cx, value.into(), done).into())
}

fn step(cx: &mut Context, this: &Value) -> Completion<Option<Value>> {
    let Some(SegmentIterator(scan)) = this.data() else {
        return Err(cx.incompatible_receiver("%SegmentIterator%.prototype.next", this));
    };
    let mut scan = scan.borrow_mut();
    let start = scan.position;
    if start == scan.input.len() {
        return Ok(None);
    }
    let end = scan.advance();
    Ok(Some(scan.describe(cx, start, end).into()))
}
