import { fill, html, setText } from "../../src/shared/dom";

export type Action = [label: string, act: () => void];
export type Saying = [tone: "busy" | "news" | "warning", text: string, ...actions: Action[]];

export function button([label, act]: Action, attributes = {}): HTMLButtonElement {
  const element = html("button", { type: "button", ...attributes }, label);
  element.addEventListener("click", act);
  return element;
}

/** A line above the review that says what is going on, and offers what to do about it. */
export class Notice {
  readonly element = html("div", { class: "kw-lab-notice" });
  private readonly text = html("span", { role: "status" });
  private readonly bar = html("progress", { "aria-label": "Progress" });
  private readonly actions = html("span", { class: "kw-lab-actions" });

  constructor() {
    this.element.append(this.text, this.bar, this.actions);
    this.clear();
  }

  say(...[tone, text, ...actions]: Saying): void {
    this.element.hidden = !text;
    this.element.dataset.tone = tone;
    this.bar.hidden = tone !== "busy";
    this.bar.removeAttribute("value");
    setText(this.text, text);
    fill(this.actions, ...actions.map((each) => button(each)));
  }

  /** Leaves the buttons in place, so that a press on one is not lost. */
  advance(label: string, share: number): void {
    setText(this.text, `${label}…`);
    this.bar.value = share;
  }

  clear(): void {
    this.say("news", "");
  }
}
