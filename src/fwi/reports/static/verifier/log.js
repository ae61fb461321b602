// The hash chain.
"use strict";
const { isObject, need, expect, same, fields, text } = require("./checks.js");
const { digest, canonical } = require("./hashes.js");

// Reads the rows in order and checks each link as it goes, so that a failure names the first event that differs.
class Log {
  constructor(rows) {
    Object.assign(this, { rows, at: -1, place: "", hash: "0".repeat(64) });
  }
  get hasMore() {
    return this.at + 1 < this.rows.length;
  }
  nextIs(kind) {
    return this.rows[this.at + 1]?.kind === kind;
  }
  advance(kind) {
    const row = this.rows[++this.at];
    this.place = `event ${this.at} (${/^\w{1,40}$/.exec(row?.kind ?? kind) ?? "unknown"}): `;
    return row;
  }
  async read(kind, keys, format) {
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
    return keys === undefined ? payload : fields(payload, "payload", keys, format);
  }
  async match(kind, want) {
    same(await this.read(kind), want);
  }
}

module.exports = { Log };
