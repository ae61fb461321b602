// The panel priors that are not lists.
"use strict";
const { range, rising, need, integers } = require("./checks.js");
const { below, shuffleStep } = require("./hashes.js");

function uniform({ n, k }) {
  function sample(words) {
    const seated = new Set();
    for (let j = 0; j < k; j++) {
      const last = n - k + j, person = below(words[j], last + 1);
      seated.add(seated.has(person) ? last : person);
    }
    return [...seated].sort(rising);
  }
  return { words: k, sample };
}

function spread({ n, k }, { order }) {
  need(new Set(integers(order, "order", n, 0, n - 1)).size === n, "order does not hold every position once");
  function sample(words) {
    let carried;
    return range(k).map((j) => {
      const carriedMass = (k - ((j * n) % k)) % k, overhang = ((j + 1) * n) % k;
      const point = below(words[2 * j], n - overhang);
      let winner = point < carriedMass ? carried : Math.floor((j * n + point) / k);
      if (overhang > 0) {
        carried = Math.floor(((j + 1) * n) / k);
        if (below(words[2 * j + 1], n - k + overhang) < overhang) [winner, carried] = [carried, winner];
      }
      return order[winner];
    }).sort(rising);
  }
  return { words: 2 * k, sample };
}

function randomReplace({ n, k, check, distancesFrom }, { base }) {
  check(base, "base");
  const q = Math.floor((3 * k) / 4), everyone = range(n), neighbours = [];
  function nearestTo(person) {
    const row = distancesFrom(person), reach = row.slice().sort()[q]; // Typed arrays sort fast, and by value.
    const near = everyone.filter((other) => other !== person && row[other] <= reach);
    return near.sort((a, b) => row[a] - row[b] || a - b).slice(0, q);
  }
  async function sample(words, breathe) {
    const panel = new Set(base), seats = range(k);
    for (let j = 0; j < q; j++) {
      const seat = shuffleStep(seats, j, words[2 * j]);
      if (!neighbours[seat]) await breathe();
      const free = (neighbours[seat] ??= nearestTo(base[seat])).filter((person) => !panel.has(person));
      if (free.length) panel.add(free[below(words[2 * j + 1], free.length)]).delete(base[seat]);
    }
    return [...panel].sort(rising);
  }
  return { words: 2 * q, sample };
}

module.exports = { uniform, spread, randomReplace };
