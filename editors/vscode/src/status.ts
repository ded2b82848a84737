// The status bar item: the counts for the current file or notebook, or why there are none.

import * as vscode from "vscode";

import { type Counts, type Health, summarize } from "./summary";

/** The milliseconds for which old counts stay after an edit, so that typing does not make the item flicker. */
const GRACE = 400;

export class Status implements vscode.Disposable {
  private readonly item = vscode.window.createStatusBarItem("tenon.status", vscode.StatusBarAlignment.Left);
  private readonly counts = new Map<string, Counts>();
  private readonly expiries = new Map<string, NodeJS.Timeout>();
  private health: Health = { kind: "starting" };
  private readonly listeners = [
    vscode.window.onDidChangeActiveTextEditor(() => this.show()),
    vscode.window.onDidChangeActiveNotebookEditor(() => this.show()),
    vscode.workspace.onDidOpenTextDocument(() => this.show()),
    vscode.workspace.onDidCloseTextDocument((document) => this.counts.delete(document.uri.toString())),
    vscode.workspace.onDidCloseNotebookDocument((notebook) => this.counts.delete(notebook.uri.toString())),
    vscode.workspace.onDidChangeTextDocument(({ document, contentChanges }) => {
      const owner = ownerOf(document);
      if (owner && contentChanges.length > 0 && !this.expiries.has(owner)) {
        const expire = (): void => {
          this.counts.delete(owner);
          this.show();
        };
        this.expiries.set(owner, setTimeout(expire, GRACE));
      }
    }),
  ];

  constructor() {
    this.item.name = "Tenon";
  }

  setHealth(health: Health): void {
    this.health = health;
    if (health.kind !== "running") {
      this.counts.clear();
    }
    this.show();
  }

  setCounts(counts: Counts): void {
    const owner = vscode.Uri.parse(counts.uri).toString();
    clearTimeout(this.expiries.get(owner));
    this.expiries.delete(owner);
    this.counts.set(owner, counts);
    this.show();
  }

  /** Lets the user pick one of the current file's run-time checks, and goes there. */
  async listChecks(): Promise<void> {
    const checks = this.counts.get(activeOwner() ?? "")?.checks ?? [];
    const items = checks.map(({ message, location }) => ({
      // A label's `$(name)` would be drawn as an icon.
      label: message.replaceAll("$(", "\\$("),
      description: `line ${location.range.start.line + 1}`,
      location,
    }));
    const placeHolder = items.length > 0 ? "What is left to a run-time check" : "This file has no run-time check";
    const picked = await vscode.window.showQuickPick(items, { placeHolder });
    if (picked) {
      const { start, end } = picked.location.range;
      const selection = new vscode.Range(start.line, start.character, end.line, end.character);
      await vscode.commands.executeCommand("vscode.open", vscode.Uri.parse(picked.location.uri), { selection });
    }
  }

  dispose(): void {
    this.expiries.forEach(clearTimeout);
    vscode.Disposable.from(this.item, ...this.listeners).dispose();
  }

  private show(): void {
    if (vscode.window.activeTextEditor?.document.uri.scheme === "output") {
      // The log counts as an editor, and reading it should not hide the item.
      return;
    }
    const owner = activeOwner();
    if (!owner) {
      this.item.hide();
      return;
    }
    const isStopped = this.health.kind === "stopped";
    Object.assign(this.item, summarize(this.health, this.counts.get(owner)));
    this.item.backgroundColor = isStopped ? new vscode.ThemeColor("statusBarItem.warningBackground") : undefined;
    this.item.show();
  }
}

/** The file or notebook under which the server counts a document, if it is sent the document at all. */
function ownerOf(document: vscode.TextDocument): string | undefined {
  if (document.languageId !== "python") {
    return undefined;
  } else if (["file", "untitled"].includes(document.uri.scheme)) {
    return document.uri.toString();
  }
  const holds = (notebook: vscode.NotebookDocument): boolean => notebook.getCells().some((cell) => cell.document === document);
  return vscode.workspace.notebookDocuments.find(holds)?.uri.toString();
}

function activeOwner(): string | undefined {
  const cells = vscode.window.activeNotebookEditor?.notebook.getCells() ?? [];
  const documents = [vscode.window.activeTextEditor?.document, ...cells.map((cell) => cell.document)];
  const python = documents.find((document) => document?.languageId === "python");
  return python && ownerOf(python);
}
