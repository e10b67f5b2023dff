import { createServer, type IncomingMessage, type Server, type ServerResponse } from 'node:http';
import { createServer as createTlsServer } from 'node:https';
import { hostname } from 'node:os';
import { ORPCError } from '@orpc/server';
import { must } from '../../../shared/collections.ts';
import { messageOf, RefusedError } from '../../../shared/errors.ts';
import { ForbiddenError, type Principal } from '../../access/principal.ts';
import { type Context, toApiError } from '../../api/procedure.ts';
import { writeSetting } from '../../team/settings.ts';
import { openConsole } from '../console.ts';
import type { Services } from '../home.ts';
import { isUnder, LARGEST_BODY_BYTES, listen } from '../http.ts';
import { type AddressOptions, bindingOf, isMeantFor } from './address.ts';
import { createGate } from './gate.ts';
import { createMetrics } from './metrics.ts';
import { LIMITS, type Limits } from './rate-limit.ts';
import { type Refusal, sendRefusal } from './refusal.ts';
import { type Parts, routesOf } from './routes.ts';
import { openAuth, signInSettings } from './sign-in.ts';

export type ServerOptions = AddressOptions & {
  port: number;
  limits?: Partial<Limits>;
  /** Left out, it is the process's. */
  environment?: NodeJS.ProcessEnv;
};

export type TeamServer = {
  url: string;
  /** The one that it listens on, which is not the URL's behind a proxy. */
  port: number;
  /** Its principal is the server's worker. */
  context: Context;
  /** Finishes the calls and the pass that are under way. */
  close(): Promise<void>;
};

/** No user's or token's name can have this form. */
const WORKER: Principal = {
  id: 'worker',
  kind: 'worker',
  name: `Waybill (server on ${hostname()})`,
  roles: ['operator'],
};

/** After this, a stopping server hangs up on clients that are still sending or reading. */
const GRACE_MS = 20_000;

/** Longer than proxies keep an idle connection, so that none sends on one that is being closed. */
const KEEP_ALIVE_MS = 75_000;

/** Serves a home to a team, and keeps it sending and tracking. */
export async function startServer(
  folder: string,
  options: ServerOptions,
  services: Omit<Services, 'progress' | 'worker'>,
): Promise<TeamServer> {
  const { host, url, isProxied } = bindingOf(options);
  const signIn = signInSettings(options.environment ?? process.env);
  const server = createListener(options.tls);
  const desk = await openConsole(folder, { ...services, worker: WORKER });
  const shared = { ...desk.context, principal: WORKER };

  const stopping = new AbortController();
  const underWay = new Set<Promise<void>>();

  async function close(): Promise<void> {
    stopping.abort();
    server.close();
    const timer = setTimeout(() => server.closeAllConnections(), GRACE_MS);
    await Promise.all(underWay);
    clearTimeout(timer);
    server.closeAllConnections();
    await desk.close();
  }

  try {
    const authAt = await openAuth(shared, signIn);
    // Nothing is awaited between listening and taking requests, or the first would get no answer.
    const port = await listen(server, options.port, host);
    // A passkey cannot belong to an IP address, so the default is a name.
    const own = new URL(`${options.tls ? 'https' : 'http'}://localhost:${port}`);
    const site = { url: url ?? own, isProxied };
    const metrics = createMetrics(() => shared.open(WORKER));
    const limits = { ...LIMITS, ...options.limits };
    const parts = { shared, site, metrics, limits, auth: authAt(site.url) };
    const answer = answering(parts, stopping.signal);

    server.on('request', (request, response) => {
      const answered = answer(request, response).finally(() => underWay.delete(answered));
      underWay.add(answered);
    });
    void watchTrouble(parts, stopping.signal);

    await writeSetting(await shared.openTeam(), 'url', site.url.origin);
    return { url: site.url.origin, port, context: shared, close };
  } catch (error) {
    await close();
    throw error;
  }
}

function createListener(tls: AddressOptions['tls']): Server {
  const settings = { keepAliveTimeout: KEEP_ALIVE_MS };
  try {
    return tls ? createTlsServer({ ...settings, ...tls }) : createServer(settings);
  } catch (error) {
    throw new RefusedError(`The certificate and its key cannot be used (${messageOf(error)}).`);
  }
}

function answering(
  parts: Parts,
  stopping: AbortSignal,
): (request: IncomingMessage, response: ServerResponse) => Promise<void> {
  const { shared, site, metrics } = parts;
  const gate = createGate(parts, stopping);
  const routes = routesOf(parts);

  function explain(error: unknown): Refusal {
    if (error instanceof ORPCError || error instanceof ForbiddenError) return toApiError(error);

    // The caller may be anybody, and the cause may name the database.
    shared.log('error', 'request failed', { message: messageOf(error) });
    const message = 'The server cannot answer now. Its log says why.';
    return new ORPCError('UNAVAILABLE', { status: 503, message });
  }

  return async (request, response) => {
    const startedAt = performance.now();
    const [path = ''] = (request.url ?? '').split('?');
    const route = routes.find(({ prefix }) => isUnder(path, prefix)) ?? must(routes.at(-1));

    response.setHeader('cache-control', 'no-store');
    response.setHeader('x-content-type-options', 'nosniff');
    if (site.url.protocol === 'https:')
      response.setHeader('strict-transport-security', 'max-age=31536000');

    try {
      if (stopping.aborted)
        throw new ORPCError('UNAVAILABLE', { status: 503, message: 'The server is stopping.' });
      if (!route.anyHost && !isMeantFor(site, request))
        throw new ForbiddenError(`This server answers only at ${site.url.origin}.`);
      if (Number(request.headers['content-length']) > LARGEST_BODY_BYTES) {
        const message = `A request may have at most ${LARGEST_BODY_BYTES} bytes.`;
        throw new ORPCError('PAYLOAD_TOO_LARGE', { message });
      }
      await route.answer({ request, response, path, authenticate: (by) => gate(request, by) });
    } catch (error) {
      if (response.headersSent) response.destroy();
      else sendRefusal(response, path, explain(error));
    }

    if (path !== '/rpc/events')
      metrics.observe(
        route.prefix || '/',
        response.statusCode,
        (performance.now() - startedAt) / 1000,
      );
  };
}

async function watchTrouble({ shared, metrics }: Parts, stopping: AbortSignal): Promise<void> {
  try {
    for await (const event of shared.events(stopping)) {
      if (event.kind !== 'trouble') continue;
      metrics.troubles.set(event.messages.length);
      metrics.lockedKeys.set(event.locked.length);
    }
  } catch (error) {
    if (!stopping.aborted) throw error;
  }
}
