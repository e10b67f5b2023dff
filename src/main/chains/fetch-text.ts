import { type Reply, silent, TIMED_OUT } from './failover.ts';
import { type HttpReply, sendHttp } from './http.ts';

type Call = { body?: object | undefined; headers?: Record<string, string> | undefined };

const REDIRECTS = [301, 302, 303, 307, 308];

export const CONNECTION_FAILED = silent('the connection failed');

/** With a body it is a POST, in which a bigint goes as a decimal string. Any status is an answer. */
export async function fetchText(
  url: string | URL,
  { body, headers }: Call,
  signal: AbortSignal,
): Promise<Reply<HttpReply>> {
  try {
    const result = await sendHttp(new URL(url), {
      body: JSON.stringify(body, (_, part) => (typeof part === 'bigint' ? `${part}` : part)),
      headers,
      signal,
    });
    // A redirect would carry the key to a host that config.json does not name.
    if (REDIRECTS.includes(result.status)) return CONNECTION_FAILED;
    return { kind: 'answered', result };
  } catch {
    // Never the error's own message, which may name a URL that holds a key.
    return signal.aborted ? TIMED_OUT : CONNECTION_FAILED;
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
