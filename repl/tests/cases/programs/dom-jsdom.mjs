// A page whose scripts run in a context of their own.
import { JSDOM, VirtualConsole } from 'jsdom';

const virtualConsole = new VirtualConsole();
virtualConsole.on('log', (...values) => console.log('page:', ...values));
virtualConsole.on('jsdomError', (error) => console.log('page failed:', error.cause?.message));
const html = `<!doctype html><style>p { color: red }</style><p id="count">0</p><button>more</button>
<script>
  let count = 0;
  var title = 'Counter';
  document.querySelector('button').onclick = () => (document.getElementById('count').textContent = ++count);
  console.log(window === globalThis, typeof process, [] instanceof Array);
</script>
<script>missing();</script>`;
const { window } = new JSDOM(html, { runScripts: 'dangerously', url: 'http://127.0.0.1/', virtualConsole });
window.document.querySelector('button').click();
window.document.querySelector('button').click();
const paragraph = window.document.querySelector('p');
console.log(paragraph.outerHTML, window.title, window.eval('count'), window.getComputedStyle(paragraph).color);
window.localStorage.setItem('a', 1);
console.log(await new Promise((resolve) => window.setTimeout(resolve, 1, window.localStorage.a)));
window.close();
