import type { Remark } from "../payload/review";
import { html } from "../shared/dom";
import { finding } from "../shared/findings";
import { plural } from "../shared/format";
import type { RowsPanel } from "../shared/rows";
import { codeName, isSuspect } from "./rows";

/** More notes than this would push the next cell away, so they start out folded. */
const MOST_NOTES = 5;

/** Only a suspect finding has colour. Its sign and the word carry the rest. */
export function chip(remark: Remark): HTMLElement {
  const name = codeName(remark.code);
  if (isSuspect(remark)) {
    return html(
      "span",
      { class: "kw-chip kw-warning", title: remark.message },
      html("b", {}, "! "),
      name,
    );
  }
  const isAccepted = remark.status === "accepted";
  return html(
    "span",
    { class: isAccepted ? "kw-chip" : "kw-quiet-code", title: remark.message },
    isAccepted ? `✓ ${name} accepted` : name,
  );
}

/** Without `panel` there is no kernel to ask for rows. */
export function remarkList(remarks: Remark[], panel?: RowsPanel): HTMLElement {
  const items = remarks.map((each) => {
    const opener = each.rows && panel?.button(each.rows, (rows) => line.append(rows));
    const line: HTMLElement = finding(
      {
        severity: isSuspect(each) ? "warning" : "info",
        message: each.status === "accepted" ? `Accepted: ${each.message}` : each.message,
      },
      opener && html("span", { class: "kw-acts" }, opener),
    );
    return line;
  });
  return html("ul", { class: "kw-findings" }, ...items);
}

export function notes(remarks: Remark[], panel?: RowsPanel): HTMLElement {
  const list = remarkList(remarks, panel);
  if (remarks.length <= MOST_NOTES) return list;
  const heading = `${plural(remarks.length, "note")} on skipped columns and the reading`;
  return html("details", {}, html("summary", {}, heading), list);
}
