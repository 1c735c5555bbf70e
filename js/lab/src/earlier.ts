// What a file is reviewed against: nothing, an earlier file, or a history.
import { PathExt } from "@jupyterlab/coreutils";
import { fill, html } from "../../src/shared/dom";
import { button } from "./notice";
import type { Earlier } from "./settings";

export interface EarlierActions {
  choose(): void;
  swap(): void;
  record(): void;
  drop(): void;
}

/** The part of the bar that names it. */
export class EarlierControls {
  readonly element = html("span", { class: "kw-lab-reference" });
  readonly record: HTMLButtonElement;
  private readonly name = html("span");
  private readonly choose: HTMLButtonElement;
  private readonly swap: HTMLButtonElement;
  private readonly drop: HTMLButtonElement;

  constructor(actions: EarlierActions) {
    const told = (title: string) => ({ title });
    this.choose = button(
      ["Review against…", actions.choose],
      told("Choose an earlier file, or the folder of a history"),
    );
    this.swap = button(["Swap", actions.swap], told("Review the other file against this one"));
    this.record = button(["Record…", actions.record], told("Add this delivery to the history"));
    const label = "Review without the reference";
    this.drop = button(["×", actions.drop], { "aria-label": label, title: label });
    this.element.append(this.choose, this.name, this.swap, this.record, this.drop);
  }

  show({ against, history }: Earlier): void {
    const paths = history ? [history] : against;
    const names = paths.map((each) => PathExt.basename(each)).join(", ");
    fill(this.name, `Against ${history ? "the history " : ""}${names}`);
    this.name.title = paths.join(", ");
    this.choose.hidden = Boolean(names);
    this.name.hidden = this.drop.hidden = !names;
    this.swap.hidden = against.length !== 1;
    this.record.hidden = !history;
  }
}

/** Asks for the reason before a delivery is recorded, since a record stays. */
export class RecordForm {
  readonly element = html("form", { class: "kw-lab-notice kw-lab-record", hidden: true });
  private readonly question = html("span");
  private readonly reason = html("input", { type: "text", autocomplete: "off" });

  constructor(record: (reason: string | null) => void, onClose: () => void) {
    const close = (): void => {
      this.element.hidden = true;
      onClose();
    };
    const actions = [html("button", { class: "kw-lab-main" }, "Record"), button(["Cancel", close])];
    this.element.setAttribute("aria-label", "Record in the history");
    this.element.append(
      html("label", {}, this.question, this.reason),
      html("span", { class: "kw-lab-actions" }, ...actions),
    );
    this.element.addEventListener("submit", (event) => {
      event.preventDefault();
      close();
      record(this.reason.value.trim() || null);
    });
  }

  ask(needsReason: boolean): void {
    const why = "Why is this delivery all right? What changed in it will be normal from now on.";
    fill(
      this.question,
      needsReason ? why : "Nothing is suspect. A reason, if you want to give one:",
    );
    this.reason.required = needsReason;
    this.reason.pattern = needsReason ? ".*\\S.*" : ".*";
    this.element.hidden = false;
    this.reason.focus();
  }
}
