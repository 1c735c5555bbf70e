import { max } from "d3-array";
import type { PackedLayout, Scene } from "../payload/explorer";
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
import { isCut, showsCounts, towersIn } from "./describe";
import { bars } from "./histogram/bars";
import { withoutTowers } from "./histogram/towers";
import { ALIGNED, alignedIn, findingsOf, findLayout, guessIn, type Picture } from "./state";
import { type Histogram, histogramOf } from "./unpack";

const THUMBNAIL = { right: 72, bottom: 24 };
const UNEVEN_COUNTS =
  "These bins differ in width, so their counts differ too: the marked parts are no real peaks or dips.";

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
    this.once(
      [...inputs, hasUnevenCounts(picture), view.cut, view.log, String(view.accepted)],
      () => {
        const focused = this.element.querySelector<HTMLElement>(":focus");
        if (this.element.contains(this.rows.element)) this.rows.close();
        fill(this.element, ...(isGuess ? [invitation()] : this.lines(picture, isAuto)));
        if (!focused) return;
        const same = this.element.querySelector<HTMLElement>(
          `[name="${focused.getAttribute("name")}"]`,
        );
        (same ?? this.fallback).focus({ preventScroll: true });
      },
    );
  }

  private lines(picture: Picture, isAuto: boolean): Child[] {
    const { scene, layout } = picture;
    const { actions } = this;
    const offered = scene.offer && layout === scene && findLayout(scene, scene.offer);
    const holds = conditions(picture, Boolean(offered));
    const standing = findingsOf(picture).filter(
      (each) => !each.silent_with.some((it) => holds[it]),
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
      !scene.findings.some((each) => isOfTower(each, picture)) && this.tower(picture),
      hasUnevenCounts(picture) &&
        finding(
          { severity: "info", message: UNEVEN_COUNTS },
          named("density", "Show density", () => actions.setView({ counts: false })),
        ),
      layout.peaks &&
        html(
          "li",
          { class: "kw-peaks" },
          peaksIcon(),
          html("span", { class: "kw-message" }, layout.peaks.sentence),
        ),
      isAuto && scene.chosen && finding({ severity: "info", message: scene.chosen.message }),
      offered &&
        html(
          "li",
          { class: "kw-offer" },
          thumbnail(offered, scene),
          html("span", { class: "kw-message" }, scene.offer?.message),
          named("offer", "Show", () =>
            actions.setLayout({ log: offered.log, variable: offered.variable }, alignedIn(offered)),
          ),
        ),
      ...said(false),
    ];
  }

  private tower(picture: Picture): Child {
    const held = towersIn(picture)
      .map(({ label }) => label)
      .join(" and ");
    const message = `${held}, which ${isCut(picture) ? "would flatten" : "flattens"} the other bars.`;
    return held && finding({ severity: "info", message }, this.cutButton(picture));
  }

  private cutButton(picture: Picture): HTMLElement {
    const cut = isCut(picture);
    return named("cut", cut ? "Undo the cut" : "Cut the tower", () => this.actions.setCut(!cut));
  }

  private finding(note: Finding, picture: Picture): HTMLElement {
    const { scene, layout, preset, isDithered } = picture;
    const { actions } = this;
    const { key: code, remedy } = note;
    // Round widths are whole steps, and other layouts put their edges between grid points.
    // Neither is a cure for heaps.
    const isAligned = layout.fine.is_heaped
      ? preset?.key === ALIGNED
      : Boolean(preset) || layout !== scene;
    const message = messageOf(note, isDithered, isAligned);
    const aligned = note.is_aligned_away && alignedIn(layout);
    let act: Child;
    if (!aligned) {
      // A remedy is no use where the picture on screen has dealt with it already.
      act =
        message === note.message &&
        remedy &&
        !actions.offline &&
        named(code, remedy, () => actions.ask({ remedy: code }));
    } else if (code === scene.findings.find((each) => each.is_aligned_away)?.key) {
      act =
        preset === aligned
          ? named(code, "Undo", () => actions.setPreset(null))
          : message === note.message &&
            named(code, "Align the bins", () => actions.setPreset(aligned));
    }
    const closeUp =
      note.has_close_up &&
      message === note.message &&
      scene.close_up &&
      (!actions.offline || scene.close_up.scene) &&
      named("close_up", "Zoom to the spikes", () => actions.closeUp());
    const rows =
      note.has_rows && !actions.offline && this.rows.button(code, (panel) => line.append(panel));
    const cut =
      code === scene.findings.find((each) => isOfTower(each, picture))?.key &&
      this.cutButton(picture);
    const line = finding(
      { ...note, message },
      (rows || act || closeUp || cut) &&
        html("span", { class: "kw-acts" }, rows, closeUp, cut, act),
    );
    return line;
  }
}

/** Such a finding gets the button that cuts the tower, which then needs no line of its own. */
const isOfTower = ({ places, silent_with }: Finding, picture: Picture): boolean =>
  !silent_with.length &&
  places.length === 1 &&
  towersIn(picture).some(({ place }) => places[0].every((end) => end === place));

/** What is on screen, under the names that a finding's `silent_with` uses. */
function conditions(picture: Picture, hasOffer: boolean): Record<string, boolean> {
  const { scene, layout, preset, isDithered } = picture;
  return {
    other_layout: layout !== scene,
    log_axis: layout.log,
    offer: hasOffer,
    dither: isDithered,
    aligned_bins: preset?.key === ALIGNED,
    round_bins: Boolean(preset) && preset?.key !== ALIGNED,
    uneven_counts: hasUnevenCounts(picture),
  };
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

/** Whether Counts shows false peaks that the density of the same bins does not have. */
const hasUnevenCounts = (picture: Picture): boolean =>
  showsCounts(picture) &&
  Boolean(picture.histogram.dues?.counts) &&
  !picture.histogram.dues?.density;

const peaksIcon = (): SVGElement =>
  svg(
    "svg",
    { class: "kw-icon", "aria-hidden": "true", width: 17, height: 17 },
    path("", "M1,14C4,14 3.5,4 6,4S8,11 10,11S11,7.5 12.5,7.5S14,14 16,14"),
  );

function outcome(picture: Picture): Child {
  const { scene, variant } = picture;
  const bins = guessIn(picture);
  if (bins === undefined) return null;
  const chose = `You chose ${plural(bins, "bin")}`;
  if (scene.levels.length) {
    const levels = `There are ${plural(scene.levels.length, "level")}, so each gets its own bar.`;
    return html("li", { class: "kw-outcome" }, `${chose}. ${levels}`);
  }
  const nats = bins <= variant.max_bins ? floats(variant.curve)[bins - 1] : null;
  const how =
    bins === variant.best
      ? "which is the most probable number"
      : nats === null
        ? `which is past the end of the search. The best is ${whole(variant.best)}`
        : `which is ${odds(nats, `the best, ${whole(variant.best)}`)}`;
  return html("li", { class: "kw-outcome" }, `${chose}, ${how}.`);
}

function thumbnail(layout: PackedLayout, { towers }: Scene): SVGElement {
  const shown =
    histogramOf(alignedIn(layout)?.table) ?? histogramOf(layout.raw.tables, layout.raw.best);
  const { edges, scale, series, bins } = withoutTowers(shown as Histogram, towers);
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
