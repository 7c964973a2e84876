'use strict';
// `util.parseArgs`.

const { checkType, codedError, invalidType, invalidValue } = require('host/validate');
const process = require('process');

const own = (object, key) => (Object.hasOwn(object, key) ? object[key] : undefined);
const looksLikeOption = (text) => text.length > 1 && text[0] === '-';
const badValue = (message) => codedError(TypeError, 'ERR_PARSE_ARGS_INVALID_OPTION_VALUE', message);

function checkOption(name, option) {
  const path = `options.${name}`;
  checkType(option, path, 'object');
  const { type, short, multiple, default: fallback } = option;
  if (type !== 'string' && type !== 'boolean') throw invalidType(`${path}.type`, "('string|boolean')", type);
  if (short !== undefined) {
    checkType(short, `${path}.short`, 'string');
    if (short.length !== 1) throw invalidValue(`${path}.short`, short, 'must be a single character');
  }
  if (multiple !== undefined) checkType(multiple, `${path}.multiple`, 'boolean');
  if (fallback === undefined) return;
  if (!multiple) checkType(fallback, `${path}.default`, type);
  else if (!Array.isArray(fallback)) throw invalidType(`${path}.default`, 'an instance of Array', fallback);
  else fallback.forEach((item, at) => checkType(item, `${path}.default[${at}]`, type));
}

function tokenize(args, options) {
  const tokens = [];
  const takesValue = (name) => own(options, name)?.type === 'string';
  let next = 0;
  function addOption(index, name, rawName, inline) {
    const value = inline ?? (takesValue(name) && next < args.length ? args[next++] : undefined);
    const inlineValue = value === undefined ? undefined : inline !== undefined;
    tokens.push({ kind: 'option', name, rawName, index, value, inlineValue });
  }
  let hasEnded = false;
  while (next < args.length) {
    const index = next++;
    const text = args[index];
    if (hasEnded || !looksLikeOption(text)) {
      tokens.push({ kind: 'positional', index, value: text });
    } else if (text === '--') {
      hasEnded = true;
      tokens.push({ kind: 'option-terminator', index });
    } else if (text[1] === '-') {
      const equals = text.indexOf('=', 3);
      const rawName = equals < 0 ? text : text.slice(0, equals);
      addOption(index, rawName.slice(2), rawName, equals < 0 ? undefined : text.slice(equals + 1));
    } else {
      for (let at = 1; at < text.length; at++) {
        const name = Object.keys(options).find((long) => options[long].short === text[at]) ?? text[at];
        const inline = takesValue(name) && at + 1 < text.length ? text.slice(at + 1) : undefined;
        addOption(index, name, `-${text[at]}`, inline);
        if (inline !== undefined) break;
      }
    }
  }
  return tokens;
}

function checkUse({ name, rawName, value, inlineValue }, option, allowPositionals) {
  if (!option) {
    const hint = `. To specify a positional argument starting with a '-', place it at the end of the command after '--', as in '-- ${JSON.stringify(rawName)}`;
    throw codedError(
      TypeError,
      'ERR_PARSE_ARGS_UNKNOWN_OPTION',
      `Unknown option '${rawName}'${allowPositionals ? hint : ''}`,
    );
  }
  const names = option.short ? `-${option.short}, --${name}` : `--${name}`;
  if (option.type === 'boolean') {
    if (value !== undefined) throw badValue(`Option '${names}' does not take an argument`);
  } else if (value === undefined) {
    throw badValue(`Option '${names} <value>' argument missing`);
  } else if (!inlineValue && looksLikeOption(value)) {
    const forms = rawName.startsWith('--') ? `'${rawName}=-XYZ'` : `'--${name}=-XYZ' or '${rawName}-XYZ'`;
    throw badValue(
      `Option '${rawName}' argument is ambiguous.\nDid you forget to specify the option argument for '${rawName}'?\n` +
        `To specify an option argument starting with a dash use ${forms}.`,
    );
  }
}

module.exports = function parseArgs(config = {}) {
  const args = config.args ?? process.argv.slice(2);
  const options = config.options ?? {};
  const strict = config.strict ?? true;
  const allowPositionals = config.allowPositionals ?? !strict;
  const allowNegative = config.allowNegative ?? false;
  if (!Array.isArray(args)) throw invalidType('args', 'an instance of Array', args);
  const flags = { strict, allowPositionals, allowNegative, tokens: config.tokens ?? false };
  for (const [name, flag] of Object.entries(flags)) checkType(flag, name, 'boolean');
  checkType(options, 'options', 'object');
  for (const [name, option] of Object.entries(options)) checkOption(name, option);

  const tokens = tokenize(args, options);
  const values = { __proto__: null };
  const positionals = [];
  for (const token of tokens) {
    if (token.kind === 'positional') {
      if (!allowPositionals) {
        const message = `Unexpected argument '${token.value}'. This command does not take positional arguments`;
        throw codedError(TypeError, 'ERR_PARSE_ARGS_UNEXPECTED_POSITIONAL', message);
      }
      positionals.push(token.value);
    } else if (token.kind === 'option') {
      const mayNegate = allowNegative && token.value === undefined && token.name.startsWith('no-');
      const isNegated = mayNegate && (!strict || own(options, token.name.slice(3))?.type === 'boolean');
      if (isNegated) token.name = token.name.slice(3);
      const option = own(options, token.name);
      if (strict) checkUse(token, option, allowPositionals);
      if (token.name === '__proto__') continue;
      if (option?.multiple) (values[token.name] ??= []).push(token.value ?? !isNegated);
      else values[token.name] = token.value ?? !isNegated;
    }
  }
  for (const [name, option] of Object.entries(options)) {
    if (option.default !== undefined) values[name] ??= option.default;
  }
  return flags.tokens ? { values, positionals, tokens } : { values, positionals };
};
