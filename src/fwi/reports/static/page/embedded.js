// The log that a report holds: a JSON list of rows, or that list gzipped and in base64.
"use strict";
const { Unsupported, list, need } = require("../verifier/checks.js");

// About the longest text that a JavaScript engine can hold.
const MOST_BYTES = 500 * 2 ** 20;

async function inflated(base64) {
  const binary = atob(base64), bytes = new Uint8Array(binary.length), decoder = new TextDecoder();
  for (let at = 0; at < bytes.length; at++) bytes[at] = binary.charCodeAt(at);
  const reader = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip")).getReader();
  let content = "";
  for (let piece; !(piece = await reader.read()).done; ) {
    content += decoder.decode(piece.value, { stream: true });
    if (content.length > MOST_BYTES) throw new Unsupported("the log is too large for this script; use fwi verify");
  }
  return content;
}

// `elements` are the {type, textContent} of all that claim to hold the log.
async function rowsOf(elements) {
  need(elements.length === 1, "it is neither a JSON list nor a report with exactly one list of events");
  const [{ type, textContent }] = elements;
  const rows = list(JSON.parse(type === "application/gzip" ? await inflated(textContent) : textContent), "events");
  if (!rows.length) throw new Unsupported("this report does not hold its log, which is too large; use fwi verify");
  return rows;
}

module.exports = { rowsOf };
