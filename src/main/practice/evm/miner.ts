import { toHex } from 'viem';
import { type Routine, startRoutine } from '../routine.ts';
import { FINALITY_BLOCKS } from './anvil.ts';
import { minePool } from './automine.ts';
import { type Chain, latestHeader } from './chain.ts';

export type Miner = {
  /** Null mines each transaction at once. */
  setBlockTime(seconds: number | null): Promise<void>;
  advance(seconds: number): Promise<void>;
  stop(): Promise<void>;
};

const HEARTBEAT_MS = 1_000;
const IDLE_BLOCK_MS = 12_000;

/**
 * Mines the blocks that no transaction asks for, so that time moves and finality arrives. Timed
 * blocks are mined here too, and not by anvil, so that they wait for a save to end.
 */
export function startMiner(chain: Chain, now: () => number): Miner {
  let blockTime: number | null = null;
  // Whoever turns automine off, or sets anvil's own interval, decides when blocks come.
  let held = false;
  let blocksToFinality = 0;
  let lastBlockAt = Date.now();

  chain.events.on('block', ({ gasUsed }) => {
    blocksToFinality = Number(gasUsed) > 0 ? FINALITY_BLOCKS : Math.max(0, blocksToFinality - 1);
    lastBlockAt = Date.now();
  });

  chain.events.on('steered', ({ method, params }) => {
    if (/_setAutomine$/.test(method)) held = params[0] === false;
    if (/_setIntervalMining$/.test(method)) held = true;
    if (/_(reorg|rollback|revert)$/.test(method)) recoverFromReorg();
  });

  function recoverFromReorg(): void {
    blocksToFinality = FINALITY_BLOCKS;

    // anvil winds its clock back with the blocks, which would leave this chain behind the others.
    chain.inTurn(() => setClock(chain, now())).catch(console.error);
  }

  function isDue(): boolean {
    return blockTime !== null || blocksToFinality > 0 || Date.now() - lastBlockAt >= IDLE_BLOCK_MS;
  }

  function startBeating(restMs: number): Routine {
    return startRoutine(`mining ${chain.name}`, restMs, () =>
      // Decided under the lock, so that no block follows the answer to evm_setAutomine(false).
      chain.inTurn(async () => {
        if (!held && isDue()) await chain.rpc('evm_mine');
      }),
    );
  }

  let beat = startBeating(HEARTBEAT_MS);

  return {
    async setBlockTime(seconds) {
      await beat.stop();
      await chain.inTurn(async () => {
        // An interval of zero ends whichever way anvil was mining.
        await chain.rpc('evm_setIntervalMining', 0);
        if (seconds === null) await minePool(chain);
        await chain.rpc('evm_setAutomine', seconds === null);
        blockTime = seconds;
        held = false;
      });
      beat = startBeating(seconds === null ? HEARTBEAT_MS : seconds * 1_000);
    },

    advance: (seconds) =>
      chain.inTurn(async () => {
        await chain.rpc('evm_increaseTime', seconds);
        // Enough for the first of the new blocks to be final.
        await chain.rpc('anvil_mine', toHex(FINALITY_BLOCKS + 1));
      }),

    stop: () => beat.stop(),
  };
}

/** Sets the time of the next block, but never to before that of the latest. */
export async function setClock(chain: Chain, time: number): Promise<void> {
  const { timestamp } = await latestHeader(chain.rpc);
  await chain.rpc('evm_setTime', Math.max(time, Number(timestamp)));
}
