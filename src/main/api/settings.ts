import { settingsChangeSchema } from '../../shared/settings.ts';
import { prepareChange } from '../desk/setup/settings/change.ts';
import { editorOf } from '../desk/setup/settings/config-store.ts';
import { readHealth } from '../desk/setup/settings/health.ts';
import { viewSettings } from '../desk/setup/settings/view.ts';
import { offline } from './procedure.ts';

export const settings = {
  read: offline('read').handler(({ context }) => viewSettings(context.desk.config, context.folder)),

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
