/** Node's own `fetch` gives up on a server that is silent for this long. */
const NODE_FETCH_SECONDS = 300;

interface ClientOptions {
  logLevel: "off";
  maxRetries: 0;
  timeout: number;
  fetch?: typeof fetch;
}

async function fetchWithoutTimeout(): Promise<typeof fetch> {
  const { default: undici } = await import("undici");
  const dispatcher = new undici.Agent({ headersTimeout: 0, bodyTimeout: 0 });
  // Its types are copies of Node's, which TypeScript takes for different ones.
  return ((url: string, init: object) => undici.fetch(url, { ...init, dispatcher })) as unknown as typeof fetch;
}

/**
 * For a provider's SDK, so that only the caller's deadline ends a call.
 * The SDKs' own retries are off: one of them cannot be stopped while it waits, and would keep the process alive.
 */
export async function clientOptions(seconds: number): Promise<ClientOptions> {
  const options = { logLevel: "off", maxRetries: 0, timeout: Math.ceil(seconds + 1) * 1000 } as const;
  return seconds > NODE_FETCH_SECONDS ? { ...options, fetch: await fetchWithoutTimeout() } : options;
}
