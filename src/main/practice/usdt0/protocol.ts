import { UNSERVED_RECIPIENT } from '../../../shared/practice-network.ts';
import { createBackoff } from '../backoff.ts';
import type { Chain } from '../evm/chain.ts';
import { callTo } from '../evm/contracts.ts';
import { awaitsBlock, sendAs } from '../evm/roles.ts';
import { CALLS_PER_BLOCK, type SolverCall, simulateCalls } from '../evm/solver-account.ts';
import type { Protocol } from '../protocol.ts';
import { keepSolving } from '../solving.ts';
import { EIDS, ENDPOINT, endpoint, installContracts, OFT, RELAYER_ROLE } from './contracts.ts';
import { followEndpoint, type Ledger, type Packet } from './ledger.ts';

type Step = SolverCall & { key: string };

/** Stand-ins for USDT0's OFTs and LayerZero's endpoint, and one relayer for its verifiers and executor. */
export const usdt0: Protocol = {
  name: 'usdt0',
  chains: ['ethereum', 'arbitrum'],
  install: installContracts,

  async start({ chains, solverMode }) {
    const followers = new Map(chains.map((chain) => [chain, followEndpoint(chain)]));
    const backoff = createBackoff();

    async function dueOn(destination: Chain): Promise<Step[]> {
      const ledgers = new Map<Chain, Ledger>();
      for (const [chain, read] of followers) ledgers.set(chain, await read());

      const inbound = ledgers.get(destination)?.inbound;
      return [...ledgers.values()]
        .flatMap(({ sent }) => sent)
        .filter(({ dstEid, key }) => dstEid === EIDS[destination.name] && backoff.isDue(key))
        .flatMap((packet) => stepsFor(packet, inbound?.get(packet.key)));
    }

    async function relayTo(chain: Chain): Promise<void> {
      if ((await dueOn(chain)).length === 0 || (await awaitsBlock(chain, RELAYER_ROLE))) return;

      // Read again, so that the ledger shows all that was sent before.
      const steps = (await dueOn(chain)).slice(0, CALLS_PER_BLOCK);
      const { transactions, failed } = await simulateCalls(chain, RELAYER_ROLE, ENDPOINT, steps);

      for (const { key } of failed) backoff.postpone(key);
      if (transactions.length > 0) await sendAs(chain, RELAYER_ROLE, transactions);
    }

    const { applySolverMode, stop } = keepSolving('usdt0', chains, {
      async work() {
        for (const chain of chains) if (solverMode() !== 'off') await relayTo(chain);
      },
      noteChange() {},
      forgetFailures: () => backoff.clear(),
    });
    const contracts = chains.map(({ name }) => [name, { eid: EIDS[name], oft: OFT }]);
    return {
      rails: { usdt0: { contracts: Object.fromEntries(contracts) } },
      applySolverMode,
      stop,
    };
  },
};

/**
 * A message is executed only once its verification is in a block. One for the unserved recipient is
 * verified and never executed, so that staff can practise completing it.
 */
function stepsFor(packet: Packet, state: 'verified' | 'ended' | undefined): Step[] {
  const { key, bytes, origin, receiver, guid, message } = packet;
  if (!state) return [{ key, ...callTo(ENDPOINT, endpoint.abi, 'validatePacket', bytes) }];
  if (state === 'ended' || message.includes(UNSERVED_RECIPIENT.slice(2))) return [];

  const args = [origin, receiver, guid, message, '0x'];
  return [{ key, ...callTo(ENDPOINT, endpoint.abi, 'lzReceive', ...args) }];
}
