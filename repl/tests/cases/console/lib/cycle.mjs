import * as self from './cycle.mjs';
console.log(self);
export let late = 1;
export var hoisted = 2;
