import { type Action, DEFAULT_SLIPPAGE_BPS } from '../../../../shared/actions/action.ts';
import type { PlannedScript } from '../../../../shared/actions/script.ts';
import { divideUp, larger, shareOf, smaller } from '../../../../shared/amount.ts';
import { must, zip } from '../../../../shared/collections.ts';
import type { Swap } from '../../../chains/evm/actions/swaps.ts';
import type { TracedStep } from '../../../chains/evm/actions/trace.ts';

/** Lending can lose a little to the rounding of interest. */
const LENDING_SLIPPAGE_BPS = 1;

const WHOLE_BPS = 10_000n;

/**
 * The minimum output of each step, or null if it has none. If a step takes `all` of a token, its
 * minimum also allows for the slippage of the steps that produced that token.
 */
export function minimumsOf(
  actions: readonly Action[],
  { steps, tokens }: PlannedScript,
  traced: readonly TracedStep[],
): (bigint | null)[] {
  let shortfalls = tokens.map(() => 0n);

  return zip(steps, traced).map(([{ action, fills, gain }, { held, changes }]) => {
    const takesAll = tokens.map(({ address }) => fills.some(({ token }) => token === address));
    const inherited = zip(shortfalls, held)
      .map(([short, balance], place) =>
        takesAll[place] && balance > 0n ? divideUp(short * WHOLE_BPS, balance) : 0n,
      )
      .reduce(larger);

    const promised = tokens.findIndex(({ address }) => address === gain?.token);
    const leastOf = (change: bigint, place: number): bigint => {
      const own = place === promised ? slippageOf(must(actions[action])) : 0;
      return shareOf(
        shareOf(change, Number(WHOLE_BPS - smaller(inherited, WHOLE_BPS))),
        Number(WHOLE_BPS) - own,
      );
    };

    shortfalls = zip(shortfalls, zip(held, changes)).map(([short, [balance, change]], place) => {
      if (change > 0n) return short + change - leastOf(change, place);
      return takesAll[place] && balance > 0n ? (short * (balance + change)) / balance : short;
    });
    return gain ? larger(leastOf(must(changes[promised]), promised), 1n) : null;
  });
}

function slippageOf(action: Action): number {
  if (action.do === 'lend') return LENDING_SLIPPAGE_BPS;
  return ('slippageBps' in action ? action.slippageBps : undefined) ?? DEFAULT_SLIPPAGE_BPS;
}

/** For each pool, the batch's swap with the worst price. */
export function worstByPool(swaps: readonly Swap[]): Map<string, Swap> {
  const worst = new Map<string, Swap>();

  for (const swap of swaps) {
    const other = worst.get(swap.pool);
    if (!other || swap.got * other.paid < other.got * swap.paid) worst.set(swap.pool, swap);
  }
  return worst;
}

/** Solvers deliver in any order, so any swap may meet the price that the batch's last one does. */
export function failsIfLast(swap: Swap, worst: ReadonlyMap<string, Swap>, least: bigint): boolean {
  const { paid, got } = must(worst.get(swap.pool));
  return swap.paid * got < least * paid;
}
