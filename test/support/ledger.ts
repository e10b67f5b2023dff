// A stand-in for a Ledger in its Ethereum or Tron app. It answers APDUs on loopback, as Speculos does.
import { once } from 'node:events';
import { type AddressInfo, createServer } from 'node:net';
import { Secp256k1, Signature } from 'ox';
import { TronWeb } from 'tronweb';
import { concat, fromRlp, type Hex, keccak256, sha256 } from 'viem';
import { privateKeyToAccount } from 'viem/accounts';

export const LEDGER_PATH = "m/44'/60'/1'/0/0";
const PATH_BYTES = '058000002c8000003c800000010000000000000000';

export const LEDGER_TRON_PATH = "m/44'/195'/0'/0/1";
const TRON_PATH_BYTES = '058000002c800000c3800000000000000000000001';

/** The field of 68 bytes of calldata that begin with `transfer` or `approve`. */
const SHOWN_CALL = /2244(a9059cbb|095ea7b3)/;

const hex = (text: string) => Buffer.from(text, 'hex');

/** `privateKey` is at LEDGER_PATH and LEDGER_TRON_PATH, and every other path has a key of its own. */
export async function startLedger(privateKey: Hex) {
  const state = {
    mode: 'ready' as 'ready' | 'tron' | 'locked' | 'dashboard' | 'unplugged',
    blindSigning: true,
    customContracts: false,
    /** How many more requests the person accepts. */
    accepts: Number.POSITIVE_INFINITY,
    prompts: 0,
  };
  let gathered = Buffer.alloc(0);

  function split(data: Buffer): [Hex, Buffer] {
    const path = data.subarray(0, 1 + 4 * data[0]!);
    return [
      [PATH_BYTES, TRON_PATH_BYTES].includes(path.toString('hex')) ? privateKey : keccak256(path),
      data.subarray(path.length),
    ];
  }

  function prompt(accepted: Buffer): Buffer {
    state.prompts++;
    return state.accepts-- > 0 ? accepted : hex('6985');
  }

  function sign(key: Hex, message: Uint8Array, base: number): Buffer {
    const signature = Secp256k1.sign({ payload: keccak256(message), privateKey: key });
    const rs = Buffer.from(Signature.toBytes(signature)).subarray(0, 64);
    return prompt(Buffer.concat([Buffer.from([base + signature.yParity]), rs, hex('9000')]));
  }

  /** Its requests and status words are those of LedgerHQ/app-tron. */
  function answerAsTron(instruction: number, p1: number, data: Buffer): Buffer {
    if (instruction === 0x02) {
      if (data.readUInt32BE(5) !== 0x8000_00c3) return hex('6982');

      const key = split(data)[0];
      const text = Buffer.from(`${TronWeb.address.fromPrivateKey(key.slice(2))}`).toString('hex');
      const reply = hex(`41${privateKeyToAccount(key).publicKey.slice(2)}22${text}9000`);
      return p1 ? prompt(reply) : reply;
    }
    if (instruction !== 0x04) return hex('6d00');

    gathered = Buffer.concat(p1 & 0x80 ? [gathered, data] : [data]);
    if (!(p1 & 0x10)) return hex('9000');

    const [privateKey, raw] = split(gathered);
    if (!SHOWN_CALL.test(raw.toString('hex')) && !state.customContracts) return hex('6a8d');

    const signature = Secp256k1.sign({ payload: sha256(raw), privateKey });
    const rs = Buffer.from(Signature.toBytes(signature)).subarray(0, 64);
    return prompt(Buffer.concat([rs, Buffer.from([signature.yParity]), hex('9000')]));
  }

  function answer(apdu: Buffer): Buffer {
    if (state.mode === 'locked') return hex('5515');
    if (state.mode === 'dashboard' || apdu[0] !== 0xe0) return hex('6e01');
    const [instruction, p1, data] = [apdu[1], apdu[2], apdu.subarray(5)];

    if (state.mode === 'tron') return answerAsTron(instruction!, p1!, data);

    if (instruction === 0x06) return hex(`0${Number(state.blindSigning)}010d009000`);
    if (instruction === 0x02) {
      const { publicKey, address } = privateKeyToAccount(split(data)[0]);
      const text = Buffer.from(address.slice(2)).toString('hex');
      const reply = hex(`41${publicKey.slice(2)}28${text}9000`);
      return p1 ? prompt(reply) : reply;
    }
    if (instruction === 0x0c) {
      const [key, hashes] = split(data);
      return sign(key, concat([hex('1901'), hashes]), 27);
    }
    if (instruction !== 0x04) return hex('6d00');

    gathered = Buffer.concat(p1 ? [gathered, data] : [data]);
    const [key, transaction] = split(gathered);
    try {
      fromRlp(transaction.subarray(1));
    } catch {
      return hex('9000');
    }
    return sign(key, transaction, 0);
  }

  const server = createServer((socket) => {
    socket.on('error', () => {});
    socket.on('data', (message: Buffer) => {
      if (state.mode === 'unplugged') return void socket.destroy();

      const reply = answer(message.subarray(4));
      socket.write(Buffer.concat([Buffer.from([0, 0, 0, reply.length - 2]), reply]));
    });
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');

  return { state, port: (server.address() as AddressInfo).port, close: () => void server.close() };
}
