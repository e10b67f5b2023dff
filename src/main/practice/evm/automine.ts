// anvil's automine works in the background, and would mine blocks without holding the chain's lock.
import type { Hex } from 'viem';
import type { Chain } from './chain.ts';

/**
 * Runs `send` under the chain's lock and, if the chain automines, mines what it sent before
 * unlocking.
 */
export function sendInTurn<T>(chain: Chain, send: () => Promise<T>): Promise<T> {
  return chain.inTurn(async () => {
    if (!(await chain.rpc<boolean>('anvil_getAutomine'))) return send();

    await chain.rpc('evm_setAutomine', false);
    try {
      return await send();
    } finally {
      await minePool(chain);
      await chain.rpc('evm_setAutomine', true);
    }
  });
}

/**
 * Mines until the pool holds nothing that a block would take. The caller must hold the chain's
 * lock.
 */
export async function minePool(chain: Chain): Promise<void> {
  let before = Number.POSITIVE_INFINITY;

  for (;;) {
    const waiting = Number((await chain.rpc<{ pending: Hex }>('txpool_status')).pending);
    if (waiting === 0 || waiting >= before) return;

    await chain.rpc('evm_mine');
    before = waiting;
  }
}
