// Finds the `tenon` program.

import { execFile } from "node:child_process";
import * as fs from "node:fs";
import * as os from "node:os";
import * as path from "node:path";

export interface Places {
  /** The `tenon.path` setting, or an empty string. */
  configured: string;
  /** The selected interpreter of each workspace folder. */
  interpreters: string[];
  /** The workspace folders from which a program may be run. */
  folders: string[];
  /** The value of `PATH`. */
  searchPath: string;
  /** The folder in which a package for one platform carries the program. */
  bundled: string;
}

const windows = process.platform === "win32";

/** Tenon is not on PyPI, so `pip install tenon-lsp` would not work. */
const INSTALL = "In a checkout of Tenon, run `pip install .` with this project's Python, or `./x vsix` for an extension that carries it.";

/** The program's path. Throws an error that tells the user what to do if there is none. */
export async function findProgram(places: Places): Promise<string> {
  const onPath = places.searchPath.split(path.delimiter).filter((folder) => path.isAbsolute(folder));
  if (places.configured) {
    const written = places.configured.replace(/^~(?=[/\\])/, () => os.homedir()).replace("${workspaceFolder}", ".");
    const bases = path.basename(written) === written ? [...onPath, ...places.folders] : places.folders;
    const [found] = programs(path.isAbsolute(written) ? [written] : bases.map((base) => path.join(base, written)));
    const fault = found ? await faultOf(found) : "no such program exists";
    if (!found || fault) {
      throw new Error(`The setting tenon.path is "${places.configured}", but ${fault}. Correct it, or clear it.`);
    }
    return found;
  }
  const folders = [
    // A conda environment on Windows has its interpreter one level above its scripts.
    ...places.interpreters.flatMap((python) => [path.dirname(python), path.join(path.dirname(python), "Scripts")]),
    ...places.folders.map((folder) => path.join(folder, ".venv", windows ? "Scripts" : "bin")),
    ...onPath,
    places.bundled,
  ];
  const faults = [];
  for (const candidate of new Set(programs(folders.map((folder) => path.join(folder, "tenon"))))) {
    const fault = await faultOf(candidate);
    if (!fault) {
      return candidate;
    }
    faults.push(`${candidate} was found, but ${fault}.`);
  }
  throw new Error(`${faults.at(-1) ?? "Tenon is not in the Python environment or on PATH."} ${INSTALL}`);
}

/** Why the program will not do, if it will not. Another tool may have the same name. */
function faultOf(program: string): Promise<string | undefined> {
  return new Promise((resolve) => {
    const child = execFile(program, ["server", "--help"], { timeout: 60_000 }, (error, stdout, stderr) => {
      if (error) {
        resolve(`it does not run as Tenon does (${(stderr.trim() || error.message).split("\n")[0]})`);
      } else {
        resolve(/\bserver\b/.test(stdout) && stdout.includes("--stubs") ? undefined : "that is another program");
      }
    });
    child.stdin?.end();
  });
}

function programs(candidates: string[]): string[] {
  return candidates.flatMap((file) => (windows ? [`${file}.exe`, file] : [file])).filter(isProgram);
}

function isProgram(file: string): boolean {
  try {
    fs.accessSync(file, fs.constants.X_OK);
    return fs.statSync(file).isFile();
  } catch {
    return false;
  }
}
