// Finds the `tenon` program.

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
}

const windows = process.platform === "win32";

/** The program's path. Throws an error that tells the user what to do if there is none. */
export function findProgram(places: Places): string {
  const onPath = places.searchPath.split(path.delimiter).filter((folder) => path.isAbsolute(folder));
  if (places.configured) {
    const written = places.configured.replace(/^~(?=[/\\])/, () => os.homedir()).replace("${workspaceFolder}", ".");
    const bases = path.basename(written) === written ? [...onPath, ...places.folders] : places.folders;
    const found = firstProgram(path.isAbsolute(written) ? [written] : bases.map((base) => path.join(base, written)));
    if (!found) {
      throw new Error(`The setting tenon.path is "${places.configured}", but no such program exists.`);
    }
    return found;
  }
  const folders = [
    // A conda environment on Windows has its interpreter one level above its scripts.
    ...places.interpreters.flatMap((python) => [path.dirname(python), path.join(path.dirname(python), "Scripts")]),
    ...places.folders.map((folder) => path.join(folder, ".venv", windows ? "Scripts" : "bin")),
    ...onPath,
  ];
  const found = firstProgram(folders.map((folder) => path.join(folder, "tenon")));
  if (!found) {
    throw new Error("Tenon is not in the Python environment or on PATH. Install it (tenon-lsp), or set tenon.path.");
  }
  return found;
}

function firstProgram(candidates: string[]): string | undefined {
  return candidates.flatMap((file) => (windows ? [`${file}.exe`, file] : [file])).find(isProgram);
}

function isProgram(file: string): boolean {
  try {
    fs.accessSync(file, fs.constants.X_OK);
    return fs.statSync(file).isFile();
  } catch {
    return false;
  }
}
