import type { Search } from '../kit/search.ts';
import type { BridgeReader } from '../kit/ton/bridge-reader.ts';
import { byOperations } from './find.ts';
import { isForBridge, operationsIn } from './find-from-ton.ts';
import { openBridge } from './sdk.ts';
import { operationIdOnTon } from './sequencer.ts';

export async function openBridgeReader(search: Search): Promise<BridgeReader> {
  const bridge = await openBridge(search.views, search.config);

  return {
    async servedBy({ account, hash }) {
      if (account !== bridge.layers.ton) return null;

      // The operation began elsewhere, and the sequencer has its id.
      const id = await operationIdOnTon(bridge.settings.sequencers, hash);
      return byOperations(search, id ? [id] : []);
    },
    isForBridge: (sending) => isForBridge(bridge, sending),
    transfersIn: (dispatch) => operationsIn(search, bridge, dispatch),
  };
}
