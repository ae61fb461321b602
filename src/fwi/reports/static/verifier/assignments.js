// Agents, items and bids, and the rules that an assignment keeps.
"use strict";
const { sum, need, same, fields, oneOf, flag, integer, integers, ascending, names } = require("./checks.js");
const { priorOf } = require("./lists.js");
const { rankings, roundRobin, serialDictatorship } = require("./assignment_picking.js");
const { lookahead } = require("./assignment_lookahead.js");
const { capped } = require("./assignment_rounding.js");

function lg(x) {
  let r = x.toString(2).length - 1, m = (BigInt(x) << 30n) >> BigInt(r);
  for (let step = 0; step < 30; step++) {
    m = (m * m) >> 30n;
    r *= 2;
    if (m >= 1n << 31n) [m, r] = [m >> 1n, r + 1];
  }
  return r;
}

// The rules that came with format 2, with a minimum size and a group for every item.
function rulesOf(data, M) {
  const onlyListed = flag(data.only_listed ?? false, "only_listed");
  const count = names(data.group_names ?? [], "group_names").length;
  const minSizes = integers(data.min_sizes ?? Array(M).fill(0), "min_sizes", M, 0, 1e9);
  same("groups" in data, count > 0, "whether items have groups");
  const groups = integers(data.groups ?? Array(M).fill(-1), "groups", M, -1, count - 1);
  const groupLimits = integers(data.group_limits ?? [], "group_limits", count, 0, 1e9);
  return { onlyListed, minSizes, groups, groupLimits, hasRules: onlyListed || count > 0 || "min_sizes" in data };
}

function assignmentInstance(data, format) {
  const { ids, items, pairs, bids, unit, total, welfare, default_bid: defaultBid } = fields(data, "data",
    `ids items pairs bids default_bid unit min_loads max_loads capacities total conflicts forced welfare setting
    only_listed? refused? min_sizes? groups? group_names? group_limits?`, format);
  const N = integer(names(ids, "ids").length, "agents", 1), M = integer(names(items, "items").length, "items", 1);
  const agentOf = (pair) => Math.floor(pair / M), itemOf = (pair) => pair % M;
  const [conflicts, forced] = ["conflicts", "forced"].map((key) => new Set(ascending(data[key], key, N * M)));
  const [minLoads, maxLoads] = ["min_loads", "max_loads"].map((key) => integers(data[key], key, N, 0, M));
  const capacities = integers(data.capacities, "capacities", M);
  integers(bids, "bids", ascending(pairs, "pairs", N * M).length);
  ascending(data.refused ?? [], "refused", N * M);
  const rules = rulesOf(data, M), { onlyListed, minSizes, groups, groupLimits } = rules;
  need(!bids.includes(integer(defaultBid, "default_bid")) || onlyListed, "a listed bid equals default_bid");
  integer(unit, "unit", 1);
  integer(total, "total", 1);
  oneOf(welfare, "welfare", ["utilitarian", "egalitarian", "nash"]);
  oneOf(data.setting, "setting", ["reviewers", "goods", "places"]);
  const bidsOf = ids.map(() => new Map());
  pairs.forEach((pair, at) => bidsOf[agentOf(pair)].set(itemOf(pair), bids[at]));
  const counted = bidsOf.map((own) => (defaultBid > 0 && own.size < M) || [...own.values()].some((bid) => bid > 0));

  // Checks [pair, amount] entries against the limits, where an amount of `whole` is one pair.
  function checkAmounts(entries, whole, name) {
    const loads = new Float64Array(N), taken = new Float64Array(M);
    for (const [pair, amount] of entries) {
      need(!conflicts.has(pair), `${name} has a conflict`);
      need(!onlyListed || forced.has(pair) || bidsOf[agentOf(pair)].has(itemOf(pair)), `${name} has an unlisted pair`);
      loads[agentOf(pair)] += amount;
      taken[itemOf(pair)] += amount;
    }
    same(sum(loads), integer(whole * total, "total"), `total of ${name}`);
    const within = (load, agent) => load >= whole * minLoads[agent] && load <= whole * maxLoads[agent];
    need(loads.every(within), `${name} breaks an agent's load`);
    need(taken.every((amount, item) => amount <= whole * capacities[item]), `${name} exceeds an item's capacity`);
    need(taken.every((amount, item) => amount >= whole * minSizes[item]), `${name} breaks a minimum size`);
    const room = groupLimits.map((limit) => whole * limit);
    groups.forEach((group, item) => group >= 0 && (room[group] -= taken[item]));
    need(room.every((left) => left >= 0), `${name} exceeds a group's limit`);
  }
  function check(solution, name) {
    checkAmounts(ascending(solution, name, N * M, total).map((pair) => [pair, 1]), 1, name);
    need(solution.filter((pair) => forced.has(pair)).length === forced.size, `${name} lacks a forced pair`);
  }
  function score(solution) {
    const all = new Float64Array(N);
    for (const pair of solution) all[agentOf(pair)] += bidsOf[agentOf(pair)].get(itemOf(pair)) ?? defaultBid;
    if (welfare === "utilitarian") return integer(sum(all), "a score");
    const utilities = all.filter((utility, agent) => counted[agent] && integer(utility, "a utility") >= 0);
    const least = utilities.length && utilities.reduce((a, b) => Math.min(a, b));
    if (welfare === "egalitarian") return least;
    if (least === 0) return -(2 ** 52);
    const logs = utilities.reduce((exact, utility) => exact + BigInt(lg(utility)), 0n);
    return Number(logs / BigInt(utilities.length)) - lg(unit);
  }

  const problem = {
    N, M, total, agentOf, itemOf, bidsOf, defaultBid, conflicts, forced, minLoads, maxLoads, capacities, checkAmounts,
    ...rules,
  };
  const picker = (build) => priorOf("ties", rules.hasRules ? "witness" : "", ({ witness }, { ties }) => {
    if (rules.hasRules) check(witness, "the witness");
    return build(problem, rankings(problem, ties), witness && lookahead(problem, witness));
  });
  return {
    scale: welfare === "nash" ? { kind: "exp", unit: 1_549_082_005 } : { kind: "linear", unit },
    ids, check, score,
    describe: (solution) => solution.map((pair) => [ids[agentOf(pair)], items[itemOf(pair)]]),
    priors: new Map([
      ["round_robin", picker(roundRobin)], ["serial_dictatorship", picker(serialDictatorship)],
      ["capped", priorOf("max_chance", "pairs amounts prices", (...event) => capped(problem, ...event))],
    ]),
  };
}

module.exports = { assignmentInstance };
