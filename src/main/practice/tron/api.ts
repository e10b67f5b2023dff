import { z } from 'zod';
import { messageOf } from '../../../shared/errors.ts';
import { type Handler, json, type Question } from '../loopback.ts';
import { READING, READING_HEAD } from './api-reading.ts';
import { SENDING, SIMULATING } from './api-sending.ts';
import { STEERING } from './api-steering.ts';
import type { TronChain } from './chain.ts';
import { answerJsonRpc } from './json-rpc.ts';
import { type Endpoints, thrown } from './request.ts';

const FOLDERS: Record<string, Endpoints> = {
  wallet: { ...READING, ...READING_HEAD, ...SIMULATING, ...SENDING },
  walletsolidity: { ...READING, ...SIMULATING },
  practice: STEERING,
};

const ENDPOINTS = new Map<string, Endpoints[string]>(
  Object.entries(FOLDERS).flatMap(([folder, endpoints]) =>
    Object.entries(endpoints).map(([name, answer]) => [`/${folder}/${name}`, answer] as const),
  ),
);

/** java-tron's HTTP API, with /jsonrpc beside it as on TronGrid. */
export function createApi(chain: TronChain): Handler {
  const { ledger } = chain;

  return async (question) => {
    const path = question.url.pathname;
    if (path === '/jsonrpc')
      return json(200, await chain.inTurn(() => answerJsonRpc(ledger, question.body)));

    const answer = ENDPOINTS.get(path);
    if (!answer) return { status: 404, type: 'text/plain', body: `${path} was not found.` };

    const answered = chain.inTurn(() => {
      const params = paramsOf(question);
      const top = path.startsWith('/walletsolidity') ? ledger.blocks.solid() : ledger.blocks.head();
      return answer({ chain, params, top, visible: `${params.visible}` === 'true' });
    });
    return json(200, await answered.catch((error) => ({ Error: messageOf(error) })));
  };
}

function paramsOf({ method, url, body }: Question): Record<string, unknown> {
  if (method === 'GET') return Object.fromEntries(url.searchParams);

  try {
    return z.record(z.string(), z.unknown()).parse(JSON.parse(body || '{}'));
  } catch {
    throw thrown('com.alibaba.fastjson.JSONException', 'syntax error, expect an object');
  }
}
