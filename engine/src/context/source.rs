//! Source texts, and places in them.

use std::cell::OnceCell;
use std::ops::Range;
use std::rc::Rc;

use crate::heap::Hosted;
use crate::{Completion, Context, JsString, Units, Value};

/// Answers an `import()`, given its specifier and attributes, with a namespace or a promise of one.
type Importer = dyn Fn(&mut Context, JsString, Vec<(JsString, JsString)>) -> Completion<Value>;

/// A text of JavaScript, with the name by which errors refer to it.
#[derive(Clone)]
pub struct Source(Rc<SourceData>);

struct SourceData {
    name: String,
    text: JsString,
    /// For code from a string, the file whose code ran it.
    origin: Option<Source>,
    is_built_in: bool,
    line_starts: OnceCell<Vec<u32>>,
    line_offset: i32,
    column_offset: i32,
    importer: Option<Hosted<Box<Importer>>>,
    /// For the body of a function, what `toString()` shows before it.
    function_head: OnceCell<String>,
}

impl SourceData {
    fn new(name: String, text: JsString) -> Self {
        Self {
            name,
            text,
            origin: None,
            is_built_in: false,
            line_starts: OnceCell::new(),
            line_offset: 0,
            column_offset: 0,
            importer: None,
            function_head: OnceCell::new(),
        }
    }
}

/// Makes a [`Source`] that is more than a name and a text.
#[must_use]
pub struct SourceBuilder(SourceData);

impl SourceBuilder {
    /// Adds to the line of each place, and to the column of those on the first line, for a text from inside a file.
    pub fn offset(self, lines: i32, columns: i32) -> Self {
        Self(SourceData { line_offset: lines, column_offset: columns, ..self.0 })
    }

    /// Has `import` answer each `import()` of this source in place of the loader. It gets the specifier and the
    /// attributes, and gives a namespace or a promise of one. The values that it holds count as roots.
    pub fn importer(
        self,
        import: impl Fn(&mut Context, JsString, Vec<(JsString, JsString)>) -> Completion<Value> + 'static,
    ) -> Self {
        Self(SourceData { importer: Some(Hosted::new(Box::new(import))), ..self.0 })
    }

    /// The source.
    pub fn build(self) -> Source {
        Source(Rc::new(self.0))
    }
}

fn ends_line(unit: u16) -> bool {
    matches!(unit, 0x0A | 0x0D | 0x2028 | 0x2029)
}

fn line_starts(text: Units<'_>) -> Vec<u32> {
    let mut starts = vec![0];
    let add = |end: usize| {
        if text.at(end) != 0x0D || text.get(end + 1) != Some(0x0A) {
            starts.push(end as u32 + 1);
        }
    };
    match text {
        Units::Latin1(bytes) => memchr::memchr2_iter(b'\n', b'\r', bytes).for_each(add),
        Units::Utf16(units) => (0..units.len()).filter(|&at| ends_line(units[at])).for_each(add),
    }
    starts
}

impl Source {
    /// A source. Its name is usually a path or a URL.
    pub fn new(name: impl Into<String>, text: impl Into<JsString>) -> Self {
        Self(Rc::new(SourceData::new(name.into(), text.into())))
    }

    /// As [`new`](Self::new), with more to say about it.
    pub fn builder(name: impl Into<String>, text: impl Into<JsString>) -> SourceBuilder {
        SourceBuilder(SourceData::new(name.into(), text.into()))
    }

    /// A source that is part of the host. The stack of an error that is made inside it starts at the function that the
    /// script called.
    pub fn built_in(name: impl Into<String>, text: impl Into<JsString>) -> Self {
        Self(Rc::new(SourceData { is_built_in: true, ..SourceData::new(name.into(), text.into()) }))
    }

    /// Whether it was made by [`built_in`](Self::built_in).
    pub fn is_built_in(&self) -> bool {
        self.0.is_built_in
    }

    pub(crate) fn evaluated(text: JsString, caller: Option<Self>) -> Self {
        let origin = caller.map(|caller| caller.origin().clone());
        Self(Rc::new(SourceData { origin, ..SourceData::new("<anonymous>".into(), text) }))
    }

