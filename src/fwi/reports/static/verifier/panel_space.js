// People as points, and the cost of a panel.
"use strict";
const { SAFE, sum } = require("./checks.js");

const MISMATCH = 2e10, KEPT_DISTANCES = 2 ** 24, SPLIT = 2 ** 21;
// Sorting a row costs about as much as this many passes over all points.
const SORTING_COST = 50;

// People who are alike in every feature are one point, which has their total weight.
function pointsOf(features, n, weights) {
  const numbers = new Map(), firsts = [], mass = [];
  const pointOf = Int32Array.from({ length: n }, (_, person) => {
    const key = features.map(({ values }) => values[person]).join();
    if (!numbers.has(key)) numbers.set(key, firsts.push(person) - 1);
    const point = numbers.get(key);
    mass[point] = (mass[point] ?? 0) + (weights?.[person] ?? 1);
    return point;
  });
  const axes = features.map(({ values, levels }) => ({ levels, values: Int32Array.from(firsts, (at) => values[at]) }));
  return { pointOf, axes, mass: Float64Array.from(mass) };
}

// A row, and its positions from the nearest. Each position rides in the low digits of its distance through the sort.
function byDistance(row) {
  const keys = row.map((distance, at) => distance * row.length + at).sort(), order = new Uint16Array(row.length);
  for (let at = 0; at < row.length; at++) order[at] = keys[at] % row.length;
  return { row, order };
}

// `weights` says how much each person counts; without it, each counts once.
function spaceOf(features, n, weights) {
  const { pointOf, axes, mass } = pointsOf(features, n, weights), count = mass.length, whole = BigInt(sum(mass));
  // Long lists seat the same people again and again, so rows are kept, up to 128 MB. Other rows share one buffer.
  const rows = new Map(), scratch = new Float64Array(count), nearest = new Float64Array(count);
  function rowOf(point) {
    if (rows.has(point)) return rows.get(point);
    const room = rows.size * count < KEPT_DISTANCES;
    const row = room ? rows.set(point, new Float64Array(count)).get(point) : scratch.fill(0);
    for (const { values, levels } of axes) {
      const own = values[point];
      if (levels.length) for (let at = 0; at < count; at++) row[at] += MISMATCH * +(values[at] !== own);
      else for (let at = 0; at < count; at++) row[at] += (values[at] - own) * (values[at] - own);
    }
    return row;
  }
  function nearestByRows(panel) {
    nearest.fill(Infinity);
    for (const member of panel) {
      const row = rowOf(pointOf[member]);
      for (let at = 0; at < count; at++) if (row[at] < nearest[at]) nearest[at] = row[at];
    }
  }
  // Each point looks through the others, nearest first, until one is seated: about count / seats steps.
  const seated = new Uint8Array(count);
  let neighbours, passes = 0;
  function nearestByNeighbours(panel) {
    neighbours ??= Array.from(mass, (_, point) => byDistance(rowOf(point)));
    seated.fill(0);
    for (const member of panel) seated[pointOf[member]] = 1;
    for (let point = 0; point < count; point++) {
      const { order, row } = neighbours[point];
      let at = 0;
      while (!seated[order[at]]) at++;
      nearest[point] = row[order[at]];
    }
  }
  const sortable = count * count <= KEPT_DISTANCES && (MISMATCH * axes.length + 1) * count <= SAFE;

  function score(panel) {
    // Sorting pays only for a long list of large panels, so it waits until as much has been spent without it.
    passes += panel.length;
    if (sortable && panel.length ** 2 > 2 * count && passes > SORTING_COST * count) nearestByNeighbours(panel);
    else nearestByRows(panel);
    // The weighted sum can pass 2^53. A distance is under 2^42 and the weights total under 2^29, so its halves cannot.
    let high = 0, low = 0;
    for (let at = 0; at < count; at++) {
      const upper = Math.floor(nearest[at] / SPLIT);
      high += mass[at] * upper;
      low += mass[at] * (nearest[at] - upper * SPLIT);
    }
    return Number(-((BigInt(high) * BigInt(SPLIT) + BigInt(low)) / whole));
  }
  function distancesFrom(person) {
    const row = rowOf(pointOf[person]);
    return Float64Array.from(pointOf, (point) => row[point]);
  }
  return { score, distancesFrom };
}

module.exports = { MISMATCH, spaceOf };
