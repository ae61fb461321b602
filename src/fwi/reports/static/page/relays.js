// Comparing a round with drand's relays. This is the only code that makes a request, and only a click reaches it.
"use strict";
const { sha256 } = require("../verifier/hashes.js");
const { byId, add, say, reset } = require("./dom.js");

const PATIENCE_MS = 10_000;

async function answerOf(relay, round, randomness) {
  try {
    const options = { credentials: "omit", redirect: "error", signal: AbortSignal.timeout(PATIENCE_MS) };
    const response = await fetch(`${relay}${round}`, options), answer = await response.json();
    if (!response.ok || answer.round !== round || !/^[0-9a-f]{96}$/i.test(answer.signature)) return "unreachable";
    const signature = Uint8Array.from(answer.signature.match(/../g), (pair) => parseInt(pair, 16));
    return (await sha256(signature)) === randomness ? "agrees" : "differs";
  } catch {
    return "unreachable";
  }
}

// `recorded` gives the log's {round, randomness}.
function offerComparison(recorded) {
  byId("compare").hidden = false;
  byId("compare").onclick = async () => {
    const links = [...byId("relays").querySelectorAll("a")];
    const waiting = add(reset(byId("compared"), "working"), "p", say("asking"));
    const { round, randomness } = await recorded();
    const answers = await Promise.all(links.map((link) => answerOf(link.dataset.relay, round, randomness)));
    if (!waiting.isConnected) return; // Another file has been chosen since.
    const state = answers.includes("differs") ? "failed" : answers.includes("agrees") ? "verified" : "unsupported";
    const box = reset(byId("compared"), state);
    answers.forEach((answer, at) => add(box, "p", say(answer, { relay: links[at].textContent })));
  };
}

module.exports = { offerComparison };
