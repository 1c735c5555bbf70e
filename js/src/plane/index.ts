import { Announcer, BinsControl, button, DitherControl } from "../shared/controls";
import { fill, html, whenChanged } from "../shared/dom";
import { finding, messageOf } from "../shared/findings";
import { plural } from "../shared/format";
import { Header } from "../shared/header";
import { nearestHeld } from "../shared/model/held";
import type { Store } from "../shared/model/store";
import { widget } from "../shared/widget";
import { HeatMap } from "./heatmap";
import {
  MAX_BINS,
  nearestShape,
  type Picture,
  pictureOf,
  sameShape,
  shapeName,
  type Traits,
} from "./state";
import { SurfacePlot } from "./surface";

function mountPlane(root: HTMLElement, store: Store<Traits>, signal: AbortSignal): void {
  const offline = Boolean(store.get("_offline"));
  let picture: Picture;

  const choose = (bins: number[]): void => {
    const chosen = offline ? nearestShape(picture.variant, bins) : bins;
    if (!sameShape(chosen, store.get("bins"))) store.set({ bins: chosen });
  };
  const chooseOn =
    (axis: number) =>
    (wanted: number, isStep: boolean): void => {
      const bins = store.get("bins");
      const inLine = picture.variant.shapes.filter(
        (each) => each.bins[1 - axis] === bins[1 - axis],
      );
      const held = inLine.map((each) => each.bins[axis]);
      store.set({
        bins: bins.with(axis, offline ? nearestHeld(held, wanted, bins[axis], isStep) : wanted),
      });
    };

  const header = new Header();
  const heatMap = new HeatMap(signal);
  const surface = new SurfacePlot(choose, signal);
  const sliders = ["Bins across", "Bins up"].map(
    (name, axis) => new BinsControl(name, MAX_BINS, chooseOn(axis)),
  );
  const best = button("Best", () => store.commit({ bins: picture.variant.best }));
  const dither = new DitherControl(
    (on) => store.commit({ dither: on }),
    () => store.commit({ seed: store.get("seed") + 1 }),
  );
  const findings = html("ul", { class: "kw-findings" });
  const announcer = new Announcer(signal);
  root.classList.add("kw-stack");
  root.append(
    header.element,
    html("div", { class: "kw-plots" }, heatMap.plot.element, surface.plot.element),
    html(
      "div",
      { class: "kw-row" },
      html("div", { class: "kw-wide kw-pair" }, ...sliders.map((each) => each.element)),
      best,
      dither.element,
    ),
    dither.note,
    findings,
    announcer.element,
  );

  const once = whenChanged();
  store.watch(() => {
    const [bins, scene] = [store.get("bins"), store.get("_scene")];
    picture = pictureOf(
      { bins, dither: store.get("dither"), _scene: scene, _extra: store.get("_extra") },
      picture,
    );
    const { cells, variant, isDithered } = picture;
    const state = `${shapeName(cells.bins)} bins, each ${cells.widths.join(" by ")}${isDithered ? ", dithered" : ""}`;
    root.classList.toggle("kw-dithered", isDithered);
    header.show(scene, state, !sameShape(cells.bins, bins));
    heatMap.draw(picture);
    surface.draw(picture, bins);
    sliders.forEach((slider, i) => {
      slider.show(bins[i], variant.max_bins[i], `${plural(bins[i], "bin")} of ${scene.names[i]}`);
    });
    dither.show(isDithered, Boolean(scene.dithered), offline);
    once([scene, isDithered], () =>
      fill(
        findings,
        ...scene.findings.map((note) => finding({ ...note, message: messageOf(note, isDithered) })),
      ),
    );
    announcer.say(`${state}. ${surface.plot.aside.textContent}`);
  });
}

export default widget<Traits>(["bins", "dither", "seed", "_scene", "_extra"], mountPlane);
