// Source text for values that Intl and Temporal accept, or nearly: the ends of each range, and every calendar and option.

const one = (choices) => (random) => random.pick(choices);
const words = (list) => one(list.split(' ').map((word) => JSON.stringify(word)));
const literals = (list) => one(list.split(' '));
const supported = (key) => words(Intl.supportedValuesOf(key).join(' '));
const either = (...makers) => (random) => random.pick(makers)(random);

const small = (random) => random.below(14);
const large = literals('-1 31 60 100 366 999 1e4 -1e4 275760 -271821 1e6 1e8 1e9 2**31-1 -(2**31) 2**32-1 9e15 -9e15 1e22');
const integer = either(small, small, large);
const number = either(integer, literals('-0 NaN Infinity .5 999.9995 1e308 5e-324 1e21 10n**400n "1e-400" "1e9999" "0x1f"'));
const time = literals('0 1.7e12 -1e12 8.64e15 -8.64e15 -6.2e13 2.6e14 -1.22193e13');
const boolean = literals('true false');
const text = one(['""', '"a b. C"', '"\\ud800"', '"日本語のテキスト"', '"ภาษาไทย"', '"👩‍👩‍👧🇳🇴"', '"İß10"', '"{0}"']);
const code = words('en US Latn 419 USD gregory year zh-Hant-TW de-1996 und xx');
const calendar = supported('calendar');
const zone = either(supported('timeZone'), words('UTC +23:59 -00:01 Pacific/Apia America/Sao_Paulo Asia/Calcutta'));
const width = words('long short narrow');
const digits = words('numeric 2-digit');
const unit = words('auto year month week day hour minute second millisecond microsecond nanosecond quarter');
const dateStyle = words('full long medium short');
const roundingMode = words('ceil floor expand trunc halfCeil halfFloor halfExpand halfTrunc halfEven');
const roundingIncrement = either(literals('1 2 5 25 5000'), integer);

const language = words('en en-GB de fr ja zh-TW ko ar-EG fa he hi th my am ru pl cy sw sr-Latn und tlh en-t-ja-m0-names');
const keyword = (key, value) => (random) => `${language(random)} + "-u-${key}-" + ${value(random)}`;
const locale = either(
  language,
  language,
  keyword('ca', calendar),
  keyword('nu', supported('numberingSystem')),
  keyword('co', supported('collation')),
  keyword('hc', words('h11 h12 h23 h24')),
);

/** An object with the `required` of these fields, and a few of the others. */
const bag = (fields, required = []) => (random) => {
  const keys = new Set([...required, ...random.some(0, 4, () => random.pick(Object.keys(fields)))]);
  return `{ ${[...keys].map((key) => `${key}: ${fields[key](random)}`).join(', ')} }`;
};
const each = (keys, maker) => Object.fromEntries(keys.split(' ').map((key) => [key, maker]));

const DURATION_FIELDS = 'years months weeks days hours minutes seconds milliseconds microseconds nanoseconds';
const amounts = bag(each(DURATION_FIELDS, integer));
const DATE_FIELDS = {
  ...each('year eraYear month day hour minute nanosecond', integer),
  monthCode: words('M01 M05L M06L M12 M12L M13'),
  era: words('ce bce am ah bh reiwa meiji roc broc be aa shaka ap'),
  offset: words('+00:00 -23:59:59.999999999'),
  calendar,
  timeZone: zone,
};
const fields = bag(DATE_FIELDS, ['year', 'month', 'day', 'calendar', 'timeZone']);

const zoned = (random) => `new Temporal.ZonedDateTime(BigInt(${time(random)}) * 1000000n, ${zone(random)}, ${calendar(random)})`;
const from = (type) => (random) => `Temporal.${type}.from(${fields(random)})`;
const view = (methods) => (random) => `${zoned(random)}.${methods}`;
const TEMPORAL = {
  'Temporal.ZonedDateTime': either(zoned, from('ZonedDateTime')),
  'Temporal.Instant': view('toInstant()'),
  'Temporal.PlainDate': either(view('toPlainDate()'), from('PlainDate')),
  'Temporal.PlainDateTime': either(view('toPlainDateTime()'), from('PlainDateTime')),
  'Temporal.PlainTime': view('toPlainTime()'),
  'Temporal.PlainYearMonth': either(view('toPlainDate().toPlainYearMonth()'), from('PlainYearMonth')),
  'Temporal.PlainMonthDay': either(view('toPlainDate().toPlainMonthDay()'), from('PlainMonthDay')),
  'Temporal.Duration': (random) => `Temporal.Duration.from(${amounts(random)})`,
};
const temporal = either(...Object.values(TEMPORAL));
const isoText = words(
  '+275760-09-13T00:00Z[UTC] -271821-04-20T00:00+00:00[UTC] 2024-02-29[u-ca=chinese] 12-31 23:59:60 P4294967295Y -PT9007199254740991S',
);
const temporalOptions = bag({
  ...each('largestUnit smallestUnit unit', unit),
  roundingMode,
  roundingIncrement,
  relativeTo: either(zoned, TEMPORAL['Temporal.PlainDate']),
  overflow: words('constrain reject'),
  disambiguation: words('earlier later reject'),
  direction: words('next previous'),
  fractionalSecondDigits: small,
  timeZone: zone,
});

