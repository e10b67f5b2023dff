import { z } from 'zod';
import { own } from '../../../shared/collections.ts';
import { messageOf } from '../../../shared/errors.ts';
import type { SolanaChain } from './chain.ts';
import { historyMethods } from './rpc-history.ts';
import { RpcError } from './rpc-method.ts';
import { sendingMethods } from './rpc-sending.ts';
import { stateMethods } from './rpc-state.ts';
import { steeringMethods } from './rpc-steering.ts';

const requestSchema = z.object({
  jsonrpc: z.literal('2.0'),
  id: z.union([z.string(), z.number(), z.null()]),
  method: z.string(),
  params: z.array(z.unknown()).nullish(),
});

/** Answers the body of one request, or of a batch. */
export function createRpc(chain: SolanaChain): (body: string) => unknown {
  const methods = {
    ...stateMethods(chain),
    ...historyMethods(chain),
    ...sendingMethods(chain),
    ...steeringMethods(chain),
  };

  function answer(request: unknown): unknown {
    const { data } = requestSchema.safeParse(request);
    if (!data) return failure(null, new RpcError(-32600, 'Invalid request'));

    const { id, method, params } = data;
    const run = own(methods, method);
    if (!run) return failure(id, new RpcError(-32601, 'Method not found'));

    try {
      return { jsonrpc: '2.0', result: run(params ?? []) ?? null, id };
    } catch (error) {
      return failure(
        id,
        error instanceof RpcError ? error : new RpcError(-32603, messageOf(error)),
      );
    }
  }

  return (body) => {
    let parsed: unknown;
    try {
      parsed = JSON.parse(body);
    } catch {
      return failure(null, new RpcError(-32700, 'Parse error'));
    }
    return Array.isArray(parsed) && parsed.length > 0 ? parsed.map(answer) : answer(parsed);
  };
}

function failure(id: unknown, { code, message, data }: RpcError): unknown {
  return { jsonrpc: '2.0', error: { code, message, data }, id };
}
