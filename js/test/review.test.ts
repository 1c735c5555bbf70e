import { expect, test } from "vitest";
import type { Remark, ReviewedTable } from "../src/payload/review";
import { ignoreArgument, toggled } from "../src/review/accepted";
import { arrange, FIRST_VIEW } from "../src/review/arrange";

const found = (name: string, code: string, suspect = true) => ({
  code,
  suspect,
  handles: [`${name}:${code}`, code],
});
const table = {
  findings: [found("x10", "point_mass"), found("x9", "point_mass"), found("a", "gap", false)],
  rows: ["x10", "x9", "a"].map((name, i) => ({ name, findings: [i] })),
} as ReviewedTable;

test("rows sort by number within names, and filter by finding", () => {
  const shown = (view: object, accepted: string[] = []) =>
    arrange(table, { ...FIRST_VIEW, ...view }, accepted);
  expect(shown({})).toEqual([0, 1, 2]);
  expect(shown({ sort: "name", descending: false })).toEqual([2, 1, 0]);
  expect(shown({ text: "point mass" })).toEqual([0, 1]);
  expect(shown({ suspect_only: true }, ["x9:point_mass"])).toEqual([0]);
});

test("taking back one finding of a bare code leaves the others accepted", () => {
  const [first] = table.findings;
  expect(toggled(first, table.findings, [])).toEqual(["x10:point_mass"]);
  expect(toggled(first, table.findings, ["point_mass", "a:gap"])).toEqual([
    "a:gap",
    "x9:point_mass",
  ]);
});

test("taking back one finding of a column's code leaves the column's other accepted", () => {
  const both = ["-999", "18"].map((value) => ({
    suspect: true,
    handles: [`age:point_mass[${value}]`, "age:point_mass", "point_mass"],
  })) as Remark[];
  expect(toggled(both[0], both, ["age:point_mass"])).toEqual(["age:point_mass[18]"]);
});

test("a name with quotes stays inside its string", () => {
  expect(ignoreArgument(['a"\\:gap'])).toBe('ignore=["a\\"\\\\:gap"]');
});
