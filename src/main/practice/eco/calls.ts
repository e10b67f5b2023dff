// Works out, from the ledgers alone, what the solver has left to do on one chain.
import { encodeFunctionData, type Hex, keccak256, pad } from 'viem';
import { sameHex } from '../../../shared/address.ts';
import { PROVER, portalAbi, SOLVER } from './contracts.ts';
import { hashReward, type Intent, type Route } from './intent.ts';
import type { Page } from './ledger.ts';
import { acceptedRoute } from './terms.ts';

/** An intent on acceptable terms that is neither filled, refunded nor expired. */
export type Order = { hash: Hex; intent: Intent; route: Route; source: Page };

/** Reward that the solver has earned and not yet taken. */
export type Claim = { hash: Hex; intent: Intent };

// Terms never change, and an intent that nobody will fill is otherwise decoded at every block.
const verdicts = new WeakMap<Intent, Route | undefined>();

export function* openOrders(here: Page, sources: Page[]): Generator<Order> {
  const chainId = BigInt(here.chain.id);

  for (const source of sources) {
    const { published, refunded } = source.ledger;

    for (const [hash, intent] of published) {
      if (intent.destination !== chainId) continue;
      if (here.ledger.fulfilled.has(hash) || refunded.has(hash)) continue;

      if (!verdicts.has(intent)) {
        verdicts.set(intent, acceptedRoute(intent, source.chain.name, here.chain.name));
      }
      const route = verdicts.get(intent);
      if (route && route.deadline >= here.time) yield { hash, intent, route, source };
    }
  }
}

/** The solver's fills here whose reward waits on `source`, and for which no proof has been sent. */
export function* unprovenFills(here: Page, source: Page): Generator<Hex> {
  const sent = here.ledger.proofsSent.get(source.chain.id);

  for (const [hash, { claimant }] of here.ledger.fulfilled) {
    if (!sent?.has(hash) && holdsReward(source, hash) && sameHex(claimant, SOLVER)) yield hash;
  }
}

export function* provenClaims(here: Page, pages: Map<number, Page>): Generator<Claim> {
  for (const hash of here.ledger.proven) {
    const intent = holdsReward(here, hash) && here.ledger.published.get(hash);
    if (!intent) continue;

    const fill = pages.get(Number(intent.destination))?.ledger.fulfilled.get(hash);
    if (fill && sameHex(fill.claimant, SOLVER)) yield { hash, intent };
  }
}

function holdsReward({ ledger }: Page, hash: Hex): boolean {
  return !ledger.withdrawn.has(hash) && ledger.published.has(hash) && !ledger.refunded.has(hash);
}

export function encodeFill({ hash, intent, route }: Order): Hex {
  const args = [hash, route, hashReward(intent.reward), pad(SOLVER)] as const;
  return encodeFunctionData({ abi: portalAbi, functionName: 'fulfill', args });
}

export function encodeProof(source: Page, hashes: Hex[]): Hex {
  const args = [PROVER, BigInt(source.chain.id), hashes, '0x'] as const;
  return encodeFunctionData({ abi: portalAbi, functionName: 'prove', args });
}

export function encodeWithdrawal({ intent }: Claim): Hex {
  const args = [intent.destination, keccak256(intent.route), intent.reward] as const;
  return encodeFunctionData({ abi: portalAbi, functionName: 'withdraw', args });
}
