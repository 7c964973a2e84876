const show = (options, values) => console.log(values.map(new Intl.NumberFormat('en-US', options).format).join(' '));

const halves = ['halfCeil', 'halfFloor', 'halfExpand', 'halfTrunc', 'halfEven'];
for (const roundingMode of ['ceil', 'floor', 'expand', 'trunc', ...halves]) {
  show({ roundingMode, maximumFractionDigits: 0 }, [0.5, 1.5, 2.5, 2.51, -0.5, -2.5, -2.49, 1e-300, 99999.5]);
  const cents = { minimumFractionDigits: 2, maximumFractionDigits: 2 };
  show({ roundingMode, roundingIncrement: 25, ...cents }, [0.125, 0.375, -1.125, 1.13, 999.99, 0.001]);
  show({ roundingMode, roundingIncrement: 5000, maximumFractionDigits: 0 }, [2500, 7500, 97500, 999999, 1]);
  show({ roundingMode, notation: 'compact' }, [999, 1050, 9950, 999499, 999500, -999999]);
}
for (const roundingPriority of ['auto', 'morePrecision', 'lessPrecision']) {
  show({ roundingPriority, maximumSignificantDigits: 2, maximumFractionDigits: 1 }, [0.0456, 1.26, 123.45, 9.96]);
}
show({ minimumSignificantDigits: 4 }, [0, 0.01, 1, 123456]);
show({ minimumFractionDigits: 2, trailingZeroDisplay: 'stripIfInteger' }, [1, 1.5, 0.9999]);
show({ minimumIntegerDigits: 5 }, [0, 12.5, 123456]);
for (const signDisplay of ['auto', 'never', 'always', 'exceptZero', 'negative']) {
  show({ signDisplay }, [-1, -0.0001, -0, 0, 1, NaN, -Infinity]);
}
for (const notation of ['scientific', 'engineering']) show({ notation }, [0, 0.00012, 9.9999, 999999, -123456, 5e-324]);

// Strings and BigInts keep all their digits.
show({ maximumFractionDigits: 30 }, ['0.100000000000000000000000000001', ' +1.5E3\n', '0x20000000000001', '-.5', '5.']);
show({}, ['', '-0', '1e400', '-1e-400', '1_0', '0x', 'Infinity', null, undefined, true, [7], 2n ** 80n, -5n]);
const long = (10n ** 40000n + 7n).toLocaleString('en-US');
console.log(long.length, long.slice(0, 7), long.slice(-7));
