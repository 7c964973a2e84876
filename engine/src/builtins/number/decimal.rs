//! The decimal digits of a magnitude, rounded exactly.

/// No double has more digits than this, either significant ones or after the point.
const ALL_DIGITS: usize = 1075;

/// The value `0.digits × 10^point`. The digits are ASCII, and neither start nor end with a zero.
#[derive(Clone, PartialEq)]
pub(crate) struct Decimal {
    digits: Vec<u8>,
    point: i64,
}

impl Decimal {
    /// Reads a magnitude such as `12`, `0.034` or `1.5e-7`. A sign before it is skipped.
    pub fn parse(text: &str) -> Self {
        let (mantissa, exponent) = text.split_once('e').unwrap_or((text, "0"));
        let mantissa = mantissa.trim_start_matches(['+', '-']);
        let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
        let point = whole.len() as i64 + exponent.parse::<i64>().unwrap_or(0);
        Self { digits: [whole.as_bytes(), fraction.as_bytes()].concat(), point }.without_leading_zeros().trimmed()
    }

    fn without_leading_zeros(mut self) -> Self {
        let zeros = self.digits.iter().take_while(|&&digit| digit == b'0').count();
        self.digits.drain(..zeros);
        self.point -= zeros as i64;
        self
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
        let whole = number.abs() as u32;
        if f64::from(whole) == number.abs() {
            let digits = itoa::Buffer::new().format(whole).as_bytes().to_vec();
            return Self { point: digits.len() as i64, digits }.trimmed();
        }
        Self::parse(ryu_js::Buffer::new().format_finite(number.abs()))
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

    fn digit(&self, index: i64) -> u8 {
        usize::try_from(index).ok().and_then(|index| self.digits.get(index)).copied().unwrap_or(b'0')
    }

    fn round_to_places(self, places: usize) -> Self {
        let count = self.point + places as i64;
        self.round_to_digits(count)
    }

    /// Ties go up.
    fn round_to_digits(mut self, count: i64) -> Self {
        let goes_up = self.digit(count) >= b'5';
        self.digits.truncate(count.max(0) as usize);
        if goes_up {
            self.increment();
        }
        self.trimmed()
    }

    /// Adds one in the place of the last digit.
    fn increment(&mut self) {
        while self.digits.pop_if(|digit| *digit == b'9').is_some() {}
        match self.digits.last_mut() {
            Some(last) => *last += 1,
            None => (self.digits, self.point) = (vec![b'1'], self.point + 1),
        }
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

#[cfg(feature = "intl")]
impl Decimal {
    pub fn is_zero(&self) -> bool {
        self.digits.is_empty()
    }

    pub fn is_one(&self) -> bool {
        self.point == 1 && self.digits == b"1"
    }

    /// The power of ten of the last digit that is not zero.
    pub fn last_exponent(&self) -> i64 {
        self.point - self.digits.len() as i64
    }

    /// How many digits it needs after the point.
    pub fn places(&self) -> i64 {
        (-self.last_exponent()).max(0)
    }

    /// The value of the digit that counts `10^power`.
    pub fn digit_at(&self, power: i64) -> u8 {
        self.digit(self.point - 1 - power) - b'0'
    }

    /// Multiplies by a power of ten.
    pub fn shifted(self, power: i64) -> Self {
        Self { point: self.point + power, ..self }.trimmed()
    }

    /// Rounds to a multiple of `step × 10^power`, where `step` divides 10,000. Unless it is one already, `goes_up` is told
    /// how the rest compares with half a step, and whether the multiple below is an odd one.
    pub fn round_to_multiple(
        mut self,
        power: i64,
        step: u32,
        goes_up: &dyn Fn(std::cmp::Ordering, bool) -> bool,
    ) -> Self {
        // Five digits show both the rest and whether the multiple is odd.
        const WINDOW: i64 = 5;
        if self.is_zero() || step == 1 && self.last_exponent() >= power {
            return self;
        }
        let low = (power..power + WINDOW).rev().fold(0, |low, power| low * 10 + u32::from(self.digit_at(power)));
        let tenths = low % step * 10 + u32::from(self.digit_at(power - 1));
        let rest = (tenths, self.last_exponent() < power - 1);
        if rest == (0, false) {
            return self;
        }
        let low = (low / step + u32::from(goes_up(rest.cmp(&(step * 5, false)), low / step % 2 == 1))) * step;
        self.point = self.point.max(power + WINDOW);
        self.digits.resize((self.point - power - WINDOW) as usize, b'0');
        if low == 100_000 {
            self.increment();
        } else {
            self.digits.extend([10_000, 1000, 100, 10, 1].map(|place| b'0' + (low / place % 10) as u8));
        }
        self.without_leading_zeros().trimmed()
    }
}
