// One HTTP request and its whole reply. `fetch` takes several times the CPU for the same work, and
// a pass makes thousands of requests.
import type { ClientRequest, IncomingMessage } from 'node:http';

export type HttpRequest = {
  /** JSON text. With it the request is a POST. */
  body?: string | undefined;
  headers?: Record<string, string> | undefined;
  /** The most that the reply may hold, once decompressed. */
  maxBytes?: number;
  signal?: AbortSignal;
};

export type HttpReply = { status: number; text: string; headers: Pick<Headers, 'get'> };

export class ReplyTooLargeError extends Error {}

const CONNECT_TIMEOUT_MS = 10_000;

/** Some gateways turn away a request that names no user agent. */
const HEADERS = { accept: '*/*', 'accept-encoding': 'gzip', 'user-agent': 'node' };

const UTF_8 = new TextDecoder();

/**
 * Follows no redirect, and sends a URL's user name and password as basic authentication. An error's
 * message may name the host, so it must not be shown.
 */
export function sendHttp(url: URL, request: HttpRequest): Promise<HttpReply> {
  const { body, maxBytes = Number.POSITIVE_INFINITY, signal } = request;

  return new Promise((resolve, reject) => {
    signal?.throwIfAborted();

    // An import would load these at every start, and Node's WebSocket client with them.
    const client = process.getBuiltinModule(url.protocol === 'http:' ? 'node:http' : 'node:https');
    const sent = (client as typeof import('node:http')).request(url, {
      method: body === undefined ? 'GET' : 'POST',
      headers: {
        ...HEADERS,
        ...(body !== undefined && { 'content-type': 'application/json' }),
        ...request.headers,
      },
    });

    function fail(error: unknown): void {
      signal?.removeEventListener('abort', abort);
      sent.destroy();
      reject(error);
    }
    const abort = (): void => fail(signal?.reason);
    signal?.addEventListener('abort', abort);

    sent.on('response', (response) => {
      const chunks: Buffer[] = [];
      let size = 0;

      const stream = decompressed(response.on('error', fail)).on('error', fail);
      stream.on('data', (chunk: Buffer) => {
        size += chunk.length;
        if (size > maxBytes) fail(new ReplyTooLargeError(`The reply exceeds ${maxBytes} bytes.`));
        else chunks.push(chunk);
      });
      stream.on('end', () => {
        signal?.removeEventListener('abort', abort);
        resolve({
          status: response.statusCode as number,
          text: UTF_8.decode(Buffer.concat(chunks)),
          headers: { get: (name) => response.headers[name.toLowerCase()]?.toString() ?? null },
        });
      });
    });
    if (!sent.reusedSocket) limitConnecting(sent);
    sent.on('error', fail).end(body);
  });
}

function limitConnecting(sent: ClientRequest): void {
  const timer = setTimeout(() => {
    if (sent.socket?.connecting) sent.destroy(new Error('The host did not accept a connection.'));
  }, CONNECT_TIMEOUT_MS);
  sent.once('close', () => clearTimeout(timer));
}

function decompressed(response: IncomingMessage): NodeJS.ReadableStream {
  const encoding = response.headers['content-encoding'] ?? '';
  if (!/gzip/i.test(encoding)) return response;
  return response.pipe(process.getBuiltinModule('node:zlib').createGunzip());
}
