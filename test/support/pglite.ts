// PGlite behind PostgreSQL's wire protocol, for a machine with no PostgreSQL. It has one session,
// which the connections take in turn, so it can show no race and no lease.
import { once } from 'node:events';
import { createServer, type Socket } from 'node:net';
import { PGlite } from '@electric-sql/pglite';
import { pg_trgm } from '@electric-sql/pglite/contrib/pg_trgm';

/** AuthenticationOk, and ReadyForQuery outside a transaction. */
const WELCOME = Buffer.from('520000000800000000' + '5a0000000549', 'hex');
const IDLE = WELCOME.subarray(-6);
const TERMINATE = 'X'.charCodeAt(0);

export async function startPglite() {
  const pglite = await PGlite.create({ extensions: { pg_trgm } });
  let lastTurn = Promise.resolve();

  async function takeTurn(): Promise<() => void> {
    const [before, turn] = [lastTurn, Promise.withResolvers<void>()];
    lastTurn = turn.promise;
    await before;
    return turn.resolve;
  }

  async function serve(socket: Socket): Promise<void> {
    let endTurn: (() => void) | undefined;

    for await (const message of messagesFrom(socket)) {
      if (message[0] === TERMINATE) break;
      endTurn ??= await takeTurn();
      const answer = Buffer.from(await pglite.execProtocolRaw(message));
      socket.write(answer);

      if (!answer.subarray(-IDLE.length).equals(IDLE)) continue;
      endTurn();
      endTurn = undefined;
    }
  }

  const server = createServer({ noDelay: true }, (socket) => void serve(socket).catch(() => {}));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const url = `postgres://waybill@127.0.0.1:${(server.address() as { port: number }).port}/only`;

  return {
    /** The one database, emptied. */
    async newDatabase(): Promise<string> {
      await pglite.exec('drop schema public cascade; create schema public');
      return url;
    },
    async stop(): Promise<void> {
      server.close();
      await pglite.close();
    },
  };
}

/** Each has a type and a length, except the first, which is answered here. */
async function* messagesFrom(socket: Socket): AsyncGenerator<Buffer> {
  let [pending, typeBytes] = [Buffer.alloc(0), 0];

  for await (const chunk of socket) {
    pending = Buffer.concat([pending, chunk]);

    while (pending.length >= typeBytes + 4) {
      const length = typeBytes + pending.readInt32BE(typeBytes);
      if (pending.length < length) break;

      if (typeBytes === 0) socket.write(WELCOME);
      else yield pending.subarray(0, length);
      [pending, typeBytes] = [pending.subarray(length), 1];
    }
  }
}
