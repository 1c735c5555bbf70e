import type { Finding } from "../payload/parts";
import { type Child, html } from "./dom";

type Note = Pick<Finding, "severity" | "message"> & Partial<Pick<Finding, "suspect" | "detail">>;

/** The shape and the word carry the weight, so that colour does not have to. */
function badge(isLoud: boolean): HTMLElement {
  return html(
    "span",
    { class: isLoud ? "kw-badge kw-warning" : "kw-badge" },
    html("span", { "aria-hidden": "true" }, isLoud ? "!" : "i"),
    html("span", { class: "kw-unseen" }, isLoud ? "Warning: " : "Note: "),
  );
}

/** Only a suspect finding stands out. A note that is no finding does so if it is a warning. */
export function finding(note: Note, ...actions: Child[]): HTMLElement {
  const isLoud = note.suspect ?? note.severity === "warning";
  return html(
    "li",
    { class: !isLoud && "kw-quiet" },
    badge(isLoud),
    html("span", { class: "kw-message", title: note.detail || null }, note.message),
    ...actions,
  );
}

export const messageOf = (note: Finding, isDithered: boolean, isAligned = false): string =>
  (isAligned && note.aligned) || (isDithered && note.dithered) || note.message;
