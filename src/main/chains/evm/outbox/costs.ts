import type { Address } from 'viem';
import { NATIVE } from '../../../../shared/actions/script.ts';
import { sum } from '../../../../shared/amount.ts';
import type { GasCost } from '../../../../shared/batch.ts';
import { zip } from '../../../../shared/collections.ts';
import type { Draft } from '../../../../shared/draft.ts';
import { GAS_TOKEN_DECIMALS } from '../../../../shared/families/evm.ts';
import { debitsOf, evaluateFunds, type Funds } from '../../../../shared/funds.ts';
import { latestAttempt } from '../../../journal/model/records.ts';
import type { Db } from '../../../journal/model/tables.ts';
import { readRemedies } from '../../../journal/queries/remedies.ts';
import { authorizationsOf } from '../../../journal/queries/transactions.ts';
import { transfersFundedBy } from '../../../journal/queries/transfers.ts';
import { readDataReserves } from '../data-fee.ts';
import { balanceOf } from '../erc20.ts';
import { readAll } from '../multicall.ts';
import { readGasBalance } from '../snapshot.ts';
import { capped, feeCap, marketFees } from './fees.ts';
import type { Queue, Unsigned } from './sign.ts';

/** Checks one sender's drafts against its balances, less what it has signed and not yet spent. */
export async function readFunds(
  db: Db,
  queue: Pick<Queue, 'chain' | 'account' | 'waiting'>,
  drafts: readonly Draft[],
): Promise<Funds> {
  const byToken = debitsOf(drafts);
  const tokens = byToken.map(([{ from }]) => from.address as Address);
  const handed = await authorizationsOf(db, {
    account: queue.account,
    chainId: queue.chain.config.id,
  });
  const unspent = [...queue.waiting, ...handed.filter(({ outcome }) => !outcome)];
  const promised = await transfersFundedBy(
    db,
    unspent.map(({ id }) => id),
  );
  const topUps = (await readRemedies(db, { account: queue.account, step: 'top-up' })).flatMap(
    ({ transaction, payment }) => (unspent.some(({ id }) => id === transaction) && payment) || [],
  );
  const debts = [
    ...promised.map(({ plan }) => ({ asset: plan.from, amount: plan.spend })),
    ...topUps,
  ];

  const balances = await readBalancesOf(queue, tokens);
  const free = zip(tokens, balances).map(
    ([token, balance]) =>
      balance - sum(debts.map(({ asset, amount }) => (asset.address === token ? amount : 0n))),
  );
  return evaluateFunds(zip(byToken, free));
}

async function readBalancesOf(
  { chain, account }: Pick<Queue, 'chain' | 'account'>,
  tokens: readonly Address[],
): Promise<bigint[]> {
  const listed = tokens.filter((token) => token !== NATIVE);
  const balances = await readAll(
    chain,
    listed.map((token) => balanceOf(token, account)),
  );
  return listed.length === tokens.length
    ? balances
    : balances.toSpliced(tokens.indexOf(NATIVE), 0, await readGasBalance(chain, account));
}

/** The most that signing `unsigned` can cost, beside what the queue's own gas leaves of the balance. */
export async function gasCostOf(queue: Queue, unsigned: readonly Unsigned[]): Promise<GasCost> {
  const { chain, account, waiting } = queue;
  const [market, balance] = await Promise.all([marketFees(chain), readGasBalance(chain, account)]);
  const reserves = await readDataReserves(chain, unsigned);
  const owed = await readDataReserves(chain, waiting);

  const gas = sum([...unsigned, ...reserves].map((each) => each.gas));
  const spoken = sum(
    waiting.map((each) => each.gas * latestAttempt(each).maxFeePerGas + (each.value ?? 0n)),
  );
  return {
    chain: chain.name,
    token: chain.config.gasToken,
    decimals: GAS_TOKEN_DECIMALS,
    amount:
      gas * capped(market, feeCap(chain)).maxFeePerGas +
      sum(reserves.map(({ fee }) => fee)) +
      sum(unsigned.map(({ value = 0n }) => value)),
    gas,
    balance: balance - spoken - sum(owed.map(({ fee }) => fee)),
    signatures: unsigned.length + unsigned.filter(({ permit }) => permit).length,
  };
}
