// A back-office system that follows docs/api.md: it repeats whatever got no clear answer, to either server.
import { setTimeout as sleep } from 'node:timers/promises';
import { isDeepStrictEqual } from 'node:util';
import { dice } from '../../support/dice.ts';
import type { FileRow } from '../../support/files.ts';
import { type Answer, systemOf } from '../../support/v1.ts';
import type { Count } from './rules.ts';
import type { Server } from './servers.ts';

const UNCLEAR = [409, 429, 500, 503];

/** A frozen server still gets a request that its client has given up on. */
const PATIENCE_MS = 20_000;
const GIVE_UP_MS = 400_000;
const PLANS = 4;

type Client = { servers: Server[]; token: string; count: Count; breaches: string[] };

/** Gives null once the batch is taken, or else the last refusal. */
export async function postBatch(
  { servers, token, count, breaches }: Client,
  name: string,
  transfers: FileRow[],
): Promise<string | null> {
  const roll = dice(name);

  async function insist(key: string): Promise<Answer> {
    for (const end = Date.now() + GIVE_UP_MS; Date.now() < end; await sleep(250)) {
      const { url } = servers[roll() % servers.length]!;
      if (!url) continue;

      const answer = await Promise.race([
        systemOf(url, token).post({ transfers, publish: true }, key),
        sleep(PATIENCE_MS, null, { ref: false }),
      ]).catch(() => null);
      if (answer && !UNCLEAR.includes(answer.status)) return answer;
      count(`request repeated after ${answer?.status ?? 'no answer'}`);
    }
    return { status: 0, json: { message: 'No server gave a clear answer.' } };
  }

  for (let plan = 1; ; plan++) {
    const key = `${name} ${plan}`;
    const answer = await insist(key);

    if (answer.status === 200) {
      // As if that answer had been lost on its way.
      if (!isDeepStrictEqual(await insist(key), answer))
        breaches.push(`The key ${key} got two different answers.`);
      return null;
    }
    const refusal = `${name} got ${answer.status}: ${answer.json.message}`;
    if (answer.json.code !== 'PLAN_HAS_ERRORS') breaches.push(refusal);
    if (answer.json.code !== 'PLAN_HAS_ERRORS' || plan === PLANS) return refusal;
    count(`planned again after ${answer.json.errors[0].code}`);
  }
}
