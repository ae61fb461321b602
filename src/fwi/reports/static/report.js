// The script of report.html.
"use strict";
const { byId, say, onSubmit } = require("./page/dom.js");
const { rowsOf } = require("./page/embedded.js");
const { offerComparison } = require("./page/relays.js");
const { labelsIn } = require("./page/shown.js");
const { offerFinder, comparison } = require("./page/ticket.js");
const { check } = require("./page/verdict.js");

// A large log takes a moment to unpack, so that waits until it is needed.
function once(make) {
  let made;
  return () => (made ??= make());
}
const rows = once(() => rowsOf(document.querySelectorAll("[id=events]")));
const payload = async (kind) => JSON.parse((await rows()).find((row) => row.kind === kind).payload);

async function drawOf() {
  const { stake, mean, outside, equal, byId: listsIds } = byId("find").dataset, isChance = stake === "chance";
  const among = (positions, at) => ` ${positions} `.includes(` ${at} `);
  function notes(at, own) {
    const reasons = [...byId("reasons").content.children].filter((reason) => among(reason.dataset.for, at));
    const sentences = reasons.map((reason) => {
      const sentence = document.createDocumentFragment();
      sentence.append(...reason.cloneNode(true).childNodes);
      return sentence;
    });
    if (among(outside, at)) return sentences;
    return equal === undefined ? [comparison(own, Number(mean), isChance), ...sentences] : [say("same")];
  }
  const labels = listsIds === undefined ? null : labelsIn(byId("solution"));
  return { ids: (await payload("instance")).data.ids, forecast: await payload("forecast"), labels, isChance, notes };
}

if (byId("finder")) offerFinder(once(drawOf));
onSubmit("checker", () => check(async () => ({ rows: await rows(), page: document })));
if (byId("shown-randomness")) {
  // Verify is what ties these two to the log.
  const shown = (name) => byId(`shown-${name}`).textContent;
  offerComparison(() => ({ round: Number(shown("round")), randomness: shown("randomness") }));
}
