// Picking under groups, minimum sizes or only_listed: a pick stands if some valid solution has it and all before it.
"use strict";
const { range, rising } = require("./checks.js");
const { shuffleStep } = require("./hashes.js");

// Agents hang from one root, and items from their group or from another. Each node counts the pairs under it.
function treeOf({ N, M, minLoads, maxLoads, minSizes, capacities, groups, groupLimits }) {
  const source = N + M + groupLimits.length, sink = source + 1, children = range(sink + 1).map(() => []);
  const parent = [...minLoads.map(() => source), ...groups.map((group) => (group < 0 ? sink : N + M + group)),
    ...groupLimits.map(() => sink)];
  parent.forEach((above, node) => children[above].push(node));
  const low = [...minLoads, ...minSizes, ...groupLimits.map(() => 0)];
  const high = [...maxLoads, ...capacities, ...groupLimits];
  return { source, parent, children, low, high };
}

// `witness` is changed by cycles until it is the sample, and always holds the picks so far.
function lookahead(problem, witness) {
  const { N, M, total, agentOf, itemOf, forced, maxLoads } = problem;
  const { source, parent, children, low, high } = treeOf(problem), none = new Uint8Array(M);
  return async function pick(_, ranking, { rounds, wordOf, limitOf }, breathe) {
    const counts = new Int32Array(source + 2), held = new Set(), picked = new Set(), loads = new Int32Array(N);
    const movable = range(M).map(() => new Set()); // The agents who hold each item and have not picked it.
    function change(agent, item, by) {
      for (let node of [agent, N + item]) for (; node < source; node = parent[node]) counts[node] += by;
      held[by > 0 ? "add" : "delete"](agent * M + item);
      movable[item][by > 0 ? "add" : "delete"](agent);
    }
    function settle(agent, item) {
      picked.add(agent * M + item);
      movable[item].delete(agent);
      loads[agent]++;
    }
    const canRise = (node) => counts[node] < high[node], canFall = (node) => counts[node] > low[node];
    // From an agent to an item that it could gain, from an item to an agent that could lose it, and through the tree.
    function* steps(node) {
      if (node < source && (node < N ? canFall(node) : canRise(node))) yield parent[node];
      yield* children[node].filter(node === source ? canRise : canFall);
      if (node >= N && node < N + M) yield* movable[node - N];
      if (node < N) for (const item of ranking(node, none)) if (!held.has(node * M + item)) yield N + item;
    }
    // `dead` holds the nodes from which no path leads back to this agent.
    function makeRoom(agent, item, dead) {
      const cameFrom = new Map([[N + item, agent]]); // Also the queue.
      for (const node of cameFrom.keys()) {
        for (const next of steps(node)) {
          if (cameFrom.has(next) || dead.has(next)) continue;
          cameFrom.set(next, node);
          if (next !== agent && !movable[next - N]?.has(agent)) continue;
          if (next !== agent) cameFrom.set(agent, next);
          let head = agent;
          do {
            const tail = cameFrom.get(head);
            if (tail < N && head < source) change(tail, head - N, 1);
            if (head < N && tail < source) change(head, tail - N, -1);
            head = tail;
          } while (head !== agent);
          return true;
        }
      }
      for (const node of cameFrom.keys()) dead.add(node);
      return false;
    }

    for (const pair of witness) change(agentOf(pair), itemOf(pair), 1);
    for (const pair of forced) settle(agentOf(pair), itemOf(pair));
    // What cannot be picked now never can, so each agent goes through its ranking only once.
    const order = range(N), choices = order.map((agent) => ranking(agent, none));
    for (let round = 0; round < rounds && picked.size < total; round++) {
      for (let turn = 0; turn < N && picked.size < total; turn++, await breathe()) {
        const agent = shuffleStep(order, turn, wordOf(round, turn)), dead = new Set();
        while (loads[agent] < Math.min(maxLoads[agent], limitOf(round))) {
          const { done, value: item } = choices[agent].next();
          if (done) break;
          if (!held.has(agent * M + item) && (dead.has(N + item) || !makeRoom(agent, item, dead))) continue;
          settle(agent, item);
          dead.clear();
        }
      }
    }
    return [...picked].sort(rising);
  };
}

module.exports = { lookahead };
