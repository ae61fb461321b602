// Checks an fwi log and repeats its draws: await verify(rows, {commitment, onProgress}).
// This folder is a second implementation of docs/format.md and docs/sampling.md, sharing no code with Python's.
// Pages hold its files inline, so none may spell out an HTML script tag or comment.
"use strict";
const { Failure, Unsupported, brief, need, expect, text } = require("./checks.js");
const { Log } = require("./log.js");
const { readPlan } = require("./plan.js");
const { readSeed, replay } = require("./draws.js");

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

async function checkLog(log, published, onProgress) {
  const plan = await readPlan(log), { commitment, draws, beacon } = plan;
  if (published) expect(commitment === published, "commitment", commitment, `the published ${brief(published)}`);
  if (draws === 1) {
    await log.read("forecast", "samples prior_score prior_shares shares prior_value value prior_share_errors " +
      "share_errors prior_value_error value_error list_scores?", plan.format);
  }
  const paused = plan.source.source !== "organiser" || log.nextIs("pause");
  if (paused) await log.match("pause", {});
  const drawn = !paused || log.hasMore, seed = drawn ? await readSeed(log, beacon) : null;
  const first = drawn ? await replay(log, plan, seed, onProgress) : { coin: null, samples: null, solution: null };
  if (log.hasMore) {
    log.advance();
    throw new Failure("an extra event follows the end of the log");
  }
  const checked = [
    "The hash chain is unbroken, and the events are canonical, complete and in order.",
    `The commitment covers the plan in this log${published ? ", and is the published one" : ""}.`,
    plan.heads.fixed ? "The scale is right, and solution A is valid and has its recorded score."
      : "The scale is right, and each entry of the heads list is valid and has its recorded score.",
    "The prepared prior is valid, and the number of samples follows from the settings.",
    drawn && beacon && "The seed is the SHA-256 of the recorded signature.",
    drawn && "Every draw was repeated from the seed, and its coin, ensemble and selection match exactly.",
  ];
  const notChecked = [
    drawn && beacon && `The BLS signature: compare round ${beacon.round} and its randomness with drand's (quicknet).`,
    draws === 1 && "The chances in the forecast.",
    "Certificates of optimality: that A is the best solution, or that the prior is the fairest.",
    !plan.heads.fixed && "That the heads list keeps each chance or utility within the tolerance of its mechanism.",
    plan.previous && "That the round before had the commitment and the result that this log records.",
    "That the input in the log is the real one.",
    !published && "That this commitment is the published one: none was given to compare it with.",
  ];
  return {
    ok: true, commitment, drawn, draws, alpha: plan.settings[0].alpha, seed, ...first, beacon,
    format: plan.format, about: plan.about, previous: plan.previous,
    statement: statementOf(plan, drawn), checked: checked.filter(Boolean), notChecked: notChecked.filter(Boolean),
  };
}

async function verify(events, options) {
  const log = new Log(events);
  try {
    need(globalThis.crypto?.subtle, "WebCrypto is not available here: open this file from disk or over https");
    need(Array.isArray(events), "the log is not a list of events");
    const published = text(options?.commitment ?? "", "the published commitment").replace(/\s/g, "").toLowerCase();
    return await checkLog(log, published, options?.onProgress ?? (() => {}));
  } catch (error) {
    const failure = `${log.place}${error instanceof Failure ? "" : "it cannot be checked: "}${error?.message}`;
    return error instanceof Unsupported ? { ok: false, unsupported: true, failure } : { ok: false, failure };
  }
}

globalThis.fwiVerify = verify;
module.exports = { verify };
