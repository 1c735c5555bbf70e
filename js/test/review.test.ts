import { expect, test } from "vitest";
import type { ReviewedTable } from "../src/payload/review";
import { ignoreArgument, toggled, toggledAll } from "../src/review/accepted";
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

test("a thing is accepted, and taken back, with all its findings", () => {
  const group = table.findings.slice(0, 2);
  const both = toggledAll(group, table.findings, ["x9:point_mass"]);
  expect(both).toEqual(["x9:point_mass", "x10:point_mass"]);
  expect(toggledAll(group, table.findings, both)).toEqual([]);
});

test("a name with quotes stays inside its string", () => {
  expect(ignoreArgument(['a"\\:gap'])).toBe('ignore=["a\\"\\\\:gap"]');
});
