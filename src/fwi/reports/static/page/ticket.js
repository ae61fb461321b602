// "Find my ticket": whether it was chosen, its chance, and why that differs from others'.
"use strict";
const { byId, add, say, onSubmit } = require("./dom.js");
const { parsed } = require("./shown.js");

const NOTICEABLE = 0.02;
const loose = (id) => id.normalize("NFKC").replace(/\s/g, "").toLowerCase();

// A ticket is found whatever its case and spaces, unless that leaves a choice of two.
function positionOf(typed, ids, looseIds) {
  if (ids.includes(typed)) return ids.indexOf(typed);
  const at = looseIds.indexOf(loose(typed));
  return at === looseIds.lastIndexOf(loose(typed)) ? at : -1;
}

function figure(value, isChance) {
  const nearlySure = isChance && value > 0.999 && value < 1 - 1e-9;
  const digits = Math.max(3, 1 + Math.floor(Math.log10(value)), nearlySure ? 1 - Math.floor(Math.log10(1 - value)) : 0);
  const style = isChance ? "percent" : "decimal";
  return Number(value).toLocaleString(document.documentElement.lang, { style, maximumSignificantDigits: digits });
}

// Gives the sentence, and whether it is good news.
function outcomeOf(id, labels) {
  if (!labels) return [say("present", { id }), false];
  const own = labels.filter((label) => parsed(Array.isArray(label) ? label[0] : label) === parsed(id));
  if (!Array.isArray(labels[0])) return [say(own.length ? "chosen" : "unchosen", { id }), own.length > 0];
  const items = own.map((pair) => pair[1]).join(", ");
  return [say(own.length ? "gets" : "gets-nothing", { id, items }), own.length > 0];
}

// `draw` is {ids, forecast, labels, isChance, notes(at, share)}, where `notes` gives sentences.
function answer(typed, finished, draw) {
  const { ids, forecast, labels, isChance, notes } = draw, looseIds = (draw.looseIds ??= ids.map(loose));
  const box = byId("found"), at = positionOf(typed, ids, looseIds), start = loose(typed);
  box.replaceChildren();
  box.className = "";
  if (at < 0 && !finished && looseIds.some((id) => id.startsWith(start))) return;
  if (at < 0) return typed && add(box, "p", say("absent", { id: typed }));
  const withError = (values, errors) =>
    figure(values[at], isChance) + (Number(errors[at]) ? ` ± ${figure(errors[at], isChance)}` : "");
  const [outcome, good] = outcomeOf(ids[at], labels), first = add(box, "p");
  const own = Number(forecast.shares[at]), prior = Number(forecast.prior_shares[at]);
  const share = withError(forecast.shares, forecast.share_errors);
  const odds = Math.round(1 / own).toLocaleString(document.documentElement.lang);
  box.className = good ? "chosen" : "";
  add(first, "strong", outcome);
  first.append(" ", say(!isChance ? "utility" : own > 0 && own < 0.4 ? "chance-odds" : "chance", { share, odds }));
  const sentences = notes(at, own);
  if (Math.abs(own - prior) > 0.005 * Math.max(own, prior)) {
    sentences.push(say("moved", { share: withError(forecast.prior_shares, forecast.prior_share_errors) }));
  }
  const list = add(box, "ul");
  for (const sentence of sentences) add(list, "li", sentence);
}

// How a share compares with the mean.
function comparison(own, mean, isChance) {
  const key = Math.abs(own - mean) <= NOTICEABLE * mean ? "average" : own > mean ? "higher" : "lower";
  return say(key, { mean: figure(mean, isChance) });
}

// `drawOf` gives the draw, perhaps after a wait.
function offerFinder(drawOf) {
  async function find(finished) {
    const draw = await drawOf();
    // A screen reader is told the answer on Enter, and not at every key.
    byId("found").setAttribute("aria-live", finished ? "polite" : "off");
    answer(byId("ticket").value.trim(), finished, draw);
  }
  onSubmit("finder", () => find(true));
  byId("ticket").addEventListener("input", () => find(false));
}

module.exports = { offerFinder, comparison };
