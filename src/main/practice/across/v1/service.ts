// Stands in for Across's API at api.across.to. Unlike that, it asks for no key.
import { randomUUID } from 'node:crypto';
import { ZodError } from 'zod';
import type { Conduct } from '../../../../shared/practice-network.ts';
import { lieOf } from '../../conduct.ts';
import type { Chain } from '../../evm/chain.ts';
import type { Answer, Handler } from '../../loopback.ts';
import { answer, Refusal } from '../routes.ts';
import type { Orders } from './orders.ts';
import { quote } from './quotes.ts';
import { listTransfers } from './transfers.ts';

export function createV1Service(chains: Chain[], orders: Orders, conduct: () => Conduct): Handler {
  return async ({ method, url, body }) => {
    try {
      switch (`${method} ${url.pathname}`) {
        case 'POST /v1/quotes':
          return answer(200, await quote(chains, orders, JSON.parse(body), lieOf(conduct())));
        case 'GET /v1/transfers':
          return answer(200, await listTransfers(orders, url.searchParams, conduct()));
        default:
          return answer(404, { code: 'not_found', message: 'Not found' });
      }
    } catch (error) {
      if (error instanceof Refusal) {
        return error.code === 'ROUTE_NOT_ENABLED'
          ? failure(404, 'not_found.route', error.message)
          : failure(400, 'policy.amount_out_of_range', error.message);
      }
      if (!(error instanceof ZodError)) throw error;

      const [issue] = error.issues;
      const code = issue?.code === 'unrecognized_keys' ? 'unsupported_param' : 'invalid_field';
      return failure(400, `request.${code}`, `${issue?.path.join('.')}: ${issue?.message}`);
    }
  };
}

function failure(status: number, code: string, message: string): Answer {
  return answer(status, {
    error: { type: code.split('.')[0], code, message, requestId: randomUUID() },
  });
}
