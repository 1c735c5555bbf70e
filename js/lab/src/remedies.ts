// The reader's remedies in the tab's words: each is a button that does it.
import type { Part } from "../../src/payload/review";
import type { Child } from "../../src/shared/dom";
import { button } from "./notice";
import { describe } from "./options";
import type { Value } from "./settings";

/** Without a value, the user has to think of one. */
export type Choose = (option: string, value?: Value) => void;

/** The verb before a remedy, and not the same word in a quoted cell. */
const PASS = /\bpass(?= [^'"]*$)/;

export function withButtons(parts: Part[], choose: Choose): Child[] {
  return parts.map(({ text, option, value }, i) => {
    if (text === "." && parts[i - 1]?.option) return null; // A button ends a sentence well enough.
    if (!option) return parts[i + 1]?.option ? text.replace(PASS, "choose") : text;
    const given = JSON.parse(value) ?? undefined;
    const press = button([describe(option, given), () => choose(option, given)]);
    press.className = "kw-lab-remedy";
    return press;
  });
}

/** Why the worker would not do something. `parts` are empty unless it names a remedy. */
export class Refusal extends Error {
  constructor(
    reason: string,
    readonly parts: Part[] = [],
    /** The name of Python's exception. */
    readonly kind = "",
  ) {
    super(reason);
  }
}
