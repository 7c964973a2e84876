//! A borrowed view of a string's code units.

/// The code units of a string, in the form in which it stores them.
#[derive(Clone, Copy, Debug)]
pub enum Units<'a> {
    /// Each byte is one code unit.
    Latin1(&'a [u8]),
    /// Code units, which need not be well-formed UTF-16.
    Utf16(&'a [u16]),
}

impl<'a> Units<'a> {
    #[inline(always)]
    pub(crate) fn len(self) -> usize {
        match self {
            Self::Latin1(bytes) => bytes.len(),
            Self::Utf16(units) => units.len(),
        }
    }

    #[inline(always)]
    pub(crate) fn get(self, index: usize) -> Option<u16> {
        match self {
            Self::Latin1(bytes) => bytes.get(index).map(|&byte| byte.into()),
            Self::Utf16(units) => units.get(index).copied(),
        }
    }

    /// The unit at `index`, which must be in range.
    #[inline(always)]
    pub(crate) fn at(self, index: usize) -> u16 {
        match self {
            Self::Latin1(bytes) => bytes[index].into(),
            Self::Utf16(units) => units[index],
        }
    }

    /// The units from `start` to `end`, which must be in range.
    #[inline]
    pub(crate) fn slice(self, start: usize, end: usize) -> Self {
        match self {
            Self::Latin1(bytes) => Self::Latin1(&bytes[start..end]),
            Self::Utf16(units) => Self::Utf16(&units[start..end]),
        }
    }

    /// Each code unit in turn.
    #[inline]
    pub fn iter(self) -> impl DoubleEndedIterator<Item = u16> + ExactSizeIterator + Clone + 'a {
        (0..self.len()).map(move |index| self.at(index))
    }

    /// Whether some unit needs two bytes.
    #[inline]
    pub(crate) fn needs_wide(self) -> bool {
        matches!(self, Self::Utf16(units) if units.iter().any(|&unit| unit > 0xFF))
    }

    pub(super) fn as_array_index(self) -> Option<u32> {
        let first = self.get(0)?;
        if !(0x30..=0x39).contains(&first) || self.len() > 10 || first == 0x30 && self.len() > 1 {
            return None;
        }
        let digit = |unit: u16| unit.checked_sub(0x30).filter(|&digit| digit < 10).map(u64::from);
        let value = self.iter().try_fold(0, |value, unit| Some(value * 10 + digit(unit)?))?;
        u32::try_from(value).ok().filter(|&index| index != u32::MAX)
    }
}

impl PartialEq for Units<'_> {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        match (*self, *other) {
            (Self::Latin1(left), Self::Latin1(right)) => left == right,
            (Self::Utf16(left), Self::Utf16(right)) => left == right,
            (left, right) => left.len() == right.len() && left.iter().eq(right.iter()),
        }
    }
}

/// Shows `read` the code units of `text`.
#[inline]
pub(super) fn with_units<T>(text: &str, read: impl FnOnce(Units<'_>) -> T) -> T {
    if text.is_ascii() {
        read(Units::Latin1(text.as_bytes()))
    } else {
        read(Units::Utf16(&text.encode_utf16().collect::<Vec<_>>()))
    }
}

/// Shows `read` the code units of `text`, some at a time.
#[inline]
pub(super) fn for_each_run(mut text: &str, mut read: impl FnMut(Units<'_>)) {
    const BLOCK: usize = 64;
    while !text.is_empty() {
        let blocks = text.as_bytes().as_chunks::<BLOCK>().0.iter().take_while(|block| block.is_ascii()).count();
        let (ascii, rest) = text.split_at(blocks * BLOCK);
        read(Units::Latin1(ascii.as_bytes()));
        let mixed;
        (mixed, text) = rest.split_at(rest.floor_char_boundary(BLOCK));
        let mut units = [0; BLOCK];
        let mut count = 0;
        for character in mixed.chars() {
            count += character.encode_utf16(&mut units[count..]).len();
        }
        read(Units::Utf16(&units[..count]));
    }
}
