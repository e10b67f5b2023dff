// TAC's SDK, reaching nothing but the nodes and sequencers that config.json names.
import { type Address, type Contract, type ContractProvider, openContract } from '@ton/core';
import { Configuration, type ContractOpener, Network } from '@tonappchain/sdk';
import { dev } from '@tonappchain/sdk/artifacts';
import { type Hex, zeroAddress } from 'viem';
import type { Config } from '../../../shared/config.ts';
import { messageOf, RefusedError, UnavailableError } from '../../../shared/errors.ts';
import { atHead, type Snapshot } from '../../chains/evm/snapshot.ts';
import { canonical, readState, type TonSnapshot, tryGet } from '../../chains/ton/snapshot.ts';
import type { ChainViews } from '../../chains/views.ts';
import type { TacConfig } from './definition.ts';
import { actionProxyFor, readLayer, settingsOf } from './layer.ts';
import type { Layers } from './order.ts';

export type Bridge = {
  sdk: Configuration;
  settings: TacConfig;
  layers: Layers;
  ton: TonSnapshot;
  tac: Snapshot;
};

type Provider = NonNullable<Parameters<typeof Configuration.create>[3]>['provider'];

export async function openBridge(views: ChainViews, config: Config): Promise<Bridge> {
  const settings = settingsOf(config);
  const [ton, tac] = await Promise.all([views.on('ton', { chain: settings.ton }), views(settings)]);

  return ton.once('bridge', async () => {
    // Every network has the same contracts, and DEV is the one that has no public host to fall back on.
    const sdk = await viaSdk(() =>
      Configuration.create(
        Network.DEV,
        dev,
        { contractOpener: openerOn(ton), settingsAddress: settings.settings.ton },
        {
          provider: readerOn(ton, tac),
          settingsAddress: settings.settings.tac,
          saFactoryAddress: zeroAddress,
        },
        settings.sequencers,
      ),
    );
    const layers = {
      ton: canonical(sdk.TONParams.crossChainLayerAddress),
      tac: await readLayer(tac, settings),
    };
    return { sdk, settings, layers, ton, tac };
  });
}

export function refuseOwnContract({ sdk, settings, layers }: Bridge, payee: string): void {
  const { jettonProxyAddress, nftProxyAddress } = sdk.TONParams;
  const contracts = [
    ...Object.values(layers),
    ...Object.values(settings.settings),
    ...[jettonProxyAddress, nftProxyAddress].map((address) => canonical(address)),
    actionProxyFor(layers.tac).address,
  ];
  if (contracts.includes(payee))
    throw new RefusedError(
      `${payee} is one of the bridge's own contracts, where the money would be lost.`,
    );
}

/**
 * The SDK throws errors of many kinds, and values that are not errors. Ours pass through unchanged.
 */
export async function viaSdk<T>(work: () => Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (error) {
    if (error instanceof UnavailableError || error instanceof RefusedError) throw error;
    throw new RefusedError(`TAC's SDK refuses it: ${messageOf(error).slice(0, 200)}`);
  }
}

/** It is read-only, so that the SDK has no way to send. */
function openerOn(chain: TonSnapshot): ContractOpener {
  function providerFor(address: Address): ContractProvider {
    const reads: Pick<ContractProvider, 'get'> = {
      async get(method, args) {
        const stack = await tryGet(chain, canonical(address), method, args);
        if (!stack)
          throw new RefusedError(
            `${canonical(address)} on ${chain.name} does not answer ${method}.`,
          );
        return { stack };
      },
    };
    return reads as ContractProvider;
  }

  return {
    open: <T extends Contract>(contract: T) =>
      openContract(contract, ({ address }) => providerFor(address)),
    getContractState: (address) => readState(chain, canonical(address)),
  };
}

/** To read a contract, ethers wants only `call` of its provider. */
function readerOn({ once }: TonSnapshot, chain: Snapshot): Provider {
  const call = ({ to, data }: { to: Hex; data: Hex }): Promise<Hex> =>
    once(`${to} ${data}`, () =>
      chain.rpc({ method: 'eth_call', params: [{ to, data }, atHead(chain)] }),
    );
  return { call } as unknown as Provider;
}
