import { z } from 'zod';
import { userCodeSchema } from '../../shared/device.ts';
import { requireFresh } from '../access/fresh.ts';
import { decideCode, readRequest } from '../team/devices.ts';
import { withTeam } from './procedure.ts';

const coded = z.object({ code: userCodeSchema });

/** A user's answer to a command line or a desktop app that asks to act as them. */
export const devices = {
  request: withTeam('read')
    .input(coded)
    .handler(({ context, input }) => readRequest(context.team, input.code)),

  /** A token is never fresh, so it cannot make another that outlives it or has more roles. */
  allow: withTeam('preferences')
    .input(coded)
    .handler(({ context: { team, principal }, input }) => {
      requireFresh(principal, team.now());
      return decideCode(team, principal, input.code, 'allowed');
    }),

  deny: withTeam('preferences')
    .input(coded)
    .handler(({ context: { team, principal }, input }) =>
      decideCode(team, principal, input.code, 'denied'),
    ),
};
