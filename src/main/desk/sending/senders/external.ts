import type { Broadcaster } from './sender.ts';

/** Somebody else sent these transactions, so this only checks that no reorg has dropped them. */
export const externalBroadcaster: Broadcaster = {
  async push() {},

  async outcomes(views, open) {
    const { chain, adapter } = await views.open(open[0]);
    const hashes = open.map(({ attempts }) => attempts[0].hash);
    const outcomes = (await adapter.outcomesOf?.(chain, hashes)) ?? [];

    // A missing receipt proves nothing, and a transaction that a reorg dropped may well come back.
    const failure = `The node of ${chain.name} no longer shows its transaction in a block.`;
    return open.map((_, index) => outcomes[index] ?? { failure });
  },
};
