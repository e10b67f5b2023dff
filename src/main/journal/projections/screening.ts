import { chunked } from '../../../shared/collections.ts';
import type { ScreeningEvent } from '../model/events.ts';
import { encode } from '../model/json.ts';
import { projections } from './projection.ts';

const ROWS_PER_WRITE = 500;

export const screeningProjections = projections<ScreeningEvent>(
  (event) => (event.kind === 'list_changed' ? event.after.list : event.subject),
  {
    async list_changed(db, { after, saved, removed }) {
      const { list } = after;
      await db.deleteFrom('screening_lists').where('list', '=', list).execute();
      await db
        .insertInto('screening_lists')
        .values({ list, state: encode(after) })
        .execute();

      const keys = [...saved, ...removed].map(({ key }) => key);
      for (const some of chunked(keys, ROWS_PER_WRITE))
        await db
          .deleteFrom('listed_addresses')
          .where('list', '=', list)
          .where('key', 'in', some)
          .execute();

      const rows = saved.map(({ isMissing, ...entry }) => ({
        list,
        ...entry,
        missing: Number(isMissing),
      }));
      for (const some of chunked(rows, ROWS_PER_WRITE))
        await db.insertInto('listed_addresses').values(some).execute();
    },

    // It has no table: the audit trail reads it from the log.
    beneficiaries_screened: async () => {},
  },
);
