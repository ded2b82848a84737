// The status bar item: the counts for the current file, or why there are none.

import * as vscode from "vscode";

/** The parameters of the server's `tenon/counts` notification. */
export interface Counts {
  uri: string;
  proved: number;
  checked: number;
  wrong: number;
}

export type Health = { kind: "starting" } | { kind: "running" } | { kind: "stopped"; reason: string };

export class Status implements vscode.Disposable {
  private readonly item = vscode.window.createStatusBarItem("tenon.status", vscode.StatusBarAlignment.Left);
  private readonly counts = new Map<string, Counts>();
  private health: Health = { kind: "starting" };
  private readonly listeners = [
    vscode.window.onDidChangeActiveTextEditor(() => this.show()),
    vscode.workspace.onDidOpenTextDocument(() => this.show()),
    vscode.workspace.onDidCloseTextDocument((document) => this.counts.delete(document.uri.toString())),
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
    this.counts.set(vscode.Uri.parse(counts.uri).toString(), counts);
    this.show();
  }

  dispose(): void {
    vscode.Disposable.from(this.item, ...this.listeners).dispose();
  }

  private show(): void {
    const document = vscode.window.activeTextEditor?.document;
    if (document?.uri.scheme === "output") {
      // The log counts as an editor, and reading it should not hide the item.
      return;
    }
    if (document?.languageId !== "python") {
      this.item.hide();
      return;
    }
    const counts = this.counts.get(document.uri.toString());
    this.item.backgroundColor = undefined;
    if (this.health.kind === "stopped") {
      this.set("$(warning) Tenon", `${this.health.reason} Click to try again.`, "tenon.restart");
      this.item.backgroundColor = new vscode.ThemeColor("statusBarItem.warningBackground");
    } else if (this.health.kind === "starting") {
      this.set("$(loading~spin) Tenon", "Tenon is starting.", "tenon.showLog");
    } else if (counts && counts.proved + counts.checked + counts.wrong > 0) {
      const { proved, checked, wrong } = counts;
      this.set(
        `Tenon: ${proved} proved, ${checked} checked, ${wrong} wrong`,
        `In this file, ${proved} proved to hold, ${checked} left to a run-time check, and ${wrong} that cannot hold.`,
        "workbench.actions.view.problems",
      );
    } else {
      this.set("Tenon", "Tenon has found nothing to prove in this file.", "tenon.showLog");
    }
    this.item.show();
  }

  private set(text: string, tooltip: string, command: string): void {
    Object.assign(this.item, { text, tooltip, command });
  }
}
