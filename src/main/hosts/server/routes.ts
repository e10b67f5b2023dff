import type { IncomingMessage, ServerResponse } from 'node:http';
import { BodyLimitPlugin, RPCHandler } from '@orpc/server/node';
import { DEVICE_PATH } from '../../../shared/device.ts';
import { RefusedError } from '../../../shared/errors.ts';
import { requirePermission } from '../../access/principal.ts';
import { type Context, toApiError } from '../../api/procedure.ts';
import { router } from '../../api/router.ts';
import { logPosition } from '../../journal/queries/log.ts';
import { AUTH_PATH, type Auth } from '../../team/sign-in/auth.ts';
import { LARGEST_BODY_BYTES, sendPage, sendText } from '../http.ts';
import { loadPages } from '../pages.ts';
import { isFromThisMachine, type Site } from './address.ts';
import { device } from './device.ts';
import { whyLocalOnly } from './local-only.ts';
import type { Metrics } from './metrics.ts';
import type { Limits } from './rate-limit.ts';
import { rest } from './rest.ts';
import { signIn } from './sign-in.ts';

type Call = {
  request: IncomingMessage;
  response: ServerResponse;
  path: string;
  /**
   * The API's context, with the caller as its principal. It throws a refusal, which the server
   * sends, if the caller is unknown or over their rate. With `token`, a session does not count.
   */
  authenticate(by?: 'token'): Promise<Context>;
};

export type Route = {
  /** It also takes every path under this. */
  prefix: string;
  /** A monitor asks each server by its own address. */
  anyHost?: true;
  answer(call: Call): Promise<void> | void;
};

/** `shared` has the server's worker as its principal. */
export type Parts = { shared: Context; site: Site; metrics: Metrics; auth: Auth; limits: Limits };

/** A load balancer gives up sooner than a connection to a database that is down. */
const HEALTH_PATIENCE_MS = 2_000;

/** The first that matches answers. */
export function routesOf(parts: Parts): Route[] {
  return [
    { prefix: '/healthz', anyHost: true, answer: health(parts) },
    { prefix: '/metrics', anyHost: true, answer: scrape(parts) },
    { prefix: AUTH_PATH, answer: signIn(parts) },
    { prefix: DEVICE_PATH, answer: device(parts) },
    { prefix: '/rpc', answer: rpc() },
    { prefix: '/v1', answer: rest() },
    { prefix: '', answer: pages(parts) },
  ];
}

function health({ shared }: Parts): Route['answer'] {
  async function probe(): Promise<boolean> {
    await logPosition((await shared.open(shared.principal)).journal.db);
    return true;
  }

  return async ({ response }) => {
    const late = Promise.withResolvers<boolean>();
    const timer = setTimeout(late.resolve, HEALTH_PATIENCE_MS, false);
    const isUp = await Promise.race([probe().catch(() => false), late.promise]);
    clearTimeout(timer);

    // Anybody may ask, so the cause is left to the log.
    if (isUp) sendText(response, 200, 'ok');
    else sendText(response, 503, 'The journal cannot be read.');
  };
}

function scrape({ site, metrics }: Parts): Route['answer'] {
  return async ({ request, response, authenticate }) => {
    if (!isFromThisMachine(site, request))
      requirePermission((await authenticate('token')).principal, 'read');

    const { type, text } = await metrics.read();
    response.writeHead(200, { 'content-type': type }).end(text);
  };
}

function rpc(): Route['answer'] {
  const handler = new RPCHandler<Context>(router, {
    plugins: [new BodyLimitPlugin({ maxBodySize: LARGEST_BODY_BYTES })],
    clientInterceptors: [
      ({ path, input, context, procedure, next }) => {
        const reason = whyLocalOnly(path, input);
        if (!reason) return next();

        try {
          requirePermission(context.principal, procedure['~orpc'].meta.permission);
          throw new RefusedError(reason);
        } catch (error) {
          throw toApiError(error);
        }
      },
    ],
  });

  return async ({ request, response, authenticate }) => {
    const context = await authenticate();
    const { matched } = await handler.handle(request, response, { prefix: '/rpc', context });
    if (!matched) sendText(response, 404, 'There is no such procedure.');
  };
}

function pages({ site }: Parts): Route['answer'] {
  let pageAt: ReturnType<typeof loadPages> | undefined;

  return ({ request, response, path }) => {
    // Cookies and passkeys belong to one name. A proxy may have replaced the one that was asked for.
    if (!site.isProxied && request.headers.host !== site.url.host) {
      response.writeHead(307, { location: site.url.href }).end();
      return;
    }

    pageAt ??= loadPages("'self'", 'team');
    sendPage(response, pageAt(path));
  };
}
