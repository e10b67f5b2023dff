import { bytesToHex, type Hex, hexToBytes } from 'viem';
import { type Parsed, quoted } from '../parsed.ts';

/**
 * A TON address in canonical form, `EQ…`: bounceable, URL-safe and not test-only. Two are equal
 * exactly when their workchain and hash are.
 */
export type TonAddress = string;

/** Stands for TON itself in a chain's list of tokens. */
export const NATIVE_TON = 'native';

export const TON_COIN = { token: 'TON', decimals: 9 } as const;

const FLAGS = { bounceable: 0x11, plain: 0x51, testOnly: 0x80 };

export function looksLikeTonAddress(text: string): boolean {
  return /^(-?\d+:[0-9a-f]{64}|[\w+/-]{48})$/i.test(text);
}

/** Reads any form: EQ, UQ, the test-only kQ and 0Q, or raw. It needs none of TON's libraries. */
export function parseTonAddress(text: string): Parsed<{ address: TonAddress; testOnly: boolean }> {
  if (!looksLikeTonAddress(text)) {
    return {
      error: `${quoted(text)} is not a TON address: expected 48 characters, as in UQ… or EQ…, or 0: and 64 hex digits.`,
    };
  }

  const [chain, digits] = text.split(':');
  if (digits) return checked(text, Number(chain), hexToBytes(`0x${digits}`), false);

  const bytes = Uint8Array.from(atob(text.replaceAll('-', '+').replaceAll('_', '/')), (char) =>
    char.charCodeAt(0),
  );
  const view = new DataView(bytes.buffer);
  const flags = view.getUint8(0);

  const known = [FLAGS.bounceable, FLAGS.plain].includes(flags & ~FLAGS.testOnly);
  if (!known || view.getUint16(34) !== checksumOf(bytes.subarray(0, 34))) {
    return { error: `${text} has a wrong checksum, so it may hold a typo. Copy it again.` };
  }
  return checked(text, view.getInt8(1), bytes.subarray(2, 34), flags >= FLAGS.testOnly);
}

function checked(
  text: string,
  workchain: number,
  hash: Uint8Array,
  testOnly: boolean,
): ReturnType<typeof parseTonAddress> {
  if (workchain !== 0 && workchain !== -1)
    return { error: `${text} is in workchain ${workchain}, which TON does not have.` };
  if (hash.every((byte) => byte === 0))
    return { error: `${text} is the zero address; money sent there is lost.` };

  const body = Uint8Array.of(FLAGS.bounceable, workchain, ...hash);
  const sum = checksumOf(body);
  const base64 = btoa(String.fromCharCode(...body, sum >> 8, sum & 0xff));
  return { value: { address: base64.replaceAll('+', '-').replaceAll('/', '_'), testOnly } };
}

/** CRC-16/XMODEM. */
function checksumOf(bytes: Uint8Array): number {
  let sum = 0;

  for (const byte of bytes) {
    sum ^= byte << 8;
    for (let bit = 0; bit < 8; bit++)
      sum = (sum & 0x8000 ? (sum << 1) ^ 0x1021 : sum << 1) & 0xffff;
  }
  return sum;
}

/** A transaction's hash as TON's tools write it, in hex or base64, in the form that the journal keeps. */
export function parseTonHash(text: string): Hex | null {
  if (/^(0x)?[0-9a-f]{64}$/i.test(text)) return `0x${text.slice(-64).toLowerCase()}`;
  if (!/^[\w+/-]{43}=?$/.test(text)) return null;

  const binary = atob(text.replaceAll('-', '+').replaceAll('_', '/'));
  return bytesToHex(Uint8Array.from(binary, (char) => char.charCodeAt(0)));
}
