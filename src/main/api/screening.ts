import { z } from 'zod';
import { LIST_NAMES, listFileSchema } from '../../shared/screening/lists.ts';
import { LIST_TITLES } from '../../shared/screening/words.ts';
import { counted } from '../../shared/words.ts';
import { LOCAL_USER } from '../access/local.ts';
import { loadList, pruneList, requirePrunable, viewList } from '../desk/controls/screening/load.ts';
import { openLists, whyListed } from '../desk/controls/screening/screen.ts';
import { updateList } from '../desk/controls/screening/update.ts';
import { hostOf } from '../desk/setup/settings/view.ts';
import { readPayees } from '../journal/queries/contacts.ts';
import { readLists } from '../journal/queries/screening.ts';
import { basisOf, hold, needsSecondAdmin } from '../team/waiting.ts';
import { offline } from './procedure.ts';

export const screening = {
  /** `payees` are those who were listed after they were saved. */
  status: offline('read').handler(async ({ context: { desk } }) => {
    const { db } = desk.journal;
    const { url, ...settings } = desk.config.screening;
    const lists = await openLists(desk, db);
    const payees = (await readPayees(db)).flatMap(({ id, name, addresses }) => {
      const reason = addresses.map(({ address }) => whyListed(lists, address)).find(Boolean);
      return reason ? { id, name, reason } : [];
    });

    return {
      ...settings,
      host: hostOf(url),
      unchecked: lists.screening.reason,
      lists: await Promise.all((await readLists(db)).map((state) => viewList(desk, state))),
      payees,
    };
  }),

  /** The caller reads the file, with `readList`. */
  import: offline('administer')
    .input(listFileSchema)
    .handler(({ context, input }) => loadList(context.desk, input)),

  update: offline('administer').handler(({ context }) => updateList(context.desk)),

  prune: offline('administer')
    .input(z.object({ list: z.enum(LIST_NAMES), digest: z.string() }))
    .handler(async ({ context, input: { list, digest } }) => {
      const { desk, principal } = context;
      const team = principal.id !== LOCAL_USER.id && (await context.openTeam());

      if (team && (await needsSecondAdmin(team, principal))) {
        const { before, removed } = await requirePrunable(desk.journal.db, list, digest);
        await hold({ db: team, journal: desk.journal, now: desk.realNow }, principal, {
          title: `Take ${counted(removed.length, 'address', 'addresses')} off ${LIST_TITLES[list]}`,
          reasons: ['The shorter list would be trusted, and what is taken off could be paid.'],
          changes: removed.map(({ address }) => ({ key: address, before: 'listed', after: null })),
          request: { kind: 'prune-list', list, digest },
          basis: basisOf(before),
        });
      }
      return viewList(desk, await pruneList(desk, list, digest));
    }),
};
