// The extension's entry: connects VS Code's commands and events to the server.

import * as vscode from "vscode";

import { onInterpreterChange } from "./interpreter";
import { Server } from "./server";
import { Status } from "./status";

let running: Server | undefined;

export async function activate(context: vscode.ExtensionContext): Promise<void> {
  const log = vscode.window.createOutputChannel("Tenon", { log: true });
  const status = new Status();
  const server = new Server(status, log, context.asAbsolutePath("bundled/bin"));
  running = server;
  context.subscriptions.push(
    log,
    status,
    vscode.commands.registerCommand("tenon.restart", () => server.restart()),
    vscode.commands.registerCommand("tenon.toggleHints", toggleHints),
    vscode.commands.registerCommand("tenon.listChecks", () => status.listChecks()),
    vscode.commands.registerCommand("tenon.showLog", () => log.show()),
    vscode.workspace.onDidGrantWorkspaceTrust(() => server.restart()),
    vscode.workspace.onDidChangeConfiguration((change) => {
      if (change.affectsConfiguration("tenon.path")) {
        void server.restart();
      } else if (change.affectsConfiguration("tenon")) {
        void server.settingsChanged();
      }
    }),
  );
  await server.restart();
  // Another environment may hold another `tenon`, so new settings would not be enough.
  await onInterpreterChange(() => void server.restart(), context.subscriptions);
}

/** Changes the setting where it is made, or else for the user. */
async function toggleHints(): Promise<void> {
  const hints = vscode.workspace.getConfiguration("tenon.inlayHints", vscode.window.activeTextEditor?.document.uri);
  const { workspaceFolderValue, workspaceValue } = hints.inspect("enabled") ?? {};
  const { Global, Workspace, WorkspaceFolder } = vscode.ConfigurationTarget;
  const target = workspaceFolderValue !== undefined ? WorkspaceFolder : workspaceValue !== undefined ? Workspace : Global;
  await hints.update("enabled", !hints.get("enabled"), target);
}

export function deactivate(): Promise<void> | undefined {
  return running?.stop();
}
