'use strict';
// `DOMException`: https://webidl.spec.whatwg.org/#idl-DOMException

const { defineInterface, defineSerializable } = require('web/webidl/interface');

// The name and the constant of each legacy code, from 1.
const CODES = [
  ['IndexSizeError', 'INDEX_SIZE_ERR'],
  ['DOMStringSizeError', 'DOMSTRING_SIZE_ERR'],
  ['HierarchyRequestError', 'HIERARCHY_REQUEST_ERR'],
  ['WrongDocumentError', 'WRONG_DOCUMENT_ERR'],
  ['InvalidCharacterError', 'INVALID_CHARACTER_ERR'],
  ['NoDataAllowedError', 'NO_DATA_ALLOWED_ERR'],
  ['NoModificationAllowedError', 'NO_MODIFICATION_ALLOWED_ERR'],
  ['NotFoundError', 'NOT_FOUND_ERR'],
  ['NotSupportedError', 'NOT_SUPPORTED_ERR'],
  ['InUseAttributeError', 'INUSE_ATTRIBUTE_ERR'],
  ['InvalidStateError', 'INVALID_STATE_ERR'],
  ['SyntaxError', 'SYNTAX_ERR'],
  ['InvalidModificationError', 'INVALID_MODIFICATION_ERR'],
  ['NamespaceError', 'NAMESPACE_ERR'],
  ['InvalidAccessError', 'INVALID_ACCESS_ERR'],
  ['ValidationError', 'VALIDATION_ERR'],
  ['TypeMismatchError', 'TYPE_MISMATCH_ERR'],
  ['SecurityError', 'SECURITY_ERR'],
  ['NetworkError', 'NETWORK_ERR'],
  ['AbortError', 'ABORT_ERR'],
  ['URLMismatchError', 'URL_MISMATCH_ERR'],
  ['QuotaExceededError', 'QUOTA_EXCEEDED_ERR'],
  ['TimeoutError', 'TIMEOUT_ERR'],
  ['InvalidNodeTypeError', 'INVALID_NODE_TYPE_ERR'],
  ['DataCloneError', 'DATA_CLONE_ERR'],
];

class DOMException extends Error {
  #name;
  #message;

  static {
    defineSerializable(DOMException, 'web/webidl/dom_exception', {
      is: (error) => #name in error,
      pack: (error) => [error.#message, error.#name, error.stack],
      unpack: ([message, name, stack]) => Object.assign(new DOMException(message, name), { stack }),
    });
  }

  constructor(message = '', options = 'Error') {
    const isRecord = typeof options === 'object' && options !== null;
    super(undefined, isRecord ? options : undefined);
    this.#name = `${isRecord ? (options.name ?? 'Error') : options}`;
    this.#message = `${message}`;
    Error.captureStackTrace(this, new.target);
  }

  // An error's stack asks for its name and its message before the fields exist.
  get name() {
    return #name in this ? this.#name : 'Error';
  }

  get message() {
    return #message in this ? this.#message : '';
  }

  get code() {
    return CODES.findIndex(([name]) => name === this.name) + 1;
  }
}

defineInterface(DOMException, Object.fromEntries(CODES.map(([, constant], at) => [constant, at + 1])));

module.exports = { DOMException };
