// Stands in for Circle's attestation service at iris-api.circle.com.
import type { Conduct } from '../../../shared/practice-network.ts';
import { type Answer, type Handler, json } from '../loopback.ts';
import { type Attester, FAST_RATES } from './attester.ts';
import { remotesOf } from './contracts.ts';
import { entryOf } from './entries.ts';
import { FAST, STANDARD } from './message.ts';

const REQUESTS_A_SECOND = 35;
const BLOCKED_MS = 300_000;

const NOT_FOUND = json(404, { error: 'Message not found for provided parameters' });

/** `now` is the network's time in milliseconds, so `advance` ends a block for too many requests. */
export function createService(
  attester: Attester,
  conduct: () => Conduct,
  now: () => number,
): Handler {
  const isBlocked = createLimit(now);

  async function listMessages(source: number, query: URLSearchParams): Promise<Answer> {
    const transaction = query.get('transactionHash')?.toLowerCase();
    const nonce = query.get('nonce')?.toLowerCase();
    if (!transaction && !nonce) {
      return json(400, { error: 'Either transactionHash or nonce is required' });
    }

    const burns = (await attester.catchUp()).filter(
      (burn) =>
        burn.source === source &&
        (!transaction || burn.transaction === transaction) &&
        (!nonce || burn.nonce === nonce),
    );
    if (burns.length === 0 || conduct().mode === 'unaware') return NOT_FOUND;

    // Reversed, so that a client which pairs entries with logs by position is caught.
    const entries = burns
      .reverse()
      .map((burn) => entryOf(burn, attester.decisionOn(burn), conduct()));
    return json(200, { messages: await Promise.all(entries) });
  }

  async function reattest(nonce: string): Promise<Answer> {
    const burn = (await attester.catchUp()).find((each) => each.nonce === nonce.toLowerCase());
    if (!burn) return NOT_FOUND;
    if (attester.decisionOn(burn).terms?.finality !== FAST) {
      return json(400, { error: 'Only a message attested before finality can be re-attested' });
    }

    attester.reattest(burn);
    return json(200, { message: 'Re-attestation successfully requested for nonce.', nonce });
  }

  async function tellAllowance(): Promise<Answer> {
    await attester.catchUp();
    const allowance = Number(attester.allowance()) / 1e6;
    return json(200, { allowance, lastUpdated: new Date(now()).toISOString() });
  }

  return async ({ method, url }) => {
    if (isBlocked()) return json(429, { error: 'Too many requests' });

    const request = `${method} ${url.pathname}`;
    const [, domain] = /^GET \/v2\/messages\/(\d+)$/.exec(request) ?? [];
    const [, nonce] = /^POST \/v2\/reattest\/(\w+)$/.exec(request) ?? [];
    const [, from, to] = /^GET \/v2\/burn\/(?:USDC|usdc)\/fees\/(\d+)\/(\d+)$/.exec(request) ?? [];

    if (domain) return listMessages(Number(domain), url.searchParams);
    if (nonce) return reattest(nonce);
    if (from) return listFees(Number(from), Number(to));
    if (request === 'GET /v2/fastBurn/USDC/allowance') return tellAllowance();
    return json(404, { error: 'Not found' });
  };
}

function listFees(source: number, destination: number): Answer {
  const rate = FAST_RATES[source];
  if (rate === undefined || !remotesOf(source).some(({ domain }) => domain === destination)) {
    return json(400, { error: 'Invalid source or destination domain' });
  }
  return json(200, [
    { finalityThreshold: FAST, minimumFee: rate / 100 },
    { finalityThreshold: STANDARD, minimumFee: 0 },
  ]);
}

/** Gives a function that counts a request. One too many blocks every request for five minutes. */
function createLimit(now: () => number): () => boolean {
  let recent: number[] = [];
  let blockedUntil = 0;

  return () => {
    const time = now();
    if (time < blockedUntil) return true;

    recent = [...recent.filter((earlier) => earlier > time - 1_000), time];
    if (recent.length > REQUESTS_A_SECOND) blockedUntil = time + BLOCKED_MS;
    return time < blockedUntil;
  };
}
