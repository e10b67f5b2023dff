// Stands between the desk and a node or service, to watch and to misbehave.
import { once } from 'node:events';
import { createServer, type IncomingHttpHeaders, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { text } from 'node:stream/consumers';
import { sendHttp } from '../../src/main/chains/http.ts';

/** Return this to close the connection without an answer. */
export const SILENCE = Symbol('silence');

/** Return one to answer with something other than JSON. `cut` ends the connection halfway through. */
export class RawReply {
  readonly parts: { status: number; type: string; body: string; cut?: boolean };

  constructor(parts: RawReply['parts']) {
    this.parts = parts;
  }

  writeTo(response: ServerResponse): void {
    const { status, type, body, cut } = this.parts;
    response.writeHead(status, { 'content-type': type, 'content-length': Buffer.byteLength(body) });
    if (cut) response.write(body.slice(0, body.length / 2), () => response.destroy());
    else response.end(body);
  }
}

export type Meddler = (request: any, forward: (request?: any) => Promise<any>, path: string) => any;

export type TestProxy = {
  url: string;
  requests: any[];
  heads: { path: string; headers: IncomingHttpHeaders }[];
  /** Set it to change what happens from now on. Unset, everything is passed on. */
  meddle: Meddler | undefined;
  close(): void;
};

export async function startProxy(target: string, meddle?: Meddler): Promise<TestProxy> {
  const server = createServer(async (incoming, response) => {
    try {
      const request = incoming.method === 'GET' ? null : JSON.parse(await text(incoming));
      const path = incoming.url ?? '/';
      proxy.requests.push(request);
      proxy.heads.push({ path, headers: incoming.headers });

      let status = 200;
      const forward = async (body = request) => {
        const keys = Object.entries(incoming.headers).filter(([name]) =>
          /key|authorization/.test(name),
        );
        const answer = await sendHttp(new URL(path, target), {
          headers: Object.fromEntries(keys) as Record<string, string>,
          body: incoming.method === 'GET' ? undefined : JSON.stringify(body),
        });
        status = answer.status;
        return JSON.parse(answer.text);
      };

      const answer = await (proxy.meddle ? proxy.meddle(request, forward, path) : forward());
      if (answer === SILENCE) response.destroy();
      else if (answer instanceof RawReply) answer.writeTo(response);
      else
        response
          .writeHead(status, { 'content-type': 'application/json' })
          .end(JSON.stringify(answer));
    } catch {
      response.destroy();
    }
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');

  const proxy: TestProxy = {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    requests: [],
    heads: [],
    meddle,
    close: () => server.close().closeAllConnections(),
  };
  return proxy;
}

export function rpcError({ id }: any, message: string, code = -32000) {
  return { jsonrpc: '2.0', id, error: { code, message } };
}

export function rpcResult({ id }: any, result: unknown) {
  return { jsonrpc: '2.0', id, result };
}

/** Meddles with one JSON-RPC method, and passes on the rest. */
export function onMethod(method: string, meddle: Meddler): Meddler {
  return (request, forward, path) =>
    request.method === method ? meddle(request, forward, path) : forward();
}
