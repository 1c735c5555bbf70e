// Native elements throughout: they bring their own keyboard, touch and screen reader support.
import { html, setText } from "./dom";

export function button(text: string, onClick: () => void): HTMLButtonElement {
  const element = html("button", { type: "button" }, text);
  element.addEventListener("click", onClick);
  return element;
}

export interface Switch {
  element: HTMLLabelElement;
  input: HTMLInputElement;
}

export function toggle(text: string, onChange: (on: boolean) => void): Switch {
  const input = html("input", { type: "checkbox", role: "switch" });
  input.addEventListener("change", () => onChange(input.checked));
  return { input, element: html("label", { class: "kw-switch" }, input, text) };
}

export function ditherSwitch(onChange: (on: boolean) => void): Switch {
  const made = toggle("Dither", onChange);
  made.element.title =
    "Spread each value over the stretch that was rounded to it, on a copy of the data. That restores a usable " +
    "density, not the lost digits.";
  return made;
}

/** A button that folds and unfolds `panel`. */
export function disclosure(text: string, panel: HTMLElement, isOpen: boolean): HTMLButtonElement {
  const open = (on: boolean): void => {
    panel.hidden = !on;
    element.setAttribute("aria-expanded", String(on));
  };
  const element = button(text, () => open(Boolean(panel.hidden)));
  element.className = "kw-disclosure kw-end";
  open(isOpen);
  return element;
}

/** A slider shorter than this many pixels ends soon after the search does, so as to be of use. */
const SHORT_SLIDER = 300;
const PAST_THE_SEARCH = 1.5;

/** A slider with a number box beside it. */
export class BinsControl {
  readonly element: HTMLElement;
  private readonly slider: HTMLInputElement;
  private readonly box: HTMLInputElement;
  private value = 1;
  private reach = 1;
  private searched = Number.POSITIVE_INFINITY;
  private isShort = false;
  private isHeld = false;

  /** `choose` gets the wanted M and whether it came as one step from the keyboard. */
  constructor(name: string, limit: number, choose: (bins: number, isStep: boolean) => void) {
    this.slider = html("input", { type: "range", min: 1, step: 1, "aria-label": name });
    this.box = html("input", { type: "number", min: 1, max: limit, step: 1 });
    this.box.setAttribute("aria-label", `Number of ${name[0].toLowerCase()}${name.slice(1)}`);
    const caption = html("span", { class: "kw-bins-name", "aria-hidden": "true" }, name);
    this.element = html("div", { class: "kw-bins" }, caption, this.slider, this.box);
    let dragging = false;
    this.slider.addEventListener("pointerdown", () => {
      dragging = true;
      this.isHeld = true;
    });
    for (const type of ["pointerup", "pointercancel", "blur"]) {
      this.slider.addEventListener(type, () => {
        this.isHeld = false;
      });
    }
    this.slider.addEventListener("keydown", () => {
      dragging = false;
    });
    this.slider.addEventListener("input", () => choose(this.slider.valueAsNumber, !dragging));
    const accept = (): void => {
      const typed = Math.round(this.box.valueAsNumber);
      if (Number.isFinite(typed)) {
        choose(
          Math.min(Math.max(typed, 1), Number(this.box.max)),
          Math.abs(typed - this.value) === 1,
        );
      }
      this.box.value = String(this.value);
    };
    this.box.addEventListener("change", accept);
    // JupyterLab cancels the input event by which Enter would otherwise lead to a change.
    this.box.addEventListener("keydown", ({ key }) => key === "Enter" && accept());
  }

  /** On a phone the slider then keeps to the search. Larger numbers can still be typed. */
  fitWidth(signal: AbortSignal): void {
    const resized = new ResizeObserver(() => {
      this.isShort = this.slider.clientWidth > 0 && this.slider.clientWidth < SHORT_SLIDER;
      this.place(this.value);
    });
    resized.observe(this.slider);
    signal.addEventListener("abort", () => resized.disconnect());
  }

  /** `searched` is where the search ends, for `fitWidth`. `spoken` is what a screen reader says for the value. */
  show(value: number, reach: number, spoken: string, limit?: number, searched = reach): void {
    Object.assign(this, { reach, searched });
    this.place(value);
    this.slider.setAttribute("aria-valuetext", spoken);
    if (limit !== undefined) this.box.max = String(limit);
    // A redraw for some other reason must not wipe what is being typed.
    if (value !== this.value || !this.box.value) this.box.value = String(value);
    this.value = value;
  }

  private place(value: number): void {
    const end = this.isShort ? Math.ceil(PAST_THE_SEARCH * this.searched) : this.reach;
    // An end that followed the handle would slip away under the finger.
    const least = this.isHeld ? Number(this.slider.max) : 0;
    this.slider.max = String(Math.max(Math.min(end, this.reach), value, least));
    this.slider.value = String(value);
  }
}

/** The Dither switch, the button for a new draw, and the sentence that goes with them. */
export class DitherControl {
  readonly element: HTMLElement;
  readonly note = html("p", { class: "kw-hint" });
  private readonly switch: Switch;
  private readonly again: HTMLButtonElement;

  constructor(onToggle: (on: boolean) => void, onNewNoise: () => void) {
    this.switch = toggle("Dither", onToggle);
    this.again = button("New noise", onNewNoise);
    this.element = html("div", { class: "kw-group" }, this.switch.element, this.again);
  }

  /** `instead` is what to suggest for data on no grid. */
  show(on: boolean, hasGrid: boolean, offline: boolean, instead = ""): void {
    this.switch.input.checked = on && hasGrid;
    this.switch.input.disabled = !hasGrid;
    this.again.disabled = !on || !hasGrid;
    this.again.hidden = offline;
    const effect = on
      ? "Noise of ±½ step is added to a copy. That restores a usable density, not the lost digits."
      : "Dither spreads each value over its rounding step, on a copy of the data.";
    setText(
      this.note,
      hasGrid ? effect : `The values lie on no grid, so there is nothing to dither.${instead}`,
    );
  }
}

/** Tells screen readers of a change, once it has come to rest. */
export class Announcer {
  readonly element = html("div", { class: "kw-unseen", "aria-live": "polite" });
  private timer: ReturnType<typeof setTimeout> | undefined;
  private first: string | undefined;

  constructor(signal: AbortSignal) {
    signal.addEventListener("abort", () => clearTimeout(this.timer));
  }

  say(text: string): void {
    // What the widget opens with is not a change.
    this.first ??= text;
    clearTimeout(this.timer);
    if (text === this.first && !this.element.textContent) return;
    this.timer = setTimeout(() => setText(this.element, text), 400);
  }
}
