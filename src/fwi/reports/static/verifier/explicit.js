// A lottery that is given as a table.
"use strict";
const { SAFE, fields, integer, integers, ascending, names } = require("./checks.js");
const { listed, priorOf } = require("./lists.js");

function explicitInstance(data) {
  const { ids, values, weights, unit } = fields(data, "data", "ids values weights unit");
  integers(values, "values", names(ids, "ids").length, -SAFE);
  const instance = {
    ids,
    scale: { kind: "linear", unit: integer(unit, "unit", 1) },
    check: (solution, name) => ascending(solution, name, ids.length, 1),
    score: ([at]) => values[at],
    describe: ([at]) => [ids[at]],
  };
  const given = listed(instance, ids.map((_, at) => [at]), weights);
  return { ...instance, priors: new Map([["given", priorOf("", "", () => given)]]) };
}

module.exports = { explicitInstance };
