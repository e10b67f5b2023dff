import { type Reply, silent, TIMED_OUT } from './failover.ts';

type Call = { body?: object | undefined; headers?: Record<string, string> | undefined };

/** With a body it is a POST, in which a bigint goes as a decimal string. Any status is an answer. */
export async function fetchText(
  url: string | URL,
  { body, headers }: Call,
  signal: AbortSignal,
): Promise<Reply<{ status: number; text: string; headers: Headers }>> {
  try {
    const response = await fetch(url, {
      method: body ? 'POST' : 'GET',
      headers: { ...(body && { 'content-type': 'application/json' }), ...headers },
      body: JSON.stringify(body, (_, part) => (typeof part === 'bigint' ? `${part}` : part)),
      // A redirect would carry the key to a host that config.json does not name.
      redirect: 'error',
      signal,
    });
    const text = await response.text();
    return {
      kind: 'answered',
      result: { status: response.status, text, headers: response.headers },
    };
  } catch {
    // Never the error's own message, which may name a URL that holds a key.
    return signal.aborted ? TIMED_OUT : silent('the connection failed');
  }
}

/** Undefined for text that is not JSON. */
export function jsonIn(text: string, reviver?: Parameters<JSON['parse']>[1]): unknown {
  try {
    return JSON.parse(text, reviver);
  } catch {
    return undefined;
  }
}