const measure = supported('unit');
const NUMBER_OPTIONS = {
  ...each('minimumIntegerDigits minimumFractionDigits minimumSignificantDigits', integer),
  ...each('maximumFractionDigits maximumSignificantDigits', integer),
  style: words('decimal percent currency unit'),
  currency: supported('currency'),
  currencyDisplay: words('code name narrowSymbol'),
  currencySign: words('accounting'),
  unit: either(measure, (random) => `${measure(random)} + "-per-" + ${measure(random)}`),
  unitDisplay: width,
  notation: words('compact scientific engineering'),
  compactDisplay: words('long short'),
  signDisplay: words('always exceptZero negative never'),
  roundingPriority: words('morePrecision lessPrecision'),
  roundingMode,
  roundingIncrement,
};
const numberOptions = bag(NUMBER_OPTIONS, ['style', 'currency', 'unit']);
const dateOptions = bag({
  ...each('weekday era dayPeriod', width),
  ...each('year day hour minute second', digits),
  ...each('dateStyle timeStyle', dateStyle),
  month: either(width, digits),
  timeZoneName: words('short long shortOffset longOffset shortGeneric longGeneric'),
  fractionalSecondDigits: literals('1 2 3'),
  hour12: boolean,
  timeZone: zone,
  calendar,
});
const instant = either(time, time, temporal);

/** For each of Intl's classes: its options, and what its methods take. */
const SERVICES = {
  Collator: [bag({ usage: words('sort search'), sensitivity: words('base case'), numeric: boolean }), text, text],
  DateTimeFormat: [dateOptions, instant, instant],
  DisplayNames: [bag({ type: words('language region script currency calendar dateTimeField'), style: width }, ['type']), code],
  DurationFormat: [
    bag({ ...each(DURATION_FIELDS, either(width, digits)), style: either(width, words('digital')), fractionalDigits: small }),
    amounts,
  ],
  ListFormat: [bag({ type: words('unit disjunction'), style: width }), (random) => `[${random.some(0, 4, () => text(random))}]`],
  Locale: [bag({ ...each('language script region variants', code), calendar, firstDayOfWeek: small })],
  NumberFormat: [numberOptions, number, number],
  PluralRules: [bag({ ...NUMBER_OPTIONS, type: words('ordinal cardinal') }), number, number],
  RelativeTimeFormat: [bag({ numeric: words('auto'), style: width }), number, unit],
  Segmenter: [bag({ granularity: words('grapheme word sentence') }), text],
};

/** For each class, source text that makes one of its objects. */
export const MAKERS = {
  ...TEMPORAL,
  ...Object.fromEntries(
    Object.entries(SERVICES).map(([name, [options]]) => [
      `Intl.${name}`,
      (random) => `new Intl.${name}(${locale(random)}, ${options(random)})`,
    ]),
  ),
  Date: (random) => `new Date(${time(random)})`,
  Number: (random) => `Number(${number(random)})`,
  BigInt: (random) => `BigInt(${integer(random)})`,
  String: text,
};

function parametersOf(name) {
  const [, service, isMethod] = /^Intl\.(\w+)(\.prototype)?/.exec(name) ?? [];
  if (service in SERVICES) return isMethod ? SERVICES[service].slice(1) : [locale, SERVICES[service][0]];
  if (name.endsWith('localeCompare')) return [text, locale, SERVICES.Collator[0]];
  if (service || name.includes('Locale')) return [locale, /^(Number|BigInt)/.test(name) ? numberOptions : dateOptions];
  if (/^Temporal\.\w+$/.test(name)) return [integer, integer, integer, either(integer, calendar)];
  const own = TEMPORAL[/^Temporal\.\w+/.exec(name)?.[0]] ?? temporal;
  if (/\.(add|subtract)$/.test(name)) return [amounts, temporalOptions];
  if (/\.(until|since|equals)$/.test(name)) return [either(own, isoText), temporalOptions];
  if (name.endsWith('.compare')) return [own, own, temporalOptions];
  if (/\.(round|total|toString|getTimeZoneTransition)$/.test(name)) return [temporalOptions];
  return [either(fields, bag(DATE_FIELDS), isoText, temporal, zone, calendar, integer), temporalOptions];
}

/** The arguments for a function such as `Temporal.PlainDate.prototype.add`. */
export const argumentsFor = (random, name) => parametersOf(name).map((maker) => maker(random));
