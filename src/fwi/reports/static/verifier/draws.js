// The seed, and the draws that follow from it.
"use strict";
const { range, sum, expect, same, text } = require("./checks.js");
const { sha256, digest, streamWords } = require("./hashes.js");

async function readSeed(log, beacon) {
  const { seed, signature } = await log.read("seed", "seed signature");
  if (beacon) {
    expect(/^[0-9a-f]{96}$/i.test(text(signature, "signature")), "signature", signature, "96 hex digits");
    beacon.randomness = await sha256(Uint8Array.from(signature.match(/../g), (pair) => parseInt(pair, 16)));
    same(seed, beacon.randomness, "seed");
  } else same(signature, null, "signature");
  return text(seed, "seed");
}

async function ensembleEvent({ scores, members, chosen, kept, numbers }, recordsScores, recordsMembers) {
  const bytes = new DataView(new ArrayBuffer(8 * scores.length)), ranks = recordsScores ? [...scores] : null;
  scores.forEach((score, at) => bytes.setBigInt64(8 * at, BigInt(score), true));
  const ranked = recordsScores ? range(scores.length).sort((a, b) => scores[b] - scores[a] || a - b) : [];
  ranked.forEach((sample, ahead) => (ranks[sample] = ahead + 1));
  return {
    samples: scores.length, numbers: numbers.map(String), kept, scores: recordsScores ? [...scores] : null, ranks,
    members: recordsMembers ? members : null, digest: await sha256(bytes), chosen,
  };
}

// Repeats every draw, and gives the outcome of the first.
async function replay(log, { instance, prior, heads, settings, commitment, draws }, seed, onProgress) {
  const total = sum(settings.map(({ count, samples }) => count * samples)), score = prior.score ?? instance.score;
  let draw = 0, finished = 0, done = 0, rested = Date.now(), first;
  const stream = (use, start, count) => streamWords(commitment, `draw/${draw}/${use}`, seed, start, count);
  function breathe(sampled) {
    if (sampled !== undefined) done = finished + sampled;
    if (Date.now() - rested < 100) return;
    onProgress(done, total);
    return new Promise((resume) => setTimeout(resume)).then(() => (rested = Date.now()));
  }
  for (const [setting, { samples, count, tails, threshold }] of settings.entries()) {
    const recordsScores = samples <= 100_000 && draws * samples <= 2_000_000;
    const recordsMembers = recordsScores && draws * samples * heads.entries[0].length <= 2_000_000;
    for (const end = draw + count; draw < end; draw++, finished += samples) {
      await breathe(0);
      const [number] = await stream("coin", 0, 1), side = number < threshold ? "heads" : "tails";
      await log.match("coin", { draw, setting, number: `${number}`, threshold: `${threshold}`, side });
      let outcome = { score: heads.scores[0], solution: heads.entries[0] };
      if (side === "heads" && !heads.fixed) {
        const [word] = await stream("heads", 0, 1), entry = heads.entryOf(word);
        await log.match("pick", { draw, number: `${word}`, entry });
        outcome = { score: heads.scores[entry], solution: heads.entries[entry] };
      } else if (side === "tails") {
        const recorded = await log.read("ensemble");
        const made = await tails({ prior, score, stream, breathe, recordsMembers });
        same(recorded, { draw, ...(await ensembleEvent(made, recordsScores, recordsMembers)) });
        outcome = { score: made.scores[made.chosen], solution: await made.solutionOf(made.chosen) };
      }
      const solution = side === "heads" && heads.fixed && draws > 1 ? null : outcome.solution;
      await log.match("selection", { draw, score: outcome.score, solution });
      first ??= { coin: side, samples, solution: outcome.solution };
    }
  }
  await log.match("end", { draws });
  onProgress(total, total);
  return first;
}

module.exports = { readSeed, replay };
