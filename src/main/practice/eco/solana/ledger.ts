import type { Hex } from 'viem';
import { bytesOf, solanaAddressOf } from '../../solana/addresses.ts';
import { discriminator, eventsIn } from '../../solana/anchor.ts';
import type { SolanaChain } from '../../solana/chain.ts';
import type { Landed } from '../../solana/history.ts';
import { SOLVER_ROLE } from '../contracts.ts';
import type { Intent } from '../intent.ts';
import { emptyLedger, enterIntent, enterProofSent, type Ledger } from '../ledger.ts';
import { portalProgram, proverProgram } from './addresses.ts';
import {
  FULFILL_MARKER,
  FUNDED,
  HASH_AND_PARTY,
  MARKER_CLOSED,
  PROOF_ARRIVED,
  PROVER_ARGS,
  PUBLISHED,
  portalPda,
  SEEDS,
} from './layouts.ts';
import { EVENT_TAG } from './prover.ts';

/** Gives a function that brings the ledger up to the open block. This chain never forks. */
export function followLedger(chain: SolanaChain, quoted: ReadonlyMap<Hex, Intent>): () => Ledger {
  const ledger = emptyLedger();
  const { all } = chain.history;
  let entered = 0;

  function enterMarker(hash: Hex): void {
    const account = chain.blockAt('processed').read(portalPda(SEEDS.fulfillMarker(hash)));
    const marker = account?.data.length ? FULFILL_MARKER.decode(account.data, 8) : undefined;
    if (marker?.payer === solanaAddressOf(SOLVER_ROLE)) {
      ledger.markers.set(hash, Number(marker.deadline));
    }
  }

  function enterPortalEvents({ signature: tx, time: at, meta }: Landed): void {
    const events = <T>(name: string, layout: { decode(bytes: Buffer): T }): T[] =>
      eventsIn(meta.logMessages, name).map((body) => layout.decode(body));

    for (const { hash, intent } of events('IntentPublished', PUBLISHED)) {
      enterIntent(ledger, hash, { ...intent, tx, at });
    }
    for (const { hash } of events('IntentFunded', FUNDED)) {
      const intent = quoted.get(hash);
      if (intent && !ledger.published.has(hash)) enterIntent(ledger, hash, { ...intent, tx, at });
    }
    for (const { hash, party } of events('IntentFulfilled', HASH_AND_PARTY)) {
      ledger.fulfilled.set(hash, { claimant: party, tx, at });
      enterMarker(hash);
    }
    for (const { hash } of events('IntentWithdrawn', HASH_AND_PARTY)) {
      ledger.withdrawn.set(hash, { tx, at });
    }
    for (const { hash } of events('IntentRefunded', HASH_AND_PARTY)) {
      ledger.refunded.set(hash, { tx, at });
    }
    for (const { hash } of events('FulfillMarkerClosed', MARKER_CLOSED)) {
      ledger.markers.delete(hash);
    }
  }

  function enterProverCalls({ keys, meta }: Landed): void {
    const calls = meta.innerInstructions
      .flatMap(({ instructions }) => instructions)
      .filter(({ programIdIndex }) => keys[programIdIndex] === proverProgram());

    for (const data of calls.map((call) => bytesOf(call.data))) {
      const tag = data.subarray(0, 8);
      if (tag.equals(EVENT_TAG)) ledger.proven.add(PROOF_ARRIVED.decode(data, 16).hash);
      if (!tag.equals(discriminator('global:prove'))) continue;

      const { source, proof } = PROVER_ARGS.decode(data, 8);
      for (const { hash, party } of proof.fills) {
        enterProofSent(ledger, Number(source), hash, party);
      }
    }
  }

  return () => {
    for (const landed of all.slice(entered)) {
      if (landed.meta.err !== null) continue;
      if (landed.keys.includes(portalProgram())) enterPortalEvents(landed);
      enterProverCalls(landed);
    }
    entered = all.length;
    return ledger;
  };
}
