// Updates wait here, a file for each event, until the store has them. So nothing is lost to a lock, a broken config or a killed hook.
import { existsSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { hooksFolder } from "../../../core/config/places.js";
import { replaceFile } from "../../../core/files.js";
import { sha256 } from "../../../core/hash.js";
import type { Exposure } from "../../../core/session.js";
import type { ConversationUpdate } from "./update.js";

export interface QueuedUpdate {
  update: ConversationUpdate;
  /** At a start: what was served. */
  exposure?: Exposure | undefined;
  learningWasOff?: boolean | undefined;
}

/** The field names in a file are those of the first release, and stay so. */
interface StoredUpdate {
  news: Omit<ConversationUpdate, "streamed"> & { told?: ConversationUpdate["streamed"] };
  exposure?: Exposure | undefined;
  unwanted?: boolean | undefined;
}

export class UpdateQueue {
  private readonly folder: string;

  /** A project has its own, since its own settings apply. */
  constructor(home: string, project: string) {
    this.folder = join(hooksFolder(home), "inbox", sha256(project).slice(0, 16));
  }

  add({ update: { streamed, ...update }, exposure, learningWasOff }: QueuedUpdate): void {
    const stored: StoredUpdate = { news: { ...update, told: streamed }, exposure, unwanted: learningWasOff };
    const moment = (performance.timeOrigin + performance.now()).toFixed(3);
    replaceFile(join(this.folder, `${moment}-${process.pid}.json`), JSON.stringify(stored));
  }

  /** Oldest first. */
  names(): string[] {
    const names = existsSync(this.folder) ? readdirSync(this.folder) : [];
    return names.filter((name) => name.endsWith(".json")).sort();
  }

  /** Undefined if another process has taken it, or a crash has damaged it. */
  read(name: string): QueuedUpdate | undefined {
    try {
      const { news, exposure, unwanted }: StoredUpdate = JSON.parse(readFileSync(join(this.folder, name), "utf8"));
      const { told, ...update } = news;
      return update.conversation
        ? { update: { ...update, streamed: told }, exposure, learningWasOff: unwanted }
        : undefined;
    } catch (error) {
      if (error instanceof SyntaxError || error instanceof TypeError) this.remove(name);
      return undefined;
    }
  }

  remove(name: string): void {
    rmSync(join(this.folder, name), { force: true });
  }
}
