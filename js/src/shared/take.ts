// The controls that take a figure away: as a file, or as a line of Python.
import { button, toggle } from "./controls";
import { html, setText } from "./dom";

export interface SaveChoice {
  kind: "svg" | "png";
  /** Without the posterior plot. */
  isAlone: boolean;
}

export class SaveControl {
  readonly element: HTMLElement;

  constructor(save: (choice: SaveChoice) => void) {
    const alone = toggle("Histogram alone", () => {});
    const saves = (["svg", "png"] as const).map((kind) =>
      button(`Save ${kind.toUpperCase()}`, () => save({ kind, isAlone: alone.input.checked })),
    );
    this.element = html("div", { class: "kw-group kw-wrapping" }, ...saves, alone.element);
  }
}

export class CodeLine {
  readonly element = html("code");
  readonly copy = button("Copy Python", () => this.toClipboard());

  constructor() {
    this.copy.className = "kw-end";
  }

  show(code: string): void {
    if (this.element.textContent !== code) setText(this.copy, "Copy Python");
    setText(this.element, code);
  }

  private async toClipboard(): Promise<void> {
    try {
      await navigator.clipboard.writeText(this.element.textContent ?? "");
      setText(this.copy, "Copied");
    } catch {
      // The clipboard is closed to pages served without TLS, but a selection can still be copied.
      getSelection()?.selectAllChildren(this.element);
      setText(this.copy, "Press Ctrl+C");
    }
  }
}
