import { max } from "d3-array";
import type { PackedLayout } from "../payload/explorer";
import type { Finding } from "../payload/parts";
import { button } from "../shared/controls";
import { type Child, fill, html, svg, whenChanged } from "../shared/dom";
import { path } from "../shared/drawing/plot";
import { along } from "../shared/drawing/scale";
import { finding, messageOf } from "../shared/findings";
import { odds, plural, whole } from "../shared/format";
import { floats } from "../shared/model/buffers";
import type { RowsPanel } from "../shared/rows";
import type { Actions } from "./actions";
import { bars } from "./histogram/bars";
import { ALIGNED, findLayout, type Picture } from "./state";
import { type Histogram, histogramOf } from "./unpack";

const THUMBNAIL = { right: 72, bottom: 24 };
/** Notes that are about equal bins on a linear axis, and no others. */
const PLAIN_ONLY = ["at_limit", "needle", "rhythm"];
/** Notes that aligning the bins answers. The first that a scene has gets the button. */
const ALIGNING = ["rhythm", "rounded"];

/** The lines under the controls: a better view, what "auto" chose, and the findings. */
export class Notes {
  readonly element = html("ul", { class: "kw-findings kw-notes" });
  private readonly once = whenChanged();

  /** A button that goes away hands the focus to `fallback`. */
  constructor(
    private actions: Actions,
    private rows: RowsPanel,
    private fallback: HTMLElement | SVGElement,
  ) {}

  show(picture: Picture): void {
    const { scene, layout, preset, isDithered, isGuess, view } = picture;
    const { store } = this.actions;
    const isAuto = store.get("scale") === "auto" || store.get("widths") === "auto";
    const inputs = [scene, layout, preset, isDithered, isGuess, isAuto, view.guessed?.bins];
    this.once(inputs, () => {
      const focused = this.element.querySelector<HTMLElement>(":focus");
      if (this.element.contains(this.rows.element)) this.rows.close();
      fill(this.element, ...(isGuess ? [invitation()] : this.lines(picture, isAuto)));
      if (!focused) return;
      const same = this.element.querySelector<HTMLElement>(
        `[name="${focused.getAttribute("name")}"]`,
      );
      (same ?? this.fallback).focus({ preventScroll: true });
    });
  }

  private lines(picture: Picture, isAuto: boolean): Child[] {
    const { scene, layout } = picture;
    const { actions } = this;
    const offered = scene.offer && layout === scene && findLayout(scene, scene.offer);
    // The offer says what a long tail would.
    const standing = scene.findings.filter(
      ({ code }) =>
        !(code === "long_tail" && (offered || layout.log)) &&
        !(PLAIN_ONLY.includes(code) && layout !== scene) &&
        !(code === "rhythm" && picture.preset && picture.preset.key !== ALIGNED) &&
        !(code === "needle" && (picture.isDithered || picture.preset)),
    );
    const said = (suspect: boolean): Child[] =>
      standing
        .filter((each) => each.suspect === suspect)
        .map((each) => this.finding(each, picture));
    const undo = !actions.offline && named("undo", "Undo", () => actions.ask({ step: "undo" }));
    return [
      outcome(picture),
      scene.undo && finding({ severity: "info", message: `Applied: ${scene.undo}.` }, undo),
      ...said(true),
      isAuto && scene.chosen && finding({ severity: "info", message: scene.chosen.message }),
      offered &&
        html(
          "li",
          { class: "kw-offer" },
          thumbnail(offered),
          html("span", { class: "kw-message" }, scene.offer?.message),
          named("offer", "Show", () =>
            actions.setLayout({ log: offered.log, variable: offered.variable }),
          ),
        ),
      ...said(false),
    ];
  }

  private finding(note: Finding, { scene, layout, preset, isDithered }: Picture): HTMLElement {
    const { actions } = this;
    const { code, remedy } = note;
    // Round widths are whole steps, and other layouts put their edges between grid points.
    const message = messageOf(note, isDithered, Boolean(preset) || layout !== scene);
    const aligned = ALIGNING.includes(code) && scene.presets.find(({ key }) => key === ALIGNED);
    let act: Child;
    if (!aligned) {
      act = remedy && !actions.offline && named(code, remedy, () => actions.ask({ remedy: code }));
    } else if (note === scene.findings.find((each) => ALIGNING.includes(each.code))) {
      act =
        preset === aligned
          ? named(code, "Undo", () => actions.setPreset(null))
          : message === note.message &&
            named(code, "Align the bins", () => actions.setPreset(aligned));
    }
    const rows =
      note.has_rows && !actions.offline && this.rows.button(code, (panel) => line.append(panel));
    const line = finding(
      { ...note, message },
      (rows || act) && html("span", { class: "kw-acts" }, rows, act),
    );
    return line;
  }
}

/** The name lets the focus find the button again once the lines are rebuilt. */
function named(name: string, text: string, act: () => void): HTMLButtonElement {
  return Object.assign(button(text, act), { name });
}

const invitation = (): HTMLElement =>
  html(
    "li",
    {},
    "Move the slider to the number of bins that looks right to you, then press Reveal.",
  );

function outcome({ scene, layout, variant, view: { guessed } }: Picture): Child {
  if (guessed?.revision !== scene.revision || layout !== scene) return null;
  const nats = guessed.bins <= variant.max_bins ? floats(variant.curve)[guessed.bins - 1] : null;
  const how =
    guessed.bins === variant.best
      ? "which is the most probable number"
      : nats === null
        ? `which is past the end of the search. The best is ${whole(variant.best)}`
        : `which is ${odds(nats, `the best, ${whole(variant.best)}`)}`;
  return html("li", { class: "kw-outcome" }, `You chose ${plural(guessed.bins, "bin")}, ${how}.`);
}

function thumbnail({ raw }: PackedLayout): SVGElement {
  const { edges, scale, series, bins } = histogramOf(raw.tables, raw.best) as Histogram;
  const [{ density, counts }] = series;
  const { share } = along(scale, edges[0], edges[bins]);
  const tallest = max(density) ?? 1;
  const shape = bars({
    edges: edges.map((edge) => share(edge) * THUMBNAIL.right),
    tops: density.map((each) => THUMBNAIL.bottom * (1 - each / tallest)),
    box: THUMBNAIL,
    chosen: (k) => counts[k] > 0,
    least: 1,
  });
  const size = { width: THUMBNAIL.right, height: THUMBNAIL.bottom };
  return svg("svg", { class: "kw-thumbnail", "aria-hidden": "true", ...size }, path("", shape));
}
