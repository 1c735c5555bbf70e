import type { Finding } from "../payload/parts";
import { type Child, html } from "./dom";

/** The shape and the word carry the severity, so that colour does not have to. */
export function badge(severity: string): HTMLElement {
  const warning = severity === "warning";
  return html(
    "span",
    { class: `kw-badge kw-${severity}` },
    html("span", { "aria-hidden": "true" }, warning ? "!" : "i"),
    html("span", { class: "kw-unseen" }, warning ? "Warning: " : "Note: "),
  );
}

export function finding(
  note: Pick<Finding, "severity" | "message">,
  ...actions: Child[]
): HTMLElement {
  return html(
    "li",
    {},
    badge(note.severity),
    html("span", { class: "kw-message" }, note.message),
    ...actions,
  );
}

/** A finding is about the data, so it does not know that its advice has been taken. */
export const advice = (message: string, isDithered: boolean): string =>
  message.replace(
    /turn on Dither|keep Dither on/,
    isDithered ? "keep Dither on" : "turn on Dither",
  );
