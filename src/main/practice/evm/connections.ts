// Keep-alive HTTP to one anvil, on bare sockets. Every request to a chain passes here, and
// node:http would take more CPU than anvil does to answer it. anvil always gives a Content-Length.
import { connect, type Socket } from 'node:net';
import { UnavailableError } from '../../../shared/errors.ts';

/** Sends a JSON-RPC body as it is, and gives the answer as it came. */
export type Post = (body: string) => Promise<Buffer>;

type Connection = { socket: Socket; post: Post };

const END_OF_HEAD = '\r\n\r\n';

export function postTo(port: number, signal?: AbortSignal): Post {
  const idle: Connection[] = [];

  return async (body) => {
    let connection = idle.pop();
    while (connection && !connection.socket.writable) connection = idle.pop();
    connection ??= open(port, signal);

    connection.socket.ref();
    const answer = await connection.post(body);
    connection.socket.unref();

    idle.push(connection);
    return answer;
  };
}

/** It carries one request at a time. */
function open(port: number, signal: AbortSignal | undefined): Connection {
  const socket = connect({ host: '127.0.0.1', port, noDelay: true, signal });
  let waiting: PromiseWithResolvers<Buffer> | undefined;
  let chunks: Buffer[] = [];
  let received = 0;
  let extent: Extent | undefined;

  socket.on('data', (chunk: Buffer) => {
    chunks.push(chunk);
    received += chunk.length;

    extent ??= extentOf(Buffer.concat(chunks));
    if (!extent || received < extent.end) return;

    waiting?.resolve(Buffer.concat(chunks).subarray(extent.start, extent.end));
    [waiting, chunks, received, extent] = [undefined, [], 0, undefined];
  });
  socket.on('error', (error) => waiting?.reject(error));
  socket.on('close', () => waiting?.reject(new UnavailableError('anvil closed the connection.')));

  const head = `POST / HTTP/1.1\r\nhost: 127.0.0.1:${port}\r\ncontent-type: application/json`;
  return {
    socket,
    post(body) {
      waiting = Promise.withResolvers();
      socket.write(`${head}\r\ncontent-length: ${Buffer.byteLength(body)}${END_OF_HEAD}${body}`);
      return waiting.promise;
    },
  };
}

/** Where a reply's body starts and ends. */
type Extent = { start: number; end: number };

/** Undefined until the whole head has come. */
function extentOf(reply: Buffer): Extent | undefined {
  const headEnd = reply.indexOf(END_OF_HEAD);
  if (headEnd < 0) return undefined;

  const length = /^content-length: *(\d+)/im.exec(reply.toString('latin1', 0, headEnd))?.[1];
  const start = headEnd + END_OF_HEAD.length;
  return { start, end: start + Number(length ?? 0) };
}
