import { scaleSymlog } from "d3-scale";
import { expect, test } from "vitest";
import { heightTicks } from "../src/explorer/posterior";
import { textWidth } from "../src/shared/drawing/measure";
import { across } from "../src/shared/drawing/scale";
import { odds, span } from "../src/shared/format";
import { nearestHeld } from "../src/shared/model/held";

test("odds read well at any size", () => {
  expect(odds(-0.01, "9")).toBe("about as probable as 9");
  expect(odds(-Math.log(1234), "9")).toBe("1,200 times less probable than 9");
  expect(odds(5000 * Math.LN10, "9")).toBe("10⁵⁰⁰⁰ times more probable than 9");
});

test("edges have the digits that their bin needs", () => {
  const [numbers, dates] = [false, true].map((is_date) => ({ label: "", is_date }));
  expect(span(numbers, 1000.0012, 1000.0024)).toBe("1000.00120 to 1000.00240");
  expect(span(numbers, 40, 45)).toBe("40 to 45");
  expect(span(dates, 0, 5.4e6)).toBe("1970-01-01 00:00 to 1970-01-01 01:30");
});

test("years have no thousands separator, and longer numbers do", () => {
  const axis = { label: "", is_date: false };
  const scale = { type: "linear", zero: 0, constant: 1 } as const;
  const box = { left: 0, right: 200, top: 0, bottom: 100 };
  const labels = (extent: [number, number]) =>
    across(box, { axis, scale, extent }).ticks.map(({ text }) => text);
  expect(labels([1900, 2000])).toEqual(["1900", "1950", "2000"]);
  expect(labels([0, 10_000])).toEqual(["0", "5,000", "10,000"]);
  expect(span(axis, 1900, 1905)).toBe("1900 to 1905");
  expect(span(axis, 9500, 10_500)).toBe("9,500 to 10,500");
});

test("a label that moves in from the right end keeps clear of its neighbour", () => {
  const axis = { label: "", is_date: false };
  const scale = { type: "linear", zero: 0, constant: 1 } as const;
  for (let right = 150; right < 700; right += 7) {
    const box = { left: 0, right, top: 0, bottom: 100 };
    const [a, b] = across(box, { axis, scale, extent: [0, 3e7] }).ticks.slice(-2);
    const start = Math.min(b.at - textWidth(b.text) / 2, right + 14 - textWidth(b.text));
    expect(a.at + textWidth(a.text) / 2).toBeLessThan(start);
  }
});

test("the posterior has a tick near its peak even when it spans a million nats", () => {
  const y = scaleSymlog([-1e6, 1], [200, 0]).constant(10);
  const ticks = heightTicks(1_000_003, -1e6, 1, y);
  expect(ticks[0].text).toBe("1,000,003");
  const places = ticks.map(({ at }) => at).sort((a, b) => a - b);
  expect(places.length).toBeGreaterThan(4);
  expect(Math.min(...places.slice(1).map((at, i) => at - places[i]))).toBeGreaterThanOrEqual(24);
});

test("a drag snaps to what is held, and a key steps over the gap", () => {
  expect(nearestHeld([1, 2, 3, 50], 4, 3, false)).toBe(3);
  expect(nearestHeld([1, 2, 3, 50], 4, 3, true)).toBe(50);
  expect(nearestHeld([1, 2, 3, 50], 51, 50, true)).toBe(50);
});
