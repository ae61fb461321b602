// Weighted lists, and what every instance and prior gives.
// An instance is {ids, scale, check(solution, name), score(solution), describe(solution), priors}.
// A prior is {words, sample(words, breathe)}; a listed one also has its entries, and remembers their scores.
"use strict";
const { fields, integer, integers } = require("./checks.js");
const { below } = require("./hashes.js");

// Gives the total weight, and the first position whose running total exceeds a point.
function runningTotals(weights) {
  let total = 0;
  const totals = weights.map((weight) => (total += weight));
  function find(point) {
    let low = 0, high = totals.length - 1;
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (totals[middle] > point) high = middle;
      else low = middle + 1;
    }
    return low;
  }
  return { total, find };
}

function listed(instance, entries, weights) {
  const { total, find } = runningTotals(integers(weights, "weights", entries.length)), scores = new Map();
  integer(total, "total weight", 1);
  const score = (entry) => scores.get(entry) ?? scores.set(entry, instance.score(entry)).get(entry);
  const entryOf = (word) => find(below(word, total));
  return { words: 1, sample: ([word]) => entries[entryOf(word)], entryOf, entries, weights, score };
}

// Declares a prior with the keys of its `parameters` and of its `prepared`.
const priorOf = (parameters, prepared, build) => (event, format) => {
  fields(event.parameters, "parameters", parameters, format);
  return build(fields(event.prepared, "prepared", prepared, format), event.parameters);
};

module.exports = { runningTotals, listed, priorOf };
