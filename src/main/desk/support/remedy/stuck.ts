// The remedies for a transaction that is not mined. They sign only at nonces that are already
// taken, or at unused nonces below one, so none can pay twice.
import { sum } from '../../../../shared/amount.ts';
import { must } from '../../../../shared/collections.ts';
import { RefusedError } from '../../../../shared/errors.ts';
import { shortfallOf } from '../../../../shared/funds.ts';
import { counted, listed } from '../../../../shared/words.ts';
import { gasCostOf } from '../../../chains/evm/outbox/costs.ts';
import { marketFees } from '../../../chains/evm/outbox/fees.ts';
import {
  mustCancel,
  replacementFees,
  signReplacement,
} from '../../../chains/evm/outbox/replace.ts';
import {
  gasLimitFor,
  type Queue,
  readQueue,
  signInOrder,
  type Unsigned,
} from '../../../chains/evm/outbox/sign.ts';
import { explainRevert } from '../../../chains/evm/revert.ts';
import { BASE_TRANSACTION_GAS, runSequence } from '../../../chains/evm/simulator.ts';
import { readNonce } from '../../../chains/evm/snapshot.ts';
import type { JournalEvent } from '../../../journal/model/events.ts';
import { latestAttempt, type Transaction } from '../../../journal/model/records.ts';
import { changedSince } from '../../../journal/queries/revisions.ts';
import { transactionsFrom } from '../../../journal/queries/transactions.ts';
import { transfersFundedBy } from '../../../journal/queries/transfers.ts';
import { railOf } from '../../../rails/registry.ts';
import { openSigner } from '../../../signers/open.ts';
import type { Situation } from './escrow.ts';
import type { Proposal } from './proposal.ts';

/** Raises the fee of a transfer's transaction and of all that is ahead of it, or cancels it. */
export async function unstick(situation: Situation): Promise<Proposal> {
  const { desk, chain, transfer, request } = situation;
  const { account } = transfer.plan;
  const cancelling = request.step === 'cancel';

  const queue = await readQueue(desk.journal.db, chain, account);
  const own = queue.waiting.find(({ id }) => id === transfer.funding);
  if (!own) throw new RefusedError('Its nonce has just been used. Look again.');

  const ahead = queue.waiting
    .filter(({ nonce }) => nonce < own.nonce)
    .sort((a, b) => a.nonce - b.nonce);
  const target = cancelling ? { ...own, cancelWanted: true } : own;
  if (!cancelling && mustCancel(chain, own))
    throw new RefusedError(
      'It is being cancelled, or its terms have expired, so it can only be cancelled.',
    );

  const market = await marketFees(chain);
  const raises = [...(cancelling ? [] : ahead), target].flatMap((transaction) => {
    const fees = replacementFees(chain, transaction, market);
    return fees ? { transaction, fees } : [];
  });
  const { empty, foreign } = await noncesAhead(queue, own);
  if (empty.length + raises.length === 0)
    throw new RefusedError(`Its fee is as high as chains.${chain.name}.maxFeeGwei allows.`);

  const filler: Unsigned = {
    to: account,
    data: '0x',
    gas: gasLimitFor(chain, BASE_TRANSACTION_GAS),
    purpose: 'remedy',
    sendBy: null,
    transfers: [],
  };
  const fillers = await gasCostOf(
    queue,
    empty.map(() => filler),
  );
  const costs = raises.map(({ transaction, fees }) => {
    const gas = mustCancel(chain, transaction) ? filler.gas : transaction.gas;
    return {
      gas,
      now: gas * fees.maxFeePerGas,
      before: transaction.gas * latestAttempt(transaction).maxFeePerGas,
    };
  });
  const gas = {
    ...fillers,
    amount: fillers.amount + sum(costs.map(({ now }) => now)),
    gas: fillers.gas + sum(costs.map(({ gas }) => gas)),
    balance: fillers.balance + sum(costs.map(({ before }) => before)),
    signatures: empty.length + raises.length,
  };
  const [shortfall] = shortfallOf(gas, gas.balance);
  if (shortfall) throw new RefusedError(shortfall.message);

  const others = (await transfersFundedBy(desk.journal.db, [own.id])).length - 1;
  const trial = cancelling
    ? { simulated: true, warnings: [] }
    : await planSimulation(situation, [...ahead, own]);
  const raised = raises.map(({ transaction }) => transaction);
  const lapsed = raised.filter((each) => each !== target && mustCancel(chain, each));

  return {
    signer: account,
    gas,
    simulated: trial.simulated,
    summary: [
      raised.length > 0 &&
        (cancelling
          ? `Nonce ${own.nonce} on ${chain.name} is replaced by a transaction that pays nobody.`
          : `The fee of ${nonces(raised.map(({ nonce }) => nonce))} on ${chain.name} is raised.`),
      empty.length > 0 &&
        `No node has ${nonces(empty)}, so a transaction that pays nobody takes each.`,
    ]
      .filter(Boolean)
      .join(' '),
    warnings: [
      ...trial.warnings,
      cancelling &&
        'The payment may still reach a block first. Do not pay it another way until it reads failed.',
      cancelling &&
        others > 0 &&
        `The same transaction carries ${counted(others, 'other transfer')}, cancelled with it.`,
      lapsed.length > 0 &&
        `This cancels ${nonces(lapsed.map(({ nonce }) => nonce))}, which may no longer be sent.`,
      foreign.length > 0 &&
        `Another wallet sent ${nonces(foreign)}, and only that wallet can raise it. This one waits behind it.`,
    ].filter((line) => typeof line === 'string'),
    terms: [chain.config.id, empty, raised.map((each) => [each.nonce, mustCancel(chain, each)])],

    async sign() {
      const signer = await openSigner(desk, account);
      const labels = { batch: null, signedAt: desk.now().toISOString() };
      const events: JournalEvent[] = cancelling
        ? [{ kind: 'transaction_cancel_wanted', transaction: own.id }]
        : [];

      for (const transaction of raised) {
        const attempt = must(await signReplacement(chain, signer, transaction, market));
        events.push({ kind: 'transaction_replaced', transaction: transaction.id, attempt });
      }
      for (const next of empty) {
        const signed = must((await signInOrder({ ...queue, next }, signer, [filler], labels))[0]);
        events.push({ kind: 'transaction_signed', transaction: signed.id, signed });
      }
      return { events, transaction: own.id };
    },

    async isCurrent(db) {
      const taken = await transactionsFrom(db, own, empty[0] ?? own.nonce);
      const changed = await changedSince(db, 'transactions', [...ahead, own]);
      return changed.size === 0 && !taken.some(({ nonce }) => empty.includes(nonce));
    },
  };
}

