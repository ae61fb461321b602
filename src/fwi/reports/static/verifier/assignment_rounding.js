// The capped prior: a fractional assignment, rounded along cycles.
"use strict";
const { range, sum, rising, need, integer, integers, ascending, fraction } = require("./checks.js");
const { below } = require("./hashes.js");

function capped(problem, { pairs, amounts }, parameters) {
  const { N, M, agentOf, itemOf, forced, groups, groupLimits, checkAmounts } = problem;
  const [c, g] = fraction(parameters.max_chance, "max_chance").map((part) => integer(Number(part), "max_chance", 1));
  integers(amounts, "amounts", ascending(pairs, "pairs", N * M).length, 1, c);
  need(!pairs.some((pair) => forced.has(pair)), "the prior lists a forced pair");
  const entries = [...pairs.map((pair, at) => [pair, amounts[at]]), ...[...forced].map((pair) => [pair, g])];
  checkAmounts(entries, g, "the prior");

  const spareAgent = N, firstItem = N + 1, spareItem = firstItem + M;
  const spareOf = (group) => (group < 0 ? spareAgent : spareItem + 1 + 2 * group); // A group's link follows its spare.
  const edges = [], edgesAt = range(spareItem + 1 + 2 * groupLimits.length).map(() => []);
  function connect(one, other, amount, pair) {
    for (const vertex of [one, other]) edgesAt[vertex].push(edges.length);
    edges.push({ one, other, amount, pair });
  }
  const missing = (vertex) => (g - (sum(edgesAt[vertex].map((edge) => edges[edge].amount)) % g)) % g;
  pairs.forEach((pair, at) => amounts[at] < g && connect(agentOf(pair), firstItem + itemOf(pair), amounts[at], pair));
  const topUp = (vertex, other) => missing(vertex) && connect(vertex, other, missing(vertex));
  for (let agent = 0; agent < N; agent++) topUp(agent, spareItem);
  groups.forEach((group, item) => topUp(firstItem + item, spareOf(group)));
  groupLimits.forEach((_, group) => topUp(spareOf(group), spareOf(group) + 1));
  groupLimits.forEach((_, group) => topUp(spareOf(group) + 1, spareAgent));
  const certain = entries.filter(([, amount]) => amount === g).map(([pair]) => pair);

  function sample(words) {
    const amount = edges.map((edge) => edge.amount), isLive = (edge) => amount[edge] > 0 && amount[edge] < g;
    const dead = new Int32Array(edgesAt.length); // How many of a vertex's first edges are known not to be live.
    function liveEdge(vertex, cameBy) {
      const own = edgesAt[vertex];
      while (dead[vertex] < own.length && !isLive(own[dead[vertex]])) dead[vertex]++;
      for (let at = dead[vertex]; at < own.length; at++) if (own[at] !== cameBy && isLive(own[at])) return own[at];
    }
    let used = 0;
    for (let start = 0; start < edgesAt.length; start++) {
      const path = [start], steps = [], place = new Map([[start, 0]]);
      for (let edge; (edge = liveEdge(path.at(-1), steps.at(-1))) !== undefined; ) {
        const next = edges[edge].one + edges[edge].other - path.at(-1);
        steps.push(edge);
        if (!place.has(next)) {
          place.set(next, path.push(next) - 1);
          continue;
        }
        const cycle = steps.splice(place.get(next));
        const room = cycle.map((step, at) => (at % 2 ? amount[step] : g - amount[step]));
        const rise = room.reduce((a, b) => Math.min(a, b)), fall = g - room.reduce((a, b) => Math.max(a, b));
        const shift = below(words[used++], BigInt(rise) + BigInt(fall)) < fall ? rise : -fall;
        cycle.forEach((step, at) => (amount[step] += at % 2 ? -shift : shift));
        for (const vertex of path.splice(place.get(next) + 1)) place.delete(vertex);
      }
    }
    const risen = edges.filter(({ pair }, edge) => pair !== undefined && amount[edge] === g).map(({ pair }) => pair);
    return [...certain, ...risen].sort(rising);
  }
  return { words: edges.length, sample };
}

module.exports = { capped };
