// The verifier as a command for Node.
"use strict";
const { rowsOf } = require("./page/embedded.js");
const { need } = require("./verifier/checks.js");
const { verify } = require("./verifier/verify.js");

const USAGE = "usage: node verify.js FILE [--commitment HEX] [--json]\nFILE is a report.html or a JSON list of rows.";
const MAX_PRINTED = 1000;

// Node has no HTML parser. No "<" stands inside the element, so a pattern finds it.
function rowsIn(content) {
  if (content.trimStart().startsWith("[")) return JSON.parse(content);
  const found = content.matchAll(/[<]script type="(application\/(?:json|gzip))" id="events">([^<]*)/g);
  return rowsOf([...found].map(([, type, textContent]) => ({ type, textContent })));
}

function verdictLines(result) {
  if (!result.ok) return [`${result.unsupported ? "UNSUPPORTED" : "FAILED"}: ${result.failure}`];
  const { beacon, solution, about, previous } = result, bullets = (entries) => entries.map((entry) => `  ${entry}`);
  const lines = [result.drawn ? "VERIFIED" : "VERIFIED, NOT YET DRAWN", result.statement];
  lines.push(`Commitment: ${result.commitment}`, `Alpha: ${result.alpha}`, `Draws: ${result.draws}`);
  if (about?.title) lines.push(`Title: ${about.title}`);
  if (about?.organiser) lines.push(`Organiser: ${about.organiser}`);
  if (previous) lines.push(`Follows round ${previous.round}: ${previous.commitment}`);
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
    rows = await rowsIn(new TextDecoder().decode(require("node:fs").readFileSync(positionals[0])));
    options = values;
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

const start = () => main(process.argv.slice(2)).then((code) => (process.exitCode = code));

module.exports = { start };
