import { fromRlp, type Hex, isHex, keccak256, toRlp } from 'viem';
import { InvalidProof } from '../../invalid-proof.ts';

export type Header = {
  number: number;
  hash: Hex;
  time: number;
  stateRoot: Hex;
  transactionsRoot: Hex;
  receiptsRoot: Hex;
};

/** Ethereum's fields, in order. Each fork has added to the end, so a chain may lack the last few. */
const FIELDS = {
  parentHash: 'bytes',
  sha3Uncles: 'bytes',
  miner: 'bytes',
  stateRoot: 'bytes',
  transactionsRoot: 'bytes',
  receiptsRoot: 'bytes',
  logsBloom: 'bytes',
  difficulty: 'number',
  number: 'number',
  gasLimit: 'number',
  gasUsed: 'number',
  timestamp: 'number',
  extraData: 'bytes',
  mixHash: 'bytes',
  nonce: 'bytes',
  baseFeePerGas: 'number',
  withdrawalsRoot: 'bytes',
  blobGasUsed: 'number',
  excessBlobGas: 'number',
  parentBeaconBlockRoot: 'bytes',
  requestsHash: 'bytes',
} as const;

const NAMES = Object.keys(FIELDS);

/** The RLP of a block's header, or null if the node's fields do not hash to the block's hash. */
export function encodeHeader(block: Readonly<Record<string, unknown>>): Hex | null {
  const fields = Object.entries(FIELDS).flatMap(([name, kind]) => {
    const value = block[name];
    if (!isHex(value)) return [];
    return kind === 'number' ? shortest(value) : value;
  });

  const header = toRlp(fields);
  return keccak256(header) === block.hash ? header : null;
}

/** A number as RLP takes it: whole bytes, and none for zero. */
export function shortest(number: Hex): Hex {
  const digits = number.slice(2).replace(/^0+/, '');
  return `0x${digits.length % 2 === 0 ? '' : '0'}${digits}`;
}

export function decodeHeader(header: Hex): Header {
  const field = (name: keyof typeof FIELDS): Hex => {
    const value = rlpList(header)[NAMES.indexOf(name)];
    if (!value) throw new InvalidProof(`the block's header has no ${name}`);
    return value;
  };
  const count = (name: 'number' | 'timestamp'): number => Number(`0x0${field(name).slice(2)}`);

  return {
    number: count('number'),
    hash: keccak256(header),
    time: count('timestamp'),
    stateRoot: field('stateRoot'),
    transactionsRoot: field('transactionsRoot'),
    receiptsRoot: field('receiptsRoot'),
  };
}

/** The items of a flat list. Anything else has none. */
export function rlpList(encoded: Hex): Hex[] {
  try {
    const list = fromRlp(encoded);
    return Array.isArray(list) && list.every((item) => isHex(item)) ? list : [];
  } catch {
    return [];
  }
}
