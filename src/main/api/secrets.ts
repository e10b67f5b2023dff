import { z } from 'zod';
import { secretSchema } from '../../shared/secrets.ts';
import { SECRET_NAMES } from '../desk/setup/secrets.ts';
import { procedure } from './procedure.ts';

const named = z.object({ name: z.enum(SECRET_NAMES) });

/** Write-only: nothing here gives a secret back. */
export const secrets = {
  list: procedure('administer').handler(({ context }) => context.vault.view()),

  set: procedure('administer')
    .input(named.extend({ secret: secretSchema }))
    .handler(async ({ context: { vault, wake }, input }) => {
      await vault.remember(input.name, input.secret);
      wake();
    }),

  forget: procedure('administer')
    .input(named)
    .handler(({ context, input }) => context.vault.forget(input.name)),
};
