import { expect, test } from "vitest";
import { shortNames } from "../src/shared/names";

test("names that share their start keep the words that differ", () => {
  const names = ["price", "delivery"].map((each) => `Satisfaction with the ${each}`);
  expect(shortNames([...names, "age", "A name that stands alone"], 18)).toEqual([
    "Satisfact…price",
    "Satisfact…delivery",
    "age",
    "A name that stand…",
  ]);
});

test.each([12, 16, 24, 40])("names stay distinct in %i characters", (most) => {
  const start = "How satisfied were you, on the whole, with ";
  const names = ["the food", "the form", "🙂🙂"].flatMap((topic) =>
    ["", " in 2019", " in 2020", " that was served to you on board in 2020 (again)"].map(
      (end) => start + topic + end,
    ),
  );
  const short = shortNames([...names, names[0]], most);
  expect(new Set(short).size).toBe(names.length);
  expect(Math.max(...short.map((each) => [...each].length))).toBeLessThanOrEqual(most);
});
