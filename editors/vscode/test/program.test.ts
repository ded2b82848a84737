import assert from "node:assert/strict";
import * as fs from "node:fs";
import * as os from "node:os";
import * as path from "node:path";
import { after, test } from "node:test";

import { findProgram } from "../src/program";

const root = fs.mkdtempSync(path.join(os.tmpdir(), "tenon-"));
after(() => fs.rmSync(root, { recursive: true }));

function program(relative: string): string {
  const file = path.join(root, relative);
  fs.mkdirSync(path.dirname(file), { recursive: true });
  fs.writeFileSync(file, "", { mode: 0o755 });
  return file;
}

const selected = program("env/bin/tenon");
const local = program(`project/.venv/${process.platform === "win32" ? "Scripts" : "bin"}/tenon`);
const installed = program("usr/tenon");
const built = program("project/target/tenon");
const places = {
  configured: "",
  interpreters: [path.join(root, "env/bin/python")],
  folders: [path.join(root, "project")],
  searchPath: path.dirname(installed),
};

test("the selected environment comes before .venv, and .venv before PATH", () => {
  assert.equal(findProgram(places), selected);
  assert.equal(findProgram({ ...places, interpreters: [] }), local);
  assert.equal(findProgram({ ...places, interpreters: [], folders: [] }), installed);
});

test("the setting may be absolute, relative to the workspace, or a name on PATH", () => {
  for (const configured of [built, "target/tenon", "${workspaceFolder}/target/tenon"]) {
    assert.equal(findProgram({ ...places, configured }), built);
  }
  assert.equal(findProgram({ ...places, configured: "tenon" }), installed);
});

test("a wrong setting is named, and no other program is run in its place", () => {
  assert.throws(() => findProgram({ ...places, configured: "target" }), /tenon\.path is "target"/);
});

test("with no program, the message says what to do", () => {
  assert.throws(() => findProgram({ configured: "", interpreters: [], folders: [], searchPath: "" }), /Install it/);
});
