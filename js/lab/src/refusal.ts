import { fill, html } from "../../src/shared/dom";
import { button } from "./notice";
import { describe } from "./options";
import type { Options } from "./settings";

// How the reader names an option that may help: `--decimal , (decimal="," in Python)`.
const OPTION = /--(\w+)[ =].+? \(\1=("(?:[^"\\]|\\.)*"|\d+|N) in Python\)/g;
/** These stand for a value that the user has to think of. */
const PLACEHOLDERS = ["N", '"NAME"', '"CHAR"', '"MARK"'];

/** Why a file was not read. Where the reader names a flag that may help, this has a button. */
export class Refusal {
  readonly element = html("p", { class: "kw-lab-refusal", role: "alert", hidden: true });

  constructor(private readonly choose: (name: string, value?: Options[string]) => void) {}

  say(reason: string): void {
    const parts = reason.replace(/\bpass (?=--)/g, "choose ").split(OPTION);
    const nodes: (Node | string)[] = [];
    for (let i = 0; i < parts.length; i += 3) {
      const [text, name, literal] = parts.slice(i, i + 3);
      nodes.push(text);
      if (!name) continue;
      const value = PLACEHOLDERS.includes(literal) ? undefined : JSON.parse(literal);
      nodes.push(button([describe(name, value), () => this.choose(name, value)]));
    }
    fill(this.element, ...nodes);
    this.element.hidden = false;
  }
}
