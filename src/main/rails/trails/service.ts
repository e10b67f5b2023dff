// Trails' API: JSON, posted to /rpc/Trails/<Method>.
import pLimit from 'p-limit';
import { z } from 'zod';
import { RefusedError } from '../../../shared/errors.ts';
import type { RailContext } from '../kit/rail.ts';
import { keyIn } from '../kit/service.ts';
import { quotesPerMinute } from './settings.ts';

/** Unrelated errors share HTTP 400, so only `code` tells them apart. */
export type Answer<T> = { value: T } | { error: string; code: number | undefined };

export const CODES = { intentStatus: 2004, quoteExpired: 7001, notFound: 8000 } as const;

/** Trails documents 50 a second. */
const REQUESTS_PER_MINUTE = 3_000;
const REQUESTS_AT_ONCE = 8;

export const statusSchema = z.enum([
  'QUOTED',
  'COMMITTED',
  'EXECUTING',
  'SUCCEEDED',
  'FAILED',
  'ABORTED',
  'REFUNDED',
  'INVALID',
]);
export type IntentStatus = z.output<typeof statusSchema>;

/** Those from which an intent can be executed. */
export const WAITING: readonly IntentStatus[] = ['QUOTED', 'COMMITTED'];

export async function call<T>(
  { services, config, environment }: Pick<RailContext, 'services' | 'config' | 'environment'>,
  method: string,
  body: object,
  schema: z.ZodType<T>,
): Promise<Answer<T>> {
  const url = config.rails.trails?.api;
  if (!url) throw new RefusedError('config.json has no rails.trails.');

  const endpoint = {
    title: 'Trails',
    url,
    ...keyIn('x-access-key', environment.WAYBILL_TRAILS_API_KEY),
  };
  const limit =
    method === 'QuoteIntent'
      ? { of: 'quotes', perMinute: quotesPerMinute(config) }
      : { of: 'others', perMinute: REQUESTS_PER_MINUTE };

  const reply = await services.ask(endpoint, {
    path: `/rpc/Trails/${method}`,
    body,
    schema,
    limit,
  });
  if ('value' in reply) return reply;

  const advice = reply.status === 401 ? ' (is WAYBILL_TRAILS_API_KEY set, and right?)' : '';
  const code = z.object({ code: z.number() }).safeParse(reply.body).data?.code;
  return { error: `${reply.error}${advice}`, code };
}

/** A few at a time, and none after one has thrown. */
export function askEach<Item, T>(
  items: readonly Item[],
  ask: (item: Item) => Promise<T>,
): Promise<T[]> {
  const limit = pLimit(REQUESTS_AT_ONCE);
  return limit.map(items, ask).finally(limit.clearQueue);
}
