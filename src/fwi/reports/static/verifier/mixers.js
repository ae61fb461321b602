// The mixers. Each checks its setting, and gives the function that plays tails. 1 − α is `rest` / `whole`.
"use strict";
const { need, expect, same, fields, oneOf, integer, fractionText, fraction } = require("./checks.js");
const { below } = require("./hashes.js");
const { runningTotals } = require("./lists.js");

// Scores a draw's samples. Solutions are only held if the log records them; any one can be made again alone.
async function makeEnsemble({ prior, score, stream, breathe, recordsMembers }, count) {
  const W = prior.words, batch = Math.ceil(2 ** 16 / (W + 1)), scores = new Float64Array(count), members = [];
  for (let first = 0; first < count; first += batch) {
    const size = Math.min(batch, count - first), words = await stream("samples", first * W, size * W);
    for (let at = 0; at < size; at++) {
      const member = await prior.sample(words.slice(at * W, (at + 1) * W), breathe);
      scores[first + at] = score(member);
      if (recordsMembers || count === 1) members.push(member);
      await breathe(first + at);
    }
  }
  const solutionOf = async (at) => members[at] ?? prior.sample(await stream("samples", at * W, W), breathe);
  return { scores, members, solutionOf };
}

function simpleMixer({ parameters, samples }) {
  same({ parameters, samples }, { parameters: {}, samples: 1 });
  return async (draw) => ({ ...(await makeEnsemble(draw, 1)), chosen: 0, kept: "1", numbers: [] });
}

function epsilonMixer({ parameters, samples }, rest, whole) {
  const [top, bottom] = fraction(fields(parameters, "parameters", "epsilon bound samples").epsilon, "epsilon");
  need(top > 0n && top < bottom, "epsilon is not above 0 and below 1");
  oneOf(parameters.bound, "bound", ["tight", "paper"]);
  if (parameters.samples !== null) integer(parameters.samples, "parameters.samples", 1);
  if (rest === 0n) same(samples, 1, "samples");
  else if (parameters.samples !== null) same(samples, parameters.samples, "samples");
  else if (parameters.bound === "tight") {
    const divisor = 4n * rest * top ** 2n;
    same(samples, Math.max(1, Number(((whole - rest) * bottom ** 2n + divisor - 1n) / divisor)), "samples");
  } else {
    const epsilon = Number(top) / Number(bottom);
    const bound = (8 * Math.log(2 / epsilon)) / ((Number(rest) / Number(whole)) * epsilon ** 2);
    expect(samples >= bound * (1 - 1e-12) && samples - 1 < bound * (1 + 1e-12), "samples", samples, Math.ceil(bound));
  }
  return async (draw) => {
    const ensemble = await makeEnsemble(draw, samples), { scores } = ensemble, kept = rest * BigInt(samples);
    const numbers = await draw.stream("pick", 0, 1), ahead = Number(((numbers[0] * kept) / whole) >> 64n);
    // Find the score at that rank, then count along the samples that have it.
    const score = scores.slice().sort()[samples - 1 - ahead];
    let equalsAhead = ahead - scores.reduce((count, other) => count + (other > score), 0);
    const chosen = scores.findIndex((other) => other === score && equalsAhead-- === 0);
    return { ...ensemble, chosen, kept: fractionText(kept, whole), numbers };
  };
}

// The list's entries in groups of equal score, best first.
async function tiersOf({ entries, weights, score }, breathe) {
  const groups = new Map();
  for (let at = 0; at < entries.length; at++, await breathe()) {
    const value = score(entries[at]);
    (groups.get(value) ?? groups.set(value, []).get(value)).push(at);
  }
  const tiers = [...groups].sort(([a], [b]) => b - a)
    .map(([score, group]) => ({ score, group, ...runningTotals(group.map((at) => weights[at])) }));
  return { tiers, ...runningTotals(tiers.map((tier) => tier.total)) };
}

function exactMixer({ parameters, samples }, rest, whole, prior) {
  same({ parameters, samples }, { parameters: {}, samples: 1 });
  need(prior.entries, "the exact mixer needs a prior that is a list");
  return async ({ stream, breathe }) => {
    const { tiers, total, find } = (prior.tiers ??= await tiersOf(prior, breathe));
    const numbers = await stream("pick", 0, 2);
    const tier = tiers[find(Number(((numbers[0] * rest * BigInt(total)) / whole) >> 64n))];
    const entry = prior.entries[tier.group[tier.find(below(numbers[1], tier.total))]];
    return { scores: [tier.score], members: [entry], solutionOf: () => entry, chosen: 0, kept: "1", numbers };
  };
}

const MIXERS = new Map([["simple", simpleMixer], ["epsilon", epsilonMixer], ["exact", exactMixer]]);

module.exports = { MIXERS };
