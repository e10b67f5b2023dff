import type { ActionTrace, PlannedScript } from '../../../../shared/actions/script.ts';
import { type Money, sum } from '../../../../shared/amount.ts';
import { zip } from '../../../../shared/collections.ts';
import type { TracedStep } from '../../../chains/evm/actions/trace.ts';

/** Sums a trace's steps by the action that each belongs to. */
export function byAction(
  { steps, tokens, titles }: PlannedScript,
  traced: readonly TracedStep[],
): ActionTrace[] {
  return titles.map((_, index) => {
    const own = zip(steps, traced).filter(([step]) => step.action === index);
    const changes = tokens.map(
      ({ token, decimals }, place): Money => ({
        token,
        decimals,
        amount: sum(own.map(([, { changes }]) => changes[place] ?? 0n)),
      }),
    );

    const gain = own.at(-1)?.[0].gain;
    const gained = changes[tokens.findIndex(({ address }) => address === gain?.token)];
    return {
      spent: changes
        .filter(({ amount }) => amount < 0n)
        .map((money) => ({ ...money, amount: -money.amount })),
      gained: changes.filter(({ amount }) => amount > 0n),
      least: gain && gained ? { ...gained, amount: gain.least } : null,
      gas: sum(own.map(([, { gas }]) => gas)),
    };
  });
}

/** The amount that an action's producing step gained, or null if it has no such step. */
export function gainOf(
  { steps, tokens }: PlannedScript,
  traced: readonly TracedStep[],
  action: number,
): bigint | null {
  const index = steps.findIndex((step) => step.action === action && step.gain);
  const place = tokens.findIndex(({ address }) => address === steps[index]?.gain?.token);
  return traced[index]?.changes[place] ?? null;
}

/** The first action that takes `all` of a token when none is held. */
export function emptyHanded(
  { steps, tokens }: PlannedScript,
  traced: readonly TracedStep[],
): { action: number; token: string } | null {
  for (const [{ fills, action }, { held }] of zip(steps, traced)) {
    const lacking = tokens.find(
      ({ address }, place) => held[place] === 0n && fills.some(({ token }) => token === address),
    );
    if (lacking) return { action, token: lacking.token };
  }
  return null;
}
