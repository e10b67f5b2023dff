import { type Handler, json } from '../loopback.ts';
import { minePool, sendInTurn } from './automine.ts';
import type { Chain, RpcCall } from './chain.ts';
import { exceededLimit, outOfSequence } from './limits.ts';
import { answerAtOpening, type Opening } from './opening.ts';

const STEERING = /^(anvil|evm|hardhat)_/;
const SENDING = /^eth_send/;

/** Passes JSON-RPC on to anvil, except transactions that a real node would refuse. */
export function createGateway(chain: Chain, opening: () => Opening | undefined): Handler {
  function read(body: string): Promise<Buffer> {
    return chain.atRest(() => chain.forward(body));
  }

  async function send(call: RpcCall, body: string): Promise<Buffer | string> {
    const refusal = (message: string): string =>
      JSON.stringify({ jsonrpc: '2.0', id: call.id ?? null, error: { code: -32_000, message } });

    const exceeded = await exceededLimit(chain, call);
    if (exceeded) return refusal(exceeded);

    // This method waits for a block, so it must not hold the lock that the miner needs.
    if (call.method.endsWith('Sync')) return chain.forward(body);

    return sendInTurn<Buffer | string>(chain, async () => {
      const misplaced = await outOfSequence(chain, call);
      return misplaced ? refusal(misplaced) : chain.forward(body);
    });
  }

  function steer(call: RpcCall, body: string): Promise<Buffer> {
    return chain.inTurn(async () => {
      if (call.method.endsWith('_setAutomine') && call.params[0] === true) await minePool(chain);

      const answer = await chain.forward(body);
      chain.events.emit('steered', call);
      return answer;
    });
  }

  function relay(call: RpcCall, body: string): Promise<Buffer | string> | string {
    const result = answerAtOpening(opening(), call);
    if (result) return JSON.stringify({ jsonrpc: '2.0', id: call.id ?? null, result });

    if (isRead(call)) return read(body);
    return SENDING.test(call.method) ? send(call, body) : steer(call, body);
  }

  async function relayBatch(batch: unknown[], body: string): Promise<Buffer | string> {
    if (batch.map(callOf).every(isRead)) return read(body);

    const answers: string[] = [];
    for (const entry of batch) {
      answers.push(String(await relay(callOf(entry), JSON.stringify(entry))));
    }
    // A notification has no answer.
    return `[${answers.filter((answer) => answer !== '').join(',')}]`;
  }

  return async ({ method, body }) => {
    if (method !== 'POST') return json(405, { error: 'Send JSON-RPC by POST.' });

    const request = parseJson(body);
    const answer = Array.isArray(request)
      ? relayBatch(request, body)
      : relay(callOf(request), body);
    return { status: 200, body: await answer };
  };
}

function isRead({ method }: RpcCall): boolean {
  return !STEERING.test(method) && !SENDING.test(method);
}

/** Whatever is malformed counts as a read, and anvil says what is wrong with it. */
function callOf(entry: unknown): RpcCall {
  const { id, method, params }: Record<string, unknown> = Object(entry);
  return { id, method: String(method), params: Array.isArray(params) ? params : [] };
}

function parseJson(body: string): unknown {
  try {
    return JSON.parse(body);
  } catch {
    return undefined;
  }
}
