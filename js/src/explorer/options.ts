import { button, disclosure, type Switch, toggle } from "../shared/controls";
import { fill, html, patch, whenChanged } from "../shared/dom";
import { tenths, whole } from "../shared/format";
import { CodeLine, type SaveChoice, SaveControl } from "../shared/take";
import type { Actions } from "./actions";
import { codeFor, costOf } from "./describe";
import { ALIGNED, alignedIn, findLayout, type Picture, type Shape, type Switches } from "./state";

const SWITCHES: Record<keyof Switches, string> = {
  counts: "Counts",
  log: "Log height",
  peaks: "Mark peaks",
  rules: "Rival rules",
  averaged: "Average over M",
  breakdown: "Fit and penalty",
};

const group = (name: string): HTMLElement =>
  html("div", { class: "kw-row", role: "group", "aria-label": name });

/** The second row of controls, and all that stays folded under More. */
export class Options {
  readonly element: HTMLElement;
  readonly logAxis: Switch;
  readonly variable: Switch;
  private readonly align: Switch;
  private readonly switches = {} as Record<keyof Switches, Switch>;
  private readonly steps = html("select", { "aria-label": "Round to" });
  private readonly roundTo = html("label", { class: "kw-field" }, "Round to", this.steps);
  private readonly newNoise: HTMLButtonElement;
  private readonly widths = group("Round widths");
  private readonly rules = group("Try a rule");
  private readonly breakdown = html("div", { class: "kw-breakdown" });
  private readonly code = new CodeLine();
  private readonly onceScene = whenChanged();
  private readonly onceRules = whenChanged();

  constructor(
    private actions: Actions,
    save: (choice: SaveChoice) => void,
  ) {
    const { store } = actions;
    for (const key of Object.keys(SWITCHES) as (keyof Switches)[]) {
      this.switches[key] = toggle(SWITCHES[key], (on) => actions.setView({ [key]: on }));
    }
    this.logAxis = toggle("Log axis", (log) => actions.setLayout({ log }));
    this.variable = toggle("Variable widths", (variable) => actions.setLayout({ variable }));
    this.align = toggle("Align to grid", (on) =>
      actions.setPreset(on ? (alignedIn(actions.picture.layout) ?? null) : null),
    );
    this.logAxis.element.title = "Give each factor of ten the same room. It suits a long tail.";
    this.variable.element.title = "Use narrow bins where the shape has detail, and wide elsewhere.";
    this.align.element.title =
      "Put the edges where rounding, repeats and the calendar leave no false spikes.";
    this.steps.addEventListener("change", () =>
      actions.request({ round_to: Number(this.steps.value) || null }),
    );
    this.newNoise = button("New noise", () => actions.request({ seed: store.get("seed") + 1 }));
    const row = (...children: HTMLElement[]): HTMLElement =>
      html("div", { class: "kw-row" }, ...children);
    const panel = html(
      "div",
      { class: "kw-more kw-panel" },
      row(...Object.values(this.switches).map((each) => each.element), this.roundTo, this.newNoise),
      this.widths,
      this.rules,
      this.breakdown,
      row(new SaveControl(save).element, ...(store.isCodeless ? [] : [this.code.copy])),
      !store.isCodeless && this.code.element,
    );
    const { rules, averaged, breakdown } = store.get("_view");
    const more = disclosure("More", panel, Boolean(rules || averaged || breakdown));
    const switches = [this.logAxis, this.variable, this.align].map((each) => each.element);
    this.element = html("div", { class: "kw-stack" }, row(...switches, more), panel);
  }

  show(picture: Picture): void {
    const { scene, layout, variant, preset, view, isGuess } = picture;
    const { actions, switches } = this;
    const { store, offline } = actions;
    const set = ({ input, element }: Switch, on: unknown, canAct: unknown): void => {
      input.checked = Boolean(on);
      element.hidden = !canAct;
    };
    const { log, variable } = layout;
    const isPlain = layout === scene;
    const canFlip = (name: keyof Shape): unknown =>
      !isGuess &&
      (findLayout(scene, { log, variable, [name]: !layout[name] }) ||
        (!offline && scene.on_request.includes(name)));
    set(this.logAxis, log, canFlip("log"));
    set(this.variable, variable, canFlip("variable"));
    set(this.align, preset?.key === ALIGNED, !isGuess && alignedIn(layout));
    set(switches.counts, view.counts, !variable);
    set(switches.log, view.log, true);
    set(switches.peaks, view.peaks, !isGuess && layout.peaks?.marks.length);
    set(switches.rules, view.rules, !isGuess && variant.rules.length);
    set(switches.averaged, view.averaged, !isGuess);
    set(switches.breakdown, view.breakdown, !isGuess);
    this.newNoise.hidden = offline || variant === layout.raw;

    const steps = offline
      ? (store.get("_ahead")?.round_to ?? []).filter(Boolean)
      : scene.round_steps;
    const widths = scene.presets.filter(({ key }) => key !== ALIGNED);
    this.roundTo.hidden = !steps.length;
    this.onceScene([scene], () => {
      const option = (step: unknown): HTMLElement =>
        html("option", { value: String(step) }, step ? String(step) : "off");
      fill(this.steps, ...[0, ...steps].map(option));
      const choices = widths.map((each) => {
        const choice = button(each.table.width[0], () =>
          actions.setPreset(actions.picture.preset === each ? null : each),
        );
        choice.className = "kw-choice";
        choice.append(html("span", { class: "kw-cost" }, ` · ${costOf(each)}`));
        return choice;
      });
      fill(this.widths, html("span", {}, "Round widths"), ...choices);
    });
    this.steps.value = String(store.get("round_to") ?? 0);
    this.widths.hidden = isGuess || !isPlain || !widths.length;
    this.widths.querySelectorAll("button").forEach((choice, i) => {
      choice.setAttribute("aria-pressed", String(widths[i] === preset));
    });
    this.rules.hidden = !view.rules || switches.rules.element.hidden;
    this.onceRules([variant, isGuess], () =>
      fill(
        this.rules,
        ...(isGuess ? [] : variant.rules).map(({ name, bins }) =>
          button(`${name} ${whole(bins)}`, () => actions.choose(bins)),
        ),
      ),
    );
    this.breakdown.hidden = !view.breakdown || isGuess;
    if (!this.breakdown.hidden) this.showBreakdown(picture);
    this.code.show(codeFor(picture));
  }

  private showBreakdown({ histogram: { gain, logPosterior } }: Picture): void {
    const penalty = gain - logPosterior;
    const full = Math.max(gain, penalty, 1);
    const row = (name: string, value: number, from: number): HTMLElement[] => {
      const bar = html("span", { class: `kw-term ${value < 0 ? "kw-penalty" : "kw-gain"}` });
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
      ...row("Gain in fit", gain, 0),
      ...row("Occam penalty", -penalty, 0),
      ...row("Log posterior", logPosterior, Math.min(gain, penalty)),
    );
  }
}
