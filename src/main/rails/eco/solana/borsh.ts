// Borsh, in which Eco's Solana Portal encodes and hashes an intent. It needs no library of Solana's.
import { base58 } from '@scure/base';
import { bytesToHex, type Hex, hexToBytes } from 'viem';
import type { AccountMeta } from '../../../journal/model/records.ts';
import type { Reward, Route } from '../terms.ts';

/** Each member takes the next value, and throws where the bytes run out. */
export type Reader = {
  hex(length: number): Hex;
  key(): string;
  u64(): bigint;
  bytes(): Hex;
  list<T>(item: () => T): T[];
};

type Part = Uint8Array | Part[];
type Tokens = Route<'solana'>['tokens'];

export function encodeRoute(route: Route<'solana'>): Hex {
  const { salt, deadline, portal, nativeAmount, tokens, calls } = route;
  return encode([
    [hexToBytes(salt), u64(deadline), key(portal), u64(nativeAmount), tokenList(tokens)],
    list(calls.map(({ target, data }) => [key(target), bytes(data)])),
  ]);
}

export function encodeReward(reward: Reward<'solana'>): Hex {
  const { deadline, creator, prover, nativeAmount, tokens } = reward;
  return encode([u64(deadline), key(creator), key(prover), u64(nativeAmount), tokenList(tokens)]);
}

/** The data of a route's call: an instruction's own data, and then its accounts. */
export function encodeCall(data: Hex, accounts: readonly AccountMeta[]): Hex {
  const metas = accounts.map(({ address, isSigner, isWritable }) => [
    key(address),
    Uint8Array.of(isSigner ? 1 : 0, isWritable ? 1 : 0),
  ]);
  return encode([bytes(data), Uint8Array.of(accounts.length), list(metas)]);
}

export function readRoute(next: Reader): Route<'solana'> {
  return {
    salt: next.hex(32),
    deadline: next.u64(),
    portal: next.key(),
    nativeAmount: next.u64(),
    tokens: readTokens(next),
    calls: next.list(() => ({ target: next.key(), data: next.bytes(), value: 0n })),
  };
}

export function readReward(next: Reader): Reward<'solana'> {
  return {
    deadline: next.u64(),
    creator: next.key(),
    prover: next.key(),
    nativeAmount: next.u64(),
    tokens: readTokens(next),
  };
}

export function readCall(next: Reader): { data: Hex; accounts: string[] } {
  const [data] = [next.bytes(), next.hex(1)];
  return { data, accounts: next.list(() => ([next.key(), next.hex(2)] as const)[0]) };
}

/** Null where the bytes are too few. Any that are left over are ignored. */
export function decode<T>(data: Hex, read: (next: Reader) => T): T | null {
  let rest = Buffer.from(hexToBytes(data));

  function take(length: number): Buffer {
    if (length > rest.length) throw new RangeError('The bytes end early.');
    const taken = rest.subarray(0, length);
    rest = rest.subarray(length);
    return taken;
  }

  try {
    return read({
      hex: (length) => bytesToHex(take(length)),
      key: () => base58.encode(take(32)),
      u64: () => take(8).readBigUInt64LE(),
      bytes: () => bytesToHex(take(take(4).readUInt32LE())),
      list(item) {
        const items = [];
        for (let left = take(4).readUInt32LE(); left > 0; left--) items.push(item());
        return items;
      },
    });
  } catch (error) {
    if (error instanceof RangeError) return null;
    throw error;
  }
}

export function bytes(data: Hex): Buffer {
  const content = hexToBytes(data);
  return Buffer.concat([u32(content.length), content]);
}

function readTokens(next: Reader): Tokens {
  return next.list(() => ({ token: next.key(), amount: next.u64() }));
}

function tokenList(tokens: Tokens): Part {
  return list(tokens.map(({ token, amount }) => [key(token), u64(amount)]));
}

function list(items: Part[]): Part {
  return [u32(items.length), items];
}

function key(address: string): Uint8Array {
  return base58.decode(address);
}

function u64(value: bigint): Buffer {
  const encoded = Buffer.alloc(8);
  encoded.writeBigUInt64LE(value);
  return encoded;
}

function u32(value: number): Buffer {
  return u64(BigInt(value)).subarray(0, 4);
}

function encode(part: Part): Hex {
  const flat = (each: Part): Uint8Array[] => (Array.isArray(each) ? each.flatMap(flat) : [each]);
  return bytesToHex(Buffer.concat(flat(part)));
}
