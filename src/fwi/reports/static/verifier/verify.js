// Checks an fwi log and repeats its draws: await verify(rows, {commitment, onProgress}).
// This folder is a second implementation of docs/format.md and docs/sampling.md, sharing no code with Python's.
// Pages hold its files inline, so none may spell out an HTML script tag or comment.
"use strict";
const { Failure, Unsupported, brief, need, text, list } = require("./checks.js");
const { Log } = require("./log.js");
const { readPlan } = require("./plan.js");
const { readSeed, replay } = require("./draws.js");

const FORECAST_KEYS = "samples prior_score prior_shares shares prior_value value prior_share_errors share_errors " +
  "prior_value_error value_error list_scores?";

function statementOf({ source, beacon }, drawn) {
  const opening = drawn ? "The draw can be replayed" : "Nothing is drawn yet. The draw will be replayable";
  if (source.source === "organiser" || source.rehearsal) {
    return `${source.rehearsal ? "REHEARSAL. " : ""}${opening}, but the organiser could have chosen the seed.`;
  }
  if (source.source === "ceremony") {
    return `${opening}. Its seed is from a ceremony (${source.description}). The organiser cannot choose the ` +
      "result, provided that this commitment and no other was published before it, and that nobody steered it.";
  }
  return `${opening}. Its seed is from drand round ${beacon.round}. The organiser cannot choose the result, ` +
    `provided that this commitment and no other was published before ${beacon.due}, and the randomness is drand's.`;
}

// What was checked and what was not, as [topic, sentence] pairs. Pages word each topic in their own language.
function scopeOf({ heads, beacon, draws, previous }, drawn, published) {
  const best = heads.fixed ? "solution A" : "each entry of the heads list";
  const checked = {
    chain: "The hash chain is unbroken, and the events are canonical, complete and in order.",
    covers: "The commitment covers the plan in this log.",
    published: published && "The commitment is the published one.",
    heads: `The scale is right, and ${best} is valid and has its recorded score.`,
    prior: "The prepared prior is valid, and the number of samples follows from the settings.",
    hashed: drawn && beacon && "The seed is the SHA-256 of the recorded signature.",
    repeated: drawn && "Every draw was repeated from the seed, and all its events match exactly.",
  };
  const notChecked = {
    signature: drawn && beacon &&
      `The BLS signature: compare round ${beacon.round} and its randomness with drand's (quicknet).`,
    forecast: draws === 1 && "The chances in the forecast.",
    certificates: "Certificates of optimality: that heads gives the best solution, or that the prior is the fairest.",
    band: !heads.fixed && "That the heads list keeps each chance or utility within the tolerance of its mechanism.",
    earlier: previous && "That the round before had the commitment and the result that this log records.",
    input: "That the input in the log is the real one.",
    times: "The recorded times, and any time-stamp.",
    "not-published": !published && "That this commitment is the published one: none was given to compare it with.",
  };
  return [checked, notChecked].map((all) => Object.entries(all).filter(([, sentence]) => sentence));
}

async function checkLog(log, published, onProgress) {
  const plan = await readPlan(log), { commitment, draws, beacon, format, about, previous } = plan;
  if (published && commitment !== published) {
    const message = `commitment: got ${brief(commitment)}, want the published ${brief(published)}`;
    throw Object.assign(new Failure(message), { commitment });
  }
  const forecast = draws > 1 ? null : await log.read("forecast", FORECAST_KEYS, format);
  for (const key of forecast ? ["shares", "share_errors", "prior_shares", "prior_share_errors"] : []) {
    list(forecast[key], key, plan.instance.ids.length);
  }
  const paused = plan.source.source !== "organiser" || log.nextIs("pause");
  if (paused) await log.match("pause", {});
  const drawn = !paused || log.hasMore, seed = drawn ? await readSeed(log, beacon) : null;
  const first = drawn ? await replay(log, plan, seed, onProgress) : { coin: null, samples: null, solution: null };
  if (log.hasMore) {
    log.advance();
    throw new Failure("an extra event follows the end of the log");
  }
  const scope = scopeOf(plan, drawn, published);
  const [topics, sentences] = [0, 1].map((part) => {
    const [checked, notChecked] = scope.map((entries) => entries.map((entry) => entry[part]));
    return { checked, notChecked };
  });
  const result = {
    ok: true, commitment, drawn, draws, alpha: plan.settings[0].alpha, seed, ...first,
    solution: first.solution && plan.instance.describe(first.solution), beacon, format, about, previous,
    statement: statementOf(plan, drawn), ...sentences,
  };
  return { result, topics, plan, forecast, solution: draws === 1 ? first.solution : null };
}

// Gives `verify`'s result and, if that is ok, what a page needs besides. It never throws.
async function examine(rows, options) {
  const log = new Log(rows);
  try {
    need(Array.isArray(rows), "the log is not a list of events");
    if (!globalThis.crypto?.subtle) {
      throw new Unsupported("WebCrypto is not available here: open this file from disk or over https");
    }
    const published = text(options?.commitment ?? "", "the published commitment").replace(/\s/g, "").toLowerCase();
    return await checkLog(log, published, options?.onProgress ?? (() => {}));
  } catch (error) {
    const failure = `${log.place}${error instanceof Failure ? "" : "it cannot be checked: "}${error?.message}`;
    if (error instanceof Unsupported) return { result: { ok: false, unsupported: true, failure } };
    return { result: { ok: false, failure, commitment: error?.commitment } };
  }
}

const verify = async (rows, options) => (await examine(rows, options)).result;

globalThis.fwiVerify = verify;
module.exports = { verify, examine };
