// Open With → Review, and Review against, in the file browser of JupyterLab and Notebook 7.
import {
  ILabShell,
  ILayoutRestorer,
  IRouter,
  type JupyterFrontEnd,
  type JupyterFrontEndPlugin,
} from "@jupyterlab/application";
import { WidgetTracker } from "@jupyterlab/apputils";
import { PageConfig, PathExt, URLExt } from "@jupyterlab/coreutils";
import { IDocumentManager } from "@jupyterlab/docmanager";
import type { DocumentRegistry } from "@jupyterlab/docregistry";
import { FileDialog, IFileBrowserFactory } from "@jupyterlab/filebrowser";
import type { Contents } from "@jupyterlab/services";
import {
  FACTORY,
  keepFileTypes,
  type ReviewDocument,
  ReviewFactory,
  UnreadModelFactory,
} from "./files";
import { reviewIcon } from "./icon";
import type { Earlier } from "./settings";
import { ReviewTab, type Surroundings } from "./tab";

const REVIEW_AGAINST = "knuth-widget:review-against";
/** Jupyter's own Open and Open With have ranks 1 and 1.3 in the menu of a file. */
const MENU_RANK = 1.4;

const isTable = (app: JupyterFrontEnd, { type, path }: Contents.IModel): boolean =>
  type === "file" &&
  app.docRegistry.preferredWidgetFactories(path).some((each) => each.name === FACTORY);

/** A folder is a history. */
function asEarlier(app: JupyterFrontEnd, { type, path }: Contents.IModel): Earlier {
  const local = app.serviceManager.contents.localPath(path);
  return type === "directory" ? { against: [], history: local } : { against: [local] };
}

const openReview = (documents: IDocumentManager, path: string): ReviewTab | undefined =>
  (documents.openOrReveal(path, FACTORY) as ReviewDocument | undefined)?.content;

function surroundings(
  app: JupyterFrontEnd,
  documents: IDocumentManager,
  context: DocumentRegistry.Context,
): Surroundings {
  const services = app.serviceManager;
  const drive = services.contents.driveName(context.path);
  const onDrive = (path: string): string => (drive ? `${drive}:${path}` : path);
  return {
    services,
    open: (path) => void app.commands.execute("docmanager:open", { path: onDrive(path) }),
    moveTo: (path, settings) => {
      const review = openReview(documents, onDrive(path));
      review?.use(settings);
      // Notebook 7 has passed it on to another page, and would leave this one blank.
      if (!review?.isDisposed) documents.findWidget(context.path, FACTORY)?.close();
    },
    chooseEarlier: async () => {
      const { value } = await FileDialog.getOpenFiles({
        manager: documents,
        title: "Choose an earlier file, or the folder of a history",
        defaultPath: PathExt.dirname(context.localPath),
        filter: (each) =>
          each.type === "directory" || (isTable(app, each) && each.path !== context.localPath)
            ? {}
            : null,
      });
      // With nothing selected, the dialog gives the folder that it shows.
      const chosen = value?.find(({ path }) => path && path !== PathExt.dirname(context.localPath));
      return chosen && asEarlier(app, chosen);
    },
  };
}

function addViewer(
  app: JupyterFrontEnd,
  documents: IDocumentManager,
  restorer: ILayoutRestorer | null,
): void {
  const factory = new ReviewFactory(
    (context) => new ReviewTab(context, surroundings(app, documents, context)),
  );
  app.docRegistry.addModelFactory(new UnreadModelFactory());
  app.docRegistry.addWidgetFactory(factory);
  keepFileTypes(app.docRegistry);

  const tracker = new WidgetTracker<ReviewDocument>({ namespace: "knuth-widget" });
  factory.widgetCreated.connect((_, document) => {
    tracker.add(document);
    document.context.pathChanged.connect(() => tracker.save(document));
  });
  restorer?.restore(tracker, {
    command: "docmanager:open",
    args: ({ context }) => ({ path: context.path, factory: FACTORY }),
    name: ({ context }) => context.path,
  });
}

/**
 * The address names the file in view, and on reload JupyterLab before 4.6 also opens that in its
 * default viewer, which downloads it. So for a review the address names the folder.
 */
function keepFileOutOfAddress(shell: ILabShell, router: IRouter): void {
  shell.currentPathChanged.connect(async (_, { newValue: path }) => {
    const { content } = (shell.currentWidget ?? {}) as Partial<ReviewDocument>;
    if (!(content instanceof ReviewTab) || shell.mode !== "multiple-document") return;
    await Promise.resolve(); // Jupyter's own listener goes first.
    const treePath = PathExt.dirname(path);
    PageConfig.setOption("treePath", treePath);
    router.navigate(URLExt.parse(PageConfig.getUrl({ treePath })).pathname, { skipRouting: true });
  });
}

function addReviewAgainst(
  app: JupyterFrontEnd,
  documents: IDocumentManager,
  browsers: IFileBrowserFactory,
): void {
  /** The selected folder and table, or two tables, the older first. Of two as old, by name. */
  const pair = (): Contents.IModel[] => {
    const files = [...(browsers.tracker.currentWidget?.selectedItems() ?? [])];
    const tables = files.filter((each) => isTable(app, each));
    const folders = files.filter(({ type }) => type === "directory");
    if (files.length !== 2 || !tables.length || tables.length + folders.length !== 2) return [];
    if (folders.length) return [...folders, ...tables];
    return files.sort(
      (a, b) =>
        Date.parse(a.last_modified) - Date.parse(b.last_modified) ||
        a.name.localeCompare(b.name, undefined, { numeric: true }),
    );
  };
  app.commands.addCommand(REVIEW_AGAINST, {
    label: () => {
      const [{ type = "file", name = "the older file" } = {}] = pair();
      return `Review against ${type === "directory" ? "the history " : ""}${name}`;
    },
    icon: reviewIcon.bindprops({ stylesheet: "menuItem" }),
    isVisible: () => pair().length > 0,
    execute: () => {
      const [older, newer] = pair();
      if (newer) openReview(documents, newer.path)?.reviewAgainst(asEarlier(app, older));
    },
  });
  const selector = ".jp-DirListing-item";
  app.contextMenu.addItem({ command: REVIEW_AGAINST, selector, rank: MENU_RANK });
}

const plugins: JupyterFrontEndPlugin<void>[] = [
  {
    id: "knuth-widget:review",
    description: "Opens a data file's review.",
    autoStart: true,
    requires: [IDocumentManager],
    optional: [ILayoutRestorer, ILabShell, IRouter],
    activate: (app, documents, restorer, shell, router) => {
      addViewer(app, documents, restorer);
      if (shell && router) keepFileOutOfAddress(shell, router);
    },
  },
  {
    id: "knuth-widget:review-against",
    description: "Reviews a selected file against an older one, or against a history.",
    autoStart: true,
    requires: [IDocumentManager],
    optional: [IFileBrowserFactory],
    activate: (app, documents, browsers) => browsers && addReviewAgainst(app, documents, browsers),
  },
];

export default plugins;
