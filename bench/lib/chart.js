// The SVG chart: Espalier's speed against each peer, as bars on a logarithmic scale that start at equal speed.
import { speedRatio } from './ratios.js';
import { times } from './tables.js';

const COLOURS = { quickjs: '#1971c2', node: '#e8890c', boa: '#868e96' };
const [WIDTH, LEFT, RIGHT, TOP, BAR, GAP] = [760, 215, 60, 78, 11, 7];

const text = (x, y, content, more = '') =>
  `<text x="${x}" y="${y}" ${more}>${content.replaceAll('&', '&amp;').replaceAll('<', '&lt;')}</text>`;
const box = (x, y, width, height, fill) =>
  `<rect x="${x}" y="${y}" width="${width}" height="${height}" fill="${fill}"/>`;

export function chart(groups, peers) {
  const barsOf = (row) => peers
    .map(({ name }) => ({ colour: COLOURS[name], ratio: speedRatio(row, name) }))
    .filter(({ ratio }) => Number.isFinite(ratio));
  const powers = groups.flatMap(({ rows }) => rows.flatMap(barsOf)).map(({ ratio }) => Math.log2(ratio));
  const [low, high] = [Math.floor(Math.min(-1, ...powers)), Math.ceil(Math.max(1, ...powers))];
  const xOf = (ratio) => Math.round(LEFT + ((Math.log2(ratio) - low) / (high - low)) * (WIDTH - LEFT - RIGHT));

  const marks = [];
  let y = TOP;
  for (const { title, rows } of groups) {
    marks.push(text(12, y + 14, title, 'font-weight="bold"'));
    y += 20;
    for (const row of rows) {
      const bars = barsOf(row);
      const height = Math.max(bars.length, 1) * BAR;
      marks.push(text(24, y + height / 2 + 4, bars.length > 0 ? row.name : `${row.name} (no result)`));
      bars.forEach(({ colour, ratio }, index) => {
        const [from, to, top] = [xOf(Math.min(ratio, 1)), xOf(Math.max(ratio, 1)), y + index * BAR];
        marks.push(box(from, top, Math.max(to - from, 1), BAR - 1, colour));
        const [x, anchor] = ratio < 1 ? [from - 4, 'end'] : [to + 4, 'start'];
        marks.push(text(x, top + BAR - 2, times(ratio), `font-size="10" text-anchor="${anchor}"`));
      });
      y += height + GAP;
    }
  }
  const grid = Array.from({ length: high - low + 1 }, (_, step) => low + step).flatMap((power) => [
    box(xOf(2 ** power), TOP, 1, y - TOP, power === 0 ? '#212529' : '#dee2e6'),
    text(xOf(2 ** power), TOP - 6, power < 0 ? `1/${2 ** -power}` : `${2 ** power}×`, 'text-anchor="middle"'),
  ]);
  const legend = peers.flatMap(({ name, label }, index) => [
    box(12 + index * 130, 34, 10, 10, COLOURS[name]),
    text(27 + index * 130, 43, label),
  ]);
  const title = "Espalier's speed as a multiple of each peer's (to the right is faster)";
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${WIDTH}" height="${y + 8}" viewBox="0 0 ${WIDTH} ${y + 8}"`,
    ' role="img" font-family="system-ui, sans-serif" font-size="12" fill="#212529">',
    `<title>${title}</title>`,
    box(0, 0, WIDTH, y + 8, '#fff'),
    text(12, 22, title, 'font-size="14" font-weight="bold"'),
    ...legend,
    ...grid,
    ...marks,
    '</svg>\n',
  ].join('\n');
}
