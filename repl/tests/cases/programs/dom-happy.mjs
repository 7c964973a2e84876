// A page with events, a custom element, an observer and a script of its own.
import { Window } from 'happy-dom';

const settings = { enableJavaScriptEvaluation: true, suppressInsecureJavaScriptEnvironmentWarning: true };
const window = new Window({ url: 'http://127.0.0.1/garden?row=2', settings });
const { document } = window;
document.write('<ul id="trees"><li class="ripe">pear</li></ul><script>window.planted = location.search + 1;</script>');
window.customElements.define(
  'tree-label',
  class extends window.HTMLElement {
    connectedCallback() {
      this.attachShadow({ mode: 'open' }).innerHTML = `<b>${this.getAttribute('name')}</b>`;
    }
  },
);
const list = document.querySelector('#trees');
const changed = new Promise((resolve) => new window.MutationObserver(resolve).observe(list, { childList: true }));
list.addEventListener('click', (event) => console.log('clicked', event.target.textContent));
list.insertAdjacentHTML('beforeend', '<tree-label name="fig"></tree-label>');
document.querySelector('li.ripe').click();
console.log((await changed)[0].addedNodes[0].shadowRoot.innerHTML, window.planted, list.outerHTML);
await window.happyDOM.close();
