// The routes by which a command line or the desktop app gets a token (RFC 8628), and gives it up.
import { DEVICE_GRANT, DEVICE_PATH, LOGIN_PARAMETER } from '../../../shared/device.ts';
import { nameSchema } from '../../../shared/team.ts';
import type { Principal } from '../../access/principal.ts';
import { CODE_SECONDS, issueCode, redeemCode } from '../../team/devices.ts';
import type { Team } from '../../team/team.ts';
import { nameOfToken, principalOfToken, revokeToken } from '../../team/tokens.ts';
import { sendText } from '../http.ts';
import { clientAddress } from './address.ts';
import { createLimiter } from './rate-limit.ts';
import { tooMany } from './refusal.ts';
import type { Parts, Route } from './routes.ts';
import { readBody } from './sign-in.ts';

const POLL_SECONDS = 1;

/** It becomes a token's name, with the code after it. */
const clientSchema = nameSchema.max(50);

type Endpoint = (form: URLSearchParams, address: string) => Promise<object>;

export function device({ shared, site, limits }: Parts): Route['answer'] {
  const [requests, codes] = [createLimiter(limits.signIns), createLimiter(limits.failures)];

  async function teamAs(principal: Principal): Promise<Team> {
    const { journal, realNow: now } = await shared.open(principal);
    return { db: await shared.openTeam(), journal, now };
  }

  const endpoints: Record<string, Endpoint> = {
    async 'POST /code'(form, address) {
      const client = clientSchema.safeParse(form.get('client_id')).data;
      if (!client) return { error: 'invalid_client' };
      const wait = codes.take(address);
      if (wait > 0) throw tooMany('sign-ins', wait);

      const team = await teamAs(shared.principal);
      const { deviceCode, userCode } = await issueCode(team, { client, address });
      const page = `${site.url.origin}/#/overview?${LOGIN_PARAMETER}=`;
      return {
        device_code: deviceCode,
        user_code: userCode,
        verification_uri: page,
        verification_uri_complete: `${page}${userCode}`,
        expires_in: CODE_SECONDS,
        interval: POLL_SECONDS,
      };
    },

    async 'POST /token'(form) {
      if (form.get('grant_type') !== DEVICE_GRANT) return { error: 'unsupported_grant_type' };

      const team = await teamAs(shared.principal);
      const redeemed = await redeemCode(team, teamAs, form.get('device_code') ?? '');
      return 'token' in redeemed
        ? { access_token: redeemed.token, token_type: 'Bearer' }
        : redeemed;
    },

    /** As RFC 7009 has it, a token that is gone already is no error. */
    async 'POST /revoke'(form) {
      const [db, token] = [await shared.openTeam(), form.get('token') ?? ''];
      const [principal, name] = [await principalOfToken(db, token), await nameOfToken(db, token)];
      if (principal && name) await revokeToken(await teamAs(principal), name);
      return {};
    },
  };

  return async ({ request, response, path }) => {
    const address = clientAddress(site, request);
    const pause = requests.take(address);
    if (pause > 0) throw tooMany('requests', pause);

    const endpoint = endpoints[`${request.method} ${path.slice(DEVICE_PATH.length)}`];
    if (!endpoint) return sendText(response, 404, 'There is no such page.');

    const answer = await endpoint(new URLSearchParams(await readBody(request)), address);
    response
      .writeHead('error' in answer ? 400 : 200, { 'content-type': 'application/json' })
      .end(JSON.stringify(answer));
  };
}
