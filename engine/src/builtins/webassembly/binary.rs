//! Validates a module's bytes, lists what it imports and exports, and prepares it for `wasmi`.
//!
//! `wasmi` would run a start function where it cannot be interrupted, and shows nothing of an instance but its exports.
//! So it gets a copy with no start section, which exports under an [`Entity`]'s name all that the instance can change
//! and each function that can be referred to.

use std::collections::BTreeSet;

use wasmi::{FuncType, GlobalType, Mutability, RefType, ValType};
use wasmparser::{
    BinaryReaderError, ConstExpr, ElementItems, ExternalKind, Operator, Parser, Payload, TypeRef, Validator,
    WasmFeatures,
};

use super::api::{Address, Limits};

/// Those that `wasmi` has by default.
const FEATURES: WasmFeatures = WasmFeatures::WASM2
    .union(WasmFeatures::EXTENDED_CONST)
    .union(WasmFeatures::MEMORY64)
    .union(WasmFeatures::MULTI_MEMORY)
    .union(WasmFeatures::RELAXED_SIMD)
    .union(WasmFeatures::TAIL_CALL);

/// Each comes before those that it builds on.
const LACKING: &[(WasmFeatures, &str)] = &[
    (WasmFeatures::STACK_SWITCHING, "stack switching"),
    (WasmFeatures::SHARED_EVERYTHING_THREADS, "shared-everything threads"),
    (WasmFeatures::GC, "garbage collection (GC)"),
    (WasmFeatures::FUNCTION_REFERENCES, "typed function references"),
    (WasmFeatures::EXCEPTIONS.union(WasmFeatures::LEGACY_EXCEPTIONS), "exception handling"),
    (WasmFeatures::THREADS, "threads (shared memory and atomics)"),
    (WasmFeatures::WIDE_ARITHMETIC, "wide arithmetic"),
    (WasmFeatures::CUSTOM_PAGE_SIZES, "custom page sizes"),
    (WasmFeatures::MEMORY_CONTROL, "memory control"),
];

const HEADER: &[u8; 8] = b"\0asm\x01\0\0\0";
const EXPORT_SECTION: u8 = 7;
/// The start, element, code, data and data count sections.
const AFTER_EXPORTS: std::ops::RangeInclusive<u8> = 8..=12;

/// The numbers are those of the binary format.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Sort {
    Function = 0,
    Table = 1,
    Memory = 2,
    Global = 3,
}

impl Sort {
    const ALL: [Self; 4] = [Self::Function, Self::Table, Self::Memory, Self::Global];

    pub fn name(self) -> &'static str {
        ["function", "table", "memory", "global"][self as usize]
    }
}

/// A function, a table, a memory or a global of a module.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Entity {
    pub sort: Sort,
    pub index: u32,
}

impl Entity {
    pub fn function(index: u32) -> Self {
        Self { sort: Sort::Function, index }
    }

    /// What the prepared module exports it as.
    pub fn name(self) -> String {
        format!("{}{}", self.sort as u8, self.index)
    }

    pub fn from_name(name: &str) -> Option<Self> {
        let (sort, index) = name.split_at_checked(1)?;
        Some(Self { sort: *Sort::ALL.get(sort.parse::<usize>().ok()?)?, index: index.parse().ok()? })
    }
}

pub(super) enum ImportType {
    Function(FuncType),
    Table(RefType, Limits),
    Memory(Limits),
    Global(GlobalType),
}

pub(super) struct Import {
    pub module: Box<str>,
    pub name: Box<str>,
    pub entity: Entity,
    pub ty: ImportType,
    /// Whether it is a global that holds its own name, which the script does not provide.
    pub is_string_constant: bool,
}

/// A valid module.
#[derive(Default)]
pub(super) struct Binary {
    pub prepared: Vec<u8>,
    pub imports: Vec<Import>,
    pub exports: Vec<(Box<str>, Entity)>,
    pub custom_sections: Vec<(Box<str>, Box<[u8]>)>,
    pub start: Option<Entity>,
    /// How many entities it has of each [`Sort`].
    counts: [u32; 4],
    code_size: usize,
}

fn check(bytes: &[u8], features: WasmFeatures) -> Result<(), BinaryReaderError> {
    Validator::new_with_features(features).validate_all(bytes).map(drop)
}

pub(super) fn is_valid(bytes: &[u8]) -> bool {
    check(bytes, FEATURES).is_ok()
}

fn word(error: &BinaryReaderError) -> String {
    format!("{} @+{}", error.message(), error.offset())
}

