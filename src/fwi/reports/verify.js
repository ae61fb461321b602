// The verifier under Node: node verify.js FILE [--commitment HEX] [--json]. The checks are in static/verifier/.
"use strict";
const { list, need } = require("./static/verifier/checks.js");
const { streamWords } = require("./static/verifier/hashes.js");
const { verify } = require("./static/verifier/verify.js");

const USAGE = "usage: node verify.js FILE [--commitment HEX] [--json]\nFILE is a report.html or a JSON list of rows.";
const MAX_PRINTED = 1000;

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

module.exports = { verify, streamWords };
if (require.main === module) main(process.argv.slice(2)).then((code) => (process.exitCode = code));
