import { Agent, request } from 'node:http';
import { UnavailableError } from '../../../shared/errors.ts';

export type Rpc = <Result>(method: string, ...params: unknown[]) => Promise<Result>;

const agent = new Agent({ keepAlive: true });

/** Sends a JSON-RPC body as it is, and gives the answer as it came. */
export function post(port: number, body: string, signal?: AbortSignal): Promise<Buffer> {
  const headers = { 'content-type': 'application/json' };
  const options = { host: '127.0.0.1', port, method: 'POST', headers, agent, signal };

  // Listeners cost far less than a stream's async iterator, and every request passes here.
  return new Promise((resolve, reject) => {
    const sent = request(options, (response) => {
      const chunks: Buffer[] = [];
      response.on('data', (chunk: Buffer) => chunks.push(chunk));
      response.on('end', () => resolve(Buffer.concat(chunks))).on('error', reject);
    });
    sent.on('error', reject).end(body);
  });
}

export function rpcAt(port: number, signal?: AbortSignal): Rpc {
  return async (method, ...params) => {
    const body = JSON.stringify({ jsonrpc: '2.0', id: 1, method, params });
    const { result, error } = JSON.parse((await post(port, body, signal)).toString());

    if (error) throw new UnavailableError(`anvil refused ${method}: ${error.message}`);
    return result;
  };
}
