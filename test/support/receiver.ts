// Another system's webhook endpoint, on loopback.
import { once } from 'node:events';
import { createServer, type IncomingHttpHeaders, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { text } from 'node:stream/consumers';
import { Webhook } from 'standardwebhooks';
import { onTestFinished } from 'vitest';

type Post = {
  id: string;
  path: string;
  headers: IncomingHttpHeaders;
  body: string;
  json: any;
};

/** Gives a status, or null to leave the request unanswered. */
type Reply = (post: Post, response: ServerResponse) => number | null;

export type Receiver = Awaited<ReturnType<typeof startReceiver>>;

export async function startReceiver(reply: Reply = () => 200) {
  const server = createServer(async (request, response) => {
    // Its sender may be killed halfway.
    const body = await text(request).catch(() => '');
    if (!body) return;

    const { headers, url: path = '' } = request;
    const post = { id: `${headers['webhook-id']}`, path, headers, body, json: JSON.parse(body) };
    const status = receiver.reply(post, response);
    receiver.posts.push(post);
    if (status === 200) receiver.accepted.push(post);
    if (status !== null) response.writeHead(status).end();
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close().closeAllConnections());

  const receiver = {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    reply,
    posts: [] as Post[],
    accepted: [] as Post[],

    /** What it accepted, each message once, as the standard's own library reads it. */
    messages(secret: string | null): { type: string; timestamp: string; data: any }[] {
      const firsts = [...Map.groupBy(receiver.accepted, ({ id }) => id).values()];
      return firsts.map(
        ([post]) => new Webhook(secret!).verify(post!.body, post!.headers as any) as any,
      );
    },
  };
  return receiver;
}