fn check_header(bytes: &[u8]) -> Result<(), String> {
    if bytes.is_empty() {
        return Err("BufferSource argument is empty".into());
    } else if bytes.starts_with(b"\0asm") && bytes.get(6..8) == Some(&[1, 0]) {
        return Err("this is a component, and the component model is not supported".into());
    }
    let hex = |bytes: &[u8]| bytes.iter().map(|byte| format!("{byte:02x}")).collect::<Vec<_>>().join(" ");
    for (what, at) in [("magic word", 0), ("version", 4)] {
        let expected = &HEADER[at..at + 4];
        match bytes.get(at..at + 4) {
            None => return Err(format!("expected 4 bytes, fell off end @+{at}")),
            Some(found) if found != expected => {
                return Err(format!("expected {what} {}, found {} @+{at}", hex(expected), hex(found)));
            }
            Some(_) => {}
        }
    }
    Ok(())
}

/// Says what is wrong with a module that has failed with `error`, or else which features it needs.
fn diagnose(bytes: &[u8], error: &BinaryReaderError) -> String {
    let mut features = LACKING.iter().fold(FEATURES, |all, &(feature, _)| all | feature);
    if let Err(fault) = check(bytes, features) {
        return word(&fault);
    }
    let mut needed = Vec::new();
    for &(feature, name) in LACKING {
        if check(bytes, features - feature).is_ok() {
            features -= feature;
        } else {
            needed.push(name);
        }
    }
    let verb = if needed.len() == 1 { "is" } else { "are" };
    format!("the module needs {}, which {verb} not supported: {}", needed.join(" and "), word(error))
}

impl Binary {
    /// The error is the message of a CompileError.
    pub fn read(bytes: &[u8]) -> Result<Self, String> {
        check_header(bytes)?;
        check(bytes, FEATURES).map_err(|error| diagnose(bytes, &error))?;
        Reading::default().read(bytes).map_err(|error| word(&error))
    }

    /// About how many bytes it holds.
    pub fn size(&self) -> usize {
        let custom: usize = self.custom_sections.iter().map(|(name, bytes)| 32 + name.len() + bytes.len()).sum();
        self.prepared.len() + custom + 128 * (self.imports.len() + self.exports.len())
    }

    /// About how many an engine needs for it: a copy, and the translation of the functions that get called.
    pub fn translated_size(&self) -> usize {
        self.prepared.len() + 2 * self.code_size + self.instance_size()
    }

    /// About how many a store needs for an instance, without its memories and tables.
    pub fn instance_size(&self) -> usize {
        512 + 128 * self.counts.iter().map(|&count| count as usize).sum::<usize>()
    }
}

#[derive(Default)]
struct Reading {
    binary: Binary,
    types: Vec<FuncType>,
    /// What the prepared module exports.
    exposed: BTreeSet<Entity>,
}

impl Reading {
    fn read(mut self, bytes: &[u8]) -> Result<Binary, BinaryReaderError> {
        let mut sections = Vec::new();
        for payload in Parser::new(0).parse_all(bytes) {
            let payload = payload?;
            if !matches!(payload, Payload::CustomSection(_) | Payload::ExportSection(_) | Payload::StartSection { .. })
            {
                sections.extend(payload.as_section().map(|(id, range)| (id, &bytes[range])));
            }
            self.note(payload)?;
        }
        let exports = self.export_section();
        sections.insert(sections.partition_point(|(id, _)| !AFTER_EXPORTS.contains(id)), (EXPORT_SECTION, &exports));
        let prepared = &mut self.binary.prepared;
        prepared.reserve_exact(HEADER.len() + sections.iter().map(|(_, contents)| 6 + contents.len()).sum::<usize>());
        prepared.extend(HEADER);
        for (id, contents) in sections {
            prepared.push(id);
            write_bytes(prepared, contents);
        }
        Ok(self.binary)
    }

    fn next(&mut self, sort: Sort) -> Entity {
        let count = &mut self.binary.counts[sort as usize];
        *count += 1;
        Entity { sort, index: *count - 1 }
    }

    fn expose_new(&mut self, sort: Sort, count: u32) {
        for _ in 0..count {
            let entity = self.next(sort);
            self.exposed.insert(entity);
        }
    }

    fn expose_functions_in(&mut self, expression: &ConstExpr<'_>) -> Result<(), BinaryReaderError> {
        for operator in expression.get_operators_reader() {
            if let Operator::RefFunc { function_index } = operator? {
                self.exposed.insert(Entity::function(function_index));
            }
        }
        Ok(())
    }

