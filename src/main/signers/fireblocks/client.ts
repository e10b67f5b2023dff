// The two calls of Fireblocks' API that signing needs.
import { createHash, createPrivateKey, type KeyObject, randomUUID, sign } from 'node:crypto';
import { z } from 'zod';
import { RefusedError, UnavailableError } from '../../../shared/errors.ts';
import type { Environment } from '../../../shared/secrets.ts';
import type { SignerConfig } from '../../../shared/signer.ts';

const ENDPOINTS: Record<SignerConfig<'fireblocks'>['region'], string> = {
  us: 'https://api.fireblocks.io/v1',
  eu: 'https://eu-api.fireblocks.io/v1',
  eu2: 'https://eu2-api.fireblocks.io/v1',
  sandbox: 'https://sandbox-api.fireblocks.io/v1',
};

const TIMEOUT_MS = 10_000;
const JWT_SECONDS = 55;

const word = z.string().regex(/^(0x)?[\da-f]{1,64}$/i);

const requestSchema = z.object({
  id: z.string(),
  status: z.string(),
  subStatus: z.string().nullish(),
  signedMessages: z.array(z.object({ signature: z.object({ r: word, s: word }) })).nullish(),
});

/** Fireblocks calls it a transaction, although it only signs. */
export type SigningRequest = z.output<typeof requestSchema>;

export type Fireblocks = {
  find(externalTxId: string): Promise<SigningRequest | null>;
  create(body: object): Promise<void>;
};

export function createClient(
  name: string,
  { region, endpoint = ENDPOINTS[region] }: SignerConfig<'fireblocks'>,
  environment: Environment,
): Fireblocks {
  const { apiKey, secretKey } = credentialsIn(environment, name);
  const unusable = (why: string | number): Error =>
    new UnavailableError(`Fireblocks gave no usable answer for "${name}" (${why}). Try again.`);

  async function call(path: string, body?: string): Promise<{ status: number; json: unknown }> {
    const url = new URL(`${endpoint.replace(/\/$/, '')}${path}`);
    const response = await fetch(url, {
      ...(body && { method: 'POST', body }),
      headers: {
        'x-api-key': apiKey,
        authorization: `Bearer ${jwtFor(apiKey, secretKey, url.pathname, body)}`,
        'content-type': 'application/json',
      },
      redirect: 'error',
      signal: AbortSignal.timeout(TIMEOUT_MS),
    }).catch((error: Error) => {
      throw unusable(error.name === 'TimeoutError' ? 'timed out' : 'no connection');
    });
    return { status: response.status, json: await response.json().catch(() => null) };
  }

  // Only numbers are passed on, since a message can quote the request's token.
  function failure({ status, json }: { status: number; json: unknown }): Error {
    if (status >= 500 || status === 429 || status === 408) return unusable(status);

    const code = z.object({ code: z.number() }).safeParse(json).data?.code;
    const advice =
      status === 401 || status === 403
        ? "Check the API key, the secret key, the region and this computer's clock."
        : 'Check the vault account and the asset, and that raw signing is enabled.';
    return new RefusedError(
      `Fireblocks refused to sign for "${name}" (${status}, code ${code ?? 'none'}). ${advice}`,
    );
  }

  return {
    async find(externalTxId) {
      const answer = await call(`/transactions/external_tx_id/${externalTxId}`);
      if (answer.status === 404) return null;
      if (answer.status !== 200) throw failure(answer);

      const request = requestSchema.safeParse(answer.json).data;
      if (!request) throw unusable('unreadable');
      return request;
    },

    async create(body) {
      const answer = await call('/transactions', JSON.stringify(body));
      if (answer.status >= 300) throw failure(answer);
    },
  };
}

function credentialsIn(
  { WAYBILL_FIREBLOCKS_API_KEY: apiKey, WAYBILL_FIREBLOCKS_SECRET_KEY: pem }: Environment,
  name: string,
): { apiKey: string; secretKey: KeyObject } {
  if (!apiKey || !pem) {
    throw new RefusedError(
      `Fireblocks signs for "${name}". Set WAYBILL_FIREBLOCKS_API_KEY and WAYBILL_FIREBLOCKS_SECRET_KEY.`,
    );
  }

  try {
    // A field in Settings and an environment file both take one line, so line breaks may be gone.
    const key = Buffer.from(pem.replace(/-----[A-Z ]+-----|\\n|\s/g, ''), 'base64');
    const type = pem.includes('RSA PRIVATE') ? 'pkcs1' : 'pkcs8';
    return { apiKey: apiKey.trim(), secretKey: createPrivateKey({ key, format: 'der', type }) };
  } catch {
    throw new RefusedError(
      "WAYBILL_FIREBLOCKS_SECRET_KEY must hold the text of the API user's RSA key, in PEM.",
    );
  }
}

function jwtFor(sub: string, key: KeyObject, uri: string, body = ''): string {
  const iat = Math.floor(Date.now() / 1000);
  const bodyHash = createHash('sha256').update(body).digest('hex');
  const signed = [
    { alg: 'RS256', typ: 'JWT' },
    { uri, nonce: randomUUID(), iat, exp: iat + JWT_SECONDS, sub, bodyHash },
  ]
    .map((part) => Buffer.from(JSON.stringify(part)).toString('base64url'))
    .join('.');
  return `${signed}.${sign('sha256', Buffer.from(signed), key).toString('base64url')}`;
}
