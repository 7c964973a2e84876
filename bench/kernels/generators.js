// A pipeline of generators, and a tree walk with yield*.
function* count(end) { for (let i = 0; i < end; i++) yield i; }
function* map(source, change) { for (const item of source) yield change(item); }
function* filter(source, keep) { for (const item of source) if (keep(item)) yield item; }
function* walk(node) {
  if (node.left) yield* walk(node.left);
  yield node.value;
  if (node.right) yield* walk(node.right);
}
const grow = (depth) => (depth === 0 ? null : { left: grow(depth - 1), value: depth, right: grow(depth - 1) });
const tree = grow(11);

measure({ rounds: 50, expected: 300004083 }, () => {
  let sum = 0;
  for (const value of filter(map(count(20000), (n) => n * 3), (n) => n & 1)) sum += value;
  for (const value of walk(tree)) sum += value;
  return sum;
});
