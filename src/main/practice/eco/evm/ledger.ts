import {
  type AbiEvent,
  type DecodeEventLogReturnType,
  decodeAbiParameters,
  decodeEventLog,
  type Hex,
  maxUint160,
  slice,
  toEventSelector,
} from 'viem';
import type { Chain } from '../../evm/chain.ts';
import { followLogs } from '../../evm/follower.ts';
import { PORTAL, PROVER, portalAbi, proverAbi } from '../contracts.ts';
import { type Evidence, emptyLedger, enterIntent, enterProofSent, type Ledger } from '../ledger.ts';
import { SOLANA_ID } from '../solana/addresses.ts';

type Log = { topics: Hex[]; data: Hex };

type Published = DecodeEventLogReturnType<typeof portalAbi, 'IntentPublished'>['args'];

const PUBLISHED = eventOf(portalAbi, 'IntentPublished');

// Both the Portal and the prover have an IntentProven, but their signatures differ.
const ENTRIES = new Map<Hex, (ledger: Ledger, log: Log, evidence: Evidence) => void>([
  [toEventSelector(PUBLISHED), enterPublished],
  [
    toEventSelector(eventOf(portalAbi, 'IntentWithdrawn')),
    (ledger, log, evidence) => ledger.withdrawn.set(slice(log.data, 0, 32), evidence),
  ],
  [
    toEventSelector(eventOf(portalAbi, 'IntentRefunded')),
    (ledger, log, evidence) => ledger.refunded.set(slice(log.data, 0, 32), evidence),
  ],
  [toEventSelector(eventOf(portalAbi, 'IntentFulfilled')), enterFulfilled],
  [toEventSelector(eventOf(proverAbi, 'ProofSent')), enterSent],
  [toEventSelector(eventOf(portalAbi, 'IntentProven')), enterSentToSolana],
  [
    toEventSelector(eventOf(proverAbi, 'IntentProven')),
    (ledger, log) => ledger.proven.add(indexedOf(log).hash),
  ],
]);

export function followLedger(chain: Chain): () => Promise<Ledger> {
  return followLogs(chain, {
    addresses: [PORTAL, PROVER],
    topics: [...ENTRIES.keys()],
    empty: emptyLedger,
    apply: (ledger, log) =>
      enterLog(ledger, log, { tx: log.transactionHash, at: Number(log.blockTimestamp) }),
  });
}

/** Takes any log of the Portal or the prover, on an EVM chain or on Tron. */
export function enterLog(ledger: Ledger, log: Log, evidence: Evidence): void {
  ENTRIES.get(log.topics[0] ?? '0x')?.(ledger, log, evidence);
}

function enterPublished(ledger: Ledger, { topics, data }: Log, evidence: Evidence): void {
  const log = { topics: topics as [Hex, ...Hex[]], data };
  const args = decodeEventLog({ abi: [PUBLISHED], ...log }).args as Published;

  enterIntent(ledger, args.intentHash, {
    destination: args.destination,
    route: args.route,
    reward: {
      deadline: args.rewardDeadline,
      creator: args.creator,
      prover: args.prover,
      nativeAmount: args.rewardNativeAmount,
      tokens: args.rewardTokens,
    },
    ...evidence,
  });
}

function enterFulfilled(ledger: Ledger, log: Log, evidence: Evidence): void {
  const { hash, claimant } = indexedOf(log);
  ledger.fulfilled.set(hash, { claimant, ...evidence });
}

function enterSent(ledger: Ledger, log: Log): void {
  const { hash, claimant } = indexedOf(log);
  const source = Number(decodeAbiParameters([{ type: 'uint64' }], log.data)[0]);
  enterProofSent(ledger, source, hash, claimant);
}

/** The prover announces only claimants of 20 bytes. A longer one can only be paid on Solana. */
function enterSentToSolana(ledger: Ledger, log: Log): void {
  const { hash, claimant } = indexedOf(log);
  if (BigInt(claimant) > maxUint160) enterProofSent(ledger, SOLANA_ID, hash, claimant);
}

/** The events of a fill and of its proof all index the intent's hash, then its claimant. */
function indexedOf({ topics }: Log): { hash: Hex; claimant: Hex } {
  const [, hash, claimant] = topics as [Hex, Hex, Hex];
  return { hash, claimant };
}

function eventOf(abi: typeof proverAbi, name: string): AbiEvent {
  const event = abi.find((item): item is AbiEvent => item.type === 'event' && item.name === name);
  if (!event) throw new Error(`The artifacts have no event ${name}. Build them again.`);
  return event;
}
