// java-tron's rules for a block's id and its `txTrieRoot` (BlockCapsule, MerkleTree). The HTTP API
// gives a block as JSON, so the bytes that were hashed are written again here.
import { createHash } from 'node:crypto';
import { z } from 'zod';
import { field, integer, varint } from './protobuf.ts';

/** Tron.proto's `contractResult`, by number. */
export const RESULTS = [
  ...['DEFAULT', 'SUCCESS', 'REVERT', 'BAD_JUMP_DESTINATION', 'OUT_OF_MEMORY'],
  ...['PRECOMPILED_CONTRACT', 'STACK_TOO_SMALL', 'STACK_TOO_LARGE', 'ILLEGAL_OPERATION'],
  ...['STACK_OVERFLOW', 'OUT_OF_ENERGY', 'OUT_OF_TIME', 'JVM_STACK_OVER_FLOW', 'UNKNOWN'],
  ...['TRANSFER_FAILED', 'INVALID_CODE'],
];

const bytes = z
  .string()
  .regex(/^[\da-f]*$/i)
  .transform((hex) => Buffer.from(hex, 'hex'));
const count = z.number().refine(Number.isInteger).default(0);

/** Protobuf leaves an empty field out. */
const filled = (number: number, value: Buffer | undefined): Buffer =>
  value?.length ? field(number, value) : Buffer.alloc(0);

const headerSchema = z
  .object({
    timestamp: count,
    txTrieRoot: bytes,
    parentHash: bytes,
    number: count,
    witness_id: count,
    witness_address: bytes,
    version: count,
    accountStateRoot: bytes.optional(),
  })
  .transform((raw) =>
    Buffer.concat([
      integer(1, raw.timestamp),
      filled(2, raw.txTrieRoot),
      filled(3, raw.parentHash),
      integer(7, raw.number),
      integer(8, raw.witness_id),
      filled(9, raw.witness_address),
      integer(10, raw.version),
      filled(11, raw.accountStateRoot),
    ]),
  );

const unknownSchema = z.array(z.union([z.int(), bytes]));

/** A sender can add fields that Tron.proto lacks. A node hashes them last, and shows them by number. */
function unknownIn(message: Record<string, unknown>): Buffer[] {
  return Object.entries(message)
    .filter(([key]) => /^\d{1,9}$/.test(key))
    .flatMap(([key, values]) =>
      (unknownSchema.safeParse(values).data ?? []).map((value) =>
        typeof value === 'number'
          ? Buffer.concat([varint(8 * Number(key)), varint(value)])
          : field(Number(key), value),
      ),
    );
}

/** A producer sets `contractRet`, and keeps what else the sender put there. */
const resultSchema = z
  .looseObject({
    fee: count,
    ret: z.string().optional(),
    contractRet: z.string().default('DEFAULT'),
  })
  .transform(({ fee, ret, contractRet, ...rest }) =>
    field(
      5,
      integer(1, fee),
      integer(2, ret === 'FAILED' ? 1 : 0),
      integer(3, RESULTS.indexOf(contractRet)),
      ...unknownIn(rest),
    ),
  );

/** A leaf is the whole transaction: its raw data, its signatures and its result. */
const leafSchema = z
  .looseObject({
    txID: z.string(),
    raw_data_hex: bytes,
    signature: z.array(bytes).default([]),
    ret: z.array(resultSchema).default([]),
  })
  .transform(({ txID: id, raw_data_hex: raw, signature, ret, ...rest }) => ({
    id,
    bytes: Buffer.concat([
      field(1, raw),
      ...signature.map((each) => field(2, each)),
      ...ret,
      ...unknownIn(rest),
    ]),
  }));

export const wholeBlockSchema = z.object({
  blockID: z.string(),
  block_header: z.object({ raw_data: headerSchema, witness_signature: bytes }),
  transactions: z.array(leafSchema).default([]),
});

/** A hash beside the path, and the side that it is on. */
export type Sibling = { side: 'left' | 'right'; hash: string };

export function sha256(...parts: Buffer[]): Buffer {
  return createHash('sha256').update(Buffer.concat(parts)).digest();
}

/** The header's hash, with the block's number in place of its first eight bytes. */
export function blockIdOf(header: Buffer, number: bigint): string {
  const id = sha256(header);
  id.writeBigUInt64BE(number);
  return id.toString('hex');
}

/** A node with no sibling moves up unchanged. Bitcoin's tree would hash it with itself. */
export function pathOf(hashes: readonly Buffer[], index: number): Sibling[] {
  if (hashes.length <= 1) return [];

  const parents = hashes.flatMap((left, at) => {
    const right = hashes[at + 1];
    if (at % 2 === 1) return [];
    return [right ? sha256(left, right) : left];
  });
  const [hash, above] = [hashes[index ^ 1]?.toString('hex'), pathOf(parents, index >> 1)];
  return hash ? [{ side: index % 2 === 1 ? 'left' : 'right', hash }, ...above] : above;
}

export function rootOf(leaf: Buffer, path: readonly Sibling[]): Buffer {
  return path.reduce((node, { side, hash }) => {
    const sibling = Buffer.from(hash, 'hex');
    return side === 'left' ? sha256(sibling, node) : sha256(node, sibling);
  }, sha256(leaf));
}
