import { Announcer, BinsControl, button, DitherControl } from "../shared/controls";
import { type Child, fill, html, setText, whenChanged } from "../shared/dom";
import { finding, messageOf } from "../shared/findings";
import { plural } from "../shared/format";
import { Header } from "../shared/header";
import type { Store } from "../shared/model/store";
import { widget } from "../shared/widget";
import { grant, type Wish } from "./choosing";
import { HeatMap } from "./heatmap";
import { MAX_BINS, type Picture, pictureOf, sameShape, shapeName, type Traits } from "./state";
import { SurfacePlot } from "./surface";

function mountPlane(root: HTMLElement, store: Store<Traits>, signal: AbortSignal): void {
  const offline = Boolean(store.get("_offline"));
  let picture: Picture;

  /** Why the shape on screen is not the one that was last asked for. */
  let changed = { bins: store.get("bins"), reason: "" };

  const choose = (wish: Omit<Wish, "current">): void => {
    const [held, current] = [offline ? picture.variant : null, store.get("bins")];
    const granted = grant(picture.scene, held, { ...wish, current });
    // A number box reports again what was put in place of the typed number.
    if (!granted.reason && sameShape(granted.bins, current)) return;
    changed = granted;
    store.set({ bins: changed.bins });
  };
  const chooseOn = (axis: number) => (wanted: number, isStep: boolean) =>
    choose({ wanted: store.get("bins").with(axis, wanted), axis, isStep });

  const header = new Header();
  const heatMap = new HeatMap(signal);
  const surface = new SurfacePlot((wanted) => choose({ wanted }), signal);
  const sliders = ["Bins across", "Bins up"].map(
    (name, axis) => new BinsControl(name, MAX_BINS, chooseOn(axis)),
  );
  const best = button("Best", () => {
    changed.reason = "";
    store.commit({ bins: picture.variant.best });
  });
  const dither = new DitherControl(
    (on) => store.commit({ dither: on }),
    () => store.commit({ seed: store.get("seed") + 1 }),
  );
  const reason = html("p", { class: "kw-hint kw-instead", role: "status" });
  const findings = html("ul", { class: "kw-findings kw-notes" });
  const announcer = new Announcer(signal);
  root.classList.add("kw-stack", "kw-plane");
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
    reason,
    dither.note,
    findings,
    announcer.element,
  );

  /** The scene that the kernel has been asked to replace. */
  let askedOf: unknown;
  const asking = (label: string | null, message: object): Child =>
    label &&
    !offline &&
    button(label, () => {
      askedOf = picture.scene;
      store.send(message);
      store.commit({});
    });

  const once = whenChanged();
  store.watch(() => {
    const [bins, scene] = [store.get("bins"), store.get("_scene")];
    picture = pictureOf(
      { bins, dither: store.get("dither"), _scene: scene, _extra: store.get("_extra") },
      picture,
    );
    const { cells, variant, isDithered } = picture;
    if (offline && !sameShape(cells.bins, bins)) return choose({ wanted: bins });
    const state = `${shapeName(cells.bins)} bins, each ${cells.widths.join(" by ")}${isDithered ? ", dithered" : ""}`;
    root.classList.toggle("kw-dithered", isDithered);
    header.show(scene, state, askedOf === scene || !sameShape(cells.bins, bins));
    heatMap.draw(picture);
    surface.draw(picture, bins);
    sliders.forEach((slider, i) => {
      slider.show(bins[i], variant.max_bins[i], `${plural(bins[i], "bin")} of ${scene.names[i]}`);
    });
    setText(reason, sameShape(changed.bins, bins) ? changed.reason : "");
    dither.show(isDithered, Boolean(scene.dithered), offline);
    // Aligned bins leave noise nothing to change, though the values do lie on a grid.
    const isAligned = scene.aligned_bins.some((each) => each.length);
    dither.element.hidden = dither.note.hidden = isAligned && !scene.dithered;
    once([scene, isDithered], () => {
      const hadFocus = findings.querySelector(":focus");
      fill(
        findings,
        scene.undo &&
          finding(
            { severity: "info", message: `Applied: ${scene.undo}.` },
            asking("Undo", { step: "undo" }),
          ),
        ...scene.findings.map((note) =>
          finding(
            { ...note, message: messageOf(note, isDithered) },
            asking(note.remedy, { remedy: note.key }),
          ),
        ),
      );
      if (hadFocus) heatMap.plot.image.focus({ preventScroll: true });
    });
    announcer.say(`${state}. ${surface.plot.aside.textContent}`);
  });
}

export default widget<Traits>(["bins", "dither", "seed", "_scene", "_extra"], mountPlane);
