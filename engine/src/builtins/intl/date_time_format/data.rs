//! Reaches the names and patterns that ICU4X has compiled in.

use icu_datetime::provider::Baked;
use icu_provider::prelude::yoke::Yokeable;
use icu_provider::prelude::*;

/// What a marker has for a locale, or for the nearest one above it.
#[inline(never)]
pub(super) fn load<M>(locale: &DataLocale, attributes: &str) -> Option<&'static M::DataStruct>
where
    M: DataMarker<DataStruct: Yokeable<'static, Output = M::DataStruct>>,
    Baked: DataProvider<M>,
{
    let attributes = DataMarkerAttributes::try_from_str(attributes).ok()?;
    let id = DataIdentifierBorrowed::for_marker_attributes_and_locale(attributes, locale);
    let mut metadata = DataRequestMetadata::default();
    metadata.silent = true;
    Baked.load(DataRequest { id, metadata }).ok()?.payload.get_static()
}

/// [`load`] for one marker.
pub(super) type Loader<T> = fn(&DataLocale, &str) -> Option<&'static T>;

/// A row of a table of patterns.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Length {
    Long,
    Medium,
    Short,
}

/// A column of a table of patterns.
#[derive(Clone, Copy)]
pub(super) struct Column(u32);

impl Column {
    /// The year may have two digits. For a time, there are only hours.
    pub const PLAIN: Self = Self(0);
    pub const FULL_YEAR: Self = Self(1);
    pub const ERA: Self = Self(2);
    pub const MINUTES: Self = Self(1);
    pub const SECONDS: Self = Self(2);
}

/// Which element of a table is in a cell. ICU4X documents the header, and keeps its reader private.
pub(super) fn cell_index(header: u32, length: Length, Column(column): Column) -> usize {
    let rows = [0, header & 1, (header & 3).count_ones()];
    let plain = rows[length as usize];
    let Some(cell) = (column * 3 + length as u32).checked_sub(3) else { return plain as usize };
    let has_every_cell = header & 4 != 0;
    let index = match (header >> (3 + 3 * cell)) & 7 {
        _ if has_every_cell => rows[2] + 1 + cell,
        0 => plain,
        stored => stored - 1,
    };
    index as usize
}
