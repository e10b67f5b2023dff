import { z } from 'zod';
import { settingsChangeSchema } from '../../shared/settings.ts';
import { accountIn, prepareChange } from '../desk/setup/settings/change.ts';
import { editorOf } from '../desk/setup/settings/config-store.ts';
import { readHealth } from '../desk/setup/settings/health.ts';
import { viewSettings } from '../desk/setup/settings/view.ts';
import { offline } from './procedure.ts';

export const settings = {
  read: offline('read').handler(({ context }) => viewSettings(context.desk.config, context.folder)),

  /** An account's policy as it was written, for its editor. */
  policy: offline('read')
    .input(z.object({ account: z.string() }))
    .handler(async ({ context, input }) => {
      const { file } = await context.configStore.read();
      return accountIn(file, input.account).policy ?? null;
    }),

  health: offline('read').handler(({ context }) => readHealth(context.desk)),

  change: offline('administer')
    .input(settingsChangeSchema)
    .handler(async ({ context, input }) => {
      const editConfig = editorOf(context.configStore, context.principal);
      await editConfig(await prepareChange(context.desk, input));
      context.wake();
      return viewSettings((await context.open(context.principal)).config, context.folder);
    }),
};
