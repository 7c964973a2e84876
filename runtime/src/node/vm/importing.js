// @ts-check
'use strict';
// What `import()` does in the code of `vm`, by the option `importModuleDynamically`.

const { checkType, codedError } = require('host/validate');

const USE_MAIN_CONTEXT_DEFAULT_LOADER = Symbol('vm_dynamic_import_main_context_default');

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

function hasFlag() {
  const { execArgv, env } = require('process');
  return [...execArgv, ...(env.NODE_OPTIONS ?? '').split(' ')].includes('--experimental-vm-modules');
}

/**
 * Modules load in the main realm, as if from the file of that name.
 * @param {string} filename
 * @returns {Importer}
 */
function importingFrom(filename) {
  return (specifier, attributes) => {
    const path = filename.startsWith('file:') ? require('url').fileURLToPath(filename) : filename;
    const origin = { filename: path, lineOffset: 0, columnOffset: 0 };
    const load = natives.compileFunction('return import(id, { with: given });', origin, ['id', 'given']);
    return load(specifier, attributes);
  };
}

/**
 * An importer is a root for as long as its code lives, so that which calls back keeps the script alive for good.
 * @param {any} option
 * @param {string} filename
 * @param {{ referrer?: object }} link Gets the script or the function, once that is made.
 * @returns {Importer}
 */
function importerFor(option, filename, link) {
  checkImportOption(option);
  if (option === undefined) return refuseWithoutCallback;
  if (option === USE_MAIN_CONTEXT_DEFAULT_LOADER) return importingFrom(filename);
  if (!hasFlag()) return refuseWithoutFlag;
  return async (specifier, attributes) => {
    const namespace = await option(specifier, link.referrer, attributes, 'evaluation');
    if (require('util/types').isModuleNamespaceObject(namespace)) return namespace;
    throw codedError(Error, 'ERR_VM_MODULE_NOT_MODULE', 'Provided module is not an instance of Module');
  };
}

module.exports = { USE_MAIN_CONTEXT_DEFAULT_LOADER, checkImportOption, importerFor };
