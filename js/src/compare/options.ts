import { ALIGNED, type Shape } from "../explorer/state";
import { button, disclosure, type Switch, toggle } from "../shared/controls";
import { html } from "../shared/dom";
import type { Store } from "../shared/model/store";
import { CodeLine, type SaveChoice, SaveControl } from "../shared/take";
import { codeFor } from "./describe";
import { findLayout, GIVEN, MOST_OVERLAID, type Picture, type Traits } from "./state";

export interface OptionActions {
  setLayout(change: Partial<Shape>): void;
  setPreset(key?: string): void;
  save(choice: SaveChoice): void;
}

type Drawing = "rows" | "counts" | "log";

const row = (...children: HTMLElement[]): HTMLElement =>
  html("div", { class: "kw-row" }, ...children);

/** The second row of controls, and all that stays folded under More. */
export class Options {
  readonly element: HTMLElement;
  private readonly switches: Record<Drawing | "logAxis" | "variable" | "align" | "given", Switch>;
  private readonly newNoise: HTMLButtonElement;
  private readonly code = new CodeLine();

  constructor(
    private store: Store<Traits>,
    { setLayout, setPreset, save }: OptionActions,
  ) {
    const viewSwitch = (name: string, key: Drawing): Switch =>
      toggle(name, (on) => store.commit({ _view: { ...store.get("_view"), [key]: on } }));
    this.switches = {
      logAxis: toggle("Log axis", (log) => setLayout({ log })),
      variable: toggle("Variable widths", (variable) => setLayout({ variable })),
      align: toggle("Align to grid", (on) => setPreset(on ? ALIGNED : undefined)),
      given: toggle("Given edges", (on) => setPreset(on ? GIVEN : undefined)),
      rows: viewSwitch("Rows", "rows"),
      counts: viewSwitch("Counts", "counts"),
      log: viewSwitch("Log height", "log"),
    };
    this.newNoise = button("New noise", () => store.commit({ seed: store.get("seed") + 1 }));
    const { logAxis, variable, align, given, rows, counts, log } = this.switches;
    const panel = html(
      "div",
      { class: "kw-more kw-panel" },
      row(rows.element, counts.element, log.element, this.newNoise),
      row(new SaveControl(save).element, this.code.copy),
      this.code.element,
    );
    const more = disclosure("More", panel, false);
    const inView = row(logAxis.element, variable.element, align.element, given.element, more);
    this.element = html("div", { class: "kw-stack" }, inView, panel);
  }

  show(picture: Picture): void {
    const { scene, layout, variant, preset, view, inRows } = picture;
    const { log, variable } = layout;
    const states = {
      logAxis: [log, findLayout(scene, { log: !log, variable })],
      variable: [variable, findLayout(scene, { log, variable: !variable })],
      align: [preset?.key === ALIGNED, layout.presets.some(({ key }) => key === ALIGNED)],
      given: [preset?.key === GIVEN, layout.presets.some(({ key }) => key === GIVEN)],
      rows: [inRows, scene.sizes.length <= MOST_OVERLAID],
      counts: [view.counts, !variable],
      log: [view.log, !inRows],
    };
    for (const [key, [on, canAct]] of Object.entries(states)) {
      const { input, element } = this.switches[key as keyof typeof states];
      input.checked = Boolean(on);
      element.hidden = !canAct;
    }
    this.newNoise.hidden = Boolean(this.store.get("_offline")) || variant === layout.raw;
    this.code.show(codeFor(picture));
  }
}
