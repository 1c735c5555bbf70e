import { html } from "../../src/shared/dom";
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

const FIELDS: Field[] = [
  { name: "sheet", label: "Sheet", hint: "A workbook's sheet, or one file of a zip" },
  { name: "header", label: "Header line", hint: "The line of the column names, or 0 for none" },
  { name: "delimiter", label: "Delimiter", suggestions: [",", ";", "tab", "|", "space"] },
  { name: "decimal", label: "Decimal mark", choices: { ".": "Point: 1.5", ",": "Comma: 1,5" } },
  { name: "dates", label: "Dates", choices: { dmy: "Day first", mdy: "Month first" } },
  { name: "missing", label: "Missing marks", hint: "Further marks, such as: -999; n.d." },
  { name: "encoding", label: "Encoding", suggestions: ["utf-8", "cp1252", "cp1250", "shift_jis"] },
];
const AUTOMATIC = "Automatic";
// Marks are parted by semicolons or commas, but a comma between digits is part of a number.
const BETWEEN_MARKS = /;|(?<!\d),|,(?!\d)/;

let listCount = 0;

/** The reader's options. One that is left empty is worked out. */
export class OptionsForm {
  readonly element = html("form", { class: "kw-lab-options", "aria-label": "Reading options" });
  private readonly inputs = new Map<string, HTMLInputElement | HTMLSelectElement>();

  constructor(onSubmit: (options: Options) => void) {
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

  show(options: Options): void {
    for (const [name, input] of this.inputs) input.value = [options[name] ?? []].flat().join("; ");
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
  const placeholder = name === "missing" ? "The usual ones" : AUTOMATIC;
  return html("input", { name, placeholder, autocomplete: "off", spellcheck: "false", ...kind });
}
