import { button, type Switch, toggle } from "../shared/controls";
import { fill, html, patch, setText, whenChanged } from "../shared/dom";
import { tenths, whole } from "../shared/format";
import type { Store } from "../shared/store";
import type { Picture, Traits, View } from "./state";

export interface Actions {
  choose(bins: number): void;
  align(on: boolean): void;
  save(kind: "svg" | "png"): void;
}

const SWITCHES: Record<keyof View, string> = {
  counts: "Counts",
  log: "Log height",
  aligned: "Align to grid",
  rules: "Rival rules",
  averaged: "Average over M",
  breakdown: "Fit and penalty",
};

/** The line of Python that reproduces a picture. */
export function codeFor({ scene, variant, table, isAligned }: Picture): string {
  return isAligned
    ? `edges = ${scene.aligned_code}`
    : `${variant.code}.histogram(${table.bins}).plot()`;
}

/** The row of display switches, and the teaching aids that stay folded until asked for. */
export class Options {
  readonly element: HTMLElement;
  private readonly switches = {} as Record<keyof View, Switch>;
  private readonly steps = html("select");
  private readonly roundTo = html("label", { class: "kw-field" }, "Round to", this.steps);
  private readonly rules = html("div", {
    class: "kw-row",
    role: "group",
    "aria-label": "Try a rule",
  });
  private readonly breakdown = html("div", { class: "kw-breakdown" });
  private readonly code = html("code");
  private readonly copy = button("Copy Python", () => this.copyCode());
  private readonly onceSteps = whenChanged();
  private readonly onceRules = whenChanged();

  constructor(
    private store: Store<Traits>,
    private actions: Actions,
  ) {
    for (const key of Object.keys(SWITCHES) as (keyof View)[]) {
      this.switches[key] = toggle(SWITCHES[key], (on) =>
        key === "aligned"
          ? actions.align(on)
          : store.commit({ _view: { ...store.get("_view"), [key]: on } }),
      );
    }
    this.steps.setAttribute("aria-label", "Round to");
    this.steps.addEventListener("change", () =>
      store.commit({ round_to: Number(this.steps.value) || null }),
    );
    const row = (...keys: (keyof View)[]): HTMLElement[] =>
      keys.map((key) => this.switches[key].element);
    const saves = [
      button("Save SVG", () => actions.save("svg")),
      button("Save PNG", () => actions.save("png")),
    ];
    const { rules, averaged, breakdown } = store.get("_view");
    const panel = html(
      "div",
      { class: "kw-more", hidden: !(rules || averaged || breakdown) },
      html(
        "div",
        { class: "kw-row" },
        ...row("rules", "averaged", "breakdown"),
        html("div", { class: "kw-group kw-end" }, ...saves, this.copy),
      ),
      this.code,
    );
    const more = button("More", () => {
      panel.hidden = !panel.hidden;
      more.setAttribute("aria-expanded", String(!panel.hidden));
    });
    more.className = "kw-disclosure kw-end";
    more.setAttribute("aria-expanded", String(!panel.hidden));
    this.element = html(
      "div",
      { class: "kw-stack" },
      html("div", { class: "kw-row" }, ...row("counts", "log", "aligned"), this.roundTo, more),
      panel,
      this.rules,
      this.breakdown,
    );
  }

  show(picture: Picture): void {
    const { scene, variant, view } = picture;
    for (const [key, { input }] of Object.entries(this.switches))
      input.checked = Boolean(view[key as keyof View]);
    this.switches.aligned.element.hidden = !scene.aligned;
    this.roundTo.hidden = !scene.round_steps.length || Boolean(this.store.get("_offline"));
    this.onceSteps([scene], () =>
      fill(
        this.steps,
        ...[0, ...scene.round_steps].map((step) =>
          html("option", { value: step }, step ? String(step) : "off"),
        ),
      ),
    );
    this.steps.value = String(this.store.get("round_to") ?? 0);
    this.rules.hidden = !view.rules;
    this.onceRules([variant], () =>
      fill(
        this.rules,
        ...variant.rules.map(({ name, bins }) =>
          button(`${name} ${whole(bins)}`, () => this.actions.choose(bins)),
        ),
      ),
    );
    this.breakdown.hidden = !view.breakdown;
    if (view.breakdown) this.showBreakdown(picture);
    if (this.code.textContent !== codeFor(picture)) setText(this.copy, "Copy Python");
    setText(this.code, codeFor(picture));
  }

  private showBreakdown({ table: { gain, logPosterior } }: Picture): void {
    const penalty = gain - logPosterior;
    const full = Math.max(gain, penalty, 1);
    const row = (name: string, value: number, from: number, kind: string): HTMLElement[] => {
      const bar = html("span", { class: `kw-term ${kind}` });
      bar.style.marginLeft = `${(100 * from) / full}%`;
      bar.style.width = `${(100 * Math.abs(value)) / full}%`;
      return [
        html("span", {}, name),
        html("span", { class: "kw-number" }, tenths(value)),
        html("span", {}, bar),
      ];
    };
    patch(
      this.breakdown,
      ...row("Gain in fit", gain, 0, "kw-gain"),
      ...row("Occam penalty", -penalty, 0, "kw-penalty"),
      ...row(
        "Log posterior",
        logPosterior,
        Math.min(gain, penalty),
        logPosterior < 0 ? "kw-penalty" : "kw-gain",
      ),
    );
  }

  private async copyCode(): Promise<void> {
    try {
      await navigator.clipboard.writeText(this.code.textContent ?? "");
      setText(this.copy, "Copied");
    } catch {
      // The clipboard is closed to pages served without TLS, but a selection can still be copied.
      getSelection()?.selectAllChildren(this.code);
      setText(this.copy, "Press Ctrl+C");
    }
  }
}
