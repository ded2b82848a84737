// Starts, restarts and stops the language server.

import * as vscode from "vscode";
import { DidChangeConfigurationNotification, LanguageClient, State, type StaticFeature } from "vscode-languageclient/node";

import { selectedInterpreter } from "./interpreter";
import { findProgram } from "./program";
import type { Status } from "./status";
import type { Counts } from "./summary";

const askForCounts: StaticFeature = {
  fillClientCapabilities(capabilities): void {
    capabilities.experimental = { ...capabilities.experimental, tenonCounts: true };
  },
  initialize(): void {},
  getState: () => ({ kind: "static" }),
  clear(): void {},
};

export class Server {
  private client: LanguageClient | undefined;
  /** Starts and stops run one after another, so that two servers never run at once. */
  private turn: Promise<void> = Promise.resolve();

  constructor(
    private readonly status: Status,
    private readonly log: vscode.LogOutputChannel,
    /** The folder of the program that the extension carries, if it does. */
    private readonly bundled: string,
  ) {}

  restart(): Promise<void> {
    this.turn = this.stop().then(() => this.start());
    return this.turn;
  }

  stop(): Promise<void> {
    this.turn = this.turn.then(async () => {
      const client = this.client;
      this.client = undefined;
      await client?.dispose().catch((error: unknown) => this.log.warn(`The server did not stop cleanly: ${error}`));
    });
    return this.turn;
  }

  /** Has the server ask for the settings again. */
  async settingsChanged(): Promise<void> {
    if (this.client?.isRunning()) {
      await this.client.sendNotification(DidChangeConfigurationNotification.type, { settings: null });
    }
  }

  private async start(): Promise<void> {
    this.status.setHealth({ kind: "starting" });
    try {
      this.client = await this.createClient(await locate(this.bundled));
      await this.client.start();
    } catch (error) {
      const reason = error instanceof Error ? error.message : String(error);
      this.log.error(reason);
      this.status.setHealth({ kind: "stopped", reason });
      void offerSettings(reason);
    }
  }

  private async createClient(command: string): Promise<LanguageClient> {
    this.log.info(`Starting ${command}`);
    const client = new LanguageClient(
      "tenon",
      "Tenon",
      { command, args: ["server"] },
      {
        documentSelector: ["file", "untitled", "vscode-notebook-cell"].map((scheme) => ({ scheme, language: "python" })),
        outputChannel: this.log,
        initializationOptions: await settings(vscode.workspace.workspaceFolders?.[0]?.uri),
        middleware: {
          workspace: {
            configuration: ({ items }) =>
              Promise.all(items.map(({ scopeUri }) => settings(scopeUri ? vscode.Uri.parse(scopeUri) : undefined))),
          },
        },
      },
    );
    client.registerFeature(askForCounts);
    client.onNotification("tenon/counts", (counts: Counts) => this.status.setCounts(counts));
    client.onDidChangeState(({ newState }) => {
      if (newState === State.Running) {
        this.status.setHealth({ kind: "running" });
      } else if (newState === State.Stopped && this.client === client) {
        this.status.setHealth({ kind: "stopped", reason: "The server has stopped." });
      }
    });
    return client;
  }
}

async function settings(scope: vscode.Uri | undefined): Promise<object> {
  const written = vscode.workspace.getConfiguration(undefined, scope).get<object>("tenon");
  return { ...written, defaultPython: (await selectedInterpreter(scope)) ?? null };
}

async function locate(bundled: string): Promise<string> {
  // A workspace that the user does not trust must not choose which program runs.
  const trusted = vscode.workspace.isTrusted;
  const folders = trusted ? (vscode.workspace.workspaceFolders ?? []).map((folder) => folder.uri) : [];
  const interpreters = trusted ? await Promise.all([...folders, undefined].map(selectedInterpreter)) : [];
  return findProgram({
    configured: vscode.workspace.getConfiguration("tenon").get("path", ""),
    interpreters: interpreters.filter((interpreter) => interpreter !== undefined),
    folders: folders.map((folder) => folder.fsPath),
    searchPath: process.env.PATH ?? "",
    bundled,
  });
}

async function offerSettings(reason: string): Promise<void> {
  if (await vscode.window.showErrorMessage(reason, "Open Settings")) {
    await vscode.commands.executeCommand("workbench.action.openSettings", "tenon.path");
  }
}
