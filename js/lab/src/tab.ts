import { PathExt } from "@jupyterlab/coreutils";
import type { DocumentRegistry } from "@jupyterlab/docregistry";
import type { ServerConnection, ServiceManager } from "@jupyterlab/services";
import { Widget } from "@lumino/widgets";
import type { ReviewedTable } from "../../src/payload/review";
import { isSuspect } from "../../src/review/accepted";
import { type Host, worded } from "../../src/review/words";
import { fill, html, setText } from "../../src/shared/dom";
import { EarlierControls, RecordForm } from "./earlier";
import { type Action, button, Notice, type Saying } from "./notice";
import { OptionsForm } from "./options";
import { columnNames, goTo, PLACE_TRAITS, placeIn } from "./place";
import { type Refusal, withButtons } from "./remedies";
import { PRODUCTS, type Product, record, save } from "./saving";
import { Session } from "./session";
import { type Earlier, recall, remember, type Settings, swapped, withEarlier } from "./settings";
import { draw, frontEndOf } from "./view";

/** How often a tab in view asks whether its files have changed. Jupyter's file browser takes 10 s. */
const WATCH_INTERVAL_MS = 3000;
const GONE = "gone";
const ELSEWHERE = "This file is not on the server's own disk. Copy it there to review it.";

/** What a tab needs of the application around it. Its paths name no drive. */
export interface Surroundings {
  services: ServiceManager.IManager;
  open(path: string): void;
  /** Reviews another file in place of this one. */
  moveTo(path: string, settings: Settings): void;
  chooseEarlier(): Promise<Earlier | undefined>;
}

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
  /** The settings of the last reading that was refused, if none has succeeded. */
  private refused?: Settings;
  private isWriting = false;
  private hasStarted = false;
  private readonly watcher = setInterval(() => this.look(), WATCH_INTERVAL_MS);
  private path: string;

  private readonly form = new OptionsForm((options) => this.read({ ...this.asked(), options }));
  private readonly disclosure = button(["", () => this.showOptions(!!this.form.element.hidden)]);
  private readonly earlier = new EarlierControls({
    choose: async () => {
      const chosen = await this.around.chooseEarlier();
      if (chosen) this.reviewAgainst(chosen);
    },
    swap: () => {
      const settings = this.asked();
      const sheet = this.form.referenceSheet(settings.options);
      this.around.moveTo(settings.against[0], swapped(this.path, settings, sheet));
    },
    record: () => this.recordForm.ask(this.needsReason()),
    drop: () => this.reviewAgainst({ against: [] }),
  });
  private readonly recordForm = new RecordForm(
    (reason) => this.write("Recording…", (session) => record(session, reason)),
    () => this.node.focus(),
  );
  private readonly writers = Object.entries(PRODUCTS).map(([product, [label]]) =>
    button([label, () => this.save(product as Product)]),
  );
  private readonly refusal = html("p", { class: "kw-lab-refusal", role: "alert", hidden: true });
  private readonly work = new Notice();
  private readonly staleness = new Notice();
  private readonly place = html("div", { class: "kw-lab-review" });
  private readonly refreshing: Action = ["Refresh", () => this.refresh()];
  private readonly dismissing: Action = ["Dismiss", () => this.work.clear()];
  private readonly host: Host = {
    word: (parts) =>
      withButtons(parts, (option, value) => {
        if (value === undefined) this.showOptions(true);
        this.form.choose(option, value);
      }),
  };

  constructor(
    private readonly context: DocumentRegistry.Context,
    private readonly around: Surroundings,
  ) {
    super();
    this.path = context.localPath;
    this.addClass("kw-lab");
    this.node.tabIndex = -1;
    const writers = html("span", { class: "kw-lab-actions" }, ...this.writers);
    this.node.append(
      html("div", { class: "kw-lab-bar" }, this.disclosure, this.earlier.element, writers),
      this.refusal,
      this.form.element,
      this.recordForm.element,
      this.staleness.element,
      this.work.element,
      this.place,
    );
    this.showOptions(false);
    this.updateBar();
    context.pathChanged.connect(this.followRename, this);
  }

  /** Also for a tab that has not started, or that Notebook 7 has passed on to a page of its own. */
  use(settings: Settings): void {
    if (!this.hasStarted) remember(this.path, settings);
    else this.read(settings);
  }

  reviewAgainst(earlier: Earlier): void {
    this.use(withEarlier(this.asked(), earlier));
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
    return this.shown?.session.settings ?? this.refused ?? this.asked();
  }

  private async read(settings: Settings): Promise<void> {
    this.hasStarted = true;
    this.stopReading();
    remember(this.path, settings);
    const session = this.start({ ...settings });
    this.reading = session;
    this.form.show(settings.options);
    this.refusal.hidden = this.recordForm.element.hidden = true;
    const name = PathExt.basename(this.path);
    this.work.say("busy", `Reading ${name}…`, ["Cancel", () => this.cancel()]);
    this.updateBar();
    try {
      const [versions] = await Promise.all([
        this.versionsOf(session),
        this.checkDrive(),
        session.ready,
      ]);
      const frontEnd = await frontEndOf(session.model);
      if (session !== this.reading) return;
      const { place } = this.asked();
      const { scrollTop } = this.place;
      this.removeShown();
      if (place) goTo(session.model, place);
      this.shown = { session, versions, remove: draw(frontEnd, session.model, this.place) };
      this.place.scrollTop = scrollTop;
      this.form.offerColumns(columnNames(session.model));
      this.follow(session);
      this.staleness.clear();
    } catch (error) {
      if (session !== this.reading) return;
      session.close();
      this.refused = settings;
      const { message, parts = [] } = error as Refusal;
      const kept = this.shown && "\nThe review below is the earlier one.";
      fill(this.refusal, ...worded({ message, parts }, this.host), kept);
      this.refusal.hidden = false;
      this.showOptions(true);
    }
    this.reading = undefined;
    this.work.clear();
    this.updateBar();
  }

  private start(settings: Settings): Session {
    const { serverSettings } = this.around.services;
    const session: Session = new Session(serverSettings, this.path, settings, {
      host: this.host,
      progress: (label, share) => this.work.advance(label, share),
      sheets: (own, reference) => this.form.offerSheets(own, reference),
      trouble: (reason, isOver) => {
        if (session !== this.shown?.session) return;
        if (isOver) this.staleness.say("warning", reason, this.refreshing);
        else if (!this.reading) this.work.say("warning", reason, this.dismissing);
        this.updateBar();
      },
    });
    return session;
  }

  /** A drive such as `RTC:` is the server's disk by another name. Others hold other files. */
  private async checkDrive(): Promise<void> {
    if (this.context.path === this.path) return;
    const paths = [this.context.path, this.path];
    const [named, local] = await Promise.all(paths.map((each) => this.versionOf(each)));
    if (named !== local) throw new Error(ELSEWHERE);
  }

  /** What is accepted, and where the user is, stay so when the file is read again. */
  private follow({ model, settings }: Session): void {
    const accepted = (): string[] => model.get("_accepted") as string[];
    // What a history's settings accept is theirs to take back.
    const given = accepted().filter((each) => !settings.accepted.includes(each));
    const since = this.asked().accepted;
    if (since.join("\n") !== settings.accepted.join("\n")) {
      // The earlier review could be used while this one was read.
      model.set("_accepted", [...given, ...since]);
      model.save_changes();
    }
    const keep = (): void => {
      const kept = {
        accepted: accepted().filter((each) => !given.includes(each)),
        place: placeIn(model),
      };
      Object.assign(settings, kept);
      remember(this.path, { ...this.asked(), ...kept });
    };
    for (const trait of ["_accepted", ...PLACE_TRAITS]) model.on(`change:${trait}`, keep);
    keep();
  }

  private cancel(): void {
    this.stopReading();
    const settings = this.settingsInUse();
    remember(this.path, settings);
    this.form.show(settings.options);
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

  private save(product: Product): void {
    const { services, open } = this.around;
    this.write(`Writing the ${PRODUCTS[product][1]}…`, (it) => save(product, it, services, open));
  }

  private needsReason(): boolean {
    const { model } = (this.shown as Shown).session;
    const { findings, omissions } = model.get("_overview") as ReviewedTable;
    const accepted = model.get("_accepted") as string[];
    return omissions.length > 0 || findings.some((each) => isSuspect(each, accepted));
  }

  private async write(doing: string, work: (session: Session) => Promise<Saying>): Promise<void> {
    if (!this.shown) return;
    this.isWriting = true;
    this.work.say("busy", doing);
    this.updateBar();
    const [tone, text, ...actions] = await work(this.shown.session);
    if (!this.reading) this.work.say(tone, text, ...actions, this.dismissing);
    this.isWriting = false;
    this.updateBar();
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

  private versionsOf(session: Session): Promise<string[]> {
    return Promise.all(pathsOf(session).map((each) => this.versionOf(each)));
  }

  /** It is empty if the server did not answer. */
  private versionOf(path: string): Promise<string> {
    return this.around.services.contents.get(path, { content: false }).then(
      (file) => `${file.last_modified} ${file.size}`,
      (error: ServerConnection.ResponseError) => (error.response?.status === 404 ? GONE : ""),
    );
  }

  /** The review names its file, in its title and in the code that it gives. */
  private followRename(): void {
    const settings = this.settingsInUse();
    remember(this.path);
    this.path = this.context.localPath;
    this.use(settings);
  }

  private showOptions(isOpen: boolean): void {
    this.form.element.hidden = !isOpen;
    this.disclosure.setAttribute("aria-expanded", String(isOpen));
  }

  /** It tells of what was asked for, so that a reference that was refused can be dropped. */
  private updateBar(): void {
    const settings = this.asked();
    const count = Object.keys(settings.options).length;
    setText(this.disclosure, count ? `Reading options (${count})` : "Reading options");
    this.earlier.show(settings);
    const session = this.shown?.session;
    const isIdle = session?.model.layout.comm_live && !this.isWriting && !this.reading;
    for (const each of this.writers) each.disabled = !isIdle;
    this.earlier.record.disabled = !isIdle || !this.refusal.hidden;
  }
}

const pathsOf = ({ path, settings }: Session): string[] => [path, ...settings.against];
