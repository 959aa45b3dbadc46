/** How long a claim outlives a process that was killed. */
export const LEASE_SECONDS = 15;

/** Renews a claim for as long as the work lasts. A renewal that fails only lets another process do the work too. */
export async function withLease<Result>(renew: () => Promise<unknown>, work: () => Promise<Result>): Promise<Result> {
  let last: Promise<unknown> = Promise.resolve();
  const timer = setInterval(
    () => {
      last = last.then(renew).catch(() => {});
    },
    (LEASE_SECONDS * 1000) / 3,
  );
  try {
    return await work();
  } finally {
    clearInterval(timer);
    await last;
  }
}
