// What Relay lists of a request that the desk did not quote.

import { z } from 'zod';
import { must } from '../../../shared/collections.ts';
import { UnavailableError } from '../../../shared/errors.ts';
import type { Search } from '../kit/search.ts';
import { hash, units } from '../kit/wire.ts';
import { anyAddress, txId } from './fields.ts';
import { insist, PAGE_SIZE } from './service.ts';

/** More than one transaction can deposit for. */
const MOST_PAGES = 20;

// Relay serves other chain families too, so an address or hash in another format is not an error.
const transactions = z
  .array(z.object({ txHash: txId.nullish().catch(null), chainId: z.number().nullish() }))
  .default([]);

const output = z.object({
  currency: z.object({ chainId: z.number(), address: z.string() }),
  amount: units,
  minimumAmount: units.nullish(),
});

const listedSchema = z.object({
  id: hash,
  status: z.string(),
  recipient: anyAddress.nullish().catch(null),
  requestType: z.string().nullish(),
  protocol: z.object({ orderId: hash.nullish() }).nullish(),
  data: z.object({
    inTxs: transactions,
    outTxs: transactions,
    route: z
      .object({
        quoted: z
          .object({ destination: z.object({ outputCurrency: output.nullish() }).nullish() })
          .nullish(),
      })
      .nullish(),
  }),
});

export type Listed = z.output<typeof listedSchema>;

const pageSchema = z.object({
  requests: z.array(listedSchema),
  continuation: z.string().nullish(),
});

export async function listRequests(
  { config, services, environment }: Search,
  filter: { id: string } | { orderId: string } | { depositTxHash: string },
): Promise<Listed[]> {
  if (!environment.WAYBILL_RELAY_API_KEY)
    throw new UnavailableError(
      'Relay tells of its requests only with a key. Set WAYBILL_RELAY_API_KEY.',
    );

  const service = { services, environment, settings: must(config.rails.relay) };
  const requests: Listed[] = [];
  let continuation: string | null | undefined;

  for (let pages = 0; pages < MOST_PAGES; pages++) {
    const query = { ...filter, limit: PAGE_SIZE, continuation: continuation ?? undefined };
    const page = await insist(service, 'to list requests', {
      path: '/requests/v3',
      query,
      schema: pageSchema,
    });

    requests.push(...page.requests);
    continuation = page.continuation;
    if (!continuation) return requests;
  }
  throw new UnavailableError('Relay gave no usable answer (its list of requests has no end).');
}
