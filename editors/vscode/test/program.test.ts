import assert from "node:assert/strict";
import * as fs from "node:fs";
import * as os from "node:os";
import * as path from "node:path";
import { after, test } from "node:test";

import { findProgram } from "../src/program";

const root = fs.mkdtempSync(path.join(os.tmpdir(), "tenon-"));
after(() => fs.rmSync(root, { recursive: true }));

/** The stand-ins are shell scripts. */
const options = { skip: process.platform === "win32" };

function program(relative: string, script = "echo 'Usage: tenon server --stubs DIR'"): string {
  const file = path.join(root, relative);
  fs.mkdirSync(path.dirname(file), { recursive: true });
  fs.writeFileSync(file, `#!/bin/sh\n${script}\n`, { mode: 0o755 });
  return file;
}

const selected = program("env/bin/tenon");
const local = program("project/.venv/bin/tenon");
const installed = program("usr/tenon");
const built = program("project/target/tenon");
const carried = program("extension/bundled/bin/tenon");
const stranger = program("other/tenon", "echo 'Cuts joints'");
const broken = program("broken/tenon", "echo 'libz3.so: cannot open' >&2; exit 127");
const nowhere = { configured: "", interpreters: [], folders: [], searchPath: "", bundled: path.join(root, "none") };
const places = {
  configured: "",
  interpreters: [path.join(root, "env/bin/python")],
  folders: [path.join(root, "project")],
  searchPath: path.dirname(installed),
  bundled: path.dirname(carried),
};

test("the order is the selected environment, .venv, PATH and the extension's own", options, async () => {
  assert.equal(await findProgram(places), selected);
  assert.equal(await findProgram({ ...places, interpreters: [] }), local);
  assert.equal(await findProgram({ ...places, interpreters: [], folders: [] }), installed);
  assert.equal(await findProgram({ ...nowhere, bundled: places.bundled }), carried);
});

test("the setting may be absolute, relative to the workspace, or a name on PATH", options, async () => {
  for (const configured of [built, "target/tenon", "${workspaceFolder}/target/tenon"]) {
    assert.equal(await findProgram({ ...places, configured }), built);
  }
  assert.equal(await findProgram({ ...places, configured: "tenon" }), installed);
});

test("a wrong setting is named, and no other program is run in its place", options, async () => {
  await assert.rejects(findProgram({ ...places, configured: "target" }), /tenon\.path is "target", but no such/);
  await assert.rejects(findProgram({ ...places, configured: stranger }), /that is another program/);
});

test("another tool of the same name is passed over", options, async () => {
  assert.equal(await findProgram({ ...nowhere, searchPath: path.dirname(stranger), bundled: places.bundled }), carried);
});

test("with no program that runs, the message gives the cause and a command", options, async () => {
  await assert.rejects(findProgram(nowhere), /not in the Python environment.*`pip install \.`/);
  await assert.rejects(findProgram({ ...nowhere, searchPath: path.dirname(broken) }), /libz3\.so.*`pip install \.`/);
});
