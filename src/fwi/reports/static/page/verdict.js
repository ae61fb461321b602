// Checking a report, and saying how it went.
"use strict";
const { Unsupported } = require("../verifier/checks.js");
const { examine } = require("../verifier/verify.js");
const { byId, add, say, reset } = require("./dom.js");
const { contradiction } = require("./shown.js");

let latest = 0;

function announce(state, heading, ...sentences) {
  const box = reset(byId("verdict"), state);
  add(box, "h3", say(heading));
  for (const sentence of sentences) add(box, "p", sentence);
  return box;
}

function inEnglish(message) {
  const element = Object.assign(document.createElement("bdi"), { lang: "en" });
  element.append(message);
  return element;
}

function announceFailure({ unsupported, failure, commitment }) {
  if (unsupported) announce("unsupported", "unsupported", say("use-fwi"), inEnglish(failure));
  else if (commitment) announce("failed", "failed", say("unpublished", { commitment }));
  else announce("failed", "failed", say("broken"), inEnglish(failure));
}

function announceSuccess({ result, plan: { source, beacon }, topics }, sawPage) {
  const trust = say(`trust-${source.rehearsal ? "rehearsal" : source.source}`, { due: beacon?.due });
  const box = announce("verified", result.drawn ? "verified" : "verified-plan", trust);
  const lists = [["checked", topics.checked, "shown"], ["not-checked", topics.notChecked, "prose"]];
  for (const [title, keys, ofPage] of lists) {
    add(add(box, "p"), "strong", say(title));
    const list = add(box, "ul");
    for (const key of sawPage ? [...keys, ofPage] : keys) add(list, "li", say(key));
  }
}

// `read` gives {rows, page}, where `page` is the document that shows them, if there is one.
// Gives what `examine` found if the log itself is sound, and no later check has begun.
async function check(read) {
  const turn = ++latest, bar = add(announce("working", "working"), "progress");
  bar.setAttribute("aria-hidden", "true");
  const onProgress = (done, total) => (bar.value = done / total);
  try {
    const { rows, page } = await read();
    const examined = await examine(rows, { commitment: byId("published").value, onProgress });
    if (turn !== latest) return null;
    if (!examined.result.ok) return announceFailure(examined.result);
    const wrong = page && contradiction(page, examined), fact = wrong === "result" ? say("fact-result") : wrong;
    if (wrong) announce("failed", "failed", say("contradicted-hint"), say("contradicted", { fact }));
    else announceSuccess(examined, Boolean(page));
    return examined;
  } catch (error) {
    if (turn !== latest) return null;
    if (error instanceof Unsupported) return announceFailure({ unsupported: true, failure: error.message });
    announce("failed", "failed", say("unreadable"), inEnglish(error.message));
    return null;
  }
}

module.exports = { check };
