import { onChange } from '../evm/chain.ts';
import type { Protocol } from '../protocol.ts';
import { startRoutine } from '../routine.ts';
import { openAttester } from './attester.ts';
import {
  domainOf,
  evmContracts,
  installContracts,
  SOLANA_DOMAIN,
  solanaPrograms,
} from './contracts.ts';
import { createService } from './service.ts';

// Blocks wake the attester. This interval only retries work that failed.
const REST_MS = 5_000;

/** Stand-ins for Circle's CCTP V2 contracts and attestation service, over the real USDC. */
export const cctp: Protocol = {
  name: 'cctp',
  chains: ['ethereum', 'base', 'arbitrum'],
  install: installContracts,

  async start(surroundings) {
    const { chains, nonEvm, secondsAhead, serveRail } = surroundings;

    nonEvm.solana?.standIn(async () => [
      (await import('./solana/transmitter.ts')).transmitterProgram(),
      (await import('./solana/messenger.ts')).messengerProgram(),
    ]);

    const attester = openAttester(surroundings);
    const now = (): number => Date.now() + secondsAhead() * 1_000;
    const api = await serveRail('cctp', (conduct) => createService(attester, conduct, now));

    const routine = startRoutine('cctp attester', REST_MS, async () => {
      await attester.catchUp();
    });
    for (const chain of chains) onChange(chain, routine.wake);

    const { messenger, transmitter } = evmContracts();
    const contracts = {
      ...Object.fromEntries(
        chains.map((chain) => [chain.name, { domain: domainOf(chain), messenger, transmitter }]),
      ),
      ...(nonEvm.solana && { solana: { domain: SOLANA_DOMAIN, ...solanaPrograms() } }),
    };

    return {
      rails: { cctp: { api, contracts } },
      applyClock: attester.applyClock,
      async applySolverMode() {
        await attester.catchUp();
      },
      stop: routine.stop,
    };
  },
};
