import type { Stretch } from "../payload/explorer";
import { Announcer, BinsControl, button, ditherSwitch } from "../shared/controls";
import { html, whenChanged } from "../shared/dom";
import { plural } from "../shared/format";
import { Header } from "../shared/header";
import { floats } from "../shared/model/buffers";
import type { Store } from "../shared/model/store";
import { RowsPanel } from "../shared/rows";
import { saveFigure } from "../shared/save";
import { Actions } from "./actions";
import { histogramFigure, posteriorFigure, showsLevels, stateOf } from "./describe";
import { HistogramPlot } from "./histogram/histogram";
import { Notes } from "./notes";
import { Options } from "./options";
import { PosteriorPlot } from "./posterior";
import { SelectionTools } from "./selection";
import { MAX_BINS, pictureOf, type Traits } from "./state";

/** A guess past the search cannot be scored, so the slider ends there, or else here. */
const GUESS_REACH = 50;
/** That place is within reach if it lies within this many times the end of the search. */
const NEAR_STEP = 3;

/** A dithered bar holds a part of each pile at its edges, and a selection holds whole piles. */
const asCounted = (stretch: Stretch): Stretch =>
  stretch.is_counted && stretch.drawn_on?.dither
    ? { ...stretch, amount: `${stretch.amount} as recorded` }
    : stretch;

/** The explorer of one column. It draws nothing until the store has a scene. */
export function mountExplorer(root: HTMLElement, store: Store<Traits>, signal: AbortSignal): void {
  const actions = new Actions(store);
  const { offline } = actions;
  const choose = actions.choose.bind(actions);

  const header = new Header(store.isCodeless);
  const histogram = new HistogramPlot({ signal, select: (each) => actions.select(each) });
  const posterior = new PosteriorPlot({ signal, choose });
  const slider = new BinsControl("Bins", MAX_BINS, choose);
  slider.fitWidth(signal);
  // One button serves for both, so that the focus stays where it is after Reveal.
  const best = button("", () =>
    actions.picture.isGuess ? actions.reveal() : actions.chooseBest(),
  );
  const dither = ditherSwitch((on) => actions.setDither(on));
  const options = new Options(actions, ({ kind, isAlone }) => {
    const { picture } = actions;
    saveFigure({
      plots: isAlone || picture.isGuess ? [histogram.plot] : [histogram.plot, posterior.plot],
      heading: header.text,
      subheading: stateOf(picture),
      name: `${picture.scene.name || "histogram"}-${picture.histogram.bins}-bins`,
      kind,
    });
  });
  const rows = new RowsPanel(actions);
  const tools = new SelectionTools(actions, rows, histogram.plot.image);
  const notes = new Notes(actions, rows, histogram.plot.image);
  const announcer = new Announcer(signal);
  // It keeps the posterior's place, so that the histogram does not move on Reveal.
  const veil = html("div", { class: "kw-veil" }, "How probable is each number of bins?");
  const plots = html("div", { class: "kw-plots" }, histogram.plot.element, veil);
  histogram.plot.aside.replaceWith(tools.element);
  root.classList.add("kw-stack");
  root.append(
    header.element,
    plots,
    html(
      "div",
      { class: "kw-row" },
      html("div", { class: "kw-group kw-wide" }, slider.element, best),
      dither.element,
    ),
    options.element,
    tools.below,
    notes.element,
    announcer.element,
  );

  const onceGuess = whenChanged();
  store.watch(() => {
    const scene = store.get("_scene");
    if (!scene) return;
    const traits = store.some("bins", "dither", "scale", "widths", "guess", "_view", "_extra");
    const { bins } = traits;
    const picture = pictureOf(scene, traits, actions.picture);
    const { variant, preset, isDithered, isGuess } = picture;
    actions.picture = picture;
    const isWaiting = picture.histogram.bins !== bins;
    if (traits._view.preset && !preset) return store.commit(actions.noPreset());
    if (offline && isWaiting) return actions.choose(bins);

    const selected = store.get("_stretch");
    const stretch = selected?.revision === scene.revision ? asCounted(selected) : null;
    root.classList.toggle("kw-dithered", isDithered);
    header.show(scene, stateOf(picture), actions.askedOf === scene || isWaiting);
    histogram.draw(histogramFigure(picture, stretch));
    onceGuess([isGuess], () => {
      plots.lastChild?.replaceWith(isGuess ? veil : posterior.plot.element);
      best.textContent = isGuess ? "Reveal" : "Best";
      best.classList.toggle("kw-primary", isGuess);
    });
    if (!isGuess) posterior.draw(posteriorFigure(picture, bins));
    posterior.plot.element.classList.toggle("kw-idle", showsLevels(picture));
    const held = variant.tables.bins;
    const end = offline ? held[held.length - 1] : floats(variant.curve).length;
    const reach = isGuess ? Math.min(end, Math.max(variant.max_bins, GUESS_REACH)) : end;
    const isBest = bins === variant.best && !preset && !isGuess && !scene.levels.length;
    const spoken = `${plural(bins, "bin")}${isBest ? ", the best" : ""}`;
    // Even a short slider must pass the place where bins become narrower than the step.
    const step = picture.layout === scene ? (scene.grid_bins ?? 0) : 0;
    const searched = Math.max(variant.max_bins, step <= NEAR_STEP * variant.max_bins ? step : 0);
    slider.show(bins, reach, spoken, offline ? end : MAX_BINS, isGuess ? reach : searched);
    dither.input.checked = traits.dither && scene.dithered !== null;
    dither.element.hidden = !scene.dithered;
    tools.show(stretch);
    options.show(picture);
    notes.show(picture);
    const said = [header.text, stateOf(picture), !isGuess && posterior.verdict];
    said.push(Boolean(stretch) && `Selected ${stretch?.ends}: ${stretch?.amount}`);
    announcer.say(said.filter(Boolean).join(". "));
  });
}
