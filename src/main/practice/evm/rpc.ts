import { UnavailableError } from '../../../shared/errors.ts';
import { postTo } from './connections.ts';

export type Rpc = <Result>(method: string, ...params: unknown[]) => Promise<Result>;

export function rpcAt(port: number, signal?: AbortSignal): Rpc {
  const post = postTo(port, signal);

  return async (method, ...params) => {
    const body = JSON.stringify({ jsonrpc: '2.0', id: 1, method, params });
    const { result, error } = JSON.parse((await post(body)).toString());

    if (error) throw new UnavailableError(`anvil refused ${method}: ${error.message}`);
    return result;
  };
}
