// Better Auth, behind the server's own limits.
import type { IncomingMessage } from 'node:http';
import { ORPCError } from '@orpc/server';
import { RefusedError } from '../../../shared/errors.ts';
import { isLoopback } from '../../../shared/server-address.ts';
import { INVITATION_HEADER } from '../../../shared/team.ts';
import { ForbiddenError } from '../../access/principal.ts';
import type { Context } from '../../api/procedure.ts';
import { sharedSecret } from '../../team/settings.ts';
import { AUTH_PATH, type Auth, createAuth } from '../../team/sign-in/auth.ts';
import { type Oidc, PROVIDER } from '../../team/sign-in/oidc.ts';
import { sendText } from '../http.ts';
import { clientAddress, isSentByOwnPage } from './address.ts';
import { createLimiter } from './rate-limit.ts';
import { tooMany } from './refusal.ts';
import type { Parts, Route } from './routes.ts';

type Variables = Readonly<Record<string, string | undefined>>;

/** Better Auth has many more. A `guess` that fails counts against its address. */
const ENDPOINTS: Readonly<Record<string, 'guess' | 'plain'>> = {
  'POST /invitation': 'guess',
  'POST /password/choose': 'guess',
  'POST /password/sign-in': 'guess',
  'POST /password/step-up': 'guess',
  'GET /passkey/generate-register-options': 'guess',
  'POST /passkey/verify-registration': 'guess',
  'GET /passkey/generate-authenticate-options': 'plain',
  'POST /passkey/verify-authentication': 'guess',
  'POST /sign-in/social': 'plain',
  [`GET /callback/${PROVIDER}`]: 'plain',
  'POST /sign-out': 'plain',
};

/** A page chooses none of this: Better Auth would also take an ID token, scopes or a redirect. */
const OIDC_START = JSON.stringify({ provider: PROVIDER, callbackURL: '/', errorCallbackURL: '/' });

const PASSED_HEADERS = ['cookie', 'origin', 'content-type', 'user-agent', INVITATION_HEADER];

const LARGEST_BODY_BYTES = 64 * 1024;
const SHORTEST_SECRET = 32;

/** What the environment says about signing in. */
export function signInSettings(variables: Variables): { secret?: string; oidc?: Oidc } {
  const secret = variables.WAYBILL_AUTH_SECRET;
  if (secret && secret.length < SHORTEST_SECRET)
    throw new RefusedError(`WAYBILL_AUTH_SECRET needs at least ${SHORTEST_SECRET} characters.`);

  const oidc = oidcIn(variables);
  return { ...(secret && { secret }), ...(oidc && { oidc }) };
}

function oidcIn(variables: Variables): Oidc | undefined {
  const names = ['ISSUER', 'CLIENT_ID', 'CLIENT_SECRET'].map((name) => `WAYBILL_OIDC_${name}`);
  const [issuer, clientId, clientSecret] = names.map((name) => variables[name]);
  if (!issuer && !clientId && !clientSecret) return undefined;
  if (!issuer || !clientId || !clientSecret)
    throw new RefusedError(`Set all of ${names.join(', ')}, or none.`);

  const url = URL.parse(issuer);
  if (!url || !(url.protocol === 'https:' || isLoopback(url.hostname)))
    throw new RefusedError('WAYBILL_OIDC_ISSUER must be a URL that begins https://.');
  return { issuer, clientId, clientSecret };
}

/** The URL is given later, since its port may be unknown until the server listens. */
export async function openAuth(
  shared: Context,
  { secret, oidc }: ReturnType<typeof signInSettings>,
): Promise<(url: URL) => Auth> {
  const db = await shared.openTeam();
  const settings = { secret: secret ?? (await sharedSecret(db)), oidc, log: shared.log };
  const { realNow: now } = await shared.open(shared.principal);

  return (url) =>
    createAuth(
      { db, now, teamAs: async (who) => ({ db, now, journal: (await shared.open(who)).journal }) },
      { ...settings, url },
    );
}

export function signIn({ auth, site, shared, limits }: Parts): Route['answer'] {
  const [requests, failures] = [createLimiter(limits.signIns), createLimiter(limits.failures)];

  return async ({ request, response, path }) => {
    const endpoint = `${request.method} ${path.slice(AUTH_PATH.length)}`;
    const address = clientAddress(site, request);
    const pause = requests.take(address);
    if (pause > 0) throw tooMany('requests', pause);

    if (endpoint === 'GET /state') {
      const state = JSON.stringify(await auth.stateOf(request.headers.cookie ?? ''));
      response.writeHead(200, { 'content-type': 'application/json' }).end(state);
      return;
    }

    const kind = ENDPOINTS[endpoint];
    if (!kind) return sendText(response, 404, 'There is no such page.');
    if (!isSentByOwnPage(site, request))
      throw new ForbiddenError(`Sign in on a page of ${site.url.origin}.`);

    // Taken first and given back, so that guesses in parallel are all counted.
    const wait = kind === 'guess' ? failures.take(address) : 0;
    if (wait > 0) throw tooMany('failed attempts', wait);

    const answer = await auth.handle(await toRequest(site.url, request, endpoint));
    if (answer.status >= 400) shared.log('warn', 'sign-in refused', { endpoint, address });
    else if (kind === 'guess') failures.giveBack(address);

    // A passkey's answer holds the session's token, which no script in the page should see.
    const body = answer.ok && endpoint.includes('/verify-') ? '{}' : await answer.text();
    response.setHeaders(answer.headers).writeHead(answer.status).end(body);
  };
}

async function toRequest(url: URL, request: IncomingMessage, endpoint: string): Promise<Request> {
  const { method = 'GET' } = request;
  const headers = PASSED_HEADERS.flatMap((name): [string, string][] =>
    request.headers[name] ? [[name, `${request.headers[name]}`]] : [],
  );

  const sent = method === 'POST' ? await readBody(request) : null;
  const body = endpoint === 'POST /sign-in/social' ? OIDC_START : sent;
  return new Request(`${url.origin}${request.url}`, { method, headers, body });
}

export async function readBody(request: IncomingMessage): Promise<string> {
  let text = '';
  for await (const piece of request.setEncoding('utf8').iterator({ destroyOnReturn: false })) {
    text += piece;
    if (text.length > LARGEST_BODY_BYTES) throw new ORPCError('PAYLOAD_TOO_LARGE');
  }
  return text;
}
