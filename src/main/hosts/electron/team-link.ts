// A team's server, in the place of the desk's process. The token stays here, in the main process.
import { createORPCClient, ORPCError } from '@orpc/client';
import { EventPublisher, os } from '@orpc/server';
import { RPCHandler } from '@orpc/server/message-port';
import { shell } from 'electron';
import type { DeskEvent } from '../../../shared/desk-event.ts';
import { messageOf, RefusedError } from '../../../shared/errors.ts';
import type { Api } from '../../api/client.ts';
import { type Link, linkTo } from '../remote/link.ts';
import type { DeskLink } from './desk-link.ts';

const ADVICE = 'Choose Team › Sign In Again.';

export function linkTeam(server: string, token: string): DeskLink {
  const remote = linkTo(server, token, ADVICE);
  const stopped = new AbortController();
  const commands = new EventPublisher<{ command: DeskEvent }>();

  const link: Link = {
    call(path, input, { signal, ...options }) {
      const ended = AbortSignal.any(signal ? [signal, stopped.signal] : [stopped.signal]);
      return remote.call(path, input, { ...options, signal: ended });
    },
  };
  const api: Api = createORPCClient(link);

  /** The server's events, and the menus' commands among them. */
  async function events(signal: AbortSignal | undefined): Promise<AsyncIterable<DeskEvent>> {
    const theirs = await api.events(undefined, signal ? { signal } : {});
    let unsubscribe = (): void => {};

    const merged = new ReadableStream<DeskEvent>({
      async start(stream) {
        unsubscribe = commands.subscribe('command', (event) => stream.enqueue(event));
        void (async () => {
          for await (const event of theirs) stream.enqueue(event);
        })()
          // The page connects again, however a stream ended.
          .catch(() => {})
          .then(() => {
            unsubscribe();
            stream.close();
          })
          .catch(() => {});
      },
      cancel: () => unsubscribe(),
    });
    return (async function* () {
      yield* merged;
    })();
  }

  const forward = os.$context<{ path: string[] }>().handler(({ context, input, signal }) => {
    const { path } = context;
    const answer =
      path.join() === 'events'
        ? events(signal)
        : link.call(path, input, { context: {}, ...(signal && { signal }) });
    return answer.catch((error: unknown) => explain(server, input, error));
  });

  // One procedure takes every call, so that the app need not load the router.
  const rpc = new RPCHandler(
    { forward },
    {
      rootInterceptors: [
        ({ next, request, ...options }) =>
          next({
            ...options,
            request: { ...request, url: new URL('/forward', request.url) },
            context: { path: request.url.pathname.slice(1).split('/') },
          }),
      ],
    },
  );

  return {
    api,
    serve(port) {
      rpc.upgrade(port, { context: { path: [] } });
      port.start();
    },
    command: (command) => commands.publish('command', { kind: 'command', command }),
    stop: async () => stopped.abort(),
  };
}

/** A passkey belongs to the server's own pages, so what needs one is done in the browser. */
async function explain(server: string, input: unknown, error: unknown): Promise<never> {
  if (!(error instanceof ORPCError)) {
    const [code, status] = error instanceof RefusedError ? ['REFUSED', 400] : ['UNAVAILABLE', 503];
    throw new ORPCError(code, { status, message: messageOf(error) });
  }
  if (!error.data?.stepUp) throw error;

  const { batch } = (input ?? {}) as { batch?: unknown };
  const place = typeof batch === 'string' ? `batches/${encodeURIComponent(batch)}` : 'settings';
  await shell.openExternal(`${server}/#/${place}`);
  throw new ORPCError('REFUSED', {
    status: 400,
    message: 'This needs a fresh passkey or code. It is now open in your browser: finish it there.',
  });
}
