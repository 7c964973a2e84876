// @ts-check
// test262's host on another engine: `print`, as much of `$262` as the engine has the means for, and the loading of a
// test. It keeps to ES5, and takes what it needs of the built-ins before a test can change them.
/* oxlint-disable no-unused-vars -- The runner appends the call, and ES5 has no `catch` without a name. */

/**
 * @param {any} global
 * @param {((name: string) => any) | undefined} require
 */
function host(global, require) {
  var quote = JSON.stringify;
  var toText = String;
  var define = Object.defineProperty;
  var apply = Function.prototype.call.bind(Function.prototype.apply);
  var own = global.$262 || {};
  var vm = builtIn('vm');
  var fs = builtIn('fs');
  var print = global.print;
  var log = global.console && global.console.log;
  var load = global.load || global.__loadScript;

  /** @param {string} name */
  function builtIn(name) {
    try {
      return require ? require('node:' + name) : global.process.getBuiltinModule('node:' + name);
    } catch (_) {
      return undefined;
    }
  }

  /**
   * Tells the runner something. The mark sets it apart from all else that is printed.
   * @param {string} text
   */
  function say(text) {
    var line = '\n#262 ' + quote(text);
    if (fs) fs.writeSync(1, line + '\n');
    else if (print) print(line);
    else apply(log, global.console, [line]);
  }

  /**
   * @param {string} phase
   * @param {any} error
   */
  function threw(phase, error) {
    var isObject = (typeof error === 'object' && error !== null) || typeof error === 'function';
    var type = '';
    var text;
    try {
      if (isObject && error.constructor) type = toText(error.constructor.name);
      if (!isObject) text = 'threw the ' + typeof error + ' ' + toText(error);
      else text = 'name' in error && 'message' in error ? error.name + ': ' + error.message : toText(error);
    } catch (_) {
      text = 'threw a value of type ' + typeof error + ' that has no string form';
    }
    say('Test262:Threw:' + phase + ':' + type + ':' + text);
  }

  /** @returns {((buffer: any) => void) | undefined} */
  function findDetach() {
    var transfer = global.ArrayBuffer && global.ArrayBuffer.prototype.transfer;
    var clone = global.structuredClone;
    if (!transfer && !clone) return undefined;
    return function (buffer) {
      if (buffer.detached) return;
      if (transfer) apply(transfer, buffer, [0]);
      else clone(buffer, { transfer: [buffer] });
    };
  }

  /** @returns {(() => void) | undefined} */
  function findCollector() {
    var collect = global.gc || (global.std && global.std.gc);
    if (collect || !vm) return collect;
    return function () {
      if (!collect) builtIn('v8').setFlagsFromString('--expose-gc');
      collect = collect || vm.runInNewContext('gc');
      collect();
    };
  }

  var detach = findDetach();
  var collect = findCollector();

  function createRealm() {
    var context = vm.createContext(vm.constants && vm.constants.DONT_CONTEXTIFY);
    /** @param {string} text */
    function evalScript(text) {
      return vm.runInContext(text, context, { displayErrors: false });
    }
    return install(evalScript('this'), {}, evalScript);
  }

  /**
   * Defines `print` and `$262` in a realm. What `api` already has is kept.
   * @param {any} realm
   * @param {any} api
   * @param {((text: string) => unknown) | undefined} evalScript
   */
  function install(realm, api, evalScript) {
    api.global = api.global || realm;
    api.evalScript = api.evalScript || evalScript;
    api.createRealm = api.createRealm || (vm && createRealm);
    api.detachArrayBuffer = api.detachArrayBuffer || detach;
    api.gc = api.gc || collect;
    /**
     * @param {string} name
     * @param {unknown} value
     */
    function give(name, value) {
      var descriptor = { __proto__: null, value: value, writable: true, enumerable: false, configurable: true };
      try {
        define(realm, name, descriptor);
      } catch (_) {
        realm[name] = value;
      }
    }
    give('$262', api);
    give('print', function (/** @type {unknown} */ value) {
      say(toText(value));
    });
    return api;
  }

  /** @param {string} text */
  function evalInThisRealm(text) {
    return vm.runInThisContext(text, { displayErrors: false });
  }

  install(global, own, vm ? evalInThisRealm : global.std && global.std.evalScript);
  // In test262, a rejection that nothing handles is no failure.
  if (global.process && global.process.on) global.process.on('unhandledRejection', function () {});

  var hasStarted = false;
  return {
    start: function () {
      hasStarted = true;
      say('Test262:Started');
    },

    end: function () {
      say('Test262:Ended');
    },

    /**
     * Runs a global script with `node:vm`, and tells whether it reached its end.
     * @param {string} file
     * @param {string} text
     */
    compile: function (file, text) {
      var phase = 'parse';
      try {
        var loader = vm.constants && vm.constants.USE_MAIN_CONTEXT_DEFAULT_LOADER;
        var script = new vm.Script(text, { filename: file, importModuleDynamically: loader });
        phase = 'runtime';
        script.runInThisContext({ displayErrors: false });
        return true;
      } catch (error) {
        threw(phase, error);
        return false;
      }
    },

    /**
     * The same with a shell's function for loading a file, which does not tell the phase.
     * @param {string} file
     */
    load: function (file) {
      try {
        load(file);
        return true;
      } catch (error) {
        threw('', error);
        return false;
      }
    },

    /**
     * Waits for a module whose first import calls `start`.
     * @param {Promise<unknown>} loading
     * @param {(() => Promise<unknown>) | undefined} loadAlone Imports a copy whose own first import is missing, and
     *   which therefore gives a SyntaxError only if it does not parse. A module that imports nothing needs none.
     */
    watch: function (loading, loadAlone) {
      loading.then(this.end, function (error) {
        if (hasStarted || !loadAlone) return threw(hasStarted ? 'runtime' : 'parse', error);
        loadAlone().then(undefined, function (second) {
          threw(second && second.name === 'SyntaxError' ? 'parse' : 'resolution', error);
        });
      });
    },
  };
}
