// Each built-in module of Node 26 can be imported with each of its export names, which the JSON file lists.
import { builtinModules, isBuiltin } from 'node:module';
import exportsOf from './every-export.json' with { type: 'json' };

process.noDeprecation = true;
const missing = [];
for (const [name, exported] of Object.entries(exportsOf)) {
  if (!isBuiltin(name) || !builtinModules.includes(name)) missing.push(name);
  const namespace = await import(name);
  for (const key of exported.split(' ')) if (!(key in namespace)) missing.push(`${name}.${key}`);
}
console.log(Object.keys(exportsOf).length, builtinModules.length, missing);
