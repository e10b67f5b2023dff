import type { Updateable } from 'kysely';
import { compress } from '../model/compression.ts';
import type { TransactionEvent } from '../model/events.ts';
import { decode, encode } from '../model/json.ts';
import type { AnySigned } from '../model/records.ts';
import { type Db, flag, type Tables } from '../model/tables.ts';
import { projections } from './projection.ts';

export const transactionProjections = projections<TransactionEvent>(
  ({ transaction }) => transaction,
  {
    transaction_signed: (db, event) => insert(db, event.transaction, event.signed),

    transaction_sighted: (db, event) => insert(db, event.transaction, event.signed),

    async transaction_replaced(db, event) {
      const signed = await readSigned(db, event.transaction);
      const attempts = [...signed.attempts, event.attempt];
      await revise(db, event.transaction, {
        signed: stored({ ...signed, attempts }),
        rejection: null,
      });
    },

    async transaction_accepted(db, event) {
      const signed = await readSigned(db, event.transaction);
      for (const attempt of signed.attempts) {
        if (attempt.hash === event.hash) attempt.acceptedAt ??= event.time;
      }
      await revise(db, event.transaction, { signed: stored(signed), rejection: null });
    },

    async transaction_requested(db, event) {
      const signed = await readSigned(db, event.transaction);
      const attempts = signed.attempts.map((attempt) =>
        attempt.hash === event.hash ? { ...attempt, request: event.request } : attempt,
      );
      await revise(db, event.transaction, { signed: stored({ ...signed, attempts }) });
    },

    async transaction_withdraws(db, event) {
      const { account, chainId, asset, receipt, amount, worth } = event.withdrawal;
      await db
        .insertInto('withdrawals')
        .values({
          id: event.transaction,
          account,
          chain_id: chainId,
          asset,
          receipt,
          amount: `${amount}`,
          worth: `${worth}`,
        })
        .execute();
    },

    async transaction_rejected(db, event) {
      const { reason: rejection, time: rejectedAt } = event;
      if (rejectedAt === undefined) return revise(db, event.transaction, { rejection });

      const signed = await readSigned(db, event.transaction);
      const attempts = [...signed.attempts.slice(0, -1), { ...signed.attempts.at(-1), rejectedAt }];
      await revise(db, event.transaction, { signed: stored({ ...signed, attempts }), rejection });
    },

    transaction_cancel_wanted: (db, event) => revise(db, event.transaction, { cancel_wanted: 1 }),

    transaction_seen: (db, event) =>
      revise(db, event.transaction, {
        outcome: event.outcome && encode(event.outcome),
        final: flag(event.outcome?.final ?? false),
      }),
  },
);

async function insert(db: Db, id: string, signed: AnySigned): Promise<void> {
  const { chainId, account, nonce, batch } = signed;

  await db
    .insertInto('transactions')
    .values({
      id,
      revision: 0,
      chain_id: chainId,
      account,
      nonce,
      batch,
      signed: stored(signed),
      cancel_wanted: 0,
      final: 0,
    })
    .execute();
}

async function readSigned(db: Db, id: string): Promise<AnySigned> {
  const { signed } = await db
    .selectFrom('transactions')
    .select('signed')
    .where('id', '=', id)
    .executeTakeFirstOrThrow();
  return decode(signed);
}

async function revise(
  db: Db,
  id: string,
  changes: Updateable<Tables['transactions']>,
): Promise<void> {
  await db
    .updateTable('transactions')
    .set((row) => ({ ...changes, revision: row('revision', '+', 1) }))
    .where('id', '=', id)
    .execute();
}

function stored(signed: object): string {
  return compress(encode(signed));
}
