import { PathExt } from "@jupyterlab/coreutils";
import type { DocumentRegistry } from "@jupyterlab/docregistry";
import type { ServerConnection, ServiceManager } from "@jupyterlab/services";
import { Widget } from "@lumino/widgets";
import { fill, html, setText } from "../../src/shared/dom";
import { type Action, button, Notice } from "./notice";
import { OptionsForm } from "./options";
import { Refusal } from "./refusal";
import { Session } from "./session";
import { recall, remember, type Settings } from "./settings";
import { draw, frontEndOf } from "./view";
import { type NewFile, notebookFile, pageFile, writeBeside } from "./writing";

/** How often a tab in view asks whether its files have changed. Jupyter's file browser takes 10 s. */
const WATCH_INTERVAL_MS = 3000;
const GONE = "gone";

/** A review on screen. `versions` are those of its files when they were read. */
interface Shown {
  session: Session;
  versions: string[];
  remove(): void;
}

/** The content of a review's tab. The last good review stays until another has been read. */
export class ReviewTab extends Widget {
  private shown?: Shown;
  private reading?: Session;
  private isWriting = false;
  private hasStarted = false;
  private readonly watcher = setInterval(() => this.look(), WATCH_INTERVAL_MS);
  private path: string;

  private readonly form = new OptionsForm((options) => this.read({ ...this.asked(), options }));
  private readonly disclosure = button(["", () => this.showOptions(!!this.form.element.hidden)]);
  private readonly reference = html("span", { class: "kw-lab-reference" });
  private readonly writers = [
    button(["Continue in a notebook", () => this.write("code")]),
    button(["Save page", () => this.write("page")]),
  ];
  private readonly refusal = new Refusal((name, value) => this.form.choose(name, value));
  private readonly work = new Notice();
  private readonly staleness = new Notice();
  private readonly place = html("div", { class: "kw-lab-review" });
  private readonly refreshing: Action = ["Refresh", () => this.refresh()];

  constructor(
    private readonly context: DocumentRegistry.Context,
    private readonly services: ServiceManager.IManager,
    private readonly open: (path: string) => void,
  ) {
    super();
    this.path = context.path;
    this.addClass("kw-lab");
    this.node.tabIndex = -1;
    const writers = html("span", { class: "kw-lab-actions" }, ...this.writers);
    this.node.append(
      html("div", { class: "kw-lab-bar" }, this.disclosure, this.reference, writers),
      this.refusal.element,
      this.form.element,
      this.staleness.element,
      this.work.element,
      this.place,
    );
    this.showOptions(false);
    this.updateBar();
    context.pathChanged.connect(this.followRename, this);
  }

  /** Also for a tab that has not started, or that Notebook 7 has passed on to a page of its own. */
  reviewAgainst(reference: string): void {
    this.use({ ...this.asked(), against: [reference] });
  }

  refresh(): void {
    this.use(this.settingsInUse());
  }

  override dispose(): void {
    if (this.isDisposed) return;
    clearInterval(this.watcher);
    this.stopReading();
    this.removeShown();
    remember(this.path);
    super.dispose();
  }

  protected override onActivateRequest(): void {
    if (!this.node.contains(document.activeElement)) this.node.focus();
  }

  /** It comes when the tab is first laid out, so a restored tab in the background reads nothing. */
  protected override onResize(): void {
    if (!this.hasStarted) this.context.ready.then(() => this.look());
  }

  private look(): void {
    if (!this.isVisible || !this.context.isReady) return;
    if (this.hasStarted) this.watch();
    else this.read(this.asked());
  }

  /** The settings that were last asked for, which may have been refused. */
  private asked(): Settings {
    return recall(this.path);
  }

  private settingsInUse(): Settings {
    return this.shown?.session.settings ?? this.asked();
  }

  private use(settings: Settings): void {
    if (!this.hasStarted) remember(this.path, settings);
    else this.read(settings);
  }

  private async read(settings: Settings): Promise<void> {
    this.hasStarted = true;
    this.stopReading();
    remember(this.path, settings);
    const session: Session = new Session(this.services.serverSettings, this.path, settings, {
      progress: (label, share) => this.work.advance(label, share),
      sheets: (names) => this.form.offerSheets(names),
      trouble: (reason, isOver) => {
        if (session !== this.shown?.session) return;
        if (isOver) this.staleness.say("warning", reason, this.refreshing);
        else this.work.say("warning", reason, ["Dismiss", () => this.work.clear()]);
        this.updateBar();
      },
    });
    this.reading = session;
    this.form.show(settings.options);
    this.refusal.element.hidden = true;
    const name = PathExt.basename(this.path);
    this.work.say("busy", `Reading ${name}…`, ["Cancel", () => this.cancel()]);
    this.updateBar();
    try {
      const [versions] = await Promise.all([this.versionsOf(session), session.ready]);
      const frontEnd = await frontEndOf(session.model);
      if (session !== this.reading) return;
      this.removeShown();
      this.shown = { session, versions, remove: draw(frontEnd, session.model, this.place) };
      session.model.on("change:_accepted", () => this.keepAccepted(session));
      this.staleness.clear();
    } catch (error) {
      if (session !== this.reading) return;
      session.close();
      const kept = this.shown ? "\nThe review below is the earlier one." : "";
      this.refusal.say(`${(error as Error).message}${kept}`);
      this.showOptions(true);
    }
    this.reading = undefined;
    this.work.clear();
    this.updateBar();
  }

