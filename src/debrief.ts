import { userInfo } from "node:os";
import {
  configStamp,
  type LoadedConfig,
  loadConfig,
  locate,
  type OpenOptions,
  type Places,
} from "./core/config/load.js";
import { learningKey } from "./core/config/schema.js";
import { DebriefError } from "./core/errors.js";
import { projectKey } from "./core/project.js";
import type { Loop } from "./learning/loop.js";
import { type Ledger, openModel } from "./models/model.js";
import type { Database } from "./storage/database.js";
import { storePath } from "./storage/location.js";
import { openSqlite } from "./storage/sqlite.js";
import { addTokens } from "./storage/usage.js";

/** The name under which this machine's user reviews and edits. */
export function currentUser(): string {
  try {
    return userInfo().username;
  } catch {
    return "unknown user";
  }
}

function ledgerFor(db: Database, now: Date): Ledger {
  const day = now.toISOString().slice(0, 10);
  return (amount) => addTokens(db, day, amount);
}

/** Opens the config and the store on first use, and follows edits to the config from the next call. */
export class Wiring {
  readonly places: Places;
  private loaded: (LoadedConfig & { stamp: string }) | undefined;
  private readonly stores = new Map<string, Promise<Database>>();
  private project: string | undefined;

  constructor(
    options: OpenOptions,
    private readonly warn: (warning: string) => void = () => {},
  ) {
    this.places = locate(options);
  }

  async settings(): Promise<LoadedConfig> {
    const stamp = configStamp(this.places);
    if (this.loaded?.stamp === stamp) return this.loaded;
    this.loaded = { ...(await loadConfig(this.places)), stamp };
    for (const warning of this.loaded.warnings) this.warn(warning);
    return this.loaded;
  }

  async key(given?: string): Promise<string> {
    if (given === undefined) {
      this.project ??= projectKey(this.places.cwd);
      return (await this.settings()).config.learning.key ?? this.project;
    }
    const parsed = learningKey.safeParse(given);
    if (parsed.success) return parsed.data.toWellFormed();
    throw new DebriefError("caller", `That is no learning key: ${parsed.error.issues[0]?.message}.`);
  }

  private store(path: string): Promise<Database> {
    const store =
      this.stores.get(path) ??
      openSqlite(path).catch((error: unknown) => {
        this.stores.delete(path);
        throw error;
      });
    this.stores.set(path, store);
    return store;
  }

  async loop(givenKey?: string): Promise<Loop> {
    const { config } = await this.settings();
    const key = await this.key(givenKey);
    const db = await this.store(storePath(config.storage.database_url, this.places.home));
    const now = (): Date => new Date();
    const llm = config.learning.llm ?? config.llm;
    return {
      db,
      key,
      config,
      now,
      random: Math.random,
      model: llm && openModel(llm, this.places.env, () => ledgerFor(db, now())),
    };
  }

  async close(): Promise<void> {
    const stores = await Promise.allSettled(this.stores.values());
    this.stores.clear();
    for (const store of stores) if (store.status === "fulfilled") await store.value.close();
  }
}
