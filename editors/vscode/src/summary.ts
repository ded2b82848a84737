// What the status bar says of one file.

export interface Position {
  line: number;
  character: number;
}

/** The parameters of the server's `tenon/counts` notification. An older server sends only the first four. */
export interface Counts {
  uri: string;
  proved: number;
  checked: number;
  wrong: number;
  unfollowed?: number;
  excluded?: boolean;
  checks?: { message: string; location: { uri: string; range: { start: Position; end: Position } } }[];
}

export type Health = { kind: "starting" } | { kind: "running" } | { kind: "stopped"; reason: string };

export interface Summary {
  text: string;
  tooltip: string;
  command: string;
}

/** `counts` is missing while the file's current text has not been checked. */
export function summarize(health: Health, counts: Counts | undefined): Summary {
  if (health.kind === "stopped") {
    return { text: "$(warning) Tenon", tooltip: `${health.reason} Click to try again.`, command: "tenon.restart" };
  } else if (health.kind === "starting") {
    return { text: "$(loading~spin) Tenon", tooltip: "Tenon is starting.", command: "tenon.showLog" };
  } else if (!counts) {
    return { text: "$(loading~spin) Tenon: checking", tooltip: "Tenon is checking this file.", command: "tenon.showLog" };
  } else if (counts.excluded) {
    return { text: "Tenon: excluded", tooltip: "The setting `exclude` leaves this file out.", command: "tenon.showLog" };
  }
  const { proved, checked, wrong, unfollowed = 0 } = counts;
  if (proved + checked + wrong + unfollowed === 0) {
    return { text: "Tenon", tooltip: "Tenon has found nothing to prove in this file.", command: "tenon.showLog" };
  }
  const statements = unfollowed === 1 ? "1 statement was" : `${unfollowed} statements were`;
  return {
    text: `Tenon: ${proved} proved, ${checked} checked, ${wrong} wrong${unfollowed ? `, ${unfollowed} not followed` : ""}`,
    tooltip: [
      `In this file, ${proved} proved to hold, ${checked} left to a run-time check, and ${wrong} that cannot hold.`,
      ...(unfollowed ? [`${statements} not followed to the end, so a mistake there may go unseen.`] : []),
      ...(checked ? ["Click to list the checks."] : []),
    ].join(" "),
    command: checked ? "tenon.listChecks" : "workbench.actions.view.problems",
  };
}
