import { floats } from "../shared/buffers";
import { Announcer, BinsControl, button, DitherControl } from "../shared/controls";
import { fill, html, setText, whenChanged } from "../shared/dom";
import { finding } from "../shared/findings";
import { plural } from "../shared/format";
import { Header } from "../shared/header";
import { nearestHeld } from "../shared/held";
import { saveFigure } from "../shared/save";
import type { Store } from "../shared/store";
import { variantOf } from "../shared/variant";
import { HistogramPlot } from "./histogram";
import { Options } from "./options";
import { PosteriorPlot, spoken } from "./posterior";
import { MAX_BINS, type Picture, pictureOf, type Traits } from "./state";

/** The explorer of one column. It draws nothing until the store has a scene. */
export function mountExplorer(root: HTMLElement, store: Store<Traits>, signal: AbortSignal): void {
  const offline = Boolean(store.get("_offline"));
  let picture: Picture;
  // What the kernel was last asked for that needs a new scene, so that the wait can be shown.
  let askedOf: unknown;
  let unalignedTraits: Partial<Traits> = {};

  /** Any choice of M or of Dither is a choice of ordinary bins. */
  const unaligned = (): Partial<Traits> =>
    store.get("_view").aligned ? { _view: { ...store.get("_view"), aligned: false } } : {};
  const choose = (wanted: number, isStep = false): void => {
    const bins = offline
      ? nearestHeld(picture.variant.tables.bins, wanted, store.get("bins"), isStep)
      : wanted;
    store.set({ bins, ...unaligned() });
  };
  const setDither = (dither: boolean): void => store.commit({ dither, ...unaligned() });
  const ask = (message: object): void => {
    askedOf = picture.scene;
    store.send({ ...message, revision: picture.scene.revision });
    draw();
  };

  const header = new Header();
  const histogram = new HistogramPlot(signal);
  const posterior = new PosteriorPlot(choose, signal);
  const slider = new BinsControl("Bins", MAX_BINS, choose);
  const best = button("Best", () => {
    store.commit({
      bins: variantOf(picture.scene, store.get("dither")).best,
      ...unaligned(),
    });
  });
  const dither = new DitherControl(setDither, () => {
    askedOf = picture.scene;
    store.commit({ seed: store.get("seed") + 1 });
  });
  const plots = [histogram.plot, posterior.plot];
  const options = new Options(store, {
    choose,
    align: (aligned) => {
      const _view = { ...store.get("_view"), aligned };
      if (!aligned) return store.commit({ ...unalignedTraits, _view });
      unalignedTraits = { bins: store.get("bins"), dither: store.get("dither") };
      store.commit({ bins: picture.scene.aligned?.bins[0], dither: false, _view });
    },
    save: (kind) => {
      const name = `${picture.scene.name || "histogram"}-${picture.table.bins}-bins`;
      saveFigure(root, plots, `${header.text} · ${stateOf(picture)}`, name, kind);
    },
  });
  // This remedy is its own way back, and neither direction needs the kernel.
  const ditherRemedy = button("", () => setDither(!picture.isDithered));
  ditherRemedy.className = "kw-steady";
  const findings = html("ul", { class: "kw-findings" });
  const announcer = new Announcer(signal);
  const onceFindings = whenChanged();
  root.classList.add("kw-stack");
  root.append(
    header.element,
    html("div", { class: "kw-plots" }, ...plots.map((plot) => plot.element)),
    html(
      "div",
      { class: "kw-row" },
      html("div", { class: "kw-group kw-wide" }, slider.element, best),
      dither.element,
    ),
    options.element,
    dither.note,
    findings,
    announcer.element,
  );

  function showFindings({ scene }: Picture): void {
    const items = scene.findings.map((note) => {
      if (note.code === "rounded" && note.remedy) return finding(note, ditherRemedy);
      return finding(
        note,
        !offline && note.remedy && button(note.remedy, () => ask({ remedy: note.code })),
      );
    });
    const undo = !offline && button("Undo", () => ask({ undo: true }));
    fill(
      findings,
      scene.undo && finding({ severity: "info", message: `Applied: ${scene.undo}.` }, undo),
      ...items,
    );
  }

  function draw(): void {
    const scene = store.get("_scene");
    if (!scene) return;
    const bins = store.get("bins");
    const traits = {
      bins,
      dither: store.get("dither"),
      _view: store.get("_view"),
      _extra: store.get("_extra"),
    };
    picture = pictureOf(scene, traits, picture);
    const { table, variant, isAligned, isDithered } = picture;
    if (traits._view.aligned && !isAligned) return store.commit(unaligned());
    root.classList.toggle("kw-dithered", isDithered);
    header.show(scene, stateOf(picture), askedOf === scene || (!isAligned && table.bins !== bins));
    histogram.draw(picture);
    posterior.draw(picture, bins);
    const held = variant.tables.bins;
    const reach = offline ? held[held.length - 1] : floats(variant.curve).length;
    const shown = isAligned ? table.bins : bins;
    slider.show(shown, reach, spoken(picture, shown), offline ? reach : MAX_BINS);
    const instead =
      scene.round_steps.length && !offline
        ? " To see what rounding does, choose a step under Round to."
        : "";
    dither.show(isDithered, Boolean(scene.dithered), offline, instead);
    setText(ditherRemedy, isDithered ? "Show raw values" : "Dither the values");
    options.show(picture);
    onceFindings([scene], () => showFindings(picture));
    const rounding = ditherRemedy.parentElement?.querySelector(".kw-message");
    const rounded = scene.findings.find((note) => note.code === "rounded");
    if (rounding && rounded) setText(rounding, (isDithered && rounded.dithered) || rounded.message);
    announcer.say(`${header.text}. ${stateOf(picture)}. ${posterior.plot.aside.textContent}`);
  }

  store.watch(draw);
}

function stateOf({ table, isDithered, isAligned }: Picture): string {
  const how = isAligned ? ", aligned to the grid" : isDithered ? ", dithered" : "";
  return `${plural(table.bins, "bin")}, ${table.bins > 1 ? "each " : ""}${table.width} wide${how}`;
}
