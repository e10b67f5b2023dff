import { encodeFunctionData } from 'viem';
import { capped, feeCap, marketFees } from '../../chains/evm/outbox/fees.ts';
import { gasLimitFor } from '../../chains/evm/outbox/sign.ts';
import type { Completing } from '../kit/capabilities.ts';
import { EXECUTE_ABI } from './contracts.ts';
import { RECEIVE_GAS } from './fund.ts';
import { packetIn } from './observe.ts';
import type { OftOrder } from './packet.ts';

/** LayerZero's executor is paid to do this. Anybody may do it instead, and the endpoint allows it once. */
export const completion: Completing<OftOrder, 'evm', 'evm'>['completion'] = {
  isAutomatic: false,

  costOf: async (chain) =>
    gasLimitFor(chain, RECEIVE_GAS) * capped(await marketFees(chain), feeCap(chain)).maxFeePerGas,

  prepare: async (_context, transfers) =>
    transfers.map(({ plan, standing }) => {
      const packet = packetIn(plan, standing.stages);
      if (!packet) return { error: `Its send is in no block of ${plan.from.chain}.` };

      const { oft, endpoint } = plan.order.destination;
      const data = encodeFunctionData({
        abi: EXECUTE_ABI,
        args: [packet, oft, packet.guid, packet.message, '0x'],
      });
      return { value: { to: endpoint, data, gas: RECEIVE_GAS } };
    }),
};
