// Which files the review is offered for, and how it opens one without touching it.
import {
  ABCWidgetFactory,
  type DocumentRegistry,
  DocumentWidget,
  TextModelFactory,
} from "@jupyterlab/docregistry";
import type { Contents } from "@jupyterlab/services";
import { fileIcon, spreadsheetIcon } from "@jupyterlab/ui-components";
import { reviewIcon } from "./icon";
import type { ReviewTab } from "./tab";

export const FACTORY = "Review";
const MODEL = "knuth-widget-unread";
/** Our two file types: those that the review is offered for, and those that it opens by default. */
const [OFFERED, OPENED] = ["knuth-widget-offered", "knuth-widget-table"];

// The reader goes by a file's content, but a menu has only its name.
const TEXT = ".csv .tsv .tab .psv .txt .dat .data .asc .prn .json .jsonl .ndjson".split(" ");
const WORKBOOKS = ".xlsx .xlsm .xlsb .xls .ods".split(" ");
const DECLARED = ".parquet .pq .feather .arrow .dta .sav .zsav .por .sas7bdat .xpt".split(" ");
const PACKED = ".gz .bz2 .xz .zip".split(" ");

export type ReviewDocument = DocumentWidget<ReviewTab>;

/** With no format, Jupyter fetches what is known about a file, and none of its content. */
export class UnreadModelFactory extends TextModelFactory {
  /** Not collaborative: a shared document would hold the content. */
  constructor() {
    super(false);
  }

  override get name(): string {
    return MODEL;
  }

  override get fileFormat(): Contents.FileFormat {
    return null;
  }
}

export class ReviewFactory extends ABCWidgetFactory<ReviewDocument> {
  constructor(private readonly makeTab: (context: DocumentRegistry.Context) => ReviewTab) {
    const fileTypes = [OFFERED, OPENED];
    super({ name: FACTORY, modelName: MODEL, fileTypes, defaultFor: [OPENED], readOnly: true });
  }

  protected createNewWidget(context: DocumentRegistry.Context): ReviewDocument {
    const content = this.makeTab(context);
    // Jupyter treats even a read-only document as one to edit. It would copy the whole file as a
    // checkpoint on opening, and Save and Save As would write this empty model over a file.
    const nothing = async () => {};
    Object.assign(context, {
      save: nothing,
      saveAs: nothing,
      createCheckpoint: nothing,
      restoreCheckpoint: nothing,
      listCheckpoints: async () => [],
      revert: async () => content.refresh(),
    });
    const document = new DocumentWidget({ context, content });
    document.toolbar.hide();
    document.title.icon = reviewIcon;
    return document;
  }
}

/**
 * Other extensions' viewers keep their files, and may come later, so our types are worked out again
 * after each. Waiting for them all would be too late: Notebook 7 picks a viewer as soon as it starts.
 */
export function keepFileTypes(registry: DocumentRegistry): void {
  let added = addFileTypes(registry);
  let isDue = false;
  registry.changed.connect(async () => {
    if (isDue) return;
    isDue = true;
    await Promise.resolve(); // An extension registers many things in one go.
    for (const each of added) each.dispose();
    added = addFileTypes(registry);
    isDue = false;
  });
}

function addFileTypes(registry: DocumentRegistry): { dispose(): void }[] {
  const binary = [...WORKBOOKS, ...DECLARED];
  // Jupyter falls back on its text editor, which can show none of these.
  const editor = registry.defaultWidgetFactory();
  const hasNoViewer = (ending: string) => registry.defaultWidgetFactory(`a${ending}`) === editor;
  const packedTables = PACKED.filter(hasNoViewer).flatMap((pack) =>
    [...TEXT, ...binary].map((each) => each + pack),
  );
  const opened = [...binary.filter(hasNoViewer), ...packedTables];
  const offered = [...TEXT, ...binary, ...PACKED].filter((each) => !opened.includes(each));
  const table = { displayName: "Table", fileFormat: "base64", icon: spreadsheetIcon } as const;
  return [
    registry.addFileType({ name: OPENED, extensions: opened, ...table }),
    registry.addFileType({ name: OFFERED, extensions: offered, icon: fileIcon }),
  ];
}
