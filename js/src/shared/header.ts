import { html, patch, setText, whenChanged } from "./dom";

/** The line above the plots: what the data is on the left, and the current bins on the right. */
export class Header {
  private readonly name = html("strong");
  private readonly summary = html("span");
  private readonly copy = html("span", { class: "kw-copy-note" });
  private readonly state = html("span", { class: "kw-state" });
  private readonly waiting = html("span", { class: "kw-waiting" });
  private readonly once = whenChanged();
  readonly element = html(
    "div",
    { class: "kw-header kw-flowing" },
    html("span", { class: "kw-subject" }, this.name, this.summary, this.copy),
    html("span", { class: "kw-status" }, this.waiting, this.state),
  );

  constructor(isCodeless = false) {
    setText(this.waiting, isCodeless ? "working…" : "waiting for the kernel…");
  }

  show(
    subject: { name: string; summary: string; copy_note?: string },
    state: string,
    waiting = false,
  ): void {
    setText(this.name, subject.name);
    // A line breaks between the parts, and not between "step" and its number.
    const parts = subject.summary
      .split(" · ")
      .flatMap((part, i) => [
        (i > 0 || subject.name) && " · ",
        html("span", { class: "kw-part" }, part),
      ]);
    this.once([subject.name, subject.summary], () => patch(this.summary, ...parts, " "));
    setText(this.copy, subject.copy_note ?? "");
    setText(this.state, state);
    this.waiting.hidden = !waiting;
  }

  get text(): string {
    return [this.name, this.summary, this.copy]
      .map((each) => each.textContent)
      .join("")
      .trim();
  }
}