/**
 * The earlier nonces that the journal never signed: `foreign` if the node has a transaction for
 * them, else `empty`.
 */
async function noncesAhead(
  { chain, account, waiting }: Queue,
  { nonce }: Transaction,
): Promise<{ empty: number[]; foreign: number[] }> {
  const [mined, pooled] = await Promise.all([
    readNonce(chain, account),
    readNonce(chain, account, 'pending'),
  ]);
  const ours = new Set(waiting.map((each) => each.nonce));
  const unknown = Array.from({ length: nonce - mined }, (_, index) => mined + index).filter(
    (each) => !ours.has(each),
  );

  return {
    empty: unknown.filter((each) => each >= pooled),
    foreign: unknown.filter((each) => each < pooled),
  };
}

/**
 * Simulates the queue in nonce order. A transaction that would revert may still be sped up, to free
 * its nonce.
 */
async function planSimulation(
  { chain, transfer: { plan } }: Situation,
  queue: readonly Transaction[],
): Promise<Pick<Proposal, 'simulated' | 'warnings'>> {
  const calls = queue
    .filter((each) => !mustCancel(chain, each))
    .map(({ to, data, value = 0n }) => ({ to, data, value }));
  const last = (await runSequence(chain, { from: plan.account, calls, storage: [] }))?.at(-1);

  const warnings =
    last?.ok === false
      ? [
          `It would revert: ${explainRevert(last.data, railOf(plan).reverts ?? [])}. Cancelling it costs less.`,
        ]
      : [];
  return { simulated: last !== undefined, warnings };
}

function nonces(numbers: readonly number[]): string {
  return `${numbers.length === 1 ? 'nonce' : 'nonces'} ${listed(numbers.map(String))}`;
}
