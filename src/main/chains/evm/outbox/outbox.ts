import type { Address } from 'viem';
import { size } from 'viem';
import { chunked, type Group } from '../../../../shared/collections.ts';
import type { Draft } from '../../../../shared/draft.ts';
import { coinPaidBy, nativeFeesOf } from '../../../../shared/funds.ts';
import type { Problem } from '../../../../shared/problem.ts';
import { rowProblem } from '../../../../shared/problem.ts';
import { openSigner } from '../../../signers/open.ts';
import type { Outbox } from '../../outbox.ts';
import { NOTHING_TO_SIGN, WAVE_SIZE } from '../../outbox.ts';
import type { AuthorizationRequest } from '../call.ts';
import { limitsOf } from '../limits.ts';
import type { Snapshot } from '../snapshot.ts';
import { withApprovals } from './approvals.ts';
import { gasCostOf, readFunds } from './costs.ts';
import { checkEvmHistory } from './history.ts';
import { bothOf, findReused, messagePayload } from './messages.ts';
import { readOutcomes } from './outcome.ts';
import { evmPayload } from './payload.ts';
import { pushQueue } from './send.ts';
import { readQueue, type Unsigned } from './sign.ts';
import { spendingsOf } from './waves.ts';

/** About what a transaction's other fields and its signature take. */
const ENVELOPE_BYTES = 120;

export const evmOutbox: Outbox<'evm'> = {
  nextWave: async (_context, drafts) => drafts,

  funds: async ({ journal: { db } }, chain, drafts) =>
    readFunds(db, await readQueue(db, chain, accountOf(drafts)), drafts),

  async prepare(context, chain, drafts, { nextNonce = 0 }) {
    const queue = await readQueue(context.journal.db, chain, accountOf(drafts));
    const funds = await readFunds(context.journal.db, queue, drafts);

    const unsigned: Unsigned[] = [];
    const authorisations: AuthorizationRequest[] = [];
    const errors: Problem[] = [];
    for (const wave of chunked(drafts, WAVE_SIZE)) {
      const funded = await spendingsOf(context.fund, queue, wave);
      unsigned.push(...(await withApprovals(queue, funded.spendings, wave[0]?.plan.permits)));
      authorisations.push(...funded.authorisations);
      errors.push(...funded.errors);
    }
    errors.push(...tooLarge(queue.chain, unsigned, drafts));
    errors.push(...(await findReused(context, queue, authorisations)));

    const cost = await gasCostOf(queue, unsigned);
    const gas = {
      ...cost,
      amount: cost.amount - coinPaidBy(drafts),
      tolls: nativeFeesOf(drafts),
      signatures: cost.signatures + authorisations.length,
    };
    const transactions = evmPayload(context, queue, unsigned);
    const payload =
      authorisations.length > 0
        ? bothOf(transactions, await messagePayload(context, queue, authorisations))
        : transactions;

    // A transaction sent since the history was checked may pay these very rows. The next pass checks it.
    const isCleared = queue.next <= Math.max(queue.mark, nextNonce);
    return { funds, gas, payload: isCleared ? payload : NOTHING_TO_SIGN, errors };
  },

  push: (context, chain, waiting) =>
    pushQueue(
      context.journal,
      chain,
      () => openSigner(context, waiting[0].account),
      waiting,
      context.memory.declinedReplacements,
    ),

  outcomes: readOutcomes,
  history: checkEvmHistory,
};

function accountOf([{ plan }]: Group<Draft>): Address {
  return plan.account as Address;
}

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
