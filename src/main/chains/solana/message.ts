// Version 0 transactions with one signer and no lookup table. The bytes are always built here, and
// never by a node or a service.
import { base58 } from '@scure/base';
import type { SolanaAddress } from '../../../shared/families/solana.ts';
import type { Instruction } from '../../journal/model/records.ts';
import { computeBudget, dataOf } from './programs.ts';

export const LARGEST_TRANSACTION_BYTES = 1_232;

const VERSION_0 = 0x80;
const [KEY_BYTES, SIGNATURE_BYTES] = [32, 64];

export function encodeMessage(
  payer: SolanaAddress,
  blockhash: string,
  instructions: readonly Instruction[],
): Buffer {
  const { keys, readonlyCount } = keysOf(payer, instructions);

  const compiled = instructions.flatMap((each) => {
    const [indices, data] = [
      each.accounts.map(({ address }) => keys.indexOf(address)),
      dataOf(each),
    ];
    return [
      keys.indexOf(each.program),
      ...compact(indices.length),
      ...indices,
      ...compact(data.length),
      ...data,
    ];
  });

  return Buffer.concat([
    Uint8Array.of(VERSION_0, 1, 0, readonlyCount, ...compact(keys.length)),
    ...[...keys, blockhash].map(base58.decode),
    Uint8Array.of(...compact(instructions.length), ...compiled, 0),
  ]);
}

/** With no signature it can only be simulated. */
export function encodeTransaction(
  message: Buffer,
  signature: Buffer = Buffer.alloc(SIGNATURE_BYTES),
): Buffer {
  return Buffer.concat([Uint8Array.of(1), signature, message]);
}

/** The length of `encodeTransaction`'s result, which is far slower to make. */
export function sizeOf(payer: SolanaAddress, instructions: readonly Instruction[]): number {
  const { keys } = keysOf(payer, instructions);
  const list = (length: number, each = 1): number => compact(length).length + length * each;
  const bodies = instructions.map(
    ({ accounts, data }) => 1 + list(accounts.length) + list(data.length / 2 - 1),
  );

  const fixed = list(1, SIGNATURE_BYTES) + 4 + KEY_BYTES + list(0);
  return bodies.reduce(
    (a, b) => a + b,
    fixed + list(keys.length, KEY_BYTES) + list(instructions.length, 0),
  );
}

/** One that has no room for a compute budget goes without: it gets the default units, and no priority. */
export function withBudget(
  payer: SolanaAddress,
  instructions: readonly Instruction[],
  units: number,
  price: bigint,
): Instruction[] {
  const all = [...computeBudget(units, price), ...instructions];
  return sizeOf(payer, all) <= LARGEST_TRANSACTION_BYTES ? all : [...instructions];
}

/** The payer, then what is written, and then what is only read. */
function keysOf(
  payer: SolanaAddress,
  instructions: readonly Instruction[],
): { keys: SolanaAddress[]; readonlyCount: number } {
  const metas = instructions.flatMap(({ accounts }) => accounts);
  const stranger = metas.find(({ address, isSigner }) => isSigner && address !== payer);
  if (stranger) throw new TypeError(`${stranger.address} would have to sign beside ${payer}.`);

  const written = new Set([
    payer,
    ...metas.flatMap(({ address, isWritable }) => (isWritable ? address : [])),
  ]);
  const all = new Set([
    ...written,
    ...metas.map(({ address }) => address),
    ...instructions.map(({ program }) => program),
  ]);
  return { keys: [...all], readonlyCount: all.size - written.size };
}

/** Solana's compact-u16, for a length below 16,384. */
function compact(length: number): number[] {
  return length < 0x80 ? [length] : [(length & 0x7f) | 0x80, length >> 7];
}
