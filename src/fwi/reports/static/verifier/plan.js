// The events under the commitment.
"use strict";
const {
  Unsupported, sum, need, same, fields, text, flag, oneOf, integer, list, integers, names, known, fraction,
} = require("./checks.js");
const { digest } = require("./hashes.js");
const { listed } = require("./lists.js");
const { explicitInstance } = require("./explicit.js");
const { panelInstance } = require("./panels.js");
const { assignmentInstance } = require("./assignments.js");
const { MIXERS } = require("./mixers.js");

const QUICKNET = "52db9ba70e0cc0f6eaf7803dd07447a1f5477735fd3f661792ba94600c84e971";
const LATEST_FORMAT = 2, MAX_SAMPLES = 20_000_000, MAX_DRAWS = 200_000;
const INSTANCES = new Map([
  ["explicit", explicitInstance], ["panel", panelInstance], ["assignment", assignmentInstance],
]);

function readSettings(settings, prior) {
  need(list(settings, "settings").length > 0, "there are no settings");
  let draws = 0;
  return settings.map((setting) => {
    const { alpha, samples } = fields(setting, "a setting", "alpha mixer parameters samples rounds batches");
    const count = integer(setting.rounds, "rounds", 1) * integer(setting.batches, "batches", 1);
    const [top, whole] = fraction(alpha, "alpha");
    need(integer(samples, "samples", 1) <= MAX_SAMPLES, "refused: more than 20,000,000 samples in a draw");
    need((draws += count) <= MAX_DRAWS, "refused: more than 200,000 draws");
    const tails = known(MIXERS, setting.mixer, "mixer")(setting, whole - top, whole, prior);
    return { alpha, samples, count, tails, threshold: (top << 64n) / whole };
  });
}

// Gives the result's `beacon`.
function readSource({ source, description, chain, round, rehearsal }) {
  oneOf(source, "source", ["organiser", "ceremony", "beacon"]);
  flag(rehearsal, "rehearsal");
  if (source === "ceremony" || description !== null) text(description, "description");
  same({ chain, round }, source === "beacon" ? { chain: QUICKNET, round } : { chain: null, round: null });
  if (source !== "beacon") return null;
  const due = new Date(1000 * (1692803367 + 3 * (integer(round, "round", 1, 8e10) - 1))).toISOString();
  const time = `${due.slice(0, 10)} ${due.slice(11, 19)}`;
  return { round, due: `${time} UTC`, randomness: null, rehearsal };
}

async function readFormat(log) {
  const header = await log.read("log"), { format } = header;
  if (format > LATEST_FORMAT) throw new Unsupported(`this script does not know format ${format}; use fwi verify`);
  fields(header, "payload", "format software language?", integer(format, "format", 1));
  text(header.software, "software");
  if ("language" in header) text(header.language, "language");
  return format;
}

// What heads gives: a fixed A, or a weighted list. It does not matter to the draw which mechanism found it.
async function readHeads(log, instance, format) {
  const event = await log.read("mechanism");
  if (format === 1 || !("solutions" in event)) {
    const { solution, score } = fields(event, "payload", "name parameters solution score certificate");
    instance.check(solution, "solution");
    same(score, instance.score(solution), "score");
    return { fixed: true, entries: [solution], scores: [score] };
  }
  const { solutions, weights, scores } =
    fields(event, "payload", "name parameters solutions weights scores certificate");
  list(solutions, "solutions").forEach((solution, at) => instance.check(solution, `solutions[${at}]`));
  const lottery = listed(instance, solutions, integers(weights, "weights", undefined, 1));
  same(scores, solutions.map((solution) => instance.score(solution)), "scores");
  return { ...lottery, fixed: false, scores };
}

async function readAbout(log) {
  const about = await log.read("about", "title organiser");
  for (const [key, value] of Object.entries(about)) if (value !== null) text(value, key);
  return about;
}

async function readPrevious(log, instance) {
  const previous = await log.read("previous", "round commitment result changed");
  for (const rule of list(previous.changed, "changed")) oneOf(rule, "changed", ["quotas", "size"]);
  integer(previous.round, "round", 1);
  text(previous.commitment, "commitment");
  need(instance.checkRound, "this kind of draw has no rounds");
  instance.checkRound(names(previous.result, "result"));
  return previous;
}

async function readPlan(log) {
  const format = await readFormat(log);
  const input = await log.read("instance", "name scale data");
  const instance = known(INSTANCES, input.name, "kind of instance")(input.data, format);
  same(input.scale, instance.scale, "scale");
  const fair = await log.read("prior", "name parameters prepared");
  const prior = known(instance.priors, fair.name, "prior")(fair, format);
  const heads = await readHeads(log, instance, format);
  const settings = readSettings((await log.read("mixing", "settings")).settings, prior);
  const source = await log.read("seed_source", "source description chain round rehearsal");
  const beacon = readSource(source);
  const about = format >= 2 && log.nextIs("about") ? await readAbout(log) : null;
  const previous = format >= 2 && log.nextIs("previous") ? await readPrevious(log, instance) : null;
  const covered = log.rows.slice(1, log.at + 1).flatMap((row) => [row.kind, row.payload]);
  const commitment = await digest("fwi-commitment-1", ...covered);
  await log.match("commitment", { commitment });
  const inTime = !beacon || beacon.rehearsal || log.time.slice(0, 19) < beacon.due.slice(0, 19);
  need(inTime, `it was recorded at ${log.time}, not before the round was due at ${beacon?.due}`);
  const draws = sum(settings.map(({ count }) => count));
  return { format, instance, prior, heads, settings, source, beacon, about, previous, commitment, draws };
}

module.exports = { QUICKNET, readPlan };
