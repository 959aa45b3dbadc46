// The whole of what a database must offer. The queries beside this file use nothing else,
// and only SQL that SQLite and Postgres share, with `?` for parameters.

export type Parameter = string | number | null;

export interface Queries {
  all<Row>(sql: string, parameters?: Parameter[]): Promise<Row[]>;
  get<Row>(sql: string, parameters?: Parameter[]): Promise<Row | undefined>;
  run(sql: string, parameters?: Parameter[]): Promise<void>;
  /** Runs one statement for each list of parameters. */
  runEach(sql: string, rows: Iterable<Parameter[]>): Promise<void>;
}

export interface Database extends Queries {
  /** All or nothing. `work` must use only the queries that it is given. */
  transaction<Result>(work: (queries: Queries) => Promise<Result>): Promise<Result>;
  close(): Promise<void>;
}

export function placeholders(amount: number): string {
  return Array(amount).fill("?").join(", ");
}

/** Asks about a long list a part at a time, because both databases limit a statement's parameters. */
export async function allAmong<Row>(db: Queries, sql: (list: string) => string, values: Parameter[]): Promise<Row[]> {
  const rows: Row[] = [];
  for (let start = 0; start < values.length; start += 500) {
    const part = values.slice(start, start + 500);
    for (const row of await db.all<Row>(sql(placeholders(part.length)), part)) rows.push(row);
  }
  return rows;
}

/** Postgres holds neither NUL nor a lone surrogate in text. Inside JSON both are escaped, and survive. */
export function storable(text: string): string {
  return text.toWellFormed().replaceAll("\0", "\ufffd");
}
