// The assignment priors in which agents take turns.
"use strict";
const { range, sum, rising, need, oneOf } = require("./checks.js");
const { shuffleStep } = require("./hashes.js");

// A ranking is never written out, which would take N·M entries. It is the agent's bids above the default, then the
// order that all agents share, then its bids below the default.
function rankings({ M, agentOf, itemOf, bidsOf, defaultBid, conflicts, forced, onlyListed }, ties) {
  const demand = Array(M).fill(0n); // Less N default bids, which is the same for every item.
  if (oneOf(ties, "ties", ["index", "least_wanted"]) === "least_wanted") {
    for (const own of bidsOf) for (const [item, bid] of own) demand[item] += BigInt(bid - defaultBid);
  }
  const shared = Int32Array.from(range(M).sort((a, b) => rising(demand[a], demand[b]) || a - b)), place = Array(M);
  shared.forEach((item, at) => (place[item] = at));
  const barred = bidsOf.map(() => new Set());
  for (const pair of [...conflicts, ...forced]) barred[agentOf(pair)].add(itemOf(pair));
  const parts = bidsOf.map((own) => {
    const ranked = [...own.keys()].sort((a, b) => own.get(b) - own.get(a) || place[a] - place[b]);
    const above = ranked.filter((item) => own.get(item) > defaultBid).length;
    return [Int32Array.from(ranked.slice(0, above)), onlyListed ? [] : shared, Int32Array.from(ranked.slice(above))];
  });
  function nextUnmarked(part, at, marked) {
    while (at < part.length && marked[part[at]]) at++;
    return at;
  }
  // Leaves out the items that are marked by the time their turn comes.
  return function* ranking(agent, marked) {
    for (const part of parts[agent]) {
      for (let at = 0; (at = nextUnmarked(part, at, marked)) < part.length; at++) {
        if (!barred[agent].has(part[at]) && !(part === shared && bidsOf[agent].has(part[at]))) yield part[at];
      }
    }
  };
}

// Plays `rounds` rounds of `turns` turns, then repairs what is left.
async function pick(problem, ranking, { rounds, turns, wordOf, limitOf }, breathe) {
  const { N, M, total, agentOf, itemOf, forced, minLoads, maxLoads, capacities } = problem;
  const order = range(N), loads = new Int32Array(N), held = new Set(), slotsOf = capacities.map(() => []);
  const closed = Uint8Array.from(capacities, (capacity) => capacity === 0);
  let spare = total - sum(minLoads);
  function add(agent, item) {
    if (loads[agent]++ >= minLoads[agent]) spare--;
    held.add(agent * M + item);
    closed[item] = slotsOf[item].push({ agent, item }) >= capacities[item];
  }
  function search(starters, mayTakeSurplus) {
    const reached = new Map(starters.map((agent) => [agent, null])), seen = new Uint8Array(M); // Also the queue.
    function handOver(giver) {
      while (reached.get(giver)) {
        const { taker, slot } = reached.get(giver);
        held.delete(giver * M + slot.item);
        held.add(taker * M + slot.item);
        loads[giver]--;
        loads[taker]++;
        giver = slot.agent = taker;
      }
    }
    for (const agent of reached.keys()) {
      for (const item of ranking(agent, seen)) {
        if (held.has(agent * M + item)) continue;
        if (!closed[item] && held.size < total) {
          add(agent, item);
          return handOver(agent);
        }
        seen[item] = 1;
        for (const slot of slotsOf[item]) {
          if (reached.has(slot.agent) || forced.has(slot.agent * M + item)) continue;
          reached.set(slot.agent, { taker: agent, slot });
        }
      }
    }
    const giver = [...reached.keys()].find((agent) => loads[agent] > minLoads[agent]);
    need(mayTakeSurplus && giver !== undefined, "a sample cannot be completed");
    handOver(giver);
  }

  for (const pair of forced) add(agentOf(pair), itemOf(pair));
  // No item reopens during the turns, so each agent goes through its ranking only once.
  const choices = order.map((agent) => ranking(agent, closed));
  for (let round = 0; round < rounds && held.size < total; round++, await breathe()) {
    for (let turn = 0; turn < turns && held.size < total; turn++) {
      const agent = shuffleStep(order, turn, wordOf(round, turn)), limit = Math.min(maxLoads[agent], limitOf(round));
      while (loads[agent] < limit && (spare > 0 || loads[agent] < minLoads[agent])) {
        const { done, value: item } = choices[agent].next();
        if (done) break;
        add(agent, item);
      }
    }
  }
  for (const agent of order) for (; loads[agent] < minLoads[agent]; await breathe()) search([agent], true);
  for (; held.size < total; await breathe()) search(order.filter((agent) => loads[agent] < maxLoads[agent]), false);
  return [...held].sort(rising);
}

// `play` is `pick`, or its like for an instance with rules.
function roundRobin(problem, ranking, play = pick) {
  const { N, M, total, maxLoads } = problem, rounds = maxLoads.reduce((a, b) => Math.max(a, b));
  let R = 0;
  while (R < M && sum(maxLoads.map((load) => Math.min(load, R))) < total) R++;
  const sample = (words, breathe) => play(problem, ranking,
    { rounds, turns: N, wordOf: (round, turn) => words[(round % R) * N + turn], limitOf: (r) => r + 1 }, breathe);
  return { words: R * N, sample };
}

function serialDictatorship(problem, ranking, play = pick) {
  const { N, total, conflicts, forced, minLoads, maxLoads, hasRules } = problem;
  const unhindered = !hasRules && conflicts.size + forced.size + sum(minLoads) === 0 && !maxLoads.includes(0);
  const turns = unhindered ? Math.min(N, total) : N;
  const sample = (words, breathe) =>
    play(problem, ranking, { rounds: 1, turns, wordOf: (_, turn) => words[turn], limitOf: () => Infinity }, breathe);
  return { words: turns, sample };
}

module.exports = { rankings, roundRobin, serialDictatorship };
