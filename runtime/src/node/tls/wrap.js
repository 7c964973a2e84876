// @ts-check
'use strict';
// The `_tls_wrap` module, an old name for a part of `tls`.

const { TLSSocket, Server, createServer, connect } = require('tls');

module.exports = { TLSSocket, Server, createServer, connect };
