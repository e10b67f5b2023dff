import { createHash, randomBytes, timingSafeEqual } from 'node:crypto';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import { BodyLimitPlugin, RPCHandler } from '@orpc/server/node';
import type { Context } from '../../api/procedure.ts';
import { router } from '../../api/router.ts';
import { isUnder, LARGEST_BODY_BYTES, LOOPBACK, listen, sendPage, sendText } from '../http.ts';
import { loadPages } from '../pages.ts';

export type Server = { url: string; close(): void };

/**
 * Serves the desk on loopback. Any program or web page on this machine can reach that, so the API
 * answers only to the key in the URL, which is new each time.
 */
export async function serveDesk(context: Context, port: number): Promise<Server> {
  const key = randomBytes(24).toString('base64url');
  const pageAt = loadPages("'self'");
  const rpc = new RPCHandler(router, {
    plugins: [new BodyLimitPlugin({ maxBodySize: LARGEST_BODY_BYTES })],
  });

  async function answer(request: IncomingMessage, response: ServerResponse): Promise<void> {
    if (!isOwnOrigin(request))
      return sendText(response, 403, 'The desk answers only its own pages.');

    const [path = '/'] = (request.url ?? '/').split('?');
    if (isUnder(path, '/rpc')) {
      if (!sameSecret(request.headers.authorization ?? '', `Bearer ${key}`)) {
        return sendText(response, 401, 'Open the link that `waybill serve` printed.');
      }
      if ((await rpc.handle(request, response, { prefix: '/rpc', context })).matched) return;
    }

    sendPage(response, pageAt(path));
  }

  const server = createServer((request, response) => {
    answer(request, response).catch(() => response.destroy());
  });

  return {
    url: `http://${LOOPBACK}:${await listen(server, port, LOOPBACK)}/?key=${key}`,
    close: () => server.close().closeAllConnections(),
  };
}

/** Another site can give its own name a loopback address, but it cannot forge these headers. */
function isOwnOrigin({ headers: { host = '', origin } }: IncomingMessage): boolean {
  const local = /^(127\.0\.0\.1|localhost)(:\d+)?$/.test(host);
  return local && (origin === undefined || origin === `http://${host}`);
}

function sameSecret(given: string, expected: string): boolean {
  const digest = (text: string): Buffer => createHash('sha256').update(text).digest();
  return timingSafeEqual(digest(given), digest(expected));
}
