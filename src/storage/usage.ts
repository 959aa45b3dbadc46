import type { Queries } from "./database.js";

/** Adds to a day's tokens, or with a negative amount gives some back, and returns the day's new total. */
export async function addTokens(db: Queries, day: string, amount: number): Promise<number> {
  const row = await db.get<{ tokens: number }>(
    `INSERT INTO model_usage (day, tokens) VALUES (?, ?)
     ON CONFLICT (day) DO UPDATE SET tokens = model_usage.tokens + excluded.tokens RETURNING tokens`,
    [day, amount],
  );
  return row?.tokens ?? amount;
}
