// Real VS Code, as code-server serves it on this machine, in a headless browser.

import { type ChildProcess, execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import * as fs from "node:fs";
import * as os from "node:os";
import * as path from "node:path";

import { type Browser, type Locator, type Page, chromium } from "playwright-core";

/** Only so that a hang fails the test: no test depends on speed. */
const PATIENCE = 240_000;

const SETTINGS = {
  "security.workspace.trust.enabled": false,
  "workbench.startupEditor": "none",
  "workbench.secondarySideBar.defaultVisibility": "hidden",
  "chat.disableAIFeatures": true,
  "extensions.ignoreRecommendations": true,
  "extensions.autoCheckUpdates": false,
  "extensions.autoUpdate": false,
  "telemetry.telemetryLevel": "off",
  "editor.minimap.enabled": false,
  "files.autoSave": "off",
  "git.enabled": false,
};

function required(variable: string): string {
  const value = process.env[variable];
  if (!value) {
    throw new Error(`${variable} is not set; run editors/tests/vscode`);
  }
  return value;
}

export class Workbench {
  private constructor(
    readonly page: Page,
    private readonly browser: Browser,
    private readonly server: ChildProcess,
    private readonly home: string,
  ) {}

  /** Opens a new project that has these files, with the packaged extension and no other set-up. */
  static async start(files: Record<string, string>, settings: object = {}): Promise<Workbench> {
    const home = fs.mkdtempSync(path.join(os.tmpdir(), "tenon-vscode-"));
    const project = path.join(home, "project");
    const written = { ...files, "../data/User/settings.json": JSON.stringify({ ...SETTINGS, ...settings }) };
    for (const [name, text] of Object.entries(written)) {
      fs.mkdirSync(path.dirname(path.join(project, name)), { recursive: true });
      fs.writeFileSync(path.join(project, name), text);
    }
    const program = required("CODE_SERVER");
    // With no gallery, it asks no other host for anything.
    const env = { HOME: home, PATH: `${path.dirname(program)}:/usr/bin:/bin`, EXTENSIONS_GALLERY: "{}" };
    const flags = ["--user-data-dir", path.join(home, "data"), "--extensions-dir", path.join(home, "extensions")];
    execFileSync(program, [...flags, "--install-extension", required("TENON_VSIX")], { env, stdio: "pipe" });
    const quiet = ["--disable-telemetry", "--disable-update-check", "--disable-workspace-trust"];
    const server = spawn(program, [...flags, ...quiet, "--auth", "none", "--bind-addr", "127.0.0.1:0"], { env, detached: true });
    let browser: Browser | undefined;
    try {
      const address = await listening(server);
      browser = await chromium.launch({ executablePath: required("CHROMIUM"), args: ["--disable-gpu", "--disable-quic", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"], timeout: PATIENCE });
      const page = await browser.newPage({ viewport: { width: 1200, height: 760 } });
      page.setDefaultTimeout(PATIENCE);
      await page.goto(`${address}?folder=${encodeURIComponent(project)}`, { waitUntil: "commit" });
      return new Workbench(page, browser, server, home);
    } catch (error) {
      await stop(browser, server, home);
      throw error;
    }
  }

  stop(): Promise<void> {
    return stop(this.browser, this.server, this.home);
  }

  async open(name: string): Promise<void> {
    await this.page.locator(".explorer-folders-view").getByText(name, { exact: true }).dblclick();
    await this.page.locator(".tab.active", { hasText: name }).waitFor();
  }

  async command(title: string): Promise<void> {
    await this.page.keyboard.press("F1");
    await this.page.locator(".quick-input-box input").fill(`>${title}`);
    await this.picks(title).first().click();
  }

  picks(text: string): Locator {
    return this.page.locator(".quick-input-list .monaco-list-row", { hasText: text });
  }

  /** A line of an editor as it is drawn, with its hints. */
  line(text: string): Locator {
    return this.page.locator(".view-line:visible", { hasText: text });
  }

  status(text: string): Locator {
    return this.page.locator(".statusbar-item", { hasText: text });
  }

  problem(text: string): Locator {
    return this.page.locator(".markers-panel .monaco-list-row", { hasText: text });
  }

  /** Applies a quick fix for the line with the cursor. */
  async fix(title: string): Promise<void> {
    await this.page.locator(".lightBulbWidget:visible, .codicon-gutter-lightbulb-auto-fix, .codicon-gutter-lightbulb").first().waitFor();
    await this.page.keyboard.press("Control+.");
    await this.page.locator(".action-widget .monaco-list-row.focused", { hasText: title }).waitFor();
    await this.page.keyboard.press("Enter");
  }
}

function listening(server: ChildProcess): Promise<string> {
  return new Promise((resolve, reject) => {
    let output = "";
    const read = (chunk: Buffer): void => {
      output += chunk.toString();
      const address = /listening on (http:\S+)\s/.exec(output)?.[1];
      if (address) {
        resolve(address);
      }
    };
    server.stdout?.on("data", read);
    server.stderr?.on("data", read);
    server.once("error", reject).once("exit", () => reject(new Error(`code-server ended:\n${output}`)));
  });
}

async function stop(browser: Browser | undefined, server: ChildProcess, home: string): Promise<void> {
  await browser?.close();
  if (server.pid !== undefined && server.exitCode === null) {
    const ended = once(server, "exit");
    // Its whole group: the extension host and Tenon are its descendants.
    process.kill(-server.pid, "SIGKILL");
    await ended;
  }
  fs.rmSync(home, { recursive: true, force: true, maxRetries: 5 });
}
