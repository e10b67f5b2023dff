import type { Address } from 'viem';
import { size } from 'viem';
import { chunked, type Group } from '../../../../../shared/collections.ts';
import type { Problem } from '../../../../../shared/problem.ts';
import { rowProblem } from '../../../../../shared/problem.ts';
import type { AuthorizationRequest } from '../../../../chains/evm/call.ts';
import { limitsOf } from '../../../../chains/evm/limits.ts';
import { withApprovals } from '../../../../chains/evm/outbox/approvals.ts';
import { readOutcomes } from '../../../../chains/evm/outbox/outcome.ts';
import { pushQueue } from '../../../../chains/evm/outbox/send.ts';
import { type Queue, readQueue, type Unsigned } from '../../../../chains/evm/outbox/sign.ts';
import type { Snapshot } from '../../../../chains/evm/snapshot.ts';
import type { ChainViews } from '../../../../chains/views.ts';
import type { Transaction } from '../../../../journal/model/records.ts';
import { openSigner } from '../../../../signers/open.ts';
import type { Desk } from '../../../model/desk.ts';
import type { Draft } from '../../../model/draft.ts';
import { nativeFeesOf } from '../../../model/funds.ts';
import { NOTHING_TO_SIGN, type Sender, WAVE_SIZE } from '../sender.ts';
import { gasCostOf, readFunds } from './costs.ts';
import { checkEvmHistory } from './history.ts';
import { bothOf, findReused, messagePayload } from './messages.ts';
import { evmPayload } from './payload.ts';
import { spendingsOf } from './waves.ts';

/** About what a transaction's other fields and its signature take. */
const ENVELOPE_BYTES = 120;

export const evmSender: Sender = {
  nextWave: async (_desk, drafts) => drafts,

  funds: async (desk, views, drafts) =>
    readFunds(desk.journal.db, await queueOf(desk, views, drafts), drafts),

  async prepare(desk, views, drafts, { nextNonce = 0 }) {
    const queue = await queueOf(desk, views, drafts);
    const funds = await readFunds(desk.journal.db, queue, drafts);

    const unsigned: Unsigned[] = [];
    const authorisations: AuthorizationRequest[] = [];
    const errors: Problem[] = [];
    for (const wave of chunked(drafts, WAVE_SIZE)) {
      const funded = await spendingsOf(desk, views, queue, wave);
      unsigned.push(...(await withApprovals(queue, funded.spendings, wave[0]?.plan.permits)));
      authorisations.push(...funded.authorisations);
      errors.push(...funded.errors);
    }
    errors.push(...tooLarge(queue.chain, unsigned, drafts));
    errors.push(...(await findReused(desk, queue, authorisations)));

    const cost = await gasCostOf(queue, unsigned);
    const gas = {
      ...cost,
      tolls: nativeFeesOf(drafts),
      signatures: cost.signatures + authorisations.length,
    };
    const transactions = evmPayload(desk, queue, unsigned);
    const payload =
      authorisations.length > 0
        ? bothOf(transactions, await messagePayload(desk, queue, authorisations))
        : transactions;

    // A transaction sent since the history was checked may pay these very rows. The next pass checks it.
    const isCleared = queue.next <= Math.max(queue.mark, nextNonce);
    return { funds, gas, payload: isCleared ? payload : NOTHING_TO_SIGN, errors };
  },

  async push(desk, views, waiting: Group<Transaction>) {
    const [first] = waiting;
    await pushQueue(
      desk.journal,
      await views(first),
      () => openSigner(desk, first.account),
      waiting,
      desk.memory.declinedReplacements,
    );
  },

  outcomes: async (views, open: Group<Transaction>) => readOutcomes(await views(open[0]), open),

  history: async (desk, views, chain, account: Address) =>
    checkEvmHistory(desk, await views({ chain }), account),
};

/** Batches are cut to fit, so this is one transfer that is too large by itself. */
function tooLarge(
  chain: Snapshot,
  unsigned: readonly Unsigned[],
  drafts: readonly Draft[],
): Problem[] {
  const { bytes } = limitsOf(chain);

  return unsigned.flatMap(({ data, transfers }) => {
    const needed = size(data) + ENVELOPE_BYTES;
    if (needed <= bytes) return [];

    const message = `Its transaction has ${needed} bytes, and the nodes of ${chain.name} take ${bytes}.`;
    return drafts.flatMap(({ id, row }) =>
      transfers.includes(id) ? rowProblem(row, 'would_revert', message, 'actions') : [],
    );
  });
}

async function queueOf(
  { journal }: Desk,
  views: ChainViews,
  [{ plan }]: Group<Draft>,
): Promise<Queue> {
  return readQueue(journal.db, await views(plan.from), plan.account as Address);
}
