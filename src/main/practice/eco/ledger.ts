// All that the stand-ins know comes from logs, so a restart or a reorg cannot mislead them.
import {
  type AbiEvent,
  type Address,
  type DecodeEventLogReturnType,
  decodeAbiParameters,
  decodeEventLog,
  type Hex,
  slice,
  toEventSelector,
} from 'viem';
import type { Chain } from '../evm/chain.ts';
import { followLogs, type Log } from '../evm/follower.ts';
import { PORTAL, PROVER, portalAbi, proverAbi } from './contracts.ts';
import type { Intent } from './intent.ts';

/** Where and when something happened. */
export type Evidence = { tx: Hex; at: number };

/** What one chain's Portal and prover have said, by intent hash. */
type Ledger = {
  published: Map<Hex, Intent & Evidence>;
  withdrawn: Map<Hex, Evidence>;
  refunded: Map<Hex, Evidence>;
  proven: Set<Hex>;
  fulfilled: Map<Hex, Evidence & { claimant: Address }>;
  /** Claimants, by the chain that the proof is bound for. */
  proofsSent: Map<number, Map<Hex, Address>>;
};

export type Book = { chain: Chain; read(): Promise<Ledger> };

type Published = DecodeEventLogReturnType<typeof portalAbi, 'IntentPublished'>['args'];

const PUBLISHED = eventOf(portalAbi, 'IntentPublished');

// Both the Portal and the prover have an IntentProven, but their signatures differ.
const ENTRIES = new Map<Hex, (ledger: Ledger, log: Log) => void>([
  [toEventSelector(PUBLISHED), enterPublished],
  [
    toEventSelector(eventOf(portalAbi, 'IntentWithdrawn')),
    (ledger, log) => ledger.withdrawn.set(slice(log.data, 0, 32), evidenceOf(log)),
  ],
  [
    toEventSelector(eventOf(portalAbi, 'IntentRefunded')),
    (ledger, log) => ledger.refunded.set(slice(log.data, 0, 32), evidenceOf(log)),
  ],
  [toEventSelector(eventOf(portalAbi, 'IntentFulfilled')), enterFulfilled],
  [toEventSelector(eventOf(proverAbi, 'ProofSent')), enterProofSent],
  [
    toEventSelector(eventOf(proverAbi, 'IntentProven')),
    (ledger, log) => ledger.proven.add(indexedOf(log).hash),
  ],
]);

export function openBook(chain: Chain): Book {
  const read = followLogs<Ledger>(chain, {
    addresses: [PORTAL, PROVER],
    topics: [...ENTRIES.keys()],
    empty: () => ({
      published: new Map(),
      withdrawn: new Map(),
      refunded: new Map(),
      proven: new Set(),
      fulfilled: new Map(),
      proofsSent: new Map(),
    }),
    apply: (ledger, log) => ENTRIES.get(log.topics[0])?.(ledger, log),
  });
  return { chain, read };
}

/** A chain with its ledger, and its time in Unix seconds. */
export type Page = { chain: Chain; ledger: Ledger; time: number };

/** Every chain as it is now, by chain id. */
export async function readBooks(books: Book[]): Promise<Map<number, Page>> {
  const pages = await Promise.all(
    books.map(async ({ chain, read }) => ({
      chain,
      ledger: await read(),
      time: await chain.time(),
    })),
  );
  return new Map(pages.map((page) => [page.chain.id, page]));
}

function enterPublished(ledger: Ledger, log: Log): void {
  const args = decodeEventLog({ abi: [PUBLISHED], ...log }).args as Published;

  ledger.published.set(args.intentHash, {
    destination: args.destination,
    route: args.route,
    reward: {
      deadline: args.rewardDeadline,
      creator: args.creator,
      prover: args.prover,
      nativeAmount: args.rewardNativeAmount,
      tokens: args.rewardTokens,
    },
    ...evidenceOf(log),
  });
}

function enterFulfilled(ledger: Ledger, log: Log): void {
  const { hash, claimant } = indexedOf(log);
  ledger.fulfilled.set(hash, { claimant, ...evidenceOf(log) });
}

function enterProofSent(ledger: Ledger, log: Log): void {
  const { hash, claimant } = indexedOf(log);
  const source = Number(decodeAbiParameters([{ type: 'uint64' }], log.data)[0]);

  const proofs = ledger.proofsSent.get(source) ?? new Map();
  ledger.proofsSent.set(source, proofs.set(hash, claimant));
}

/** The events of a fill and of its proof all index the intent's hash, then its claimant. */
function indexedOf({ topics }: Log): { hash: Hex; claimant: Address } {
  const [, hash, claimant] = topics as [Hex, Hex, Hex];
  return { hash, claimant: slice(claimant, 12) };
}

function evidenceOf(log: Log): Evidence {
  return { tx: log.transactionHash, at: Number(log.blockTimestamp) };
}

function eventOf(abi: typeof proverAbi, name: string): AbiEvent {
  const event = abi.find((item): item is AbiEvent => item.type === 'event' && item.name === name);
  if (!event) throw new Error(`The artifacts have no event ${name}. Build them again.`);
  return event;
}
