import { expect, test } from "vitest";
import { pictureOf } from "../src/explorer/state";
import { histogramOf } from "../src/explorer/unpack";
import type { Extra, Histograms, Scene } from "../src/payload/explorer";

/** Every count is its table's M. The buffer starts at an odd byte, as a host's may. */
function tables(...bins: number[]): Histograms {
  const counts = Uint16Array.from(bins.flatMap((m) => new Array(m).fill(m)));
  const padded = new Uint8Array([0, ...new Uint8Array(counts.buffer)]);
  const heights = { least: 1, most: 1, data: counts };
  const none = new Float32Array();
  const data = new DataView(padded.buffer, 1);
  return {
    scale: { type: "linear", zero: 0, constant: 0 },
    lo: 0,
    hi: 1,
    length: 1,
    bins,
    edges: null,
    width: bins.map(String),
    log_posterior: bins,
    gain: bins,
    count_errors: { counts: none, below: none, above: none },
    comb: null,
    count_dues: null,
    density_dues: null,
    series: [
      {
        name: "",
        total: 1,
        counts: { type: "uint16", data },
        share: heights,
        std: heights,
        weight: null,
      },
    ],
  };
}

const variant = () => ({ best: 2, tables: tables(1, 2, 3) });
const layout = (log: boolean) => ({ log, variable: false, raw: variant(), dithered: variant() });
const scene = {
  ...layout(false),
  revision: 5,
  others: [{ ...layout(true), presets: [] }],
  presets: [{ key: "aligned", table: tables(4) }],
} as unknown as Scene;
const answer = (bins: number, revision = 5): Extra => ({
  revision,
  log: false,
  variable: false,
  raw: tables(bins),
  dithered: tables(bins),
});
const traits = (bins: number, _extra: Extra | null = null, dither = false) => ({
  bins,
  dither,
  _extra,
  _view: {},
});

test("a table is cut out of the shared buffers", () => {
  expect([...(histogramOf(tables(1, 2, 300), 2)?.series[0].counts ?? [])]).toEqual([2, 2]);
  expect(histogramOf(tables(1, 2, 300), 300)?.series[0].counts[299]).toBe(300);
});

test("the last picture stays until the right answer comes", () => {
  const last = pictureOf(scene, traits(3));
  expect(pictureOf(scene, traits(50), last).histogram.bins).toBe(3);
  expect(pictureOf(scene, traits(50, answer(40)), last).histogram.bins).toBe(3);
  expect(pictureOf(scene, traits(50, answer(50, 4)), last).histogram.bins).toBe(3);
  expect(pictureOf(scene, traits(50, answer(50)), last).histogram.bins).toBe(50);
});

test("a late answer does not replace a newer picture", () => {
  const last = pictureOf(scene, traits(50, answer(50)));
  expect(pictureOf(scene, traits(50, answer(40)), last).histogram.bins).toBe(50);
});

test("an answer serves only the layout that it was made for", () => {
  const picture = pictureOf(scene, { ...traits(50, answer(50)), scale: "log" });
  expect([picture.layout, picture.histogram.bins]).toEqual([scene.others[0], 2]);
});

test("Dither redraws at once, even while an answer is awaited", () => {
  const picture = pictureOf(scene, traits(50, null, true), pictureOf(scene, traits(3)));
  expect([picture.variant, picture.histogram.bins]).toEqual([scene.dithered, 3]);
  expect(picture.isDithered).toBe(true);
});

test("aligned bins are of the raw values, and data on no grid is never dithered", () => {
  const aligned = pictureOf(scene, { ...traits(4), _view: { preset: "aligned" } });
  expect([aligned.histogram.bins, aligned.isDithered]).toEqual([4, false]);
  expect(pictureOf({ ...scene, dithered: null }, traits(3, null, true)).isDithered).toBe(false);
});
