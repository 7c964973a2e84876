// @ts-check
'use strict';
// What `import()` does in the code of `vm`, by the option `importModuleDynamically`.

const flags = require('host/flags');
const { checkType, codedError } = require('host/validate');

const USE_MAIN_CONTEXT_DEFAULT_LOADER = Symbol('vm_dynamic_import_main_context_default');

let hasWarned = false;

/** @typedef {(specifier: string, attributes: Record<string, string>) => unknown} Importer */

/** @param {unknown} option */
function checkImportOption(option) {
  if (option !== undefined && option !== USE_MAIN_CONTEXT_DEFAULT_LOADER) {
    checkType(option, 'options.importModuleDynamically', 'function');
  }
}

/** @type {Importer} */
function refuseWithoutCallback() {
  throw codedError(TypeError, 'ERR_VM_DYNAMIC_IMPORT_CALLBACK_MISSING', 'A dynamic import callback was not specified.');
}

/** @type {Importer} */
function refuseWithoutFlag() {
  const message = 'A dynamic import callback was invoked without --experimental-vm-modules';
  throw codedError(TypeError, 'ERR_VM_DYNAMIC_IMPORT_CALLBACK_MISSING_FLAG', message);
}

/**
 * Modules load in the main realm, as if from the file of that name.
 * @param {string} filename
 * @returns {Importer}
 */
function importingFrom(filename) {
  return (specifier, attributes) => {
    if (!hasWarned) {
      hasWarned = true;
      const message = 'vm.USE_MAIN_CONTEXT_DEFAULT_LOADER is an experimental feature and might change at any time';
      require('host/loop').emitWarning(message, 'ExperimentalWarning');
    }
    const path = filename.startsWith('file:') ? require('url').fileURLToPath(filename) : filename;
    const origin = { filename: path, lineOffset: 0, columnOffset: 0 };
    const load = natives.compileFunction('return import(id, { with: given });', origin, ['id', 'given']);
    return load(specifier, attributes);
  };
}

/** @typedef {{ compiled?: unknown }} Referrer The script or the function, once it is made. */

/**
 * @param {Function} callback
 * @param {Referrer} referrer
 * @returns {Importer}
 */
function asking(callback, referrer) {
  return async (specifier, attributes) => {
    const answer = await callback(specifier, referrer.compiled, attributes, 'evaluation');
    if (require('util/types').isModuleNamespaceObject(answer)) return answer;
    throw codedError(Error, 'ERR_VM_MODULE_NOT_MODULE', 'Provided module is not an instance of Module');
  };
}

/**
 * As in Node, a callback needs the flag.
 * @param {any} option
 * @param {string} filename
 * @param {Referrer} referrer
 * @returns {Importer}
 */
function importerFor(option, filename, referrer) {
  checkImportOption(option);
  if (option === USE_MAIN_CONTEXT_DEFAULT_LOADER) return importingFrom(filename);
  if (option === undefined) return refuseWithoutCallback;
  return flags.isOn('experimental-vm-modules') ? asking(option, referrer) : refuseWithoutFlag;
}

module.exports = { USE_MAIN_CONTEXT_DEFAULT_LOADER, checkImportOption, importerFor };
