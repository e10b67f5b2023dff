import { PRACTICE_TRON } from '../../../shared/practice-network.ts';
import { startAnvil } from '../evm/anvil.ts';
import { forgetAnvil, recordAnvil } from '../evm/orphans.ts';
import { rpcAt } from '../evm/rpc.ts';
import type { Handler } from '../loopback.ts';
import type { ChainSurroundings } from '../non-evm.ts';
import { startRoutine } from '../routine.ts';
import { createApi } from './api.ts';
import { startChain, type TronChain } from './chain.ts';
import { openLedger } from './ledger.ts';
import { installGenesis } from './roles.ts';
import { createVm } from './vm.ts';

export type TronNode = { chain: TronChain; handle: Handler; stop(): Promise<void> };

type NodeOptions = ChainSurroundings & {
  path: string | undefined;
  install(chain: TronChain): Promise<void>;
  onLanded(): void;
};

// Each request makes the blocks that are due. This only serves a queue that nobody asks about.
const REST_MS = 500;

/** Brings the chain up where it left off. */
export async function startTronNode(options: NodeOptions): Promise<TronNode> {
  const { home, lifetime, secondsAhead, path, install, onLanded } = options;

  const anvil = await startAnvil(PRACTICE_TRON.id);
  let isWanted = true;
  void anvil.exited.then(() => isWanted && lifetime.exit("Tron's anvil stopped"));

  async function kill(): Promise<void> {
    isWanted = false;
    await anvil.kill();
    if (lifetime.hasHome()) forgetAnvil(home, 'tron');
  }

  try {
    await recordAnvil(home, 'tron', anvil);

    const now = (): number => Date.now() + secondsAhead() * 1_000;
    const vm = createVm(rpcAt(anvil.port));
    const chain = await startChain({ ledger: openLedger(path), vm, now, onLanded });
    await installGenesis(chain);
    await install(chain);

    const producing = startRoutine('producing tron', REST_MS, () => chain.inTurn(() => {}));
    return { chain, handle: createApi(chain), stop: () => producing.stop().then(kill) };
  } catch (error) {
    await kill();
    throw error;
  }
}
