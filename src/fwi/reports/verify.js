// The verifier under Node: node verify.js FILE [--commitment HEX] [--json]. The checks are in static/verifier/.
// `fwi checker --out verify.js` writes them all as one file.
"use strict";
const { streamWords } = require("./static/verifier/hashes.js");
const { verify } = require("./static/verifier/verify.js");

module.exports = { verify, streamWords };
if (require.main === module) require("./static/command.js").start();
