import { PosteriorPlot } from "../explorer/posterior";
import { ALIGNED, type Shape } from "../explorer/state";
import { Announcer, BinsControl, button, ditherSwitch } from "../shared/controls";
import { html, setText } from "../shared/dom";
import { plural } from "../shared/format";
import { Header } from "../shared/header";
import { floats } from "../shared/model/buffers";
import type { Store } from "../shared/model/store";
import { saveFigure } from "../shared/save";
import { BinsChoice } from "./choosing";
import { stateOf } from "./describe";
import { GroupsPlot, heightFor } from "./histograms";
import { Notes } from "./notes";
import { Options } from "./options";
import { KEYS, type Picture, pictureOf, type Traits } from "./state";

/** Groups on shared bins, with the explorer's posterior plot and controls. */
export function mountComparison(
  root: HTMLElement,
  store: Store<Traits>,
  signal: AbortSignal,
): void {
  const choice = new BinsChoice(store);
  let picture: Picture = pictureOf(store.some(...KEYS));
  /** The scene that the kernel has been asked to replace. */
  let askedOf: unknown;
  let groups = new GroupsPlot(heightFor(picture), signal);

  const choose = (wanted: number, isStep = false): void => choice.choose(wanted, isStep);
  const setLayout = (change: Partial<Shape>): void => choice.setLayout(change);

  const header = new Header();
  const [headline, detail] = [html("strong"), html("span")];
  const evidence = html("p", { class: "kw-evidence" }, headline, " ", detail);
  const posterior = new PosteriorPlot({ signal, choose });
  const slider = new BinsControl("Bins", picture.scene.most_bins, choose);
  slider.fitWidth(signal);
  const best = button("Best", () => choice.chooseBest());
  const dither = ditherSwitch((on) => choice.setDither(on));
  const reason = html("p", { class: "kw-hint kw-instead", role: "status" });
  const options = new Options(store, {
    setLayout,
    setPreset: (key) => choice.setPreset(key),
    save: ({ kind, isAlone }) =>
      saveFigure({
        plots: isAlone ? [groups.plot] : [groups.plot, posterior.plot],
        heading: header.text,
        subheading: stateOf(picture),
        name: `${picture.scene.name || "groups"}-${picture.histogram.bins}-bins`,
        kind,
      }),
  });
  const notes = new Notes({
    setLayout,
    dither: () => choice.setDither(true),
    align: () => choice.setPreset(ALIGNED),
    showDensity: () => store.commit({ _view: { ...store.get("_view"), counts: false } }),
    ask: choice.isOffline
      ? null
      : (step) => {
          store.send({ step });
          askedOf = picture.scene;
          header.show(picture.scene, stateOf(picture), true);
        },
    fallback: () => groups.plot.image.focus({ preventScroll: true }),
  });
  const announcer = new Announcer(signal);
  const bins = html("div", { class: "kw-group kw-wide" }, slider.element, best);
  root.classList.add("kw-stack", "kw-compare");
  root.append(
    header.element,
    evidence,
    html("div", { class: "kw-plots" }, groups.plot.element, posterior.plot.element),
    html("div", { class: "kw-row" }, bins, dither.element),
    options.element,
    reason,
    notes.element,
    announcer.element,
  );

  store.watch(() => {
    const settled = choice.settle();
    if (!settled) return;
    picture = settled;
    const [traits, offline] = [store.some(...KEYS), choice.isOffline];
    const { scene, layout, variant, histogram, preset, isDithered } = picture;
    const isWaiting = histogram.bins !== traits.bins;

    if (groups.plot.height !== heightFor(picture)) {
      const old = groups.plot.element;
      groups = new GroupsPlot(heightFor(picture), signal);
      old.replaceWith(groups.plot.element);
    }
    root.classList.toggle("kw-dithered", isDithered);
    header.show(scene, stateOf(picture), isWaiting || askedOf === scene);
    setText(headline, scene.verdict.headline);
    setText(detail, scene.verdict.detail);
    evidence.classList.toggle("kw-convincing", scene.verdict.is_strong);
    groups.draw(picture);
    posterior.draw({
      curve: variant,
      bins: preset ? null : traits.bins,
      verdict: `${preset?.key === ALIGNED ? "Aligned" : "Given"} bins are not on this curve`,
      logPosterior: isWaiting ? undefined : histogram.logPosterior,
      ghost: variant === layout.raw ? undefined : layout.raw,
      gridBins: layout === scene ? scene.grid_bins : null,
    });
    const reach = offline ? Math.max(...variant.tables.bins) : floats(variant.curve).length;
    const spoken = `${plural(traits.bins, "bin")}${traits.bins === variant.best && !preset ? ", the best" : ""}`;
    slider.show(traits.bins, reach, spoken, scene.most_bins, variant.max_bins);
    setText(reason, choice.reason);
    dither.input.checked = traits.dither && scene.dithered !== null;
    dither.element.hidden = !scene.dithered;
    options.show(picture);
    notes.show(picture, traits.scale === "auto" || traits.widths === "auto");
    announcer.say(`${stateOf(picture)}. ${posterior.verdict}. ${scene.verdict.headline}`);
  });
}
