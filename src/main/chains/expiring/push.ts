import { type Group, lowest, zip } from '../../../shared/collections.ts';
import { UnavailableError } from '../../../shared/errors.ts';
import type { ExpiringFamily } from '../../../shared/families/family.ts';
import {
  type ExpiringTransaction,
  latestAttempt,
  type Outcome,
} from '../../journal/model/records.ts';
import { changedSince } from '../../journal/queries/revisions.ts';
import { transactionsById } from '../../journal/queries/transactions.ts';
import { openSigner } from '../../signers/open.ts';
import type { SnapshotOn } from '../adapter.ts';
import type { PushContext } from '../outbox.ts';
import type { Driver } from './driver.ts';
import { endingOf, paysCoin } from './ending.ts';
import { unknownLastSent, unknownMovements } from './history.ts';
import type { Movement } from './receipts.ts';
import { RenewalRefused, renew } from './renew.ts';
import { broadcast } from './send.ts';

type Pass<F extends ExpiringFamily> = {
  driver: Driver<F>;
  context: PushContext;
  chain: SnapshotOn<F>;
  /** Of the transaction that must succeed first, if there is one. */
  outcomeBefore(each: ExpiringTransaction): Outcome | null | undefined;
};

/** Sends what can still land. What has expired unused is signed again, or else ended. */
export async function push<F extends ExpiringFamily>(
  driver: Driver<F>,
  context: PushContext,
  chain: SnapshotOn<F>,
  waiting: Group<ExpiringTransaction<F>>,
): Promise<void> {
  const earlier = await transactionsById(
    context.journal.db,
    waiting.flatMap(({ after }) => after ?? []),
  );
  const outcomes = new Map(earlier.map(({ id, outcome }) => [id, outcome]));
  const pass: Pass<F> = {
    driver,
    context,
    chain,
    outcomeBefore: ({ after }) => outcomes.get(after ?? ''),
  };

  const expiries = await Promise.all(
    waiting.map((each) => driver.hasExpired(chain, latestAttempt(each))),
  );
  const [first, ...rest] = zip(waiting, expiries).flatMap(([each, isOver]) => (isOver ? each : []));
  const sendable = waiting.filter((_, index) => !expiries[index]);

  try {
    if (first)
      for await (const renewed of settleDead(pass, [first, ...rest])) sendable.push(renewed);
  } finally {
    await send(pass, sendable);
  }
}

/**
 * No nonce keeps two homes from paying the same rows, and checking a wave takes long. So the history is
 * read once more just before a payment is first sent.
 */
async function send<F extends ExpiringFamily>(
  pass: Pass<F>,
  all: readonly ExpiringTransaction<F>[],
): Promise<void> {
  const { driver, context, chain, outcomeBefore } = pass;
  const ready = all.filter((each) => !each.after || outcomeBefore(each)?.result === 'succeeded');

  const unsent = ready.filter(
    (each) => each.purpose === 'fund' && latestAttempt(each).acceptedAt === null,
  );
  const [other] = await paidByOthers(pass, unsent);
  const held = new Set(unsent.filter(({ checked }) => other && other.block > checked));

  const how = {
    noun: 'a transaction',
    againAfterSeconds: driver.sendAgainSeconds,
    send: (raw: string) => driver.send(chain, raw),
  };
  await broadcast(
    context.journal,
    chain,
    how,
    ready.flatMap((each) => (held.has(each) ? [] : each.id)),
  );

  if (other && held.size > 0) {
    throw new UnavailableError(
      `Another wallet or home has just paid from this account on ${chain.name}, in ${other.id}. ` +
        'What is signed here is not sent, and ends when it expires.',
    );
  }
}

/** Yields each one that it signs again. */
async function* settleDead<F extends ExpiringFamily>(
  pass: Pass<F>,
  expired: Group<ExpiringTransaction<F>>,
): AsyncGenerator<ExpiringTransaction<F>> {
  const { driver, context, chain, outcomeBefore } = pass;
  const ids = await driver.deadAmong(chain, expired);
  const dead = expired.filter((each) => ids.has(latestAttempt(each).hash));

  // A journal that was restored does not know that these very payments were signed again, and landed.
  const others = await paidByOthers(pass, dead);

  const wanted: ExpiringTransaction<F>[] = [];
  for (const each of dead) {
    const later = others.filter(({ block }) => block > each.checked);
    const outcome = endingOf(chain, each, outcomeBefore(each), later);

    if (outcome) {
      await context.journal.transact(async ({ db, record }) => {
        if ((await changedSince(db, 'transactions', [each])).size > 0) return;
        await record([{ kind: 'transaction_seen', transaction: each.id, outcome }]);
      });
    } else wanted.push(each);
  }

  // Showing them dead takes up to two requests each, so one refusal must not end the pass.
  let refusal: RenewalRefused | undefined;
  for (const each of wanted) {
    try {
      await renew(context, each, async () =>
        driver.sign(chain, await openSigner(context, each.account), each),
      );
      yield each;
    } catch (error) {
      if (!(error instanceof RenewalRefused)) throw error;
      refusal ??= error;
    }
  }
  if (refusal) throw refusal;
}

/** What has left the account, unknown to the journal, since the first of these was signed. The latest is first. */
async function paidByOthers<F extends ExpiringFamily>(
  { driver, context, chain }: Pass<F>,
  signed: readonly ExpiringTransaction<F>[],
): Promise<Movement[]> {
  if (!signed[0]) return [];

  const range = {
    after: lowest(signed.map(({ checked }) => checked)),
    firstNonce: lowest(signed.map(({ firstOpenNonce }) => firstOpenNonce)),
    payments: signed.flatMap(({ payments }) => payments),
  };
  const pages = unknownMovements(driver.receipts, context.journal.db, chain, signed[0], range);
  const listed = (await Array.fromAsync(pages)).flat();
  const last = signed.some((each) => paysCoin(chain, each))
    ? await unknownLastSent(driver.receipts, context.journal.db, chain, signed[0], range)
    : null;
  return [...listed, ...(last ? [last] : [])].sort((a, b) => b.block - a.block);
}
