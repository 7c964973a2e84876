// Markdown tables that also read well in a terminal.
import { writeFileSync } from 'node:fs';
import { availableParallelism, cpus, type } from 'node:os';

export const MEGABYTE = 2 ** 20;
export const megabytes = (bytes) => `${(bytes / MEGABYTE).toFixed(1)} MB`;
export const duration = (seconds) => `${(seconds * 1000).toFixed(seconds < 0.1 ? 1 : 0)} ms`;
export const times = (ratio) => `${ratio.toFixed(2)}×`;

export function table(head, rows) {
  const cells = [head, ...rows].map((row) => row.map((cell) => cell.replaceAll('|', '\\|')));
  const widths = head.map((_, column) => Math.max(3, ...cells.map((row) => row[column].length)));
  const isNumeric = head.map((_, column) => column > 0 && rows.every((row) => /^([\d-]|failed|$)/.test(row[column])));
  const pad = (cell, column) => (isNumeric[column] ? cell.padStart(widths[column]) : cell.padEnd(widths[column]));
  const rule = widths.map((width, column) => '-'.repeat(width - 1) + (isNumeric[column] ? ':' : '-'));
  return [cells[0], rule, ...cells.slice(1)].map((row) => `| ${row.map(pad).join(' | ')} |`).join('\n');
}

/** Prints the sections and the conditions that they were measured in, and writes them to the Markdown file. */
export function publish(sections, { runs, cpu, markdown, method: given }) {
  const sample = runs > 1 ? `medians of ${runs} runs` : 'one run';
  const method = given ?? `${cpu ? 'CPU' : 'Wall'} time of whole processes; ${sample}.`;
  const machine = `${cpus()[0]?.model}, ${availableParallelism()} cores, ${type()}, Node ${process.versions.node}.`;
  const text = [...sections, `${method} ${machine}`].join('\n\n');
  console.log(text);
  if (markdown) writeFileSync(markdown, `${text}\n`);
}
