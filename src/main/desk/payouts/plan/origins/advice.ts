// What a review says of the account's other chains. It asks for no quote, and a chain that is down is
// left out.
import { magnitudeOf, totalByToken } from '../../../../../shared/amount.ts';
import type { Review, Saving } from '../../../../../shared/batch.ts';
import { unique, zip } from '../../../../../shared/collections.ts';
import type { Draft } from '../../../../../shared/draft.ts';
import { shortfallOf } from '../../../../../shared/funds.ts';
import type { Problem } from '../../../../../shared/problem.ts';
import { DIRECT } from '../../../../../shared/rails.ts';
import { feeOf } from '../../../../../shared/transfer.ts';
import type { ChainViews } from '../../../../chains/views.ts';
import { accountAt } from '../../../../signers/open.ts';
import type { Desk } from '../../../model/desk.ts';
import { assetOf } from '../route.ts';
import { allocate } from './allocate.ts';
import { balancesOf, hasGas, keyOfBalance, readSpendable, spokenHoldings } from './spendable.ts';

/** The fees of the rows that are bridged into a chain where the account already holds enough. */
export async function savingOf(
  desk: Desk,
  views: ChainViews,
  drafts: readonly Draft[],
  { outflows }: Review,
): Promise<Saving | undefined> {
  const bridged = drafts.filter(
    ({ row, plan }) =>
      feeOf(plan) > 0n &&
      plan.from.chain !== plan.to.chain &&
      plan.from.token === plan.to.token &&
      !(row.fromChain || row.rail || row.instructions),
  );
  const account = bridged[0] && accountAt(desk.config, bridged[0].plan.account);
  if (!account || account.policy?.rails?.includes(DIRECT) === false) return undefined;

  const chains = unique(bridged.map(({ plan }) => plan.to.chain));
  const { spendable } = await readSpendable(desk, views, { account, chains, own: drafts });
  const balances = balancesOf(spendable.filter(hasGas));
  for (const outflow of outflows) {
    const key = keyOfBalance(outflow);
    balances.set(key, (balances.get(key) ?? 0n) - outflow.amount);
  }

  const allocation = allocate(
    bridged.map(({ plan }) => [
      { origin: 'there', cost: 0, draws: [[keyOfBalance(plan.to), plan.amount]] },
      { origin: 'as planned', cost: magnitudeOf({ ...plan.from, amount: feeOf(plan) }), draws: [] },
    ]),
    balances,
  );
  const moved = zip(bridged, allocation).flatMap(([{ plan }, option]) =>
    option?.origin === 'there' ? plan : [],
  );
  if (moved.length === 0) return undefined;

  return {
    transfers: moved.length,
    chains: unique(moved.map(({ to }) => to.chain)),
    fees: totalByToken(moved.map((plan) => ({ ...plan.from, amount: feeOf(plan) }))),
  };
}

/** The review's errors, with each shortfall of a token naming the other chains that hold it. */
export async function withOtherChains(
  desk: Desk,
  drafts: readonly Draft[],
  { errors, outflows }: Review,
): Promise<Problem[]> {
  const { config } = desk;
  const short = outflows.filter(({ after }) => after < 0n);
  if (short.length === 0 || !drafts[0]) return errors;

  const chains = Object.keys(config.chains).filter((chain) =>
    short.some((each) => each.chain !== chain && assetOf(config, chain, each.token)),
  );
  const question = { account: accountAt(config, drafts[0].plan.account), chains, own: [] };
  const { spendable } = await readSpendable(desk, desk.chains.failFast().views(), question);

  return errors.map((error) => {
    const outflow = short.find(
      (each) => shortfallOf(each, each.before)[0]?.message === error.message,
    );
    const others = spendable.filter(({ chain }) => chain !== outflow?.chain);
    const held = outflow && spokenHoldings(others, outflow.token);
    return held ? { ...error, message: `${error.message} It also has ${held}.` } : error;
  });
}
