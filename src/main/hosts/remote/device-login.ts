// The client's side of RFC 8628.
import { hostname } from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';
import { z } from 'zod';
import { DEVICE_GRANT, DEVICE_PATH, userCodeSchema } from '../../../shared/device.ts';
import { RefusedError, UnavailableError } from '../../../shared/errors.ts';
import { serverAt } from './address.ts';
import { ask } from './link.ts';

export type DeviceLogin = {
  code: string;
  /** Where the person confirms the code. */
  page: string;
  /** Waits for their answer. */
  token(signal?: AbortSignal): Promise<string>;
};

const TIMEOUT_MS = 15_000;

const codeSchema = z.object({
  device_code: z.string(),
  user_code: userCodeSchema,
  verification_uri_complete: z.url({ protocol: /^https?$/ }),
  expires_in: z.number().positive(),
  interval: z.number().positive().default(5),
});

const tokenSchema = z.union([
  z.object({ access_token: z.string() }),
  z.object({ error: z.string() }),
]);

export async function startLogin(server: string, client: string): Promise<DeviceLogin> {
  const machine = hostname().replace(/[^\w.-]/g, '');
  const client_id = `${client} on ${machine}`.slice(0, 50);
  const given = await post(server, 'code', { client_id }, codeSchema);

  const page = given.verification_uri_complete;
  // A password will be typed there.
  serverAt(new URL(page).origin);

  async function token(signal?: AbortSignal): Promise<string> {
    const form = { grant_type: DEVICE_GRANT, device_code: given.device_code, client_id };
    let seconds = given.interval;

    for (const endsAt = Date.now() + given.expires_in * 1000; Date.now() < endsAt; ) {
      await sleep(seconds * 1000, null, { signal });
      const answer = await post(server, 'token', form, tokenSchema).catch((error: unknown) => {
        if (error instanceof UnavailableError) return { error: 'slow_down' };
        throw error;
      });

      if ('access_token' in answer) return answer.access_token;
      if (answer.error === 'access_denied')
        throw new RefusedError('The sign-in was denied in the browser.');
      if (answer.error === 'slow_down') seconds += 5;
      else if (answer.error !== 'authorization_pending') break;
    }
    throw new RefusedError('The code expired before it was confirmed. Sign in again.');
  }

  return { code: given.user_code, page, token };
}

export async function revokeLogin(server: string, token: string): Promise<void> {
  await post(server, 'revoke', { token }, z.strictObject({}));
}

async function post<T>(
  server: string,
  endpoint: string,
  form: Record<string, string>,
  schema: z.ZodType<T>,
): Promise<T> {
  const response = await ask(
    new Request(`${server}${DEVICE_PATH}/${endpoint}`, {
      method: 'POST',
      body: new URLSearchParams(form),
      signal: AbortSignal.timeout(TIMEOUT_MS),
    }),
  );

  const body: unknown = await response.json().catch(() => null);
  const answer = schema.safeParse(body);
  if (answer.success) return answer.data;

  const said = z.object({ message: z.string() }).safeParse(body).data?.message;
  throw new UnavailableError(
    `${server} answered ${response.status}. ${said ?? "It may not be a Waybill team's server."}`,
  );
}