    /// The source from which this one's imports are resolved.
    pub(crate) fn origin(&self) -> &Self {
        self.0.origin.as_ref().unwrap_or(self)
    }

    pub(crate) fn importer(&self) -> Option<&Importer> {
        self.origin().0.importer.as_deref().map(Box::as_ref)
    }

    pub(crate) fn function_head(&self) -> &OnceCell<String> {
        &self.0.function_head
    }

    /// A number that no other source has while this one lives.
    pub(crate) fn id(&self) -> usize {
        Rc::as_ptr(&self.0).addr()
    }

    /// The name that it was given.
    pub fn name(&self) -> &str {
        &self.0.name
    }

    /// The text.
    pub fn text(&self) -> &JsString {
        &self.0.text
    }

    /// The number of the line that holds `offset`, from 1, and where that line starts.
    fn line_of(&self, offset: u32) -> (u32, u32) {
        let starts = self.0.line_starts.get_or_init(|| line_starts(self.text().units()));
        let line = starts.partition_point(|&start| start <= offset);
        (line as u32, starts[line - 1])
    }
}

impl PartialEq for Source {
    fn eq(&self, other: &Self) -> bool {
        Rc::ptr_eq(&self.0, &other.0)
    }
}

/// A place in a source: where a function is running, or where something is wrong.
#[derive(Clone)]
pub struct CallSite {
    pub(crate) function: JsString,
    /// For a method, how much of `function` is the name of the class of `this`. A dot and its own name follow.
    pub(crate) class_length: Option<u32>,
    pub(crate) is_construction: bool,
    pub(crate) source: Source,
    /// In code units.
    pub(crate) range: Range<u32>,
}

impl CallSite {
    /// A place outside any function.
    pub(crate) fn at(source: &Source, range: Range<u32>) -> Self {
        Self { function: JsString::empty(), class_length: None, is_construction: false, source: source.clone(), range }
    }

    /// The name of the function, which is empty if it has none.
    pub fn function_name(&self) -> &JsString {
        &self.function
    }

    /// The source that the place is in.
    pub fn source(&self) -> &Source {
        &self.source
    }

    /// The line, from 1.
    pub fn line(&self) -> u32 {
        self.source.line_of(self.range.start).0.saturating_add_signed(self.source.0.line_offset)
    }

    /// The column, from 1, in code units.
    pub fn column(&self) -> u32 {
        let (line, start) = self.source.line_of(self.range.start);
        (self.range.start - start + 1).saturating_add_signed(if line == 1 { self.source.0.column_offset } else { 0 })
    }

    /// The text of the line, and the range of bytes in it that the place covers.
    pub fn excerpt(&self) -> (String, Range<usize>) {
        let text = self.source.text();
        let start = (self.range.start as usize).min(text.len());
        let line_end = (start..text.len()).find(|&at| text.get(at).is_some_and(ends_line)).unwrap_or(text.len());
        let end = (self.range.end as usize).clamp(start, line_end);
        let mut line = text.slice(self.source.line_of(self.range.start).1 as usize, start).to_string();
        let from = line.len();
        line += &text.slice(start, end).to_string();
        let to = line.len();
        (line + &text.slice(end, line_end).to_string(), from..to)
    }
}

/// As a line of a stack trace has it, after `at`.
impl std::fmt::Display for CallSite {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let name = Some(self.source.name()).filter(|name| !name.is_empty()).unwrap_or("<anonymous>");
        let place = format!("{name}:{}:{}", self.line(), self.column());
        match (self.is_construction, self.function.is_empty()) {
            (false, true) => formatter.write_str(&place),
            (false, false) => write!(formatter, "{} ({place})", self.function),
            (true, true) => write!(formatter, "new <anonymous> ({place})"),
            (true, false) => write!(formatter, "new {} ({place})", self.function),
        }
    }
}

impl std::fmt::Debug for CallSite {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        std::fmt::Display::fmt(self, formatter)
    }
}
