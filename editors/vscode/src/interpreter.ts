// The interpreter selected in the Python extension, which need not be installed.

import * as vscode from "vscode";

/** The part of the Python extension's API that Tenon uses. */
interface Environments {
  getActiveEnvironmentPath(resource?: vscode.Uri): { path: string };
  resolveEnvironment(environment: { path: string }): Thenable<{ executable: { uri?: vscode.Uri } } | undefined>;
  onDidChangeActiveEnvironmentPath: vscode.Event<unknown>;
}

async function environments(): Promise<Environments | undefined> {
  try {
    const extension = vscode.extensions.getExtension<{ environments?: Environments }>("ms-python.python");
    return (await extension?.activate())?.environments;
  } catch {
    // The server finds an environment by itself.
    return undefined;
  }
}

export async function selectedInterpreter(resource?: vscode.Uri): Promise<string | undefined> {
  const api = await environments();
  const environment = await api?.resolveEnvironment(api.getActiveEnvironmentPath(resource));
  return environment?.executable.uri?.fsPath;
}

export async function onInterpreterChange(listener: () => void, subscriptions: vscode.Disposable[]): Promise<void> {
  (await environments())?.onDidChangeActiveEnvironmentPath(listener, undefined, subscriptions);
}
