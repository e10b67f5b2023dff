import { Address, Cell } from '@ton/core';
import { must } from '../../../../shared/collections.ts';
import { DeclinedError, RefusedError } from '../../../../shared/errors.ts';
import type { JournalEvent } from '../../../journal/model/events.ts';
import {
  type AppAnswer,
  latestAttempt,
  type TonAttempt,
  type TonTransaction,
} from '../../../journal/model/records.ts';
import { requireBatch } from '../../../journal/queries/batches.ts';
import { changedSince } from '../../../journal/queries/revisions.ts';
import { transactionsById } from '../../../journal/queries/transactions.ts';
import { accountAt } from '../../../signers/open.ts';
import type { PairedApp } from '../../../signers/tonconnect/apps.ts';
import type { Question, Reply } from '../../../signers/tonconnect/messages.ts';
import { renew } from '../../expiring/renew.ts';
import { isUnwanted } from '../../expiring/send.ts';
import type { OutboxContext, PushContext } from '../../outbox.ts';
import { readState, type TonSnapshot } from '../snapshot.ts';
import { fateOfRequest, newRequest, readSigned } from './request.ts';

/** With less of a request's life left than this, nobody could read it and answer. */
const LEAST_SECONDS = 30;

const LAPSED = { kind: 'unsent', reason: 'The wallet app did not send it in time.' } as const;

/** Builds a request in place of a signature. It is sent to the app only after it is journalled. */
export async function requestFor(
  context: OutboxContext,
  chain: TonSnapshot,
  account: string,
): Promise<TonAttempt> {
  context.walletApps.refuseUnlessPaired(appOf(context, chain, account));
  return newRequest(await readState(chain, account));
}

/** Sends a journalled request to its wallet app, once, and does not wait for the reply. */
export async function pushRequest(
  context: PushContext,
  chain: TonSnapshot,
  waiting: TonTransaction,
): Promise<void> {
  const fate = await fateOfRequest(chain, waiting);
  if (typeof fate === 'object' || isUnwanted(waiting, chain.head.time)) return;

  const { asked, answer } = must(latestAttempt(waiting).request);
  const unsent = answer?.kind === 'unsent' ? answer : null;
  if (fate === 'waiting' && !asked) return ask(context, chain, waiting);
  if (fate === 'waiting' && !unsent) return;

  // If the batch stayed approved, it would prompt an unattended phone forever.
  if (asked && !unsent) await recordAnswer(context, chain, waiting, LAPSED);

  const { id, approval } = await requireBatch(context.journal.db, must(waiting.batch));
  if (approval !== 'approved') {
    const { reason } = unsent ?? LAPSED;
    throw new DeclinedError(`${reason} Batch ${id} is paused. Publish it again to go on.`);
  }
  // The app's refusal cannot be verified, so even then the request must lapse before the next is
  // made.
  if (fate === 'waiting') return;

  await renew(context, waiting, () => requestFor(context, chain, waiting.account));
}

async function ask(
  context: OutboxContext,
  chain: TonSnapshot,
  waiting: TonTransaction,
): Promise<void> {
  const { hash, validUntil } = latestAttempt(waiting);
  const seconds = validUntil - chain.head.time;
  if (seconds < LEAST_SECONDS) return;

  await context.walletApps.ask(appOf(context, chain, waiting.account), {
    question: questionOf(waiting),
    seconds,

    claim: () =>
      context.journal.transact(async ({ db, record }) => {
        if ((await changedSince(db, 'transactions', [waiting])).size > 0) return false;

        const request = { asked: true, answer: null };
        await record([{ kind: 'transaction_requested', transaction: waiting.id, hash, request }]);
        return true;
      }),

    async hear(reply: Reply) {
      const answer = reply.kind === 'signed' ? readSigned(waiting.wallet, reply.boc) : reply;
      if (answer) await recordAnswer(context, chain, waiting, answer);
    },
  });
}

/** Unless the app signed, the batch is paused in the same write. */
function recordAnswer(
  { journal }: OutboxContext,
  { head }: TonSnapshot,
  order: TonTransaction,
  answer: AppAnswer,
): Promise<void> {
  const { id: transaction } = order;
  const { hash } = latestAttempt(order);

  return journal.transact(async ({ db, record }) => {
    const current = must((await transactionsById<TonTransaction>(db, [transaction]))[0]);
    const { hash: latest, request } = latestAttempt(current);
    if (current.outcome || latest !== hash || request?.answer?.kind === 'unsent') return;

    const events: JournalEvent[] = [
      { kind: 'transaction_requested', transaction, hash, request: { asked: true, answer } },
    ];
    const { id: batch, approval } = await requireBatch(db, must(order.batch));

    if (answer.kind === 'signed')
      events.push({ kind: 'transaction_accepted', transaction, hash, time: head.time });
    else if (approval === 'approved')
      events.push({ kind: 'batch_approval', batch, approval: 'paused' });
    await record(events);
  });
}

function questionOf(order: TonTransaction): Question {
  const messages = order.consignments.flatMap((each) => each.messages);

  return {
    validUntil: latestAttempt(order).validUntil,
    network: `${order.chainId}`,
    from: Address.parse(order.account).toRawString(),
    messages: messages.map(({ to, value, bounce, body }) => ({
      // TON Connect has no field for bouncing: an app reads it from the address's form.
      address: Address.parse(to).toString({ bounceable: bounce }),
      amount: `${value}`,
      ...(!Cell.fromBase64(body).equals(Cell.EMPTY) && { payload: body }),
    })),
  };
}

function appOf({ config }: OutboxContext, chain: TonSnapshot, address: string): PairedApp {
  const { name, signer } = accountAt(config, address);
  if (signer.kind !== 'tonconnect') {
    throw new RefusedError(
      `A request waits for the wallet app of "${name}", which now has another signer. Cancel its batch.`,
    );
  }
  return {
    ...signer,
    name,
    address: Address.parse(address).toRawString(),
    network: `${chain.config.id}`,
  };
}
