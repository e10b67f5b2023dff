// Where a chain's books begin. anvil soon drops that block's state, which an archive node would keep,
// so its answers about the treasury's balances there are recorded, and given again.
import { type Hex, pad } from 'viem';
import type { Chain, Header, RpcCall } from './chain.ts';
import { addressOfRole } from './roles.ts';

export type Opening = { block: number; answers: Record<string, Hex> };

const BALANCE_OF = '0x70a08231';

/** At the final block, which a chain that has just started has mined since it was set up. */
export async function recordOpening(chain: Chain, tokens: readonly string[]): Promise<Opening> {
  const { number } = await chain.rpc<Header>('eth_getBlockByNumber', 'finalized', false);
  const treasury = addressOfRole('treasury');
  const data = BALANCE_OF + pad(treasury).slice(2);

  const calls: RpcCall[] = [
    { method: 'eth_getBalance', params: [treasury, number] },
    ...tokens.map((to) => ({ method: 'eth_call', params: [{ to, data }, number] })),
  ];
  const answers = calls.map(async (call) => [
    keyOf(call),
    await chain.rpc(call.method, ...call.params),
  ]);
  return { block: Number(number), answers: Object.fromEntries(await Promise.all(answers)) };
}

export function answerAtOpening(opening: Opening | undefined, call: RpcCall): Hex | undefined {
  return opening && Number(call.params[1]) === opening.block
    ? opening.answers[keyOf(call)]
    : undefined;
}

function keyOf({ method, params: [subject] }: RpcCall): string {
  const { to = subject, data = '' }: Record<string, unknown> = Object(subject);
  return `${method} ${to} ${data}`.toLowerCase();
}
