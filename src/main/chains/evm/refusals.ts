// Classifies a node's refusal of a transaction by its message. The wording is geth's, which Nitro
// and Bor keep.
import { parseEther } from 'viem';

export type Refusal =
  /** The node has these bytes. */
  | { kind: 'known' }
  /** The nonce was used, by this transaction or by any other. */
  | { kind: 'nonce_used' }
  /** The nonce before it must reach the node first. Arbitrum's sequencer has no pool to wait in. */
  | { kind: 'nonce_gap' }
  /** The account's pooled transactions must be mined first. An EIP-7702 account may have one. */
  | { kind: 'in_flight_limit' }
  | { kind: 'too_many_bytes'; limit: number | undefined }
  | { kind: 'too_much_gas'; limit: bigint | undefined }
  /** Gas times its highest price is above what the node lets one transaction cost. */
  | { kind: 'fee_cap'; limit: bigint }
  | { kind: 'tip_floor'; limit: bigint }
  | { kind: 'underpriced' }
  /** Temporary: it ends with time, or with more gas money. A cancellation would be refused too. */
  | { kind: 'passing' }
  | { kind: 'unknown' };

type Rule = [RegExp, (figure: string | undefined, unit?: string) => Refusal];

const optional = <T>(figure: string | undefined, read: (text: string) => T): T | undefined =>
  figure === undefined ? undefined : read(figure);

const RULES: Rule[] = [
  // The last wording of each of these two is Besu's or Nethermind's.
  [/already ?known|already imported|known transaction/i, () => ({ kind: 'known' })],
  [/nonce too low|old ?nonce/i, () => ({ kind: 'nonce_used' })],
  [/nonce too high|gapped-nonce/i, () => ({ kind: 'nonce_gap' })],
  [/in-flight transaction limit|account limit exceeded/i, () => ({ kind: 'in_flight_limit' })],
  // Nitro names no limit. The second pattern is the desk's own message for a gateway's HTTP 413.
  [
    /oversized data(?:.*limit (\d+))?|its reply is too large/i,
    (limit) => ({ kind: 'too_many_bytes', limit: optional(limit, Number) }),
  ],
  [
    /gas limit too high(?: \(cap: (\d+))?|exceeds block gas limit/i,
    (limit) => ({ kind: 'too_much_gas', limit: optional(limit, BigInt) }),
  ],
  [
    /exceeds the configured cap \((\d+(?:\.\d+)?) ?(wei)?/i,
    (limit = '0', wei) => ({ kind: 'fee_cap', limit: wei ? BigInt(limit) : parseEther(limit) }),
  ],
  [
    /gas tip cap \d+, minimum needed (\d+)/i,
    (limit = '0') => ({ kind: 'tip_floor', limit: BigInt(limit) }),
  ],
  [/underpriced|fee too low|gas price below minimum/i, () => ({ kind: 'underpriced' })],
  [/insufficient funds|pool is full|less than block base fee/i, () => ({ kind: 'passing' })],
];

export function refusalIn(reason: string): Refusal {
  for (const [pattern, refusal] of RULES) {
    const match = pattern.exec(reason);
    if (match) return refusal(match[1], match[2]);
  }
  return { kind: 'unknown' };
}
