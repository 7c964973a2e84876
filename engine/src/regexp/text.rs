//! Reading code units and code points from Latin-1 and UTF-16 text alike.

/// A code unit: `u8` for Latin-1, `u16` for UTF-16.
pub(crate) trait Unit: Copy + Eq + Into<u32> {
    /// Whether a unit can lie above U+00FF.
    const WIDE: bool;

    /// The text itself if it is Latin-1, for the searches that work on bytes.
    fn as_bytes(text: &[Self]) -> Option<&[u8]>;

    #[inline(always)]
    fn value(self) -> u32 {
        self.into()
    }
}

impl Unit for u8 {
    const WIDE: bool = false;

    #[inline(always)]
    fn as_bytes(text: &[u8]) -> Option<&[u8]> {
        Some(text)
    }
}

impl Unit for u16 {
    const WIDE: bool = true;

    #[inline(always)]
    fn as_bytes(_: &[u16]) -> Option<&[u8]> {
        None
    }
}

pub(super) const fn is_lead(unit: u32) -> bool {
    matches!(unit, 0xD800..=0xDBFF)
}

pub(super) const fn is_trail(unit: u32) -> bool {
    matches!(unit, 0xDC00..=0xDFFF)
}

pub(super) const fn join_pair(lead: u32, trail: u32) -> u32 {
    0x10000 + ((lead - 0xD800) << 10) + (trail - 0xDC00)
}

pub(super) fn push_point(units: &mut Vec<u16>, point: u32) {
    match point.checked_sub(0x10000) {
        Some(offset) => units.extend([0xD800 + (offset >> 10) as u16, 0xDC00 + (offset & 0x3FF) as u16]),
        None => units.push(point as u16),
    }
}

/// Whether `at` lies between the halves of a surrogate pair.
#[inline(always)]
pub(super) fn splits_pair<U: Unit>(text: &[U], at: usize) -> bool {
    U::WIDE && text.get(at).is_some_and(|unit| is_trail(unit.value())) && at > 0 && is_lead(text[at - 1].value())
}

/// The character that starts at `at`, and where it ends. With `pairs`, a surrogate pair is one character.
#[inline(always)]
pub(super) fn char_after<U: Unit>(text: &[U], at: usize, pairs: bool) -> Option<(u32, usize)> {
    let unit = text.get(at)?.value();
    Some(if pairs && splits_pair(text, at + 1) {
        (join_pair(unit, text[at + 1].value()), at + 2)
    } else {
        (unit, at + 1)
    })
}

/// The character that ends at `at`, and where it starts.
#[inline(always)]
pub(super) fn char_before<U: Unit>(text: &[U], at: usize, pairs: bool) -> Option<(u32, usize)> {
    let unit = text.get(at.checked_sub(1)?)?.value();
    Some(if pairs && splits_pair(text, at - 1) {
        (join_pair(text[at - 2].value(), unit), at - 2)
    } else {
        (unit, at - 1)
    })
}

/// At most three bytes, which is as many as `memchr` looks for at once.
#[derive(Clone, Copy)]
pub(super) struct FewBytes {
    bytes: [u8; 3],
    count: u8,
}

impl FewBytes {
    /// The bytes whose entry in `table` is `wanted`, if they are few enough.
    pub(super) fn of(table: &[bool; 256], wanted: bool) -> Option<Self> {
        let mut few = Self { bytes: [0; 3], count: 0 };
        for byte in (0..=u8::MAX).filter(|&byte| table[usize::from(byte)] == wanted) {
            *few.bytes.get_mut(usize::from(few.count))? = byte;
            few.count += 1;
        }
        Some(few)
    }

    #[inline]
    pub(super) fn find(self, text: &[u8]) -> Option<usize> {
        let [a, b, c] = self.bytes;
        match self.count {
            0 => None,
            1 => memchr::memchr(a, text),
            2 => memchr::memchr2(a, b, text),
            _ => memchr::memchr3(a, b, c, text),
        }
    }
}
