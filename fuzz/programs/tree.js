// A program is a tree of text, whose nodes know what may stand in for them.

const node =
  (blank) =>
  (texts, ...holes) => ({ blank, parts: texts.flatMap((text, index) => [text, holes[index] ?? '']).flat(Infinity) });

/** Template tags. A hole takes text, a node or an array of them. */
export const expression = node('1');
export const statement = node(';');
export const optional = node('');
export const fixed = node(undefined);

export const commas = (items) => items.flatMap((item, index) => (index > 0 ? [', ', item] : [item]));

/** The text of a tree, with each node that `edits` has replaced. */
export function print(tree, edits = new Map()) {
  if (typeof tree !== 'object') return String(tree);
  return edits.has(tree) ? print(edits.get(tree), edits) : tree.parts.map((part) => print(part, edits)).join('');
}

export function edited(tree, edits) {
  if (typeof tree !== 'object') return tree;
  if (edits.has(tree)) return edited(edits.get(tree), edits);
  return { blank: tree.blank, parts: tree.parts.map((part) => edited(part, edits)) };
}

const children = (tree) => tree.parts.filter((part) => typeof part === 'object');
const nearest = (tree, blank) => children(tree).flatMap((it) => (it.blank === blank ? [it] : nearest(it, blank)));

/** The ways to make a tree smaller, as pairs of a node and its replacement, from the root down. */
export function cuts(tree) {
  const found = [];
  for (let level = [tree]; level.length > 0; level = level.flatMap(children)) {
    for (const it of level.filter(({ blank }) => blank !== undefined)) {
      found.push([it, it.blank], ...nearest(it, it.blank).map((inner) => [it, inner]));
    }
  }
  return found;
}
