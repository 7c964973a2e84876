// Building strings by appending, templates and join, and taking them apart again.
const names = sequence(2000, 1e6).map((n) => n.toString(36));

measure({ rounds: 75, expected: 843996 }, () => {
  let page = '';
  names.forEach((name, row) => {
    page += `<li id="row-${row}">${name[0].toUpperCase()}${name.slice(1).padEnd(6, '.')}</li>` + '\n';
  });
  const lines = page.trim().split('\n');
  const inner = lines.map((line) => line.substring(line.indexOf('>') + 1, line.lastIndexOf('<'))).join(', ');
  let hash = page.length;
  for (let i = 0; i < inner.length; i++) hash = (hash * 31 + inner.charCodeAt(i)) % 1000003;
  return hash;
});
