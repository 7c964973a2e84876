//! `console.table`.

use espalier_engine::{Completion, Context, Entries, Object, ObjectKind, PropertyKey, Value};

use super::Console;
use crate::host::errors::invalid_argument;
use crate::host::output::Stream;
use crate::inspect::text::{pad, width};
use crate::inspect::{InspectOptions, inspect, to_script_string};

/// A heading and the cells below it. Those missing at the end are blank.
type Column = Vec<String>;

pub(super) fn table(cx: &mut Context, console: &Console, values: &[Value]) -> Completion<()> {
    let chosen = match values.get(1).filter(|names| !names.is_undefined()) {
        Some(names) if names.as_object().map_or(Ok(false), |names| names.is_array(cx))? => {
            Some(names.iterate(cx)?.iter().map(|name| name.to_property_key(cx)).collect::<Completion<Vec<_>>>()?)
        }
        Some(other) => return Err(invalid_argument(cx, "properties", "an instance of Array", other)),
        None => None,
    };
    let data = values.first().cloned().unwrap_or_default();
    let Some(data) = data.as_object().filter(|data| !data.is_callable()) else {
        return console.forward(cx, "log", &[data]);
    };
    let options = InspectOptions { max_array_length: 3, break_length: usize::MAX, ..console.options(cx, Stream::Out)? };
    let mut cells = Cells { options, held: 0 };
    let columns = match data.collection_entries(usize::MAX) {
        Some((Entries::Values(items), _)) => sequence(cx, &items, false, &mut cells)?,
        Some((Entries::Pairs(pairs), _)) => {
            let items: Vec<_> = pairs.into_iter().flat_map(<[Value; 2]>::from).collect();
            sequence(cx, &items, data.kind() != ObjectKind::SetIterator, &mut cells)?
        }
        None => records(cx, data, chosen.as_deref(), &mut cells)?,
    };
    let text = draw(cx, &columns)?;
    let text = to_script_string(cx, text)?;
    console.forward(cx, "log", &[text])
}

/// Makes the texts of cells, which count against the heap limit together.
struct Cells {
    options: InspectOptions,
    held: usize,
}

fn cell(cx: &mut Context, value: &Value, cells: &mut Cells) -> Completion<String> {
    let is_large = match value.as_object() {
        Some(object) if !object.is_callable() && object.kind() != ObjectKind::TypedArray => {
            !object.is_array(cx)? && object.enumerable_keys(cx)?.len() > 2
        }
        _ => false,
    };
    cells.options.depth = Some(if is_large { -1.0 } else { 0.0 });
    let text = inspect(cx, value, &cells.options)?;
    cells.held += text.capacity() + size_of::<String>();
    cx.reserve(cells.held)?;
    Ok(text)
}

/// The columns for the items of a collection, which alternate between keys and values if they `are_pairs`.
fn sequence(cx: &mut Context, items: &[Value], are_pairs: bool, cells: &mut Cells) -> Completion<Vec<Column>> {
    let headings = ["(iteration index)", "Key", "Values"].into_iter().filter(|heading| are_pairs || *heading != "Key");
    let mut columns: Vec<Column> = headings.map(|heading| vec![heading.into()]).collect();
    for (index, row) in items.chunks(columns.len() - 1).enumerate() {
        for (column, value) in columns.iter_mut().zip([&index.into()].into_iter().chain(row)) {
            column.push(cell(cx, value, cells)?);
        }
    }
    Ok(columns)
}

fn records(
    cx: &mut Context,
    data: &Object,
    chosen: Option<&[PropertyKey]>,
    cells: &mut Cells,
) -> Completion<Vec<Column>> {
    let place = |column: &mut Column, row: usize, text: String| {
        column.resize(row, String::new());
        column.push(text);
    };
    // Columns come in the order of an object's keys, with numbers first, so an object holds their positions.
    let (positions, mut fields) = (Object::with_prototype(None), Vec::<Column>::new());
    let (mut names, mut plain) = (vec!["(index)".to_owned()], vec!["Values".to_owned()]);
    for (row, name) in (1..).zip(data.enumerable_keys(cx)?) {
        names.push(name.to_string());
        let item = data.get(cx, &name)?;
        let keys = match (chosen, item.as_object()) {
            (Some(keys), _) => keys.to_vec(),
            (None, Some(record)) => record.enumerable_keys(cx)?,
            (None, None) => {
                place(&mut plain, row, cell(cx, &item, cells)?);
                continue;
            }
        };
        for key in keys {
            let position = positions.get(cx, &key)?.as_number().map_or(fields.len(), |position| position as usize);
            if position == fields.len() {
                positions.set(cx, &key, position)?;
                fields.push(vec![key.to_string()]);
            }
            if item.as_object().map_or(Ok(false), |record| record.has_own_property(cx, &key))? {
                let value = item.get(cx, &key)?;
                cx.reserve(row * fields.len() * size_of::<String>())?;
                place(&mut fields[position], row, cell(cx, &value, cells)?);
            }
        }
    }
    let mut columns = vec![names];
    for key in positions.enumerable_keys(cx)? {
        let position = positions.get(cx, &key)?.to_number(cx)? as usize;
        columns.push(std::mem::take(&mut fields[position]));
    }
    columns.extend((plain.len() > 1).then_some(plain));
    Ok(columns)
}

fn draw(cx: &mut Context, columns: &[Column]) -> Completion<String> {
    let widths: Vec<_> =
        columns.iter().map(|column| column.iter().map(|cell| width(cell)).max().unwrap_or(0)).collect();
    let rule = |joint| widths.iter().map(|width| "─".repeat(width + 2)).collect::<Vec<_>>().join(joint);
    let mut text = format!("┌{}┐\n", rule("┬"));
    cx.reserve(text.len().saturating_mul(columns[0].len()))?;
    for row in 0..columns[0].len() {
        for (column, room) in columns.iter().zip(&widths) {
            let cell = column.get(row).map_or("", String::as_str);
            text.extend(["│ ", cell]);
            pad(&mut text, room + 1 - width(cell));
        }
        text += "│\n";
        if row == 0 {
            text += &format!("├{}┤\n", rule("┼"));
        }
    }
    Ok(text + &format!("└{}┘", rule("┴")))
}
