// A collator that is much used compares Latin text by a table. A first letter outside the table keeps it from that, and
// changes no order.
let seed = 1;
const random = (count) => (seed = (seed * 48271) % 0x7fffffff) % count;
const common = [..."aaAcchHdzžlL·nñ'sßeæ00129½ -._\0\xad\u0301\u0303\u030a٣"];
const character = () => (random(4) ? common[random(common.length)] : String.fromCharCode(random(0x190)));
const word = () => Array.from({ length: random(4) }, character).join('');

for (const locale of ['en', 'es', 'da', 'cs', 'hr', 'br', 'hu', 'ja', 'th', 'de-u-co-phonebk']) {
  for (const options of [{}, { numeric: true }, { numeric: true, ignorePunctuation: true, sensitivity: 'base' }]) {
    const { compare } = new Intl.Collator(locale, options);
    for (let i = 0; i < 1100; i++) compare('a', 'b');
    const differing = [];
    for (let i = 0; i < 1000; i++) {
      const start = word();
      const left = start + word();
      const right = start + word();
      if (compare(left, right) !== compare(`ж${left}`, `ж${right}`)) differing.push([left, right]);
    }
    console.log(locale, differing);
  }
}
