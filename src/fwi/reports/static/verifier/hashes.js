// Canonical JSON, digests, and the stream of random words.
"use strict";
const { range, rising, isObject, need } = require("./checks.js");

const encoder = new TextEncoder(), HEX = range(256).map((byte) => byte.toString(16).padStart(2, "0"));
const utf8 = (string) => encoder.encode(string);
const hex = (bytes) => bytes.reduce((digits, byte) => digits + HEX[byte], "");
const sha256 = async (bytes) => hex(new Uint8Array(await crypto.subtle.digest("SHA-256", bytes)));
const digest = (...texts) => sha256(utf8(`${texts.join("\n")}\n`));
const below = (word, n) => Number((word * BigInt(n)) >> 64n);

async function streamWords(context, label, seed, start, count) {
  const secret = await crypto.subtle.digest("SHA-256", utf8(`fwi-stream-1\n${context}\n${label}\n${seed}`));
  const key = await crypto.subtle.importKey("raw", secret, "AES-CTR", false, ["encrypt"]);
  const counter = new Uint8Array(16), skipped = Number(BigInt(start) % 2n); // A block holds two words.
  new DataView(counter.buffer).setBigUint64(8, BigInt(start) / 2n);
  const zeros = new Uint8Array(8 * (count + 1));
  const data = new DataView(await crypto.subtle.encrypt({ name: "AES-CTR", counter, length: 64 }, key, zeros));
  return Array.from({ length: count }, (_, at) => data.getBigUint64(8 * (skipped + at), true));
}

function canonical(value) {
  if (Array.isArray(value)) {
    return value.every(Number.isSafeInteger) ? JSON.stringify(value) : `[${value.map(canonical).join(",")}]`;
  }
  if (isObject(value)) {
    // JavaScript compares UTF-16 units; UTF-8 bytes sort as code points do.
    const keys = Object.keys(value).map((key) => [hex(utf8(key)), key]).sort((a, b) => rising(a[0], b[0]));
    return `{${keys.map(([, key]) => `${canonical(key)}:${canonical(value[key])}`).join(",")}}`;
  }
  need(typeof value !== "number" || Number.isSafeInteger(value), "a number is not an integer of size below 2^53");
  need(typeof value !== "string" || !/\p{Cs}/u.test(value), "a text is not valid Unicode");
  return JSON.stringify(value);
}

// One step of a Fisher-Yates shuffle; gives the entry that lands at `at`.
function shuffleStep(entries, at, word) {
  const other = at + below(word, entries.length - at);
  [entries[at], entries[other]] = [entries[other], entries[at]];
  return entries[at];
}

module.exports = { sha256, digest, below, streamWords, canonical, shuffleStep };
