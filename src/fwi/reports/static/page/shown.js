// Whether a page shows what its log says: an honest log is worth little under a false result.
// docs/pages.md lists the marks. The first release's pages have only #solution and the ids "shown-NAME".
"use strict";

// As an HTML parser leaves it.
const parsed = (text) => text.replace(/\r\n?/g, "\n").replace(/[\0\ufffd]/g, "");
const ratio = (text) => text.split("/").map(Number).reduce((top, bottom) => top / bottom);

const isText = (shown, want) => parsed(shown) === parsed(want);
const isCount = (shown, want) => /^[\d\s.,]+$/.test(shown) && shown.replace(/\D/g, "") === `${want}`;
const isRatio = (shown, want) => Math.abs(ratio(shown) - ratio(want)) <= 1e-15;
function isShare(shown, want) {
  const [, whole, decimals = "", percent] = /^(-?\d+)(?:[.,](\d+))?\s*(%?)$/.exec(shown) ?? [];
  const unit = percent ? 0.01 : 1;
  return Math.abs(Number(`${whole}.${decimals}`) * unit - want) <= 0.5 * 10 ** -decimals.length * unit + 1e-9;
}

// The facts that hold for a whole log, by name. One that the log lacks is null or undefined.
function factsOf({ result, plan, solution }) {
  const { instance, beacon, about, previous, source, heads } = plan, width = heads.entries[0].length;
  return {
    commitment: result.commitment, seed: result.seed, round: beacon?.round.toString(), due: beacon?.due,
    title: about?.title, organiser: about?.organiser, ceremony: source.description, previous: previous?.commitment,
    alpha: result.draws === 1 ? result.alpha : null, coin: solution && result.coin,
    entries: instance.ids.length, width, draws: result.draws,
    "kept-count": instance.kept?.size, "new-count": width - (instance.kept?.size ?? 0),
  };
}

// For each name, a test of an element that bears it.
function testsOf(examined) {
  const { plan: { instance }, forecast, solution } = examined, tests = new Map();
  function test(name, agrees, wanted) {
    tests.set(name, (element) => {
      const want = wanted(element);
      return want !== null && want !== undefined && agrees(element.textContent, want);
    });
  }
  for (const [name, want] of Object.entries(factsOf(examined))) {
    test(name, name === "alpha" ? isRatio : typeof want === "number" ? isCount : isText, () => want);
  }
  tests.set("randomness", tests.get("seed"));
  const rowOf = (element, mark) => Number(element.closest(`[data-${mark}]`)?.dataset[mark]);
  test("id", isText, (element) => instance.ids[rowOf(element, "of")]);
  test("share", isShare, (element) => forecast?.shares[rowOf(element, "of")]);
  test("prior-share", isShare, (element) => forecast?.prior_shares[rowOf(element, "of")]);
  const decided = forecast?.shares.filter((_, at) => instance.isCandidate?.(at) ?? true);
  const extreme = (pick) => (decided?.length ? decided : forecast?.shares)?.reduce((a, b) => pick(a, b));
  test("lowest-share", isShare, () => extreme(Math.min));
  test("highest-share", isShare, () => extreme(Math.max));
  const tallies = instance.tallies?.(solution) ?? [];
  const figures = { value: isText, min: isCount, max: isCount, seats: isCount, pool: isShare };
  for (const [key, agrees] of Object.entries(figures)) {
    test(`quota-${key}`, agrees, (element) => tallies[rowOf(element, "quota")]?.[key]);
  }
  return tests;
}

// The list #solution, as ids or as pairs of ids.
function labelsIn(list) {
  return [...list.children].flatMap((entry) => {
    const first = entry.querySelector("b");
    if (!first) return [entry.textContent];
    return [...entry.querySelectorAll("span")].map((other) => [first.textContent, other.textContent]);
  });
}

function showsResult(page, { result, plan, solution }) {
  const lists = [...page.querySelectorAll("[id=solution]")];
  const newcomers = [...page.querySelectorAll("[data-fact=new]")].map((element) => element.textContent);
  if (!solution) return lists.length + newcomers.length === 0;
  const spelt = (labels) => JSON.stringify(labels, (_, value) => (typeof value === "string" ? parsed(value) : value));
  const unspaced = (text) => parsed(text).replace(/\s/g, "");
  const labels = lists.length === 1 ? labelsIn(lists[0]) : [];
  if (spelt(labels) !== spelt(result.solution)) return false;
  // No words may stand between the entries either.
  const entries = [...lists[0].children].flatMap((entry) => (entry.children.length ? [...entry.children] : [entry]));
  if (entries.some((entry) => !["LI", "B", "SPAN"].includes(entry.tagName))) return false;
  if (unspaced(entries.map((entry) => entry.textContent).join("")) !== unspaced(lists[0].textContent)) return false;
  const { kept, describe } = plan.instance, listed = page.documentElement.hasAttribute("data-fwi-page") && kept?.size;
  return spelt(newcomers) === spelt(listed ? describe(solution.filter((member) => !kept.has(member))) : []);
}

// The name of the first fact that `page`, a document, gets wrong or leaves out; or null.
function contradiction(page, examined) {
  if (!showsResult(page, examined)) return "result";
  const tests = testsOf(examined), facts = factsOf(examined), seen = new Set();
  for (const element of page.querySelectorAll("[data-fact], [id^=shown-]")) {
    const name = element.dataset.fact ?? element.id.slice("shown-".length);
    if (tests.get(name)?.(element) === false) return name;
    seen.add(name === "randomness" ? "seed" : name);
  }
  const marked = page.documentElement.hasAttribute("data-fwi-page") || examined.result.format > 1;
  if (marked && seen.has("rehearsal") !== examined.plan.source.rehearsal) return "rehearsal";
  const needed = ["commitment", "seed", "round", "coin", "title", "organiser"];
  return needed.find((name) => facts[name] && !seen.has(name)) ?? null;
}

module.exports = { parsed, factsOf, labelsIn, contradiction };
