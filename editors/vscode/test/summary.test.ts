import assert from "node:assert/strict";
import { test } from "node:test";

import { summarize } from "../src/summary";

const running = { kind: "running" } as const;
const nothing = { uri: "file:///a.py", proved: 0, checked: 0, wrong: 0 };

test("a file that has not been looked at is not called clean", () => {
  assert.match(summarize(running, undefined).text, /checking/);
  assert.equal(summarize(running, { ...nothing, excluded: true }).text, "Tenon: excluded");
  assert.match(summarize(running, { ...nothing, unfollowed: 2 }).text, /0 wrong, 2 not followed$/);
  assert.match(summarize(running, nothing).tooltip, /nothing to prove/);
});

test("a click lists the checks, or starts a stopped server", () => {
  assert.equal(summarize(running, { ...nothing, checked: 1 }).command, "tenon.listChecks");
  assert.equal(summarize({ kind: "stopped", reason: "" }, nothing).command, "tenon.restart");
});
