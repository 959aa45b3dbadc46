import type { Queries } from "./database.js";

export interface Alert {
  /** Counts a learning key's alerts from 1. */
  number: number;
  raised_at: string;
  /** When the first session of the fall began. */
  began_at: string;
  sessions: number;
  baseline: number;
  recent: number;
  rolled_back_to: number | null;
  cleared_at: string | null;
  cleared_by: string | null;
  /** The last session before it was cleared. */
  cleared_after: number | null;
}

const COLUMNS =
  "number, raised_at, began_at, sessions, baseline, recent, rolled_back_to, cleared_at, cleared_by, cleared_after";

/** Newest first. */
export function latestAlerts(db: Queries, key: string, most: number): Promise<Alert[]> {
  return db.all(`SELECT ${COLUMNS} FROM drift_alerts WHERE learning_key = ? ORDER BY number DESC LIMIT ?`, [key, most]);
}

/** Undefined if another process has raised it first. */
export function addAlert(
  db: Queries,
  key: string,
  { number, raised_at, began_at, sessions, baseline, recent }: Omit<Alert, `cleared_${string}` | "rolled_back_to">,
): Promise<Alert | undefined> {
  return db.get(
    `INSERT INTO drift_alerts (learning_key, number, raised_at, began_at, sessions, baseline, recent) VALUES (?, ?, ?, ?, ?, ?, ?)
     ON CONFLICT DO NOTHING RETURNING ${COLUMNS}`,
    [key, number, raised_at, began_at, sessions, baseline, recent],
  );
}

export async function noteRollback(db: Queries, key: string, number: number, version: number): Promise<void> {
  await db.run("UPDATE drift_alerts SET rolled_back_to = ? WHERE learning_key = ? AND number = ?", [
    version,
    key,
    number,
  ]);
}

export async function closeAlert(db: Queries, key: string, number: number, by: string, at: string): Promise<void> {
  await db.run(
    `UPDATE drift_alerts SET cleared_at = ?, cleared_by = ?, cleared_after = (SELECT COALESCE(MAX(seq), 0) FROM sessions)
     WHERE learning_key = ? AND number = ? AND cleared_at IS NULL`,
    [at, by, key, number],
  );
}
