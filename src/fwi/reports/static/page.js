// The report's two boxes: "find my ticket" and Verify. Text from the log only ever becomes textContent.
(() => {
  "use strict";
  const { verify } = require("./verifier/verify.js");
  const byId = (id) => document.getElementById(id);
  const events = () => JSON.parse(byId("events").textContent);
  let payloads;

  function payload(kind) {
    payloads ??= new Map(events().map((event) => [event.kind, JSON.parse(event.payload)]));
    return payloads.get(kind);
  }

  function add(parent, tag, text) {
    const element = parent.appendChild(document.createElement(tag));
    element.textContent = text;
    return element;
  }

  function describeTicket(typed) {
    const { name, data } = payload("instance");
    const loose = (id) => id.normalize("NFC").trim().toLowerCase();
    const at = data.ids.includes(typed) ? data.ids.indexOf(typed) : data.ids.map(loose).indexOf(loose(typed));
    if (at < 0) return `“${typed}” is not in this draw. Check it against what the organiser sent you.`;
    const forecast = payload("forecast");
    const solution = payload("selection")?.solution;
    const paired = name === "assignment";
    const figure = (text) => (paired ? `${+Number(text).toPrecision(3)}` : `${+(100 * text).toPrecision(3)}%`);
    const share = (values, errors) => figure(values[at]) + (Number(errors[at]) ? ` ± ${figure(errors[at])}` : "");
    const odds =
      `${paired ? "Expected utility" : "Chance"}: ${share(forecast.shares, forecast.share_errors)}. ` +
      `Under the fair lottery alone: ${share(forecast.prior_shares, forecast.prior_share_errors)}.`;
    if (!solution) return `${data.ids[at]} is in the draw. ${odds}`;
    if (!paired) return `${data.ids[at]} ${solution.includes(at) ? "was chosen" : "was not chosen"}. ${odds}`;
    const own = solution.filter((pair) => Math.floor(pair / data.items.length) === at);
    return `${data.ids[at]} gets ${own.map((pair) => data.items[pair % data.items.length]).join(", ") || "nothing"}. ${odds}`;
  }

  // Honest events are worth little if the page shows something else.
  function differenceFromPage(result) {
    const ratio = (text) => text.split("/").map(Number).reduce((top, bottom) => top / bottom);
    const single = result.drawn && result.draws === 1;
    const facts = { commitment: result.commitment, round: result.beacon?.round, coin: single ? result.coin : null };
    facts[result.beacon ? "randomness" : "seed"] = result.seed;
    for (const [name, value] of Object.entries(facts)) {
      const want = value?.toString().replace(/\r\n?/g, "\n");
      if (byId(`shown-${name}`)?.textContent !== want) return name;
    }
    if (!single) return byId("solution") ? "result" : null;
    if (Math.abs(ratio(byId("shown-alpha").textContent) - ratio(result.alpha)) > 1e-15) return "alpha";
    const shown = [...byId("solution").children].flatMap((entry) => {
      const agent = entry.querySelector("b");
      if (!agent) return [entry.textContent];
      return [...entry.querySelectorAll("span")].map((item) => [agent.textContent, item.textContent]);
    });
    return JSON.stringify(shown) === JSON.stringify(result.solution) ? null : "result";
  }

  function show(state, heading) {
    const box = byId("verdict");
    box.replaceChildren();
    box.dataset.state = state;
    add(box, "h3", heading);
    return box;
  }

  async function check() {
    show("working", "Repeating the draw…");
    const commitment = byId("published").value.trim() || undefined;
    const onProgress = (done, total) => show("working", `Repeating the draw… ${Math.floor((100 * done) / total)}%`);
    const result = await verify(events(), { commitment, onProgress });
    if (result.unsupported) return add(show("unsupported", "This page cannot check this draw"), "p", result.failure);
    const different = result.ok && differenceFromPage(result);
    if (!result.ok || different) {
      return add(show("failed", "FAILED"), "p", result.failure ?? `The ${different} on this page is not the log's.`);
    }
    const box = show("verified", result.drawn ? "Verified: repeating the draw gives this result" : "Verified plan, not drawn yet");
    add(box, "p", result.statement);
    for (const [title, lines] of [["Checked:", result.checked], ["Not checked:", result.notChecked]]) {
      add(box, "p", title);
      const list = add(box, "ul", "");
      for (const line of lines) add(list, "li", line);
    }
  }

  function findTicket(event) {
    event.preventDefault();
    const typed = byId("ticket").value.trim();
    byId("found").textContent = typed && describeTicket(typed);
  }

  byId("finder")?.addEventListener("submit", findTicket);
  byId("finder")?.addEventListener("input", findTicket);
  byId("checker")?.addEventListener("submit", async (event) => {
    event.preventDefault();
    byId("verify").disabled = true;
    try {
      await check();
    } catch (error) {
      add(show("failed", "FAILED"), "p", `This page is damaged: ${error.message}`);
    }
    byId("verify").disabled = false;
  });
  addEventListener("beforeprint", () => document.querySelectorAll("details").forEach((each) => (each.open = true)));
})();