    fn note(&mut self, payload: Payload<'_>) -> Result<(), BinaryReaderError> {
        match payload {
            Payload::TypeSection(types) => {
                for ty in types.into_iter_err_on_gc_types() {
                    let ty = ty?;
                    let (params, results) = (ty.params().iter(), ty.results().iter());
                    self.types.push(FuncType::new(params.map(value_type), results.map(value_type)));
                }
            }
            Payload::ImportSection(imports) => {
                for import in imports {
                    self.note_import(&import?);
                }
            }
            Payload::FunctionSection(functions) => self.binary.counts[Sort::Function as usize] += functions.count(),
            Payload::TableSection(tables) => self.expose_new(Sort::Table, tables.count()),
            Payload::MemorySection(memories) => self.expose_new(Sort::Memory, memories.count()),
            Payload::GlobalSection(globals) => {
                for global in globals {
                    let global = global?;
                    let entity = self.next(Sort::Global);
                    self.exposed.extend(global.ty.mutable.then_some(entity));
                    self.expose_functions_in(&global.init_expr)?;
                }
            }
            Payload::ExportSection(exports) => {
                for export in exports {
                    self.note_export(&export?);
                }
            }
            Payload::StartSection { func, .. } => {
                self.binary.start = Some(Entity::function(func));
                self.exposed.extend(self.binary.start);
            }
            Payload::ElementSection(segments) => {
                for segment in segments {
                    self.note_elements(segment?.items)?;
                }
            }
            Payload::CodeSectionStart { size, .. } => self.binary.code_size = size as usize,
            Payload::CustomSection(it) => self.binary.custom_sections.push((it.name().into(), it.data().into())),
            _ => {}
        }
        Ok(())
    }

    fn note_import(&mut self, import: &wasmparser::Import<'_>) {
        let limits = |is_64, minimum, maximum| Limits { address: Address::of(is_64), minimum, maximum };
        let (sort, ty) = match import.ty {
            TypeRef::Func(index) => (Sort::Function, ImportType::Function(self.types[index as usize].clone())),
            TypeRef::Table(ty) => {
                let element = if ty.element_type.is_func_ref() { RefType::Func } else { RefType::Extern };
                (Sort::Table, ImportType::Table(element, limits(ty.table64, ty.initial, ty.maximum)))
            }
            TypeRef::Memory(ty) => (Sort::Memory, ImportType::Memory(limits(ty.memory64, ty.initial, ty.maximum))),
            TypeRef::Global(ty) => {
                let mutability = if ty.mutable { Mutability::Var } else { Mutability::Const };
                (Sort::Global, ImportType::Global(GlobalType::new(value_type(&ty.content_type), mutability)))
            }
            // The validator has refused it.
            TypeRef::Tag(_) => return,
        };
        let entity = self.next(sort);
        let (module, name) = (import.module.into(), import.name.into());
        self.binary.imports.push(Import { module, name, entity, ty, is_string_constant: false });
    }

    fn note_export(&mut self, export: &wasmparser::Export<'_>) {
        let sort = match export.kind {
            ExternalKind::Func => Sort::Function,
            ExternalKind::Table => Sort::Table,
            ExternalKind::Memory => Sort::Memory,
            ExternalKind::Global => Sort::Global,
            // The validator has refused it.
            ExternalKind::Tag => return,
        };
        let entity = Entity { sort, index: export.index };
        self.binary.exports.push((export.name.into(), entity));
        self.exposed.insert(entity);
    }

    fn note_elements(&mut self, items: ElementItems<'_>) -> Result<(), BinaryReaderError> {
        match items {
            ElementItems::Functions(indices) => {
                for index in indices {
                    self.exposed.insert(Entity::function(index?));
                }
            }
            ElementItems::Expressions(_, expressions) => {
                for expression in expressions {
                    self.expose_functions_in(&expression?)?;
                }
            }
        }
        Ok(())
    }

    fn export_section(&self) -> Vec<u8> {
        let mut section = Vec::new();
        write_number(&mut section, self.exposed.len());
        for entity in &self.exposed {
            write_bytes(&mut section, entity.name().as_bytes());
            section.push(entity.sort as u8);
            write_number(&mut section, entity.index as usize);
        }
        section
    }
}

fn value_type(ty: &wasmparser::ValType) -> ValType {
    match ty {
        wasmparser::ValType::I32 => ValType::I32,
        wasmparser::ValType::I64 => ValType::I64,
        wasmparser::ValType::F32 => ValType::F32,
        wasmparser::ValType::F64 => ValType::F64,
        wasmparser::ValType::V128 => ValType::V128,
        wasmparser::ValType::Ref(ty) if ty.is_func_ref() => ValType::FuncRef,
        wasmparser::ValType::Ref(_) => ValType::ExternRef,
    }
}

/// LEB128.
fn write_number(out: &mut Vec<u8>, mut number: usize) {
    while number >= 0x80 {
        out.push(number as u8 | 0x80);
        number >>= 7;
    }
    out.push(number as u8);
}

fn write_bytes(out: &mut Vec<u8>, bytes: &[u8]) {
    write_number(out, bytes.len());
    out.extend(bytes);
}
