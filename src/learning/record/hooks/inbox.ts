// News waits here, a file for each event, until the store has it. So nothing is lost to a lock, a broken config or a killed hook.
import { existsSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { hooksFolder } from "../../../core/config/places.js";
import { replaceFile } from "../../../core/files.js";
import { sha256 } from "../../../core/hash.js";
import type { Exposure } from "../../../core/session.js";
import type { News } from "./news.js";

export interface Letter {
  news: News;
  /** At a start: what was served. */
  exposure?: Exposure | undefined;
  /** Learning was off. */
  unwanted?: boolean | undefined;
}

export class Inbox {
  private readonly folder: string;

  /** A project has its own, since its own settings apply. */
  constructor(home: string, project: string) {
    this.folder = join(hooksFolder(home), "inbox", sha256(project).slice(0, 16));
  }

  post(letter: Letter): void {
    const moment = (performance.timeOrigin + performance.now()).toFixed(3);
    replaceFile(join(this.folder, `${moment}-${process.pid}.json`), JSON.stringify(letter));
  }

  /** Oldest first. */
  names(): string[] {
    const names = existsSync(this.folder) ? readdirSync(this.folder) : [];
    return names.filter((name) => name.endsWith(".json")).sort();
  }

  /** Undefined if another process has taken it, or a crash has damaged it. */
  read(name: string): Letter | undefined {
    try {
      const letter: Letter = JSON.parse(readFileSync(join(this.folder, name), "utf8"));
      return letter.news.conversation ? letter : undefined;
    } catch (error) {
      if (error instanceof SyntaxError || error instanceof TypeError) this.remove(name);
      return undefined;
    }
  }

  remove(name: string): void {
    rmSync(join(this.folder, name), { force: true });
  }
}
