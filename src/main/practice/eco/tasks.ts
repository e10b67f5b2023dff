// Works out, from the ledgers alone, what the solver has left to do on one chain.
import type { Hex } from 'viem';
import type { Order, Page } from './book.ts';
import type { Intent, Route } from './intent.ts';
import { acceptedRoute } from './terms.ts';

/** Reward that the solver has earned and not yet taken. */
type Claim = { hash: Hex; intent: Intent };

// Terms never change, and an intent that nobody will fill is otherwise decoded at every block.
const verdicts = new WeakMap<Intent, Route | undefined>();

export function* openOrders(here: Page, sources: Page[]): Generator<Order> {
  const chainId = BigInt(here.book.id);

  for (const source of sources) {
    const { published, refunded } = source.ledger;

    for (const [hash, intent] of published) {
      if (intent.destination !== chainId) continue;
      if (here.ledger.fulfilled.has(hash) || refunded.has(hash)) continue;

      if (!verdicts.has(intent)) {
        verdicts.set(intent, acceptedRoute(intent, source.book, here.book));
      }
      const route = verdicts.get(intent);
      if (route && route.deadline >= here.time) yield { hash, intent, route, source };
    }
  }
}

/** Those orders whose whole reward is in its vault, or has been paid out against a proof. */
export async function fundedOrders(orders: Order[]): Promise<Set<Order>> {
  // A reorg can undo a fill that was already paid for. The solver then owes it.
  const isPaid = ({ source, hash }: Order): boolean => source.ledger.withdrawn.has(hash);
  const funded = new Set(orders.filter(isPaid));

  const unpaid = orders.filter((order) => !funded.has(order));
  for (const [book, group] of Map.groupBy(unpaid, ({ source }) => source.book)) {
    for (const order of await book.funded(group)) funded.add(order);
  }
  return funded;
}

/** The solver's fills here whose reward waits on `source`, and for which no proof has been sent. */
export function* unprovenFills(here: Page, source: Page): Generator<Hex> {
  const sent = here.ledger.proofsSent.get(source.book.id);

  for (const [hash, { claimant }] of here.ledger.fulfilled) {
    if (!sent?.has(hash) && holdsReward(source, hash) && claimant === source.book.claimant) {
      yield hash;
    }
  }
}

export function* provenClaims(here: Page, pages: Map<number, Page>): Generator<Claim> {
  for (const hash of here.ledger.proven) {
    const intent = holdsReward(here, hash) && here.ledger.published.get(hash);
    if (!intent) continue;

    const fill = pages.get(Number(intent.destination))?.ledger.fulfilled.get(hash);
    if (fill?.claimant === here.book.claimant) yield { hash, intent };
  }
}

/** A fill cannot be proven without its marker, so one is closed only once its reward is gone. */
export function* spentMarkers(here: Page, sources: Page[]): Generator<{ hash: Hex }> {
  for (const [hash, deadline] of here.ledger.markers) {
    const isSettled = ({ ledger }: Page): boolean =>
      ledger.withdrawn.has(hash) || ledger.refunded.has(hash);
    if (deadline < here.time && sources.some(isSettled)) yield { hash };
  }
}

function holdsReward({ ledger }: Page, hash: Hex): boolean {
  return !ledger.withdrawn.has(hash) && ledger.published.has(hash) && !ledger.refunded.has(hash);
}
