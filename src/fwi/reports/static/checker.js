// The script of the checker. A report is parsed into a document that has no window, so nothing in it runs or loads,
// and none of its nodes ever joins this page.
"use strict";
const { byId, add, say, reset, onSubmit } = require("./page/dom.js");
const { rowsOf } = require("./page/embedded.js");
const { offerComparison } = require("./page/relays.js");
const { factsOf } = require("./page/shown.js");
const { offerFinder } = require("./page/ticket.js");
const { check } = require("./page/verdict.js");

const OPEN_UP_TO = 200;
let draw;

async function read(file) {
  const content = await file.text();
  if (content.trimStart().startsWith("[")) return { rows: JSON.parse(content), page: null };
  const page = new DOMParser().parseFromString(content, "text/html");
  return { rows: await rowsOf(page.querySelectorAll("[id=events]")), page };
}

function showFacts(examined) {
  const facts = factsOf(examined);
  for (const value of document.querySelectorAll("[data-shows]")) {
    const fact = facts[value.dataset.shows];
    value.textContent = fact ?? "";
    value.hidden = value.previousElementSibling.hidden = !fact || (value.dataset.shows === "draws" && fact === 1);
  }
  // The organiser's page could leave these notices out.
  for (const notice of document.querySelectorAll("[data-changed]")) {
    notice.hidden = !examined.plan.previous?.changed.includes(notice.dataset.changed);
  }
}

function showBeacon(beacon) {
  byId("beacon").hidden = !beacon;
  byId("compare").hidden = true;
  reset(byId("compared"));
  if (!beacon) return;
  for (const link of byId("relays").querySelectorAll("a")) link.href = `${link.dataset.relay}${beacon.round}`;
  if (beacon.randomness) offerComparison(() => beacon);
}

function showResult(labels) {
  const list = reset(byId("solution")), paired = Array.isArray(labels?.[0]);
  Object.assign(byId("result"), { hidden: !labels, open: labels?.length <= OPEN_UP_TO });
  list.className = paired ? "pairs" : "tickets";
  let entry;
  labels?.forEach((label, at) => {
    if (!paired) return add(list, "li", label);
    if (label[0] !== labels[at - 1]?.[0]) add((entry = add(list, "li")), "b", label[0]);
    entry.append(" ");
    add(entry, "span", label[1]);
  });
}

async function run() {
  const [file] = byId("report").files;
  byId("record").hidden = true;
  if (!file) return add(reset(byId("verdict"), "unsupported"), "p", say("no-file"));
  const examined = await check(() => read(file));
  if (!examined) return;
  const { result, plan: { instance, heads }, forecast, solution } = examined, labels = solution && result.solution;
  const isChance = !Array.isArray(instance.describe(heads.entries[0])[0]);
  draw = { ids: instance.ids, forecast, labels, isChance, notes: () => [say("recorded")] };
  showFacts(examined);
  showBeacon(result.beacon);
  showResult(labels);
  reset(byId("found"));
  byId("find").hidden = !forecast;
  byId("record").hidden = false;
}

onSubmit("checker", run);
byId("report").addEventListener("change", run);
offerFinder(() => draw);
