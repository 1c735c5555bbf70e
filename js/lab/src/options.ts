import { fill, html } from "../../src/shared/dom";
import { button } from "./notice";
import type { Options, Value } from "./settings";

interface Field {
  /** The option of `read_table`, or of the tab's worker. */
  name: string;
  label: string;
  hint?: string;
  /** The only values, with their labels. */
  choices?: Record<string, string>;
  /** Values to pick from, though any other may be typed. */
  suggestions?: string[];
}

const DATE_ORDERS = { dmy: "Day first", mdy: "Month first", ymd: "Year first" };
const CLOCKS = { ms: "Minutes:seconds", hm: "Hours:minutes" };
const FIELDS: Field[] = [
  { name: "sheet", label: "Sheet", hint: "A workbook's sheet, or one file of a zip", choices: {} },
  {
    name: "reference_sheet",
    label: "Reference table",
    hint: "The sheet of the file to compare with",
    choices: {},
  },
  { name: "header", label: "Header line", hint: "The line of the column names, or 0 for none" },
  { name: "delimiter", label: "Delimiter", suggestions: [",", ";", "tab", "|", "space"] },
  { name: "decimal", label: "Decimal mark", choices: { ".": "Point: 1.5", ",": "Comma: 1,5" } },
  { name: "dates", label: "Dates", choices: DATE_ORDERS },
  { name: "clock", label: "5:47 means", choices: CLOCKS },
  { name: "missing", label: "Missing marks", hint: "Further marks, such as: -999; n.d." },
  { name: "encoding", label: "Encoding", suggestions: ["utf-8", "cp1252", "cp1250", "shift_jis"] },
  {
    name: "as_text",
    label: "Keep as typed",
    hint: "Columns of codes, such as postcodes",
    choices: {},
  },
];
const SHEETS = ["sheet", "reference_sheet"];
const AUTOMATIC = "Automatic";
// Marks are parted by semicolons or commas, but a comma between digits is part of a number.
const BETWEEN_MARKS = /;|(?<!\d),|,(?!\d)/;

let listCount = 0;

/** The reader's `dates`, as in "dmy,ms", is two fields here. */
function asFields({ dates, ...fields }: Options): Options {
  for (const each of dates ? `${dates}`.split(",") : [])
    fields[each in CLOCKS ? "clock" : "dates"] = each;
  return fields;
}

function asOptions({ dates, clock, ...options }: Options): Options {
  const both = [dates, clock].filter(Boolean).join(",");
  return both ? { ...options, dates: both } : options;
}

/** An option as the form has it, such as `Dates “Day first”`. */
export function describe(name: string, value?: Value): string {
  const { clock } = asFields({ [name]: value ?? "" });
  if (clock) return CLOCKS[clock as keyof typeof CLOCKS];
  const { label = name, choices = {} } = FIELDS.find((each) => each.name === name) ?? {};
  if (value === undefined) return `${label}…`;
  const quoted = [value]
    .flat()
    .map((each) => `“${each}”`)
    .join(", ");
  if (name === "missing") return `Count ${quoted} as missing`;
  if (name === "as_text") return `Keep ${quoted} as typed`;
  if (name === "header" && value === 0) return "No header line";
  return `${label} “${(name === "dates" && choices[`${value}`]) || value}”`;
}

/** The reader's options. One that is left empty is worked out. */
export class OptionsForm {
  readonly element = html("form", { class: "kw-lab-options", "aria-label": "Reading options" });
  private readonly inputs = new Map<string, HTMLInputElement | HTMLSelectElement>();
  /** What each menu offers, of those whose values come from the file. */
  private offered: Record<string, string[]> = { sheet: [], reference_sheet: [], as_text: [] };
  /** The columns to keep as typed. Its menu adds one, and each has a button that takes it back. */
  private kept: string[] = [];
  private readonly keptButtons = html("div", { class: "kw-lab-kept" });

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
    this.element.append(html("button", { class: "kw-lab-main" }, "Read again"), this.keptButtons);
    const adder = this.menu("as_text");
    adder.addEventListener("change", () => adder.value && this.keep([...this.kept, adder.value]));
    this.element.addEventListener("submit", (event) => {
      event.preventDefault();
      onSubmit(asOptions(this.read()));
    });
  }

  /** Reads again with one more option. Without a value, it leaves that to the user. */
  choose(name: string, value?: Value): void {
    if (value === undefined) {
      this.inputs.get(name)?.focus();
      return;
    }
    const options = this.read();
    const given = Array.isArray(value)
      ? [...new Set([options[name] ?? [], value].flat().map(String))]
      : value;
    this.onSubmit(asOptions({ ...options, ...asFields({ [name]: given }) }));
  }

  offerSheets(sheet: string[], reference_sheet: string[]): void {
    Object.assign(this.offered, { sheet, reference_sheet });
    for (const name of SHEETS) this.fillMenu(name, this.menu(name).value);
  }

  /** The reference is read at the file's sheet, if it has one of that name and no other is chosen. */
  referenceSheet({ sheet, reference_sheet }: Options): Value | undefined {
    return reference_sheet ?? this.offered.reference_sheet.find((each) => each === sheet);
  }

  offerColumns(names: string[]): void {
    this.offered.as_text = names;
    this.keep(this.kept);
  }

  show(options: Options): void {
    for (const name of SHEETS) this.fillMenu(name, `${options[name] ?? ""}`);
    const fields = asFields(options);
    for (const [name, input] of this.inputs) input.value = [fields[name] ?? []].flat().join("; ");
    // Few files need it, and a note then offers it.
    (this.menu("clock").parentElement as HTMLElement).hidden = !fields.clock;
    this.keep([options.as_text ?? []].flat().map(String));
  }

  private menu(name: string): HTMLSelectElement {
    return this.inputs.get(name) as HTMLSelectElement;
  }

  /** A menu is there only if it has something to offer, or to take back a value that has gone. */
  private fillMenu(name: string, chosen: string, blank = AUTOMATIC, except: string[] = []): void {
    const select = this.menu(name);
    const all = [...new Set(["", ...this.offered[name], chosen])];
    const values = all.filter((each) => !except.includes(each));
    fill(select, ...values.map((value) => html("option", { value }, value || blank)));
    select.value = chosen;
    (select.parentElement as HTMLElement).hidden = all.length === 1;
  }

  private keep(names: string[]): void {
    this.kept = names;
    this.fillMenu("as_text", "", "Choose…", names);
    const takeBack = (name: string) => () => {
      this.keep(names.filter((each) => each !== name));
      this.menu("as_text").focus();
    };
    const buttons = names.map((name) =>
      button([`${name} ×`, takeBack(name)], { "aria-label": `Do not keep ${name} as typed` }),
    );
    fill(this.keptButtons, html("span", {}, "Kept as typed:"), ...buttons);
    this.keptButtons.hidden = !names.length;
  }

  private read(): Options {
    const options: Options = this.kept.length ? { as_text: this.kept } : {};
    for (const [name, { value }] of this.inputs) {
      // Spaces may be the delimiter, or belong to a sheet's name.
      const text = SHEETS.includes(name)
        ? value
        : value.trim() || (name === "delimiter" ? value : "");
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
