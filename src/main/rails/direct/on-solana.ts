import { formatMoney } from '../../../shared/amount.ts';
import { isCoin } from '../../../shared/assets.ts';
import { grouped, zip } from '../../../shared/collections.ts';
import { NATIVE_SOL, SOL } from '../../../shared/families/solana.ts';
import { readAccounts, readMint, readRent } from '../../chains/solana/accounts.ts';
import { type SolanaFunding, simulatePacks } from '../../chains/solana/build.ts';
import {
  createAssociatedAccount,
  memo,
  transferChecked,
  transferSol,
} from '../../chains/solana/programs.ts';
import { readPayees } from '../../chains/solana/recipients.ts';
import type { Carried, RailContext, SimulationPlan } from '../kit/rail.ts';
import { paymentOf, simulated } from './expiring.ts';

export { observe, offer } from './expiring.ts';

type OnSolana = RailContext<'solana', 'solana'>;
type Transfers = readonly Carried<null, 'solana', 'solana'>[];

export async function planSimulation(
  context: OnSolana,
  transfers: Transfers,
): Promise<SimulationPlan[]> {
  const { origin } = context;
  const failures = new Map<string | null, string>();

  for (const own of grouped(await fund(context, transfers), ({ payment }) => payment.from)) {
    for (const { failure } of await simulatePacks(origin, own[0].payment.from, own))
      if (failure) failures.set(failure.transfer, failure.reason);

    for (const { transfer, payment, instructions } of own) {
      if (payment.token === NATIVE_SOL) continue;

      const [source] = instructions.at(-1)?.accounts ?? [];
      const { obstacle } = await readMint(origin, payment.token);
      if (obstacle) failures.set(transfer, obstacle);
      if (source?.address === payment.to)
        failures.set(transfer, "the recipient is the account's own token account");
    }
  }
  for (const [id, reason] of await belowRent(context, transfers)) failures.set(id, reason);

  return simulated(
    context,
    transfers,
    transfers.map(({ id }) => failures.get(id) ?? null),
  );
}

/** Each row is judged alone, since another to the same address may land after it. */
async function belowRent({ origin }: OnSolana, transfers: Transfers): Promise<[string, string][]> {
  const inSol = transfers.filter(({ plan }) => isCoin(plan.to));
  if (inSol.length === 0) return [];

  const [rent, accounts] = await Promise.all([
    readRent(origin, 0),
    readAccounts(
      origin,
      inSol.map(({ plan }) => plan.recipient),
    ),
  ]);
  const reason = `a new account must get at least its rent, ${formatMoney({ ...SOL, amount: rent })}`;
  return zip(inSol, accounts)
    .filter(([{ plan }, account]) => !account && plan.amount < rent)
    .map(([{ id }]) => [id, reason]);
}

export async function fund(context: OnSolana, transfers: Transfers): Promise<SolanaFunding[]> {
  const { sol = [], tokens = [] } = Object.groupBy(transfers, ({ plan }) =>
    isCoin(plan.from) ? 'sol' : 'tokens',
  );
  return [...(await fundTokens(context, tokens)), ...sol.map(fundSol)];
}

function fundSol({ id, plan }: Transfers[number]): SolanaFunding {
  const { account, recipient, amount, riders, sendBy } = plan;
  const memos = riders?.comment === undefined ? [] : [memo(riders.comment)];

  return {
    purpose: 'fund',
    transfer: id,
    instructions: [...memos, transferSol(account, recipient, amount)],
    payment: paymentOf(plan),
    recipients: 'wallets',
    shares: memos.length === 0,
    creates: [],
    sendBy,
  };
}

async function fundTokens({ origin }: OnSolana, transfers: Transfers): Promise<SolanaFunding[]> {
  const [payers, payees] = await Promise.all([
    readPayees(
      origin,
      transfers.map(({ plan }) => ({ token: plan.from.address, holder: plan.account })),
    ),
    readPayees(
      origin,
      transfers.map(({ plan }) => ({ token: plan.to.address, holder: plan.recipient })),
    ),
  ]);

  return zip(transfers, zip(payers, payees)).map(([{ id, plan }, [payer, payee]]) => {
    const { account, recipient, amount, riders, sendBy } = plan;
    const { mint } = payee;
    const isNew = payee.balance === null;

    return {
      purpose: 'fund',
      transfer: id,
      instructions: [
        ...(isNew ? [createAssociatedAccount(account, recipient, mint)] : []),
        // A Token-2022 account that requires a memo looks for it just before the transfer.
        ...(riders?.comment === undefined ? [] : [memo(riders.comment)]),
        transferChecked(mint, account, payer.account, payee.account, amount),
      ],
      payment: paymentOf(plan),
      recipients: payee.isTokenAccount ? 'token accounts' : 'wallets',
      // A memo belongs to the whole transaction, so an exchange would read it for other rows too.
      shares: riders?.comment === undefined,
      creates: isNew ? [{ address: payee.account, bytes: mint.accountBytes }] : [],
      sendBy,
    };
  });
}
