import { formatMoney, sum } from './amount.ts';
import { isCoin } from './assets.ts';
import type { Debit, GasCost } from './batch.ts';
import { type Group, grouped } from './collections.ts';
import type { Draft } from './draft.ts';
import { batchProblem, type Problem } from './problem.ts';
import { feeOf, type NativeFees, type TokenAmount, tokenAmountsOf } from './transfer.ts';
import { counted } from './words.ts';

export type Funds = {
  outflows: Debit[];
  errors: Problem[];
  /** The drafts for which, taken in order, the money has run out. */
  uncovered: Set<string>;
};

/** One token amount of one draft, and the rail's fee for it in the same token. */
export type DraftDebit = TokenAmount & { id: string; fee: bigint; spend: bigint };

/** One sender's drafts, by the token that they draw on. */
export function debitsOf(drafts: readonly Draft[]): Group<DraftDebit>[] {
  return grouped(drafts.flatMap(debitsIn), ({ from }) => from.address);
}

function debitsIn({ id, plan }: Pick<Draft, 'id' | 'plan'>): DraftDebit[] {
  return tokenAmountsOf(plan).map((tokenAmount, index) =>
    index === 0
      ? { ...tokenAmount, id, fee: feeOf(plan), spend: plan.spend }
      : { ...tokenAmount, id, fee: 0n, spend: tokenAmount.amount },
  );
}

/** Checks each token's debits against what there is of it to spend. */
export function evaluateFunds(tokens: readonly [Group<DraftDebit>, bigint][]): Funds {
  const funds: Funds = { outflows: [], errors: [], uncovered: new Set() };

  for (const [debits, before] of tokens) {
    const { chain, token, decimals } = debits[0].from;

    let after = before;
    for (const { id, spend } of debits) {
      after -= spend;
      if (after < 0n) funds.uncovered.add(id);
    }

    const fees = sum(debits.map(({ fee }) => fee));
    const outflow = { chain, token, decimals, amount: before - after, fees, before, after };
    funds.outflows.push(outflow);
    funds.errors.push(...shortfallOf(outflow, before));
  }
  return funds;
}

/** What one sender's drafts pay out in the coin that also pays their gas. */
export function coinPaidBy(drafts: readonly Draft[]): bigint {
  return sum(drafts.map(({ plan }) => (isCoin(plan.from) ? plan.spend : 0n)));
}

/** The drafts' native fees, summed by name. */
export function nativeFeesOf(drafts: readonly Draft[]): NativeFees {
  return totalByName(drafts.flatMap(({ plan }) => plan.toll ?? []));
}

export function totalByName(fees: NativeFees): NativeFees {
  return grouped(fees, ({ name }) => name).map((alike) => ({
    name: alike[0].name,
    amount: sum(alike.map(({ amount }) => amount)),
  }));
}

export function shortfallOf(needed: Debit | GasCost, held: bigint): Problem[] {
  const kept = ('gas' in needed && needed.amount > 0n && needed.kept) || 0n;
  if (held >= needed.amount + kept) return [];

  const paid = ('gas' in needed && needed.paid) || 0n;
  const amounts = [needed.amount + paid, kept, held + paid, needed.amount + kept - held];
  const [need, keep, have, short] = amounts.map((amount) => formatMoney({ ...needed, amount }));
  const purpose = 'gas' in needed ? ` for ${paid ? 'payments and ' : ''}${purposeOf(needed)}` : '';
  const besides = kept > 0n ? `, besides ${keep} that must stay in the account` : '';
  const message = `This needs ${need}${purpose} on ${needed.chain}${besides}, and the account has ${have}: a shortfall of ${short}.`;
  return [batchProblem('shortfall', message)];
}

/** What `amount` is made of. Empty where it is only gas. */
export function breakdownOf({ tolls = [], parts = [] }: GasCost): NativeFees {
  return [...tolls, ...parts];
}

/** What the native coin pays for, as a review names it. */
export function purposeOf({ tolls = [], parts, completes }: GasCost): string {
  if (completes) return `gas to complete ${counted(completes, 'transfer')}`;
  if (parts) return 'network fees';
  return tolls.length > 0 ? 'gas and fees' : 'gas';
}
