// The samples are from RFC 3492.
import { decode, encode, toASCII, toUnicode, ucs2 } from 'node:punycode';

for (const text of ['他们为什么不说中文', 'Pročprostěnemluvíčesky', '3年B組金八先生', '-> $1.00 <-', '𩸽', '']) {
  console.log(encode(text), decode(encode(text)) === text);
}
console.log(toASCII('jo@mañana。com'), toUnicode('xn--maana-PTA.com'), ucs2.decode('a𩸽\ud800'));
for (const bad of [' ', 'é-a', '9'.repeat(20), 'a-9']) {
  try {
    decode(bad);
  } catch (error) {
    console.log(`${error}`);
  }
}
