import { settingsChangeSchema } from '../../shared/settings.ts';
import { prepareChange } from '../desk/setup/settings/change.ts';
import { readHealth } from '../desk/setup/settings/health.ts';
import { viewSettings } from '../desk/setup/settings/view.ts';
import { offline } from './procedure.ts';

export const settings = {
  read: offline.handler(({ context }) => viewSettings(context.desk.config, context.folder)),

  health: offline.handler(({ context }) => readHealth(context.desk)),

  change: offline.input(settingsChangeSchema).handler(async ({ context, input }) => {
    context.editConfig(await prepareChange(context.desk, input));
    context.wake();
    return viewSettings((await context.open()).config, context.folder);
  }),
};
