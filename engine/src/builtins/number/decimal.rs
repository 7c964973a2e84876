//! The decimal digits of a magnitude, rounded exactly and with ties going up.

/// No double has more digits than this, either significant ones or after the point.
const ALL_DIGITS: usize = 1075;

/// The value `0.digits × 10^point`. The digits are ASCII, and neither start nor end with a zero.
pub(crate) struct Decimal {
    digits: Vec<u8>,
    point: i64,
}

impl Decimal {
    /// Reads what Rust prints for a magnitude: `12`, `0.034` or `1.5e-7`.
    pub fn parse(text: &str) -> Self {
        let (mantissa, exponent) = text.split_once('e').unwrap_or((text, "0"));
        let whole = mantissa.find('.').unwrap_or(mantissa.len());
        let all = mantissa.bytes().filter(u8::is_ascii_digit);
        let zeros = all.clone().take_while(|&digit| digit == b'0').count();
        let point = whole as i64 - zeros as i64 + exponent.parse::<i64>().unwrap_or(0);
        Self { digits: all.skip(zeros).collect(), point }.trimmed()
    }

    fn trimmed(mut self) -> Self {
        while self.digits.pop_if(|digit| *digit == b'0').is_some() {}
        if self.digits.is_empty() {
            self.point = 1;
        }
        self
    }

    /// The fewest digits that read back as `number`.
    pub fn shortest(number: f64) -> Self {
        Self::parse(&format!("{:e}", number.abs()))
    }

    /// `number`, rounded to `count` significant digits.
    pub fn significant(number: f64, count: usize) -> Self {
        let print = |places: usize| Self::parse(&format!("{:.places$e}", number.abs()));
        // With one digit to spare, only a 5 there leaves it open which way to round.
        let spare = print(count);
        (if spare.digit(count as i64) == b'5' { print(ALL_DIGITS) } else { spare }).round_to_digits(count as i64)
    }

    /// `number`, rounded to `places` digits after the point.
    pub fn fixed(number: f64, places: usize) -> Self {
        // An everyday number is `mantissa / 2^shift`, and 128 bits hold that exactly when it is scaled.
        let (mantissa, exponent, _) = num_traits::Float::integer_decode(number);
        if let (shift @ 1..=126, 0..=21) = (-exponent, places) {
            let scaled = (u128::from(mantissa) * 10_u128.pow(places as u32) + (1 << (shift - 1))) >> shift;
            let digits = itoa::Buffer::new().format(scaled).as_bytes().to_vec();
            return Self { point: digits.len() as i64 - places as i64, digits }.trimmed();
        }
        let print = |places: usize| format!("{:.places$}", number.abs());
        let spare = print(places + 1);
        Self::parse(&if spare.ends_with('5') { print(ALL_DIGITS) } else { spare }).round_to_places(places)
    }

    /// The power of ten of the first digit.
    pub fn exponent(&self) -> i64 {
        self.point - 1
    }

    /// Multiplies by a power of ten.
    pub fn shifted(self, power: i64) -> Self {
        Self { point: self.point + power, ..self }.trimmed()
    }

    fn digit(&self, index: i64) -> u8 {
        usize::try_from(index).ok().and_then(|index| self.digits.get(index)).copied().unwrap_or(b'0')
    }

    pub fn round_to_places(self, places: usize) -> Self {
        let count = self.point + places as i64;
        self.round_to_digits(count)
    }

    pub fn round_to_digits(mut self, count: i64) -> Self {
        let goes_up = self.digit(count) >= b'5';
        self.digits.truncate(count.max(0) as usize);
        if goes_up {
            while self.digits.pop_if(|digit| *digit == b'9').is_some() {}
            match self.digits.last_mut() {
                Some(last) => *last += 1,
                None => (self.digits, self.point) = (vec![b'1'], self.point + 1),
            }
        }
        self.trimmed()
    }

    /// Writes all digits with the point after the first `whole`, and at least `places` after it.
    fn write(&self, whole: i64, places: usize) -> String {
        let end = (whole + places as i64).max(self.digits.len() as i64);
        let mut text: String = (whole.min(1) - 1..whole).map(|index| char::from(self.digit(index))).collect();
        if end > whole {
            text.push('.');
            text.extend((whole..end).map(|index| char::from(self.digit(index))));
        }
        text
    }

    /// As in `1234.50`, with at least `places` digits after the point.
    pub fn to_positional(&self, places: usize) -> String {
        self.write(self.point, places)
    }

    /// As in `1.2345e+3`, with at least `places` digits after the point.
    pub fn to_exponential(&self, places: usize) -> String {
        format!("{}e{:+}", self.write(1, places), self.exponent())
    }
}
