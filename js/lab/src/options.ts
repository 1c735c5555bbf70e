import { fill, html } from "../../src/shared/dom";
import type { Options } from "./settings";

interface Field {
  /** The option of `read_table`. */
  name: string;
  label: string;
  hint?: string;
  /** The only values, with their labels. */
  choices?: Record<string, string>;
  /** Values to pick from, though any other may be typed. */
  suggestions?: string[];
}

const DATE_ORDERS = { dmy: "Day first", mdy: "Month first", ymd: "Year first" };
const FIELDS: Field[] = [
  { name: "sheet", label: "Sheet", hint: "A workbook's sheet, or one file of a zip", choices: {} },
  { name: "header", label: "Header line", hint: "The line of the column names, or 0 for none" },
  { name: "delimiter", label: "Delimiter", suggestions: [",", ";", "tab", "|", "space"] },
  { name: "decimal", label: "Decimal mark", choices: { ".": "Point: 1.5", ",": "Comma: 1,5" } },
  { name: "dates", label: "Dates", choices: DATE_ORDERS },
  { name: "missing", label: "Missing marks", hint: "Further marks, such as: -999; n.d." },
  { name: "encoding", label: "Encoding", suggestions: ["utf-8", "cp1252", "cp1250", "shift_jis"] },
];
const AUTOMATIC = "Automatic";
// Marks are parted by semicolons or commas, but a comma between digits is part of a number.
const BETWEEN_MARKS = /;|(?<!\d),|,(?!\d)/;

let listCount = 0;

/** An option as the form has it, such as `Dates “Day first”`. */
export function describe(name: string, value?: Options[string]): string {
  const { label = name, choices = {} } = FIELDS.find((each) => each.name === name) ?? {};
  if (value === undefined) return `${label}…`;
  return `${label} “${(name === "dates" && choices[`${value}`]) || value}”`;
}

/** The reader's options. One that is left empty is worked out. */
export class OptionsForm {
  readonly element = html("form", { class: "kw-lab-options", "aria-label": "Reading options" });
  private readonly inputs = new Map<string, HTMLInputElement | HTMLSelectElement>();
  private sheets: string[] = [];

  constructor(private readonly onSubmit: (options: Options) => void) {
    for (const field of FIELDS) {
      const input = inputFor(field);
      this.inputs.set(field.name, input);
      this.element.append(
        html("label", { title: field.hint }, html("span", {}, field.label), input),
      );
      if (!field.suggestions) continue;
      const id = `kw-lab-list-${++listCount}`;
      input.setAttribute("list", id);
      const values = field.suggestions.map((value) => html("option", { value }));
      this.element.append(html("datalist", { id }, ...values));
    }
    this.element.append(html("button", { class: "kw-lab-main" }, "Read again"));
    this.element.addEventListener("submit", (event) => {
      event.preventDefault();
      onSubmit(this.read());
    });
  }

  /** Reads again with one more option. Without a value, it leaves that to the user. */
  choose(name: string, value?: Options[string]): void {
    const options = this.read();
    if (value === undefined) this.inputs.get(name)?.focus();
    else if (name !== "missing") this.onSubmit({ ...options, [name]: value });
    else this.onSubmit({ ...options, missing: [options.missing ?? [], value].flat().map(String) });
  }

  offerSheets(names: string[]): void {
    this.sheets = names;
    this.showSheet(this.inputs.get("sheet")?.value ?? "");
  }

  show(options: Options): void {
    this.showSheet(`${options.sheet ?? ""}`);
    for (const [name, input] of this.inputs) input.value = [options[name] ?? []].flat().join("; ");
  }

  /** The field is there only if the file has sheets, or to take back one that it has lost. */
  private showSheet(chosen: string): void {
    const select = this.inputs.get("sheet") as HTMLSelectElement;
    const names = [...new Set(["", ...this.sheets, chosen])];
    fill(select, ...names.map((value) => html("option", { value }, value || AUTOMATIC)));
    select.value = chosen;
    (select.parentElement as HTMLElement).hidden = names.length === 1;
  }

  private read(): Options {
    const options: Options = {};
    for (const [name, { value }] of this.inputs) {
      // Spaces may be the delimiter, or belong to a sheet's name.
      const text = name === "sheet" ? value : value.trim() || (name === "delimiter" ? value : "");
      if (!text) continue;
      if (name === "header") options[name] = Number(text);
      else if (name !== "missing") options[name] = text;
      else options[name] = text.split(BETWEEN_MARKS).flatMap((mark) => mark.trim() || []);
    }
    return options;
  }
}

function inputFor({ name, label, choices }: Field): HTMLInputElement | HTMLSelectElement {
  if (choices) {
    const all = Object.entries({ "": AUTOMATIC, ...choices });
    const options = all.map(([value, text]) => html("option", { value }, text));
    return html("select", { name, "aria-label": label }, ...options);
  }
  const kind = name === "header" ? { type: "number", min: 0 } : { type: "text" };
  const placeholder = name === "missing" ? "The usual" : AUTOMATIC;
  return html("input", { name, placeholder, autocomplete: "off", spellcheck: "false", ...kind });
}
