import { z } from 'zod';
import { LIVE_NETWORKS } from '../../shared/config.ts';
import { lastCheckUp } from '../desk/model/failed-checks.ts';
import { homeBeside, initHome } from '../desk/presets/init.ts';
import { checkUp } from '../desk/setup/check-up/check-up.ts';
import { offline, online, procedure } from './procedure.ts';

export const home = {
  /**
   * An open desk already has a home, so it makes the new one `beside` that. A page cannot choose a
   * path.
   */
  init: procedure('administer')
    .input(z.object({ network: z.enum(LIVE_NETWORKS), beside: z.boolean().default(false) }))
    .handler(({ context: { folder }, input: { network, beside } }) =>
      initHome(beside ? homeBeside(folder, network) : folder, network),
    ),

  /** A failed check blocks the payments that rely on it, until a later run passes. */
  checkUp: online('administer').handler(({ context }) => checkUp(context.desk)),

  lastCheckUp: offline('read').handler(({ context }) => lastCheckUp(context.desk.journal.db)),
};
