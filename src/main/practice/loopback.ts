import { once } from 'node:events';
import { createServer, type IncomingHttpHeaders, type IncomingMessage } from 'node:http';
import type { AddressInfo } from 'node:net';
import { messageOf, RefusedError } from '../../shared/errors.ts';
import type { Memory } from './memory.ts';
import { reservePort, unreservedPort } from './ports.ts';

export type Question = { method: string; url: URL; headers: IncomingHttpHeaders; body: string };
export type Answer = {
  status: number;
  body: string | Uint8Array;
  type?: string;
  headers?: Record<string, string>;
};
export type Handler = (question: Question) => Promise<Answer>;
export type Listener = { url: string; port: number; close(): void };

const MAX_BODY_BYTES = 32 * 1024 * 1024;

// Longer than any client's, so that a connection is never closed just as it is being reused.
const KEEP_ALIVE_MS = 120_000;

export function json(status: number, value: unknown): Answer {
  return { status, body: JSON.stringify(value) };
}

/** Serves programs on this computer, and no web page. Port 0 takes any that is free. */
export async function listen(port: number, handle: Handler): Promise<Listener> {
  const server = createServer({ keepAliveTimeout: KEEP_ALIVE_MS }, async (request, response) => {
    const { status, body, type, headers } = await answer(request, handle).catch((error) =>
      json(502, { error: messageOf(error) }),
    );
    response
      .writeHead(status, { 'content-type': type ?? 'application/json', ...headers })
      .end(body);
  });
  await once(server.listen(port, '127.0.0.1'), 'listening');

  const bound = (server.address() as AddressInfo).port;
  return {
    url: `http://127.0.0.1:${bound}`,
    port: bound,
    close: () => server.close().closeAllConnections(),
  };
}

/** Listens where `name` has always listened, since config.json points there. */
export async function listenAs(
  name: string,
  { home, memory }: { home: string; memory: Memory },
  handle: Handler,
): Promise<Listener> {
  const remembered = memory.recall().ports[name];

  for (;;) {
    const port = remembered ?? unreservedPort();
    if (!remembered && Object.values(memory.recall().ports).includes(port)) continue;

    const listener = await listenIfFree(port, handle);
    if (listener) {
      reservePort(port, home);
      if (!remembered) memory.remember({ ports: { ...memory.recall().ports, [name]: port } });
      return listener;
    }

    if (remembered) {
      throw new RefusedError(
        `Port ${port}, where the practice network serves ${name}, is in use. ` +
          'Stop the program that listens there and try again.',
      );
    }
  }
}

async function listenIfFree(port: number, handle: Handler): Promise<Listener | undefined> {
  try {
    return await listen(port, handle);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'EADDRINUSE') return undefined;
    throw error;
  }
}

async function answer(request: IncomingMessage, handle: Handler): Promise<Answer> {
  const { method = 'GET', url = '/', headers } = request;
  if (mayBeWebPage(headers)) return json(403, { error: 'Web pages are not served here.' });

  const chunks: Buffer[] = [];
  let size = 0;
  request.on('data', (chunk: Buffer) => {
    size += chunk.length;
    if (size <= MAX_BODY_BYTES) chunks.push(chunk);
  });
  await once(request, 'end');
  if (size > MAX_BODY_BYTES) return json(413, { error: `${size} bytes are too many.` });

  const body = Buffer.concat(chunks).toString();
  return handle({ method, url: new URL(url, 'http://127.0.0.1'), headers, body });
}

/** A page names its origin on every POST. One that rebinds its domain to loopback names its host. */
function mayBeWebPage({ origin, host = '' }: IncomingHttpHeaders): boolean {
  return origin !== undefined || !/^(127\.0\.0\.1|localhost)(:\d+)?$/.test(host);
}
