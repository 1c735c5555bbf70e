// Where the user is in a review, in terms that still hold once the file has been read again.
import type { ReviewedTable } from "../../src/payload/review";
import type { WorkerModel } from "./model";

export interface Place {
  /** The sort and the filter. */
  view: unknown;
  /** The open column, by its name and which of the columns with that name it is. */
  column?: [name: string, nth: number];
}

/** The traits that a place is made of. */
export const PLACE_TRAITS = ["_table_view", "_selected"];

export function placeIn(model: WorkerModel): Place {
  const { rows } = model.get("_overview") as ReviewedTable;
  const [view, selected] = PLACE_TRAITS.map((each) => model.get(each));
  if (typeof selected !== "number") return { view };
  const { name } = rows[selected];
  return { view, column: [name, rowsNamed(model, name).indexOf(selected)] };
}

/** A column that has gone is not opened. */
export function goTo(model: WorkerModel, { view, column }: Place): void {
  model.set("_table_view", view);
  model.set("_selected", (column && rowsNamed(model, column[0])[column[1]]) ?? null);
  model.save_changes();
}

/** In the table's order. */
function rowsNamed(model: WorkerModel, name: string): number[] {
  const { rows } = model.get("_overview") as ReviewedTable;
  const named = [...rows.keys()].filter((i) => rows[i].name === name);
  return named.sort((a, b) => rows[a].position - rows[b].position);
}

export function columnNames(model: WorkerModel): string[] {
  const { rows } = model.get("_overview") as ReviewedTable;
  return [...rows].sort((a, b) => a.position - b.position).map(({ name }) => name);
}
