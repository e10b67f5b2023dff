// All that the stand-ins know comes from events, so a restart or a reorg cannot mislead them.
import type { Hex } from 'viem';
import type { Intent } from './intent.ts';

/** Where and when something happened. */
export type Evidence = { tx: string; at: number };

/** What one chain's Portal and prover have said, by intent hash. A claimant has 32 bytes. */
export type Ledger = {
  published: Map<Hex, Intent & Evidence>;
  /** The chains that those intents name. */
  destinations: Set<number>;
  withdrawn: Map<Hex, Evidence>;
  refunded: Map<Hex, Evidence>;
  proven: Set<Hex>;
  fulfilled: Map<Hex, Evidence & { claimant: Hex }>;
  /** Claimants, by the chain that the proof is bound for. */
  proofsSent: Map<number, Map<Hex, Hex>>;
  /** On Solana, the fill markers that hold the solver's rent, with their routes' deadlines. */
  markers: Map<Hex, number>;
};

export function emptyLedger(): Ledger {
  return {
    published: new Map(),
    destinations: new Set(),
    withdrawn: new Map(),
    refunded: new Map(),
    proven: new Set(),
    fulfilled: new Map(),
    proofsSent: new Map(),
    markers: new Map(),
  };
}

export function enterIntent(ledger: Ledger, hash: Hex, intent: Intent & Evidence): void {
  ledger.published.set(hash, intent);
  ledger.destinations.add(Number(intent.destination));
}

export function enterProofSent(ledger: Ledger, source: number, hash: Hex, claimant: Hex): void {
  const proofs = ledger.proofsSent.get(source) ?? new Map();
  ledger.proofsSent.set(source, proofs.set(hash, claimant));
}
