import { type Group, lowest, must, zip } from '../../../shared/collections.ts';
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
import { unknownMovements } from './history.ts';
import { isTo, type Movement } from './receipts.ts';
import { renew } from './renew.ts';
import { broadcast, isUnwanted } from './send.ts';

const OTHERS_PAID =
  'It expired unsent while another wallet or home was paying from this account, and was not signed again';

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
  const outcomeBefore = ({ after }: ExpiringTransaction<F>): Outcome | null | undefined =>
    earlier.find(({ id }) => id === after)?.outcome;

  const send = (some: readonly ExpiringTransaction<F>[]): Promise<void> =>
    broadcast(
      context.journal,
      chain,
      {
        noun: 'a transaction',
        againAfterSeconds: driver.sendAgainSeconds,
        send: (raw) => driver.send(chain, raw),
      },
      some.flatMap((each) =>
        !each.after || outcomeBefore(each)?.result === 'succeeded' ? each.id : [],
      ),
    );

  const expiries = await Promise.all(
    waiting.map((each) => driver.hasExpired(chain, latestAttempt(each))),
  );
  const [first, ...rest] = zip(waiting, expiries).flatMap(([each, expired]) =>
    expired ? each : [],
  );
  const sendable = waiting.filter((_, index) => !expiries[index]);

  try {
    if (first) await settleDead(driver, context, chain, [first, ...rest], outcomeBefore, sendable);
  } finally {
    await send(sendable);
  }
}

/** Adds each one that it signs again to `sendable`. */
async function settleDead<F extends ExpiringFamily>(
  driver: Driver<F>,
  context: PushContext,
  chain: SnapshotOn<F>,
  expired: Group<ExpiringTransaction<F>>,
  outcomeBefore: (each: ExpiringTransaction<F>) => Outcome | null | undefined,
  sendable: ExpiringTransaction<F>[],
): Promise<void> {
  const ids = await driver.deadAmong(chain, expired);
  const dead = expired.filter((each) => ids.has(latestAttempt(each).hash));
  if (dead.length === 0) return;

  // A journal that was restored does not know that these very payments were signed again, and landed.
  const range = { after: lowest(dead.map(({ since }) => since)), firstNonce: 0 };
  const pages = unknownMovements(driver.receipts, context.journal.db, chain, expired[0], range);
  const others = (await Array.fromAsync(pages)).flat();

  for (const each of dead) {
    const ending = endingOf(
      chain,
      each,
      outcomeBefore(each),
      others.filter(({ block }) => block > each.since),
    );
    if (ending) {
      await record(context, each, ending);
      continue;
    }

    await renew(context, each, async () =>
      driver.sign(chain, await openSigner(context, each.account), each),
    );
    sendable.push(each);
  }
}

/** Null for one that is to be signed again. */
function endingOf(
  { final, head }: SnapshotOn<ExpiringFamily>,
  dead: ExpiringTransaction,
  before: Outcome | null | undefined,
  others: readonly Movement[],
): Outcome | null {
  const { hash } = latestAttempt(dead);
  const ended = {
    hash,
    block: final.number,
    blockHash: hash,
    time: final.time,
    gasCost: 0n,
    final: true,
  };

  if (dead.purpose === 'fund' && dead.payments.length > 0 && others.length > 0) {
    const twin = others.find((other) => paysTheSame(other, dead));
    const difference =
      twin &&
      `It expired unsent, but ${twin.id}, which this journal did not sign, made an equal payment. ` +
        'Ask whoever else pays from this account. If it is still owed, pay it under a new reference.';
    const { id } = twin ?? must(others[0]);
    return {
      ...ended,
      result: 'displaced',
      hash: id,
      reason: OTHERS_PAID,
      ...(difference && { difference }),
    };
  }

  if (before?.final && before.result !== 'succeeded') {
    const reason = `The transaction that had to come before it did not succeed. ${before.reason ?? 'That one expired unsent'}`;
    return { ...ended, result: 'lapsed', reason };
  }
  if (!isUnwanted(dead, head.time)) return null;
  return {
    ...ended,
    result: 'lapsed',
    ...(dead.cancelWanted && { reason: 'It was cancelled, and has expired unsent' }),
  };
}

function paysTheSame({ moves }: Movement, { payments }: ExpiringTransaction): boolean {
  return payments.some(({ token, to, amount }) =>
    moves.some((move) => move.token === token && move.amount === amount && isTo(move, to)),
  );
}

function record(
  { journal }: PushContext,
  dead: ExpiringTransaction,
  outcome: Outcome,
): Promise<void> {
  return journal.transact(async ({ db, record }) => {
    if ((await changedSince(db, 'transactions', [dead])).size > 0) return;
    await record([{ kind: 'transaction_seen', transaction: dead.id, outcome }]);
  });
}
