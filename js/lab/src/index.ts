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
import { IFileBrowserFactory } from "@jupyterlab/filebrowser";
import type { Contents } from "@jupyterlab/services";
import {
  FACTORY,
  keepFileTypes,
  type ReviewDocument,
  ReviewFactory,
  UnreadModelFactory,
} from "./files";
import { reviewIcon } from "./icon";
import { ReviewTab } from "./tab";

const REVIEW_AGAINST = "knuth-widget:review-against";
/** Jupyter's own Open and Open With have ranks 1 and 1.3 in the menu of a file. */
const MENU_RANK = 1.4;

function addViewer(app: JupyterFrontEnd, restorer: ILayoutRestorer | null): void {
  const open = (path: string) => void app.commands.execute("docmanager:open", { path });
  const factory = new ReviewFactory((context) => new ReviewTab(context, app.serviceManager, open));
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
  const isTable = ({ type, path }: Contents.IModel) =>
    type === "file" &&
    app.docRegistry.preferredWidgetFactories(path).some((each) => each.name === FACTORY);
  /** The two tables that are selected, the older first. Of two as old, the first by name. */
  const pair = (): Contents.IModel[] => {
    const files = [...(browsers.tracker.currentWidget?.selectedItems() ?? [])];
    if (files.length !== 2 || !files.every(isTable)) return [];
    return files.sort(
      (a, b) =>
        Date.parse(a.last_modified) - Date.parse(b.last_modified) ||
        a.name.localeCompare(b.name, undefined, { numeric: true }),
    );
  };
  app.commands.addCommand(REVIEW_AGAINST, {
    label: () => `Review against ${pair()[0]?.name ?? "the older file"}`,
    icon: reviewIcon.bindprops({ stylesheet: "menuItem" }),
    isVisible: () => pair().length > 0,
    execute: () => {
      const [older, newer] = pair();
      if (!newer) return;
      const document = documents.openOrReveal(newer.path, FACTORY) as ReviewDocument | undefined;
      document?.content.reviewAgainst(older.path);
    },
  });
  const selector = '.jp-DirListing-item[data-isdir="false"]';
  app.contextMenu.addItem({ command: REVIEW_AGAINST, selector, rank: MENU_RANK });
}

const plugins: JupyterFrontEndPlugin<void>[] = [
  {
    id: "knuth-widget:review",
    description: "Opens a data file's review.",
    autoStart: true,
    optional: [ILayoutRestorer, ILabShell, IRouter],
    activate: (app, restorer, shell, router) => {
      addViewer(app, restorer);
      if (shell && router) keepFileOutOfAddress(shell, router);
    },
  },
  {
    id: "knuth-widget:review-against",
    description: "Reviews the newer of two selected files against the older.",
    autoStart: true,
    requires: [IDocumentManager],
    optional: [IFileBrowserFactory],
    activate: (app, documents, browsers) => browsers && addReviewAgainst(app, documents, browsers),
  },
];

export default plugins;
