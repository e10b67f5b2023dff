import type { RuleEvent } from '../model/events.ts';
import { encode } from '../model/json.ts';
import { projections } from './projection.ts';

export const ruleProjections = projections<RuleEvent>(({ rule }) => rule, {
  async rule_changed(db, { rule: id, before, after, text, doneUntil }, at) {
    if (!after) {
      await db.deleteFrom('rules').where('id', '=', id).execute();
    } else if (before) {
      const file = text === undefined ? undefined : encode(text);
      const changes = { data: encode(after), file, done_until: doneUntil, trouble: null };
      await db.updateTable('rules').set(changes).where('id', '=', id).execute();
    } else {
      const file = encode(text ?? '');
      const rule = { id, data: encode(after), file, done_until: doneUntil ?? at, trouble: null };
      await db.insertInto('rules').values(rule).execute();
    }
  },

  async rule_ran(db, { rule, run }) {
    const { place, due, batch, sending } = run;
    await db
      .insertInto('rule_runs')
      .values({ rule, place, due, batch, state: sending.state, data: encode(run) })
      .execute();
    const done = { done_until: due, trouble: null };
    await db.updateTable('rules').set(done).where('id', '=', rule).execute();
  },

  async rule_decided(db, { run }) {
    const changes = { state: run.sending.state, data: encode(run) };
    await db.updateTable('rule_runs').set(changes).where('batch', '=', run.batch).execute();
  },

  async rule_troubled(db, { rule, message }, since) {
    const trouble = message === null ? null : encode({ message, since });
    await db.updateTable('rules').set({ trouble }).where('id', '=', rule).execute();
  },
});
