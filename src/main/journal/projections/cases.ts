import type { CaseEvent } from '../model/events.ts';
import { encode } from '../model/json.ts';
import { projections } from './projection.ts';

export const caseProjections = projections<CaseEvent>(({ after }) => after.id, {
  async case_changed(db, { before, after }) {
    const row = {
      id: after.id,
      opened_at: after.openedAt,
      closed_at: after.closedAt,
      data: encode(after),
    };
    if (before) await db.updateTable('cases').set(row).where('id', '=', after.id).execute();
    else await db.insertInto('cases').values(row).execute();
  },
});
