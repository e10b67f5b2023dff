// ERC-7930, which writes an address and its chain as one value, and ERC-7828's checksum of that.
import {
  type Address,
  checksumAddress,
  concat,
  type Hex,
  keccak256,
  size,
  slice,
  toBytes,
  toHex,
} from 'viem';
import { type Parsed, quoted } from './parsed.ts';

/** Either of `reference` and `address` may be `0x`, for none. */
export type Interop = { chainType: number; reference: Hex; address: Hex };

const VERSION = '0x0001';
const EIP155 = 0;

export function encodeInterop({ chainType, reference, address }: Interop): Hex {
  const sized = (bytes: Hex): Hex => concat([toHex(size(bytes), { size: 1 }), bytes]);
  return concat([
    VERSION,
    toHex(chainType, { size: 2 }),
    sized(reference),
    sized(address),
  ]).toLowerCase() as Hex;
}

export function decodeInterop(text: string): Parsed<Interop> {
  const error = (why: string): Parsed<Interop> => ({
    error: `${quoted(text)} is not an ERC-7930 address: ${why}.`,
  });
  if (!/^0x([0-9a-f]{2}){6,520}$/i.test(text)) return error('it is not six or more bytes of hex');
  if (!text.startsWith(VERSION)) return error('its version is not 1');

  const bytes = toBytes(text);
  const second = 5 + (bytes[4] ?? 0);
  const end = second + 1 + (bytes[second] ?? 0);
  if (end !== bytes.length)
    return error(end > bytes.length ? 'it is cut short' : 'it has bytes left over');
  if (end === 6) return error('it has neither a chain nor an address');

  const [chainType, reference, address] = [
    Number(toHex(bytes.slice(2, 4))),
    toHex(bytes.slice(5, second)),
    toHex(bytes.slice(second + 1)),
  ];
  if (chainType === EIP155 && (reference.startsWith('0x00') || ![0, 20].includes(size(address))))
    return error('it is not well formed for an EVM chain');
  return { value: { chainType, reference, address } };
}

export function interopOnEvm(chainId: number | bigint, address: Address): Interop {
  return { chainType: EIP155, reference: toHex(toBytes(chainId)), address };
}

/** Null unless it names an EVM address. `chainId` is null where it names no chain. */
export function evmAccountIn({
  chainType,
  reference,
  address,
}: Interop): { chainId: bigint | null; address: Address } | null {
  if (chainType !== EIP155 || address === '0x') return null;
  return {
    chainId: reference === '0x' ? null : BigInt(reference),
    address: checksumAddress(address),
  };
}

/** What follows the `#` of an ERC-7828 name. It leaves out the version. */
export function interopChecksum(interop: Interop): string {
  return keccak256(slice(encodeInterop(interop), 2))
    .slice(2, 10)
    .toUpperCase();
}
