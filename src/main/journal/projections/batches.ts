import type { Updateable } from 'kysely';
import { totalCredits } from '../../../shared/batch.ts';
import type { BatchEvent } from '../model/events.ts';
import { encode } from '../model/json.ts';
import type { Db, Tables } from '../model/tables.ts';
import { textDigestOf } from '../model/text-digest.ts';
import { indexTexts } from '../text-index/text-index.ts';
import { batchWords } from '../text-index/texts.ts';
import { projections } from './projection.ts';

export const batchProjections = projections<BatchEvent>(({ batch }) => batch, {
  async batch_opened(db, event, at) {
    const { seq } = await db
      .insertInto('batches')
      .values({
        id: event.batch,
        revision: 0,
        name: event.name,
        source: event.source,
        file_digest: event.file?.digest ?? null,
        text_digest: event.file ? textDigestOf(event.file.text) : null,
        approval: 'draft',
        reported: 0,
        options: encode(event.options),
        review: encode(event.review),
        payouts: encode([]),
        created_at: at,
      })
      .returning('seq')
      .executeTakeFirstOrThrow();
    await indexTexts(db, 'batch_words', [batchWords(seq, event.batch, event.name)]);
  },

  batch_reviewed: (db, event) =>
    revise(db, event.batch, {
      approval: 'draft',
      options: encode(event.options),
      review: encode(event.review),
    }),

  batch_approval: (db, event) => revise(db, event.batch, { approval: event.approval }),

  async batch_endorsed(db, event) {
    const { batch, digest, approver } = event;
    await db.insertInto('endorsements').values({ batch, digest, approver }).execute();
  },

  // These are read from the log. The new revision stops whoever decided without knowing of them.
  batch_submitted: (db, event) => revise(db, event.batch, {}),
  batch_withdrawn: (db, event) => revise(db, event.batch, {}),
  batch_accepted: (db, event) => revise(db, event.batch, {}),

  async batch_rejected(db, event) {
    await db.deleteFrom('endorsements').where('batch', '=', event.batch).execute();
    await revise(db, event.batch, {});
  },

  async batch_reported(db, event) {
    await db.updateTable('batches').set({ reported: 1 }).where('id', '=', event.batch).execute();
  },
});

export async function deriveCredits(db: Db, batch: string): Promise<void> {
  const rows = await db
    .selectFrom('transfers')
    .select(['chain', 'token', 'decimals', 'amount'])
    .where('batch', '=', batch)
    .where('discarded', '=', 0)
    .orderBy('seq')
    .execute();

  const payouts = totalCredits(rows.map((row) => ({ ...row, amount: BigInt(row.amount) })));
  await db
    .updateTable('batches')
    .set({ payouts: encode(payouts) })
    .where('id', '=', batch)
    .execute();
}

async function revise(db: Db, id: string, changes: Updateable<Tables['batches']>): Promise<void> {
  await db
    .updateTable('batches')
    .set((row) => ({ ...changes, revision: row('revision', '+', 1) }))
    .where('id', '=', id)
    .execute();
}
