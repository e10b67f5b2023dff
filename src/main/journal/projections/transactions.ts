import type { Updateable } from 'kysely';
import type { TransactionEvent } from '../model/events.ts';
import { decode, encode } from '../model/json.ts';
import type { AnySigned } from '../model/records.ts';
import { type Db, flag, type Tables } from '../model/tables.ts';

export async function deriveTransaction(db: Db, event: TransactionEvent): Promise<void> {
  const id = event.transaction;

  switch (event.kind) {
    case 'transaction_signed':
    case 'transaction_sighted': {
      const { chainId, account, nonce, batch } = event.signed;
      await db
        .insertInto('transactions')
        .values({
          id,
          revision: 0,
          chain_id: chainId,
          account,
          nonce,
          batch,
          signed: encode(event.signed),
          cancel_wanted: 0,
          final: 0,
        })
        .execute();
      return;
    }

    case 'transaction_replaced': {
      const signed = await readSigned(db, id);
      const attempts = [...signed.attempts, event.attempt];
      return revise(db, id, { signed: encode({ ...signed, attempts }), rejection: null });
    }

    case 'transaction_accepted': {
      const signed = await readSigned(db, id);
      for (const attempt of signed.attempts) {
        if (attempt.hash === event.hash) attempt.acceptedAt ??= event.time;
      }
      return revise(db, id, { signed: encode(signed), rejection: null });
    }

    case 'transaction_requested': {
      const signed = await readSigned(db, id);
      const attempts = signed.attempts.map((attempt) =>
        attempt.hash === event.hash ? { ...attempt, request: event.request } : attempt,
      );
      return revise(db, id, { signed: encode({ ...signed, attempts }) });
    }

    case 'transaction_withdraws': {
      const { account, chainId, asset, receipt, amount, worth } = event.withdrawal;
      await db
        .insertInto('withdrawals')
        .values({
          id,
          account,
          chain_id: chainId,
          asset,
          receipt,
          amount: `${amount}`,
          worth: `${worth}`,
        })
        .execute();
      return;
    }

    case 'transaction_rejected': {
      const { reason: rejection, time: rejectedAt } = event;
      if (rejectedAt === undefined) return revise(db, id, { rejection });

      const signed = await readSigned(db, id);
      const attempts = [...signed.attempts.slice(0, -1), { ...signed.attempts.at(-1), rejectedAt }];
      return revise(db, id, { signed: encode({ ...signed, attempts }), rejection });
    }

    case 'transaction_cancel_wanted':
      return revise(db, id, { cancel_wanted: 1 });

    case 'transaction_seen':
      return revise(db, id, {
        outcome: event.outcome && encode(event.outcome),
        final: flag(event.outcome?.final ?? false),
      });
  }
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
