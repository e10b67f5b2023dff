import { readMined } from '../../../chains/evm/mined.ts';
import type { Broadcaster } from './sender.ts';

/** Somebody else sent these transactions, so this only checks that no reorg has dropped them. */
export const externalBroadcaster: Broadcaster = {
  async push() {},

  outcomes: (views, open) =>
    Promise.all(
      open.map(async (external) => {
        const mined = await readMined(await views(external), external.attempts[0].hash);
        // A missing receipt proves nothing, and a transaction that a reorg dropped may well come back.
        return (
          mined?.outcome ?? {
            failure: `The node of ${external.chain} no longer shows its transaction in a block.`,
          }
        );
      }),
    ),
};