  /** What is accepted stays so when the file is read again. */
  private keepAccepted({ model, settings }: Session): void {
    settings.accepted = model.get("_accepted") as string[];
    remember(this.path, { ...this.asked(), accepted: settings.accepted });
  }

  private cancel(): void {
    this.stopReading();
    const settings = this.settingsInUse();
    remember(this.path, settings);
    if (this.shown) this.work.clear();
    else this.work.say("news", "The reading was cancelled.", ["Read", () => this.read(settings)]);
    this.updateBar();
    this.node.focus();
  }

  private stopReading(): void {
    this.reading?.close();
    this.reading = undefined;
  }

  private removeShown(): void {
    this.shown?.remove();
    this.shown?.session.close();
    this.shown = undefined;
  }

  private async write(kind: "page" | "code"): Promise<void> {
    const session = this.shown?.session;
    if (!session) return;
    const dismiss: Action = ["Dismiss", () => this.work.clear()];
    const what = kind === "page" ? "page" : "notebook";
    this.isWriting = true;
    this.work.say("busy", `Writing the ${what}…`);
    this.updateBar();
    try {
      const text = await session.ask(kind);
      const { contents, kernelspecs } = this.services;
      const file: NewFile =
        kind === "page" ? pageFile(text) : notebookFile(text, kernelspecs.specs);
      const path = await writeBeside(contents, this.path, file);
      const saved = `Saved ${PathExt.basename(path)} beside the data.`;
      const action: Action =
        kind === "page" ? ["Download", () => this.download(path)] : ["Open", () => this.open(path)];
      if (!this.reading) this.work.say("news", saved, action, dismiss);
      if (kind === "code") this.open(path);
    } catch (error) {
      const reason = `The ${what} was not saved. ${(error as Error).message}`;
      if (!this.reading) this.work.say("warning", reason, dismiss);
    }
    this.isWriting = false;
    this.updateBar();
  }

  private async download(path: string): Promise<void> {
    html("a", { href: await this.services.contents.getDownloadUrl(path), download: "" }).click();
  }

  private async watch(): Promise<void> {
    const shown = this.shown;
    const isWatched = () =>
      shown === this.shown && shown?.session.model.layout.comm_live && !this.reading;
    if (!shown || !isWatched() || document.hidden) return;
    const now = await this.versionsOf(shown.session);
    const at = now.findIndex((version, i) => version && version !== shown.versions[i]);
    if (at < 0 || !isWatched()) return;
    shown.versions = now;
    const name = PathExt.basename(pathsOf(shown.session)[at]);
    if (now[at] === GONE) this.staleness.say("warning", `${name} has been moved or deleted.`);
    else this.staleness.say("warning", `${name} has changed since it was read.`, this.refreshing);
  }

  /** A version is empty if the server did not answer. */
  private versionsOf(session: Session): Promise<string[]> {
    const versionOf = (path: string) =>
      this.services.contents.get(path, { content: false }).then(
        (file) => `${file.last_modified} ${file.size}`,
        (error: ServerConnection.ResponseError) => (error.response?.status === 404 ? GONE : ""),
      );
    return Promise.all(pathsOf(session).map(versionOf));
  }

  /** The review names its file, in its title and in the code that it gives. */
  private followRename(): void {
    const settings = this.settingsInUse();
    remember(this.path);
    this.path = this.context.path;
    this.use(settings);
  }

  private showOptions(isOpen: boolean): void {
    this.form.element.hidden = !isOpen;
    this.disclosure.setAttribute("aria-expanded", String(isOpen));
  }

  private updateBar(): void {
    const settings = this.reading?.settings ?? this.settingsInUse();
    const count = Object.keys(settings.options).length;
    setText(this.disclosure, count ? `Reading options (${count})` : "Reading options");
    const names = settings.against.map((each) => PathExt.basename(each)).join(", ");
    const drop: Action = ["×", () => this.read({ ...settings, against: [] })];
    const label = "Review without the reference";
    const dropper = button(drop, { "aria-label": label, title: label });
    fill(this.reference, html("span", { title: names }, `Against ${names}`), dropper);
    this.reference.hidden = !names;
    const isLive = this.shown?.session.model.layout.comm_live;
    for (const each of this.writers) each.disabled = !isLive || this.isWriting || !!this.reading;
  }
}

const pathsOf = ({ path, settings }: Session): string[] => [path, ...settings.against];
