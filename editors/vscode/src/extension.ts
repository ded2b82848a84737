// The extension's entry: connects VS Code's commands and events to the server.

import * as vscode from "vscode";

import { onInterpreterChange } from "./interpreter";
import { Server } from "./server";
import { Status } from "./status";

let running: Server | undefined;

export async function activate(context: vscode.ExtensionContext): Promise<void> {
  const log = vscode.window.createOutputChannel("Tenon", { log: true });
  const status = new Status();
  const server = new Server(status, log);
  running = server;
  context.subscriptions.push(
    log,
    status,
    vscode.commands.registerCommand("tenon.restart", () => server.restart()),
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

export function deactivate(): Promise<void> | undefined {
  return running?.stop();
}
