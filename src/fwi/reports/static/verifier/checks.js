// Checks on the values in a log. Each gives back its value, or throws a Failure that names the place.
"use strict";

const SAFE = Number.MAX_SAFE_INTEGER;

class Failure extends Error {}
class Unsupported extends Failure {}

const range = (length) => Array.from({ length }, (_, at) => at);
const sum = (numbers) => numbers.reduce((total, number) => total + number, 0);
const rising = (a, b) => (a < b ? -1 : a > b ? 1 : 0);
const isObject = (value) => typeof value === "object" && value !== null && !Array.isArray(value);
const brief = (value) => (JSON.stringify(value) ?? "nothing").replace(/^(.{80}).+/su, "$1…");

function need(condition, message) {
  if (!condition) throw new Failure(message);
}
function expect(condition, name, got, want) {
  if (!condition) throw new Failure(`${name}: got ${brief(got)}, want ${want}`);
  return got;
}
// Names the innermost place at which two JSON values differ.
function same(got, want, name = "") {
  if (Array.isArray(got) && Array.isArray(want) && got.length === want.length) {
    want.forEach((entry, at) => got[at] === entry || same(got[at], entry, `${name}[${at}]`));
  } else if (isObject(got) && isObject(want)) {
    fields(got, name || "payload", Object.keys(want).join(" "));
    for (const key of Object.keys(want)) same(got[key], want[key], name ? `${name}.${key}` : key);
  } else if (got !== want) expect(false, name, got, brief(want));
}
// `keys` is a list in one text. A key that ends in "?" came with format 2, and is left out at its default.
function fields(value, name, keys, format = 2) {
  const got = Object.keys(expect(isObject(value), name, value, "an object")), all = keys.match(/\S+/g) ?? [];
  const want = all.filter((key) => !key.endsWith("?"));
  const allowed = (key) => want.includes(key) || (format >= 2 && all.includes(`${key}?`));
  expect(want.every((key) => got.includes(key)) && got.every(allowed), `keys of ${name}`, got, keys || "none");
  return value;
}
const text = (value, name) => expect(typeof value === "string", name, value, "a text");
const flag = (value, name) => expect(typeof value === "boolean", name, value, "true or false");
const oneOf = (value, name, choices) => expect(choices.includes(value), name, value, choices.join(" or "));
const integer = (value, name, low = 0, high = SAFE) =>
  Number.isInteger(value) && value >= low && value <= high ? value : expect(false, name, value, `${low} to ${high}`);
function list(value, name, length) {
  expect(Array.isArray(value), name, value, "a list");
  if (length !== undefined) same(value.length, length, `length of ${name}`);
  return value;
}
function integers(value, name, length, low, high) {
  for (const entry of list(value, name, length)) integer(entry, name, low, high);
  return value;
}
function ascending(value, name, limit, length) {
  integers(value, name, length, 0, limit - 1);
  return expect(value.every((entry, at) => at === 0 || value[at - 1] < entry), name, value, "an ascending list");
}
function names(value, name) {
  const valid = list(value, name).every((id) => typeof id === "string" && id) && new Set(value).size === value.length;
  return expect(valid, name, value, "distinct, non-empty texts");
}
function known(table, name, what) {
  if (table.has(text(name, what))) return table.get(name);
  throw new Unsupported(`this script does not know the ${what} ${brief(name)}; use fwi verify`);
}

function fractionText(top, bottom) {
  let [divisor, rest] = [top, bottom];
  while (rest) [divisor, rest] = [rest, divisor % rest];
  return bottom === divisor ? `${top / divisor}` : `${top / divisor}/${bottom / divisor}`;
}
function fraction(value, name) {
  expect(/^\d+(\/[1-9]\d*)?$/.test(text(value, name)), name, value, "a fraction");
  const [top, bottom = 1n] = value.split("/").map(BigInt);
  expect(top <= bottom && fractionText(top, bottom) === value, name, value, "0 to 1, in lowest terms");
  return [top, bottom];
}

module.exports = {
  SAFE, Failure, Unsupported, range, sum, rising, isObject, brief, need, expect, same, fields, text, flag, oneOf,
  integer, list, integers, ascending, names, known, fractionText, fraction,
};
