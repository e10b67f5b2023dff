import type { Address } from 'viem';
import { chunked, type Group } from '../../../../../shared/collections.ts';
import type { Draft } from '../../../../../shared/draft.ts';
import type { Funds } from '../../../../../shared/funds.ts';
import type { Parsed } from '../../../../../shared/parsed.ts';
import { batchProblem, type Problem } from '../../../../../shared/problem.ts';
import type { Spending } from '../../../../chains/evm/call.ts';
import { allowance, approve } from '../../../../chains/evm/erc20.ts';
import { readAll } from '../../../../chains/evm/multicall.ts';
import { readFunds } from '../../../../chains/evm/outbox/costs.ts';
import { spendingsOf } from '../../../../chains/evm/outbox/waves.ts';
import { findPublisher } from '../../../../chains/evm/publisher.ts';
import { readSafe } from '../../../../chains/evm/safe.ts';
import { approvalFromZero } from '../../../../chains/evm/simulate.ts';
import type { Snapshot } from '../../../../chains/evm/snapshot.ts';
import { NOTHING_TO_SIGN, type Prepared, WAVE_SIZE } from '../../../../chains/outbox.ts';
import type { ChainViews } from '../../../../chains/views.ts';
import type { Desk } from '../../../model/desk.ts';
import { fundingByRails } from '../chain.ts';
import type { Payer } from '../sender.ts';
import { findUnknownRuns } from './history.ts';
import { noGas, packForSafe, type Run, type SafeAt } from './payload.ts';

const APPROVAL_GAS = 60_000n;

/** Pays by writing files for a Safe's owners to sign and execute. */
export const safeSender: Payer = {
  nextWave: async (_desk, drafts) => drafts,
  funds: fundsOf,

  async prepare(desk, views, drafts) {
    const [{ plan }] = drafts;
    const chain = await views(plan.from);
    const funds = await fundsOf(desk, views, drafts);

    const safe = await findSafe(chain, plan.account as Address);
    if ('error' in safe) return refused(chain, funds, safe.error);

    const runs: Run[] = [];
    const errors: Problem[] = [];
    for (const wave of chunked(drafts, WAVE_SIZE)) {
      const funded = await spendingsOf(fundingByRails(desk, views), safe.value, wave);
      errors.push(...funded.errors);

      for (const spending of funded.spendings) {
        const run = await runOf(safe.value, spending);
        if (!run)
          return refused(
            chain,
            funds,
            'It was planned before its account became a Safe. Plan it again.',
          );
        runs.push(run);
      }
    }
    return { funds, errors, ...(await packForSafe(desk.journal.db, safe.value, runs)) };
  },

  history: async (desk, views, chain, account: Address) => ({
    behind: await findUnknownRuns(desk, await views({ chain }), account),
  }),
};

export async function findSafe(chain: Snapshot, account: Address): Promise<Parsed<SafeAt>> {
  const [safe, publisher] = await Promise.all([readSafe(chain, account), findPublisher(chain)]);

  if (!safe) return { error: `There is no Safe at ${account} on ${chain.name}.` };
  if (publisher) return { value: { chain, account, publisher } };
  return {
    error:
      `A Safe's file needs the batch publisher, so that it runs only once, and ${chain.name} has ` +
      'none. Deploy it from an account that holds a key, in Settings, under Chains ' +
      '(waybill contracts deploy).',
  };
}

async function fundsOf({ journal }: Desk, views: ChainViews, drafts: Group<Draft>): Promise<Funds> {
  const [{ plan }] = drafts;
  const holder = { chain: await views(plan.from), account: plan.account as Address, waiting: [] };
  return readFunds(journal.db, holder, drafts);
}

/** The approval and its spending run in one transaction, so no allowance outlives it. */
async function runOf({ chain, account }: SafeAt, spending: Spending): Promise<Run | null> {
  const { to, token, amount, runId: id, sendBy, transfers } = spending;
  if (!id) return null;

  const [left] = await readAll(chain, [allowance(token, account, to)]);
  const approvals =
    left === 0n ? [approve(token, to, amount)] : approvalFromZero(token, to, amount);
  const gas = spending.gas + APPROVAL_GAS;
  return { id, purpose: 'fund', sendBy, transfers, gas, calls: [...approvals, spending] };
}

function refused(chain: Snapshot, funds: Funds, reason: string): Prepared {
  return {
    // This replaces any shortfall error, which would only be a consequence of it.
    funds: { ...funds, errors: [batchProblem('bad_config', reason)] },
    gas: noGas(chain, 0),
    payload: NOTHING_TO_SIGN,
    errors: [],
  };
}
