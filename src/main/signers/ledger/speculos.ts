import { once } from 'node:events';
import { connect } from 'node:net';
import type { Link } from './link.ts';

const LENGTH_BYTES = 4;
const STATUS_BYTES = 2;

/**
 * Ledger's emulator prefixes each message with its length. A response's excludes the status word.
 */
export async function openSpeculos(port: number): Promise<Link> {
  const socket = connect({ host: '127.0.0.1', port, noDelay: true });
  await once(socket, 'connect');
  const chunks: AsyncIterator<Buffer> = socket[Symbol.asyncIterator]();

  return {
    async exchange(apdu) {
      const length = Buffer.alloc(LENGTH_BYTES);
      length.writeUInt32BE(apdu.length);
      socket.write(Buffer.concat([length, apdu]));

      let answer = Buffer.alloc(0);
      while (
        answer.length < LENGTH_BYTES ||
        answer.length < LENGTH_BYTES + answer.readUInt32BE() + STATUS_BYTES
      ) {
        const { done, value } = await chunks.next();
        if (done) throw new Error('The connection closed.');
        answer = Buffer.concat([answer, value]);
      }
      return answer.subarray(LENGTH_BYTES);
    },
    close: async () => void socket.destroy(),
  };
}
