import { z } from 'zod';
import { addressSchema } from '../../shared/address.ts';
import { LIES, SERVICE_MODES, SOLVER_MODES } from '../../shared/practice-network.ts';
import type { Permission } from '../access/roles.ts';
import { runPracticeDay } from './practice-day/run.ts';
import { procedure } from './procedure.ts';

function control(permission: Permission) {
  return procedure(permission).use(async ({ context, next }) => {
    const result = await next();
    context.wake();
    return result;
  });
}

export const practice = {
  status: procedure('read').handler(({ context }) => context.practice.status()),

  up: control('administer')
    .input(z.object({ blockTime: z.number().optional() }))
    .handler(({ context, input }) => context.practice.up(input)),

  down: procedure('administer').handler(({ context }) => context.practice.down()),

  setSolver: control('administer')
    .input(z.object({ mode: z.enum(SOLVER_MODES) }))
    .handler(async ({ context, input }) => {
      await context.connect();
      return context.practice.setSolver(input.mode);
    }),

  setService: control('administer')
    .input(
      z.object({ rail: z.string(), mode: z.enum(SERVICE_MODES), about: z.enum(LIES).optional() }),
    )
    .handler(async ({ context, input: { rail, ...conduct } }) => {
      await context.connect();
      return context.practice.setService(rail, conduct);
    }),

  advance: control('administer')
    .input(z.object({ seconds: z.number() }))
    .handler(async ({ context, input }) => {
      await context.connect();
      return context.practice.advance(input.seconds);
    }),

  depositAddress: control('administer')
    .input(z.object({ recipient: addressSchema }))
    .handler(async ({ context, input }) => {
      await context.connect();

      return { address: await context.practice.depositAddress(input.recipient) };
    }),

  /** Makes real transfers on every rail, some of which go wrong. Gives the batches' ids. */
  runDay: control('publish').handler(async ({ context }) => {
    await context.connect();
    return {
      batches: await runPracticeDay(await context.open(context.principal), context.practice),
    };
  }),
};
