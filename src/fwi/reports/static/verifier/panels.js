// A pool of people, and the rules that a panel keeps.
"use strict";
const {
  Failure, sum, brief, need, fields, text, flag, integer, list, integers, ascending, names,
} = require("./checks.js");
const { listed, priorOf } = require("./lists.js");
const { MISMATCH, spaceOf } = require("./panel_space.js");
const { uniform, spread, randomReplace } = require("./panel_priors.js");

function panelInstance(data, format) {
  const { ids, size, households, weights } =
    fields(data, "data", "ids size columns quotas households kept excluded weights?", format);
  const n = names(ids, "ids").length, columns = new Map();
  integer(size, "size", 1, n);
  for (const column of list(data.columns, "columns")) {
    const { name, values, levels, feature } = fields(column, "a column", "name values levels feature");
    need(!columns.has(text(name, "a column's name")), `two columns are named ${brief(name)}`);
    integers(values, `column ${brief(name)}`, n, 0, list(levels, "levels").length ? levels.length - 1 : 100_000);
    const seats = new Int32Array(levels.length); // Scratch, for counting a panel by level.
    columns.set(name, { values: Int32Array.from(values), levels, seats, feature: flag(feature, "feature") });
  }
  const quotas = list(data.quotas, "quotas").map((quota) => {
    const { column, value, min, max } = fields(quota, "a quota", "column value min max");
    const level = columns.get(column)?.levels.indexOf(value), label = `the quota ${brief(column)} = ${brief(value)}`;
    need(level >= 0, `${label} names no level of a column`);
    return { ...columns.get(column), label, value, level, min: integer(min, "min"), max: integer(max, "max") };
  });
  const limited = new Set(data.quotas.map(({ column }) => columns.get(column)));
  integers(households, "households", list(households, "households").length && n);
  const [kept, excluded] = ["kept", "excluded"].map((key) => new Set(integers(data[key], key, undefined, 0, n - 1)));
  if (weights !== undefined) {
    const heaviest = Math.floor(2 ** 63 / (MISMATCH * (columns.size + 1)));
    integer(sum(integers(weights, "weights", n, 1)), "total of weights", 1, heaviest);
  }

  function check(panel, name) {
    ascending(panel, name, n, size);
    for (const { values, seats } of limited) {
      seats.fill(0);
      for (const person of panel) seats[values[person]]++;
    }
    for (const { label, level, seats, min, max } of quotas) {
      if (seats[level] < min || seats[level] > max) throw new Failure(`${name} breaks ${label}`);
    }
    const homes = households.length ? panel.map((person) => households[person]).filter(Boolean) : [];
    need(new Set(homes).size === homes.length, `${name} has two people of one household`);
    const among = (people) => people.size && panel.filter((person) => people.has(person)).length;
    need(among(kept) === kept.size, `${name} lacks someone who is kept`);
    need(among(excluded) === 0, `${name} has someone who is excluded`);
  }

  function checkRound(earlierResult) {
    const seated = new Set(earlierResult);
    need(data.kept.every((person) => seated.has(ids[person])), "someone keeps a seat that they did not have before");
    const settled = new Set([...kept, ...excluded].map((person) => ids[person]));
    need(earlierResult.every((id) => settled.has(id)), "someone of the round before is neither kept nor excluded");
  }

  // What a page may say of the pool: whose seat the lottery decides, and each quota's figures.
  const takenHomes = new Set([...kept].map((person) => households[person]).filter(Boolean));
  const isCandidate = (person) => !kept.has(person) && !excluded.has(person) && !takenHomes.has(households[person]);
  const tallies = (panel) => quotas.map(({ value, level, values, min, max }) => ({
    value, min, max,
    seats: panel?.filter((person) => values[person] === level).length,
    pool: values.filter((own) => own === level).length / n,
  }));

  const { score, distancesFrom } = spaceOf([...columns.values()].filter((column) => column.feature), n, weights);
  const describe = (panel) => panel.map((person) => ids[person]);
  const instance = { scale: { kind: "exp", unit: 1e10 }, n, k: size, check, score, describe, distancesFrom };
  const unruled = (keys, build) => priorOf("", keys, (prepared) => {
    const rules = quotas.length + kept.size + excluded.size + sum(households);
    need(rules === 0, "this prior allows no quotas or households, and nobody kept or excluded");
    return build(instance, prepared);
  });
  const panelList = ({ prepared }) => { // Its parameters and certificate play no part in the draw.
    list(prepared?.panels, "panels").forEach((panel, at) => check(panel, `panels[${at}]`));
    return listed(instance, prepared.panels, prepared.weights);
  };
  const priors = new Map([
    ["uniform", unruled("", uniform)], ["spread", unruled("order", spread)],
    ["random_replace", unruled("base", randomReplace)], ["leximin", panelList], ["nash", panelList],
  ]);
  return { ...instance, ids, kept, isCandidate, tallies, checkRound, priors };
}

module.exports = { panelInstance };
