// Checks an fwi log and repeats its draws. A second implementation of docs/format.md and docs/sampling.md, which
// shares no code with the Python one. In a page: await fwiVerify(events, {commitment, onProgress}).
// Reports hold this file inline, so it must never spell out an HTML script tag or comment.
(() => {
  "use strict";

  const USAGE = "usage: node verify.js FILE [--commitment HEX] [--json]\nFILE is a report.html or a JSON list of rows.";
  const QUICKNET = "52db9ba70e0cc0f6eaf7803dd07447a1f5477735fd3f661792ba94600c84e971";
  const MAX_SAMPLES = 20_000_000, MAX_DRAWS = 200_000, MAX_PRINTED = 1000, SAFE = Number.MAX_SAFE_INTEGER;

  // ---- Checks on what a log says ----

  class Failure extends Error {}
  class Unsupported extends Failure {}

  const range = (length) => Array.from({ length }, (_, at) => at);
  const sum = (numbers) => numbers.reduce((total, number) => total + number, 0);
  const rising = (a, b) => (a < b ? -1 : a > b ? 1 : 0);
  const isObject = (value) => typeof value === "object" && value !== null && !Array.isArray(value);
  const brief = (value) => (JSON.stringify(value) ?? "nothing").replace(/^(.{80}).+/su, "$1…");

  function need(condition, message) {
    if (!condition) throw new Failure(message);
  }
  function expect(condition, name, got, want) {
    if (!condition) throw new Failure(`${name}: got ${brief(got)}, want ${want}`);
    return got;
  }
  // Names the innermost place at which two JSON values differ.
  function same(got, want, name = "") {
    if (Array.isArray(got) && Array.isArray(want) && got.length === want.length) {
      want.forEach((entry, at) => got[at] === entry || same(got[at], entry, `${name}[${at}]`));
    } else if (isObject(got) && isObject(want)) {
      fields(got, name || "payload", Object.keys(want).join(" "));
      for (const key of Object.keys(want)) same(got[key], want[key], name ? `${name}.${key}` : key);
    } else if (got !== want) expect(false, name, got, brief(want));
  }
  function fields(value, name, keys) {
    const got = Object.keys(expect(isObject(value), name, value, "an object")), want = keys.match(/\S+/g) ?? [];
    const complete = got.length === want.length && want.every((key) => got.includes(key));
    expect(complete, `keys of ${name}`, got, keys || "none");
    return value;
  }
  const text = (value, name) => expect(typeof value === "string", name, value, "a text");
  const flag = (value, name) => expect(typeof value === "boolean", name, value, "true or false");
  const oneOf = (value, name, choices) => expect(choices.includes(value), name, value, choices.join(" or "));
  const integer = (value, name, low = 0, high = SAFE) =>
    Number.isInteger(value) && value >= low && value <= high ? value : expect(false, name, value, `${low} to ${high}`);
  function list(value, name, length) {
    expect(Array.isArray(value), name, value, "a list");
    if (length !== undefined) same(value.length, length, `length of ${name}`);
    return value;
  }
  function integers(value, name, length, low, high) {
    for (const entry of list(value, name, length)) integer(entry, name, low, high);
    return value;
  }
  function ascending(value, name, limit, length) {
    integers(value, name, length, 0, limit - 1);
    return expect(value.every((entry, at) => at === 0 || value[at - 1] < entry), name, value, "an ascending list");
  }
  function names(value, name) {
    const valid = list(value, name).every((id) => typeof id === "string" && id) && new Set(value).size === value.length;
    return expect(valid, name, value, "distinct, non-empty texts");
  }
  function known(table, name, what) {
    if (table.has(text(name, what))) return table.get(name);
    throw new Unsupported(`this script does not know the ${what} ${brief(name)}; use fwi verify`);
  }

  function fractionText(top, bottom) {
    let [divisor, rest] = [top, bottom];
    while (rest) [divisor, rest] = [rest, divisor % rest];
    return bottom === divisor ? `${top / divisor}` : `${top / divisor}/${bottom / divisor}`;
  }
  function fraction(value, name) {
    expect(/^\d+(\/[1-9]\d*)?$/.test(text(value, name)), name, value, "a fraction");
    const [top, bottom = 1n] = value.split("/").map(BigInt);
    expect(top <= bottom && fractionText(top, bottom) === value, name, value, "0 to 1, in lowest terms");
    return [top, bottom];
  }

  function canonical(value) {
    if (Array.isArray(value)) return `[${value.map(canonical).join(",")}]`;
    if (isObject(value)) {
      // JavaScript compares UTF-16 units; UTF-8 bytes sort as code points do.
      const keys = Object.keys(value).map((key) => [hex(utf8(key)), key]).sort((a, b) => rising(a[0], b[0]));
      return `{${keys.map(([, key]) => `${canonical(key)}:${canonical(value[key])}`).join(",")}}`;
    }
    need(typeof value !== "number" || Number.isSafeInteger(value), "a number is not an integer of size below 2^53");
    need(typeof value !== "string" || !/\p{Cs}/u.test(value), "a text is not valid Unicode");
    return JSON.stringify(value);
  }

  // ---- Hashes and the stream ----

  const encoder = new TextEncoder(), HEX = range(256).map((byte) => byte.toString(16).padStart(2, "0"));
  const utf8 = (string) => encoder.encode(string);
  const hex = (bytes) => bytes.reduce((digits, byte) => digits + HEX[byte], "");
  const sha256 = async (bytes) => hex(new Uint8Array(await crypto.subtle.digest("SHA-256", bytes)));
  const digest = (...texts) => sha256(utf8(`${texts.join("\n")}\n`));
  const below = (word, n) => Number((word * BigInt(n)) >> 64n);

  async function streamWords(context, label, seed, start, count) {
    const secret = await crypto.subtle.digest("SHA-256", utf8(`fwi-stream-1\n${context}\n${label}\n${seed}`));
    const key = await crypto.subtle.importKey("raw", secret, "AES-CTR", false, ["encrypt"]);
    const counter = new Uint8Array(16), skipped = Number(BigInt(start) % 2n); // A block holds two words.
    new DataView(counter.buffer).setBigUint64(8, BigInt(start) / 2n);
    const zeros = new Uint8Array(8 * (count + 1));
    const data = new DataView(await crypto.subtle.encrypt({ name: "AES-CTR", counter, length: 64 }, key, zeros));
    return Array.from({ length: count }, (_, at) => data.getBigUint64(8 * (skipped + at), true));
  }

  // ---- Lists ----
  // An instance is {scale, check(solution, name), score(solution), describe(solution), priors}.
  // A prior is {words, sample(words, breathe)}; a listed one also has its entries, and remembers their scores.

  // Gives the total weight, and the first position whose running total exceeds a point.
  function runningTotals(weights) {
    let total = 0;
    const totals = weights.map((weight) => (total += weight));
    function find(point) {
      let low = 0, high = totals.length - 1;
      while (low < high) {
        const middle = (low + high) >>> 1;
        if (totals[middle] > point) high = middle;
        else low = middle + 1;
      }
      return low;
    }
    return { total, find };
  }

  function listed(instance, entries, weights) {
    const { total, find } = runningTotals(integers(weights, "weights", entries.length)), scores = new Map();
    integer(total, "total weight", 1);
    const score = (entry) => scores.get(entry) ?? scores.set(entry, instance.score(entry)).get(entry);
    return { words: 1, sample: ([word]) => entries[find(below(word, total))], entries, weights, score };
  }

  // Declares a prior with the keys of its `parameters` and of its `prepared`.
  const priorOf = (parameters, prepared, build) => (event) => {
    fields(event.parameters, "parameters", parameters);
    return build(fields(event.prepared, "prepared", prepared), event.parameters);
  };

  function explicitInstance(data) {
    const { ids, values, weights, unit } = fields(data, "data", "ids values weights unit");
    integers(values, "values", names(ids, "ids").length, -SAFE);
    const instance = {
      scale: { kind: "linear", unit: integer(unit, "unit", 1) },
      check: (solution, name) => ascending(solution, name, ids.length, 1),
      score: ([at]) => values[at],
      describe: ([at]) => [ids[at]],
    };
    const given = listed(instance, ids.map((_, at) => [at]), weights);
    return { ...instance, priors: new Map([["given", priorOf("", "", () => given)]]) };
  }

  // ---- Panels ----

  function panelInstance(data) {
    const { ids, size, households } = fields(data, "data", "ids size columns quotas households kept excluded");
    const n = names(ids, "ids").length, columns = new Map();
    integer(size, "size", 1, n);
    for (const column of list(data.columns, "columns")) {
      const { name, values, levels, feature } = fields(column, "a column", "name values levels feature");
      need(!columns.has(text(name, "a column's name")), `two columns are named ${brief(name)}`);
      integers(values, `column ${brief(name)}`, n, 0, list(levels, "levels").length ? levels.length - 1 : 100_000);
      columns.set(name, { values: Int32Array.from(values), levels, feature: flag(feature, "feature") });
    }
    const quotas = list(data.quotas, "quotas").map((quota) => {
      const { column, value, min, max } = fields(quota, "a quota", "column value min max");
      const level = columns.get(column)?.levels.indexOf(value), label = `the quota ${brief(column)} = ${brief(value)}`;
      need(level >= 0, `${label} names no level of a column`);
      return { label, level, values: columns.get(column).values, min: integer(min, "min"), max: integer(max, "max") };
    });
    integers(households, "households", list(households, "households").length && n);
    const [kept, excluded] = ["kept", "excluded"].map((key) => new Set(integers(data[key], key, undefined, 0, n - 1)));

    function check(panel, name) {
      ascending(panel, name, n, size);
      for (const { label, level, values, min, max } of quotas) {
        const seats = panel.reduce((count, person) => count + (values[person] === level), 0);
        if (seats < min || seats > max) throw new Failure(`${name} breaks ${label}`);
      }
      const homes = panel.map((person) => households[person]).filter(Boolean);
      need(new Set(homes).size === homes.length, `${name} has two people of one household`);
      need(panel.filter((person) => kept.has(person)).length === kept.size, `${name} lacks someone who is kept`);
      need(!panel.some((person) => excluded.has(person)), `${name} has someone who is excluded`);
    }

    // Long lists seat the same people again and again, so rows are kept, up to 128 MB. Other rows share one buffer.
    const features = [...columns.values()].filter((column) => column.feature), rows = new Map();
    const scratch = new Float64Array(n);
    function distancesFrom(person) {
      if (rows.has(person)) return rows.get(person);
      const row = rows.size * n < 2 ** 24 ? rows.set(person, new Float64Array(n)).get(person) : scratch.fill(0);
      for (const { values, levels } of features) {
        const own = values[person];
        if (levels.length) for (let at = 0; at < n; at++) row[at] += 2e10 * +(values[at] !== own);
        else for (let at = 0; at < n; at++) row[at] += (values[at] - own) * (values[at] - own);
      }
      return row;
    }
    function score(panel) {
      const nearest = new Float64Array(n).fill(Infinity);
      for (const member of panel) {
        const row = distancesFrom(member);
        for (let at = 0; at < n; at++) if (row[at] < nearest[at]) nearest[at] = row[at];
      }
      const rough = sum(nearest); // Exact unless it passes 2^53.
      const total = rough <= SAFE ? BigInt(rough) : nearest.reduce((exact, distance) => exact + BigInt(distance), 0n);
      return Number(-(total / BigInt(n)));
    }

    const describe = (panel) => panel.map((person) => ids[person]);
    const instance = { scale: { kind: "exp", unit: 1e10 }, n, k: size, check, score, describe, distancesFrom };
    const unruled = (keys, build) => priorOf("", keys, (prepared) => {
      const rules = quotas.length + kept.size + excluded.size + sum(households);
      need(rules === 0, "this prior allows no quotas or households, and nobody kept or excluded");
      return build(instance, prepared);
    });
    const panelList = ({ prepared }) => { // Its parameters and certificate play no part in the draw.
      list(prepared?.panels, "panels").forEach((panel, at) => check(panel, `panels[${at}]`));
      return listed(instance, prepared.panels, prepared.weights);
    };
    const priors = new Map([
      ["uniform", unruled("", uniform)], ["spread", unruled("order", spread)],
      ["random_replace", unruled("base", randomReplace)], ["leximin", panelList], ["nash", panelList],
    ]);
    return { ...instance, priors };
  }

  function uniform({ n, k }) {
    function sample(words) {
      const seated = new Set();
      for (let j = 0; j < k; j++) {
        const last = n - k + j, person = below(words[j], last + 1);
        seated.add(seated.has(person) ? last : person);
      }
      return [...seated].sort(rising);
    }
    return { words: k, sample };
  }

  function spread({ n, k }, { order }) {
    need(new Set(integers(order, "order", n, 0, n - 1)).size === n, "order does not hold every position once");
    function sample(words) {
      let carried;
      return range(k).map((j) => {
        const carriedMass = (k - ((j * n) % k)) % k, overhang = ((j + 1) * n) % k;
        const point = below(words[2 * j], n - overhang);
        let winner = point < carriedMass ? carried : Math.floor((j * n + point) / k);
        if (overhang > 0) {
          carried = Math.floor(((j + 1) * n) / k);
          if (below(words[2 * j + 1], n - k + overhang) < overhang) [winner, carried] = [carried, winner];
        }
        return order[winner];
      }).sort(rising);
    }
    return { words: 2 * k, sample };
  }

  // One step of a Fisher-Yates shuffle; gives the entry that lands at `at`.
  function shuffleStep(entries, at, word) {
    const other = at + below(word, entries.length - at);
    [entries[at], entries[other]] = [entries[other], entries[at]];
    return entries[at];
  }

  function randomReplace({ n, k, check, distancesFrom }, { base }) {
    check(base, "base");
    const q = Math.floor((3 * k) / 4), everyone = range(n), neighbours = [];
    function nearestTo(person) {
      const row = distancesFrom(person), reach = row.slice().sort()[q]; // Typed arrays sort fast, and by value.
      const near = everyone.filter((other) => other !== person && row[other] <= reach);
      return near.sort((a, b) => row[a] - row[b] || a - b).slice(0, q);
    }
    async function sample(words, breathe) {
      const panel = new Set(base), seats = range(k);
      for (let j = 0; j < q; j++) {
        const seat = shuffleStep(seats, j, words[2 * j]);
        if (!neighbours[seat]) await breathe();
        const free = (neighbours[seat] ??= nearestTo(base[seat])).filter((person) => !panel.has(person));
        if (free.length) panel.add(free[below(words[2 * j + 1], free.length)]).delete(base[seat]);
      }
      return [...panel].sort(rising);
    }
    return { words: 2 * q, sample };
  }

  // ---- Assignments ----

  function lg(x) {
    let r = x.toString(2).length - 1, m = (BigInt(x) << 30n) >> BigInt(r);
    for (let step = 0; step < 30; step++) {
      m = (m * m) >> 30n;
      r *= 2;
      if (m >= 1n << 31n) [m, r] = [m >> 1n, r + 1];
    }
    return r;
  }

  function assignmentInstance(data) {
    const { ids, items, pairs, bids, unit, total, welfare, default_bid: defaultBid } = fields(data, "data",
      "ids items pairs bids default_bid unit min_loads max_loads capacities total conflicts forced welfare setting");
    const N = integer(names(ids, "ids").length, "agents", 1), M = integer(names(items, "items").length, "items", 1);
    const agentOf = (pair) => Math.floor(pair / M), itemOf = (pair) => pair % M;
    const [conflicts, forced] = ["conflicts", "forced"].map((key) => new Set(ascending(data[key], key, N * M)));
    const [minLoads, maxLoads] = ["min_loads", "max_loads"].map((key) => integers(data[key], key, N, 0, M));
    const capacities = integers(data.capacities, "capacities", M);
    integers(bids, "bids", ascending(pairs, "pairs", N * M).length);
    need(!bids.includes(integer(defaultBid, "default_bid")), "a listed bid equals default_bid");
    integer(unit, "unit", 1);
    integer(total, "total", 1);
    oneOf(welfare, "welfare", ["utilitarian", "egalitarian", "nash"]);
    oneOf(data.setting, "setting", ["reviewers", "goods", "places"]);
    const bidsOf = ids.map(() => new Map());
    pairs.forEach((pair, at) => bidsOf[agentOf(pair)].set(itemOf(pair), bids[at]));
    const counted = bidsOf.map((own) => (defaultBid > 0 && own.size < M) || [...own.values()].some((bid) => bid > 0));

    // Checks [pair, amount] entries against the limits, where an amount of `whole` is one pair.
    function checkAmounts(entries, whole, name) {
      const loads = new Float64Array(N), taken = new Float64Array(M);
      for (const [pair, amount] of entries) {
        need(!conflicts.has(pair), `${name} has a conflict`);
        loads[agentOf(pair)] += amount;
        taken[itemOf(pair)] += amount;
      }
      same(sum(loads), integer(whole * total, "total"), `total of ${name}`);
      const within = (load, agent) => load >= whole * minLoads[agent] && load <= whole * maxLoads[agent];
      need(loads.every(within), `${name} breaks an agent's load`);
      need(taken.every((amount, item) => amount <= whole * capacities[item]), `${name} exceeds an item's capacity`);
    }
    function check(solution, name) {
      checkAmounts(ascending(solution, name, N * M, total).map((pair) => [pair, 1]), 1, name);
      need(solution.filter((pair) => forced.has(pair)).length === forced.size, `${name} lacks a forced pair`);
    }
    function score(solution) {
      const all = new Float64Array(N);
      for (const pair of solution) all[agentOf(pair)] += bidsOf[agentOf(pair)].get(itemOf(pair)) ?? defaultBid;
      if (welfare === "utilitarian") return integer(sum(all), "a score");
      const utilities = all.filter((utility, agent) => counted[agent] && integer(utility, "a utility") >= 0);
      const least = utilities.length && utilities.reduce((a, b) => Math.min(a, b));
      if (welfare === "egalitarian") return least;
      if (least === 0) return -(2 ** 52);
      const logs = utilities.reduce((exact, utility) => exact + BigInt(lg(utility)), 0n);
      return Number(logs / BigInt(utilities.length)) - lg(unit);
    }

    const problem = {
      N, M, total, agentOf, itemOf, bidsOf, defaultBid, conflicts, forced, minLoads, maxLoads, capacities, checkAmounts,
    };
    const picker = (build) => priorOf("ties", "", (_, { ties }) => build(problem, rankings(problem, ties)));
    return {
      scale: welfare === "nash" ? { kind: "exp", unit: 1_549_082_005 } : { kind: "linear", unit },
      check, score,
      describe: (solution) => solution.map((pair) => [ids[agentOf(pair)], items[itemOf(pair)]]),
      priors: new Map([
        ["round_robin", picker(roundRobin)], ["serial_dictatorship", picker(serialDictatorship)],
        ["capped", priorOf("max_chance", "pairs amounts prices", (...event) => capped(problem, ...event))],
      ]),
    };
  }

  // A ranking is never written out, which would take N·M entries. It is the agent's bids above the default, then the
  // order that all agents share, then its bids below the default.
  function rankings({ M, agentOf, itemOf, bidsOf, defaultBid, conflicts, forced }, ties) {
    const demand = Array(M).fill(0n); // Less N default bids, which is the same for every item.
    if (oneOf(ties, "ties", ["index", "least_wanted"]) === "least_wanted") {
      for (const own of bidsOf) for (const [item, bid] of own) demand[item] += BigInt(bid - defaultBid);
    }
    const shared = Int32Array.from(range(M).sort((a, b) => rising(demand[a], demand[b]) || a - b)), place = Array(M);
    shared.forEach((item, at) => (place[item] = at));
    const barred = bidsOf.map(() => new Set());
    for (const pair of [...conflicts, ...forced]) barred[agentOf(pair)].add(itemOf(pair));
    const parts = bidsOf.map((own) => {
      const ranked = [...own.keys()].sort((a, b) => own.get(b) - own.get(a) || place[a] - place[b]);
      const above = ranked.filter((item) => own.get(item) > defaultBid).length;
      return [Int32Array.from(ranked.slice(0, above)), shared, Int32Array.from(ranked.slice(above))];
    });
    function nextUnmarked(part, at, marked) {
      while (at < part.length && marked[part[at]]) at++;
      return at;
    }
    // Leaves out the items that are marked by the time their turn comes.
    return function* ranking(agent, marked) {
      for (const part of parts[agent]) {
        for (let at = 0; (at = nextUnmarked(part, at, marked)) < part.length; at++) {
          if (!barred[agent].has(part[at]) && !(part === shared && bidsOf[agent].has(part[at]))) yield part[at];
        }
      }
    };
  }

  // Plays `rounds` rounds of `turns` turns, then repairs what is left.
  async function pick(problem, ranking, { rounds, turns, wordOf, limitOf }, breathe) {
    const { N, M, total, agentOf, itemOf, forced, minLoads, maxLoads, capacities } = problem;
    const order = range(N), loads = new Int32Array(N), held = new Set(), slotsOf = capacities.map(() => []);
    const closed = Uint8Array.from(capacities, (capacity) => capacity === 0);
    let spare = total - sum(minLoads);
    function add(agent, item) {
      if (loads[agent]++ >= minLoads[agent]) spare--;
      held.add(agent * M + item);
      closed[item] = slotsOf[item].push({ agent, item }) >= capacities[item];
    }
    function search(starters, mayTakeSurplus) {
      const reached = new Map(starters.map((agent) => [agent, null])), seen = new Uint8Array(M); // Also the queue.
      function handOver(giver) {
        while (reached.get(giver)) {
          const { taker, slot } = reached.get(giver);
          held.delete(giver * M + slot.item);
          held.add(taker * M + slot.item);
          loads[giver]--;
          loads[taker]++;
          giver = slot.agent = taker;
        }
      }
      for (const agent of reached.keys()) {
        for (const item of ranking(agent, seen)) {
          if (held.has(agent * M + item)) continue;
          if (!closed[item] && held.size < total) {
            add(agent, item);
            return handOver(agent);
          }
          seen[item] = 1;
          for (const slot of slotsOf[item]) {
            if (reached.has(slot.agent) || forced.has(slot.agent * M + item)) continue;
            reached.set(slot.agent, { taker: agent, slot });
          }
        }
      }
      const giver = [...reached.keys()].find((agent) => loads[agent] > minLoads[agent]);
      need(mayTakeSurplus && giver !== undefined, "a sample cannot be completed");
      handOver(giver);
    }

    for (const pair of forced) add(agentOf(pair), itemOf(pair));
    // No item reopens during the turns, so each agent goes through its ranking only once.
    const choices = order.map((agent) => ranking(agent, closed));
    for (let round = 0; round < rounds && held.size < total; round++, await breathe()) {
      for (let turn = 0; turn < turns && held.size < total; turn++) {
        const agent = shuffleStep(order, turn, wordOf(round, turn)), limit = Math.min(maxLoads[agent], limitOf(round));
        while (loads[agent] < limit && (spare > 0 || loads[agent] < minLoads[agent])) {
          const { done, value: item } = choices[agent].next();
          if (done) break;
          add(agent, item);
        }
      }
    }
    for (const agent of order) for (; loads[agent] < minLoads[agent]; await breathe()) search([agent], true);
    for (; held.size < total; await breathe()) search(order.filter((agent) => loads[agent] < maxLoads[agent]), false);
    return [...held].sort(rising);
  }

  function roundRobin(problem, ranking) {
    const { N, M, total, maxLoads } = problem, rounds = maxLoads.reduce((a, b) => Math.max(a, b));
    let R = 0;
    while (R < M && sum(maxLoads.map((load) => Math.min(load, R))) < total) R++;
    const sample = (words, breathe) => pick(problem, ranking,
      { rounds, turns: N, wordOf: (round, turn) => words[(round % R) * N + turn], limitOf: (r) => r + 1 }, breathe);
    return { words: R * N, sample };
  }

  function serialDictatorship(problem, ranking) {
    const { N, total, conflicts, forced, minLoads, maxLoads } = problem;
    const turns = conflicts.size + forced.size + sum(minLoads) === 0 && !maxLoads.includes(0) ? Math.min(N, total) : N;
    const sample = (words, breathe) =>
      pick(problem, ranking, { rounds: 1, turns, wordOf: (_, turn) => words[turn], limitOf: () => Infinity }, breathe);
    return { words: turns, sample };
  }

  function capped({ N, M, agentOf, itemOf, forced, checkAmounts }, { pairs, amounts }, parameters) {
    const [c, g] = fraction(parameters.max_chance, "max_chance").map((part) => integer(Number(part), "max_chance", 1));
    integers(amounts, "amounts", ascending(pairs, "pairs", N * M).length, 1, c);
    need(!pairs.some((pair) => forced.has(pair)), "the prior lists a forced pair");
    const entries = [...pairs.map((pair, at) => [pair, amounts[at]]), ...[...forced].map((pair) => [pair, g])];
    checkAmounts(entries, g, "the prior");

    const spareAgent = N, firstItem = N + 1, spareItem = firstItem + M;
    const edges = [], edgesAt = range(spareItem + 1).map(() => []);
    function connect(agent, item, amount, pair) {
      for (const vertex of [agent, item]) edgesAt[vertex].push(edges.length);
      edges.push({ agent, item, amount, pair });
    }
    const missing = (vertex) => (g - (sum(edgesAt[vertex].map((edge) => edges[edge].amount)) % g)) % g;
    pairs.forEach((pair, at) => amounts[at] < g && connect(agentOf(pair), firstItem + itemOf(pair), amounts[at], pair));
    for (let agent = 0; agent < N; agent++) if (missing(agent)) connect(agent, spareItem, missing(agent));
    for (let item = firstItem; item < spareItem; item++) if (missing(item)) connect(spareAgent, item, missing(item));
    const certain = entries.filter(([, amount]) => amount === g).map(([pair]) => pair);

    function sample(words) {
      const amount = edges.map((edge) => edge.amount), isLive = (edge) => amount[edge] > 0 && amount[edge] < g;
      const dead = new Int32Array(edgesAt.length); // How many of a vertex's first edges are known not to be live.
      function liveEdge(vertex, cameBy) {
        const own = edgesAt[vertex];
        while (dead[vertex] < own.length && !isLive(own[dead[vertex]])) dead[vertex]++;
        for (let at = dead[vertex]; at < own.length; at++) if (own[at] !== cameBy && isLive(own[at])) return own[at];
      }
      let used = 0;
      for (let start = 0; start < edgesAt.length; start++) {
        const path = [start], steps = [], place = new Map([[start, 0]]);
        for (let edge; (edge = liveEdge(path.at(-1), steps.at(-1))) !== undefined; ) {
          const next = edges[edge].agent + edges[edge].item - path.at(-1);
          steps.push(edge);
          if (!place.has(next)) {
            place.set(next, path.push(next) - 1);
            continue;
          }
          const cycle = steps.splice(place.get(next));
          const room = cycle.map((step, at) => (at % 2 ? amount[step] : g - amount[step]));
          const rise = room.reduce((a, b) => Math.min(a, b)), fall = g - room.reduce((a, b) => Math.max(a, b));
          const shift = below(words[used++], BigInt(rise) + BigInt(fall)) < fall ? rise : -fall;
          cycle.forEach((step, at) => (amount[step] += at % 2 ? -shift : shift));
          for (const vertex of path.splice(place.get(next) + 1)) place.delete(vertex);
        }
      }
      const risen = edges.filter(({ pair }, edge) => pair !== undefined && amount[edge] === g).map(({ pair }) => pair);
      return [...certain, ...risen].sort(rising);
    }
    return { words: edges.length, sample };
  }

  const INSTANCES = new Map([
    ["explicit", explicitInstance], ["panel", panelInstance], ["assignment", assignmentInstance],
  ]);

  // ---- Mixers ----
  // A mixer checks its setting, and gives the function that plays tails. 1 − α is `rest` / `whole`.

  // Scores a draw's samples. Solutions are only held if the log records them; any one can be made again alone.
  async function makeEnsemble({ prior, score, stream, breathe, recordsMembers }, count) {
    const W = prior.words, batch = Math.ceil(2 ** 16 / (W + 1)), scores = new Float64Array(count), members = [];
    for (let first = 0; first < count; first += batch) {
      const size = Math.min(batch, count - first), words = await stream("samples", first * W, size * W);
      for (let at = 0; at < size; at++) {
        const member = await prior.sample(words.slice(at * W, (at + 1) * W), breathe);
        scores[first + at] = score(member);
        if (recordsMembers || count === 1) members.push(member);
        await breathe(first + at);
      }
    }
    const solutionOf = async (at) => members[at] ?? prior.sample(await stream("samples", at * W, W), breathe);
    return { scores, members, solutionOf };
  }

  function simpleMixer({ parameters, samples }) {
    same({ parameters, samples }, { parameters: {}, samples: 1 });
    return async (draw) => ({ ...(await makeEnsemble(draw, 1)), chosen: 0, kept: "1", numbers: [] });
  }

  function epsilonMixer({ parameters, samples }, rest, whole) {
    const [top, bottom] = fraction(fields(parameters, "parameters", "epsilon bound samples").epsilon, "epsilon");
    need(top > 0n && top < bottom, "epsilon is not above 0 and below 1");
    oneOf(parameters.bound, "bound", ["tight", "paper"]);
    if (parameters.samples !== null) integer(parameters.samples, "parameters.samples", 1);
    if (rest === 0n) same(samples, 1, "samples");
    else if (parameters.samples !== null) same(samples, parameters.samples, "samples");
    else if (parameters.bound === "tight") {
      const divisor = 4n * rest * top ** 2n;
      same(samples, Math.max(1, Number(((whole - rest) * bottom ** 2n + divisor - 1n) / divisor)), "samples");
    } else {
      const epsilon = Number(top) / Number(bottom);
      const bound = (8 * Math.log(2 / epsilon)) / ((Number(rest) / Number(whole)) * epsilon ** 2);
      expect(samples >= bound * (1 - 1e-12) && samples - 1 < bound * (1 + 1e-12), "samples", samples, Math.ceil(bound));
    }
    return async (draw) => {
      const ensemble = await makeEnsemble(draw, samples), { scores } = ensemble, kept = rest * BigInt(samples);
      const numbers = await draw.stream("pick", 0, 1), ahead = Number(((numbers[0] * kept) / whole) >> 64n);
      // Find the score at that rank, then count along the samples that have it.
      const score = scores.slice().sort()[samples - 1 - ahead];
      let equalsAhead = ahead - scores.reduce((count, other) => count + (other > score), 0);
      const chosen = scores.findIndex((other) => other === score && equalsAhead-- === 0);
      return { ...ensemble, chosen, kept: fractionText(kept, whole), numbers };
    };
  }

  // The list's entries in groups of equal score, best first.
  async function tiersOf({ entries, weights, score }, breathe) {
    const groups = new Map();
    for (let at = 0; at < entries.length; at++, await breathe()) {
      const value = score(entries[at]);
      (groups.get(value) ?? groups.set(value, []).get(value)).push(at);
    }
    const tiers = [...groups].sort(([a], [b]) => b - a)
      .map(([score, group]) => ({ score, group, ...runningTotals(group.map((at) => weights[at])) }));
    return { tiers, ...runningTotals(tiers.map((tier) => tier.total)) };
  }

  function exactMixer({ parameters, samples }, rest, whole, prior) {
    same({ parameters, samples }, { parameters: {}, samples: 1 });
    need(prior.entries, "the exact mixer needs a prior that is a list");
    return async ({ stream, breathe }) => {
      const { tiers, total, find } = (prior.tiers ??= await tiersOf(prior, breathe));
      const numbers = await stream("pick", 0, 2);
      const tier = tiers[find(Number(((numbers[0] * rest * BigInt(total)) / whole) >> 64n))];
      const entry = prior.entries[tier.group[tier.find(below(numbers[1], tier.total))]];
      return { scores: [tier.score], members: [entry], solutionOf: () => entry, chosen: 0, kept: "1", numbers };
    };
  }

  const MIXERS = new Map([["simple", simpleMixer], ["epsilon", epsilonMixer], ["exact", exactMixer]]);

  // ---- The log ----

  // Reads the rows in order and checks each link as it goes, so that a failure names the first event that differs.
  class Log {
    constructor(rows) {
      Object.assign(this, { rows, at: -1, place: "", hash: "0".repeat(64) });
    }
    get hasMore() {
      return this.at + 1 < this.rows.length;
    }
    advance(kind) {
      const row = this.rows[++this.at];
      this.place = `event ${this.at} (${/^\w{1,40}$/.exec(row?.kind ?? kind) ?? "unknown"}): `;
      return row;
    }
    async read(kind, keys) {
      const row = this.advance(kind);
      need(this.at < this.rows.length, "it is missing: the log has been cut");
      expect(isObject(row), "row", row, "an object");
      same(row.seq, this.at, "seq");
      same(row.kind, kind, "kind");
      same(row.prev_hash, this.hash, "prev_hash");
      const time = /^(\d{4}-\d\d-\d\d \d\d:\d\d:\d\d)(?:\.(\d{1,6}))?$/.exec(text(row.recorded_at, "recorded_at"));
      expect(time, "recorded_at", row.recorded_at, "a time like 2026-01-31 09:00:00.000000");
      this.time = `${time[1]}.${(time[2] ?? "").padEnd(6, "0")}`;
      this.hash = await digest(this.hash, this.at, kind, this.time, text(row.payload, "payload"));
      same(row.hash, this.hash, "hash");
      const payload = JSON.parse(row.payload);
      need(isObject(payload) && canonical(payload) === row.payload, "the payload is not canonical JSON");
      return keys === undefined ? payload : fields(payload, "payload", keys);
    }
    async match(kind, want) {
      same(await this.read(kind), want);
    }
  }

  function readSettings(settings, prior) {
    need(list(settings, "settings").length > 0, "there are no settings");
    let draws = 0;
    return settings.map((setting) => {
      const { alpha, samples } = fields(setting, "a setting", "alpha mixer parameters samples rounds batches");
      const count = integer(setting.rounds, "rounds", 1) * integer(setting.batches, "batches", 1);
      const [top, whole] = fraction(alpha, "alpha");
      need(integer(samples, "samples", 1) <= MAX_SAMPLES, "refused: more than 20,000,000 samples in a draw");
      need((draws += count) <= MAX_DRAWS, "refused: more than 200,000 draws");
      const tails = known(MIXERS, setting.mixer, "mixer")(setting, whole - top, whole, prior);
      return { alpha, samples, count, tails, threshold: (top << 64n) / whole };
    });
  }

  // Gives the result's `beacon`.
  function readSource({ source, description, chain, round, rehearsal }) {
    oneOf(source, "source", ["organiser", "ceremony", "beacon"]);
    flag(rehearsal, "rehearsal");
    if (source === "ceremony" || description !== null) text(description, "description");
    same({ chain, round }, source === "beacon" ? { chain: QUICKNET, round } : { chain: null, round: null });
    if (source !== "beacon") return null;
    const due = new Date(1000 * (1692803367 + 3 * (integer(round, "round", 1, 8e10) - 1))).toISOString();
    const time = `${due.slice(0, 10)} ${due.slice(11, 19)}`;
    return { round, due: `${time} UTC`, randomness: null, rehearsal };
  }

  async function readPlan(log) {
    const header = await log.read("log");
    if (header.format > 1) throw new Unsupported(`this script does not know format ${header.format}; use fwi verify`);
    same(header, { format: 1, software: text(header.software, "software") });
    const input = await log.read("instance", "name scale data");
    const instance = known(INSTANCES, input.name, "kind of instance")(input.data);
    same(input.scale, instance.scale, "scale");
    const fair = await log.read("prior", "name parameters prepared");
    const prior = known(instance.priors, fair.name, "prior")(fair);
    // Only A enters the draw, so it does not matter which mechanism found it.
    const best = await log.read("mechanism", "name parameters solution score certificate");
    instance.check(best.solution, "solution");
    same(best.score, instance.score(best.solution), "score");
    const settings = readSettings((await log.read("mixing", "settings")).settings, prior);
    const source = await log.read("seed_source", "source description chain round rehearsal");
    const beacon = readSource(source);
    const commitment = await digest("fwi-commitment-1", ...log.rows.slice(1, 6).flatMap((r) => [r.kind, r.payload]));
    await log.match("commitment", { commitment });
    const inTime = !beacon || beacon.rehearsal || log.time.slice(0, 19) < beacon.due.slice(0, 19);
    need(inTime, `it was recorded at ${log.time}, not before the round was due at ${beacon?.due}`);
    return { instance, prior, best, settings, source, beacon, commitment, draws: sum(settings.map((s) => s.count)) };
  }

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
  async function replay(log, { instance, prior, best, settings, commitment, draws }, seed, onProgress) {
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
      const recordsMembers = recordsScores && draws * samples * best.solution.length <= 2_000_000;
      for (const end = draw + count; draw < end; draw++, finished += samples) {
        await breathe(0);
        const [number] = await stream("coin", 0, 1), side = number < threshold ? "heads" : "tails";
        await log.match("coin", { draw, setting, number: `${number}`, threshold: `${threshold}`, side });
        let outcome = { score: best.score, solution: best.solution };
        if (side === "tails") {
          const recorded = await log.read("ensemble");
          const made = await tails({ prior, score, stream, breathe, recordsMembers });
          same(recorded, { draw, ...(await ensembleEvent(made, recordsScores, recordsMembers)) });
          outcome = { score: made.scores[made.chosen], solution: await made.solutionOf(made.chosen) };
        }
        const solution = side === "heads" && draws > 1 ? null : outcome.solution;
        await log.match("selection", { draw, score: outcome.score, solution });
        first ??= { coin: side, samples, solution: instance.describe(outcome.solution) };
      }
    }
    await log.match("end", { draws });
    onProgress(total, total);
    return first;
  }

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
        "share_errors prior_value_error value_error");
    }
    const paused = plan.source.source !== "organiser" || log.rows[log.at + 1]?.kind === "pause";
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
      "The scale is right, and solution A is valid and has its recorded score.",
      "The prepared prior is valid, and the number of samples follows from the settings.",
      drawn && beacon && "The seed is the SHA-256 of the recorded signature.",
      drawn && "Every draw was repeated from the seed, and its coin, ensemble and selection match exactly.",
    ];
    const notChecked = [
      drawn && beacon && `The BLS signature: compare round ${beacon.round} and its randomness with drand's (quicknet).`,
      draws === 1 && "The chances in the forecast.",
      "Certificates of optimality: that A is the best solution, or that the prior is the fairest.",
      "That the input in the log is the real one.",
      !published && "That this commitment is the published one: none was given to compare it with.",
    ];
    return {
      ok: true, commitment, drawn, draws, alpha: plan.settings[0].alpha, seed, ...first, beacon,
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

  // ---- The command line ----

  function rowsIn(content) {
    if (content.trimStart().startsWith("[")) return JSON.parse(content);
    const parts = content.split("<" + 'script type="application/json" id="events">');
    need(parts.length === 2, "it is neither a JSON list nor a report with exactly one list of events");
    return list(JSON.parse(parts[1].split("<" + "/script>")[0]), "events");
  }

  function verdictLines(result) {
    if (!result.ok) return [`${result.unsupported ? "UNSUPPORTED" : "FAILED"}: ${result.failure}`];
    const { beacon, solution } = result, bullets = (entries) => entries.map((entry) => `  ${entry}`);
    const lines = [result.drawn ? "VERIFIED" : "VERIFIED, NOT YET DRAWN", result.statement];
    lines.push(`Commitment: ${result.commitment}`, `Alpha: ${result.alpha}`, `Draws: ${result.draws}`);
    if (beacon) lines.push(`Beacon: round ${beacon.round}, due ${beacon.due}`);
    if (beacon?.randomness) lines.push(`Randomness: ${beacon.randomness}`);
    if (result.drawn) {
      const which = result.draws > 1 ? " of draw 0" : "";
      lines.push(`Seed: ${result.seed}`, `Coin${which}: ${result.coin}`, `Solution${which}:`);
      lines.push(...bullets(solution.slice(0, MAX_PRINTED).map((entry) => [entry].flat().join(" -> "))));
      if (solution.length > MAX_PRINTED) lines.push(`and ${solution.length - MAX_PRINTED} more; --json lists them all`);
    }
    return [...lines, "Checked:", ...bullets(result.checked), "Not checked:", ...bullets(result.notChecked)];
  }

  async function main(args) {
    // Text from a log must not be able to move the cursor, start a line or reverse one.
    const CONTROLS = /[\p{Cc}\p{Zl}\p{Zp}\p{Bidi_Control}]/gu, plain = (line) => line.replace(CONTROLS, "");
    let rows, options;
    try {
      const flags = { commitment: { type: "string" }, json: { type: "boolean" } };
      const { values, positionals } = require("node:util").parseArgs({ args, options: flags, allowPositionals: true });
      need(positionals.length === 1, "give one file");
      need(values.commitment?.trim() !== "", "the commitment is empty"); // As an unset shell variable would be.
      [rows, options] = [rowsIn(new TextDecoder().decode(require("node:fs").readFileSync(positionals[0]))), values];
    } catch (error) {
      console.error(`error: ${plain(error.message)}\n${USAGE}`);
      return 2;
    }
    const result = await verify(rows, options);
    const escaped = (control) => `\\u${control.charCodeAt(0).toString(16).padStart(4, "0")}`;
    if (options.json) console.log(JSON.stringify(result).replace(CONTROLS, escaped));
    else console.log(verdictLines(result).map(plain).join("\n"));
    return result.ok ? 0 : 1;
  }

  globalThis.fwiVerify = verify;
  if (typeof module === "object" && typeof require === "function") {
    module.exports = { verify, streamWords };
    if (require.main === module) main(process.argv.slice(2)).then((code) => (process.exitCode = code));
  }
})();
