// Where TON, USDT and PASS come from: at genesis, and whenever a test asks.
import { randomUUID } from 'node:crypto';
import { Address, type Cell, toNano } from '@ton/core';
import pLimit from 'p-limit';
import { tonAddresses } from './addresses.ts';
import { itemAddress } from './assets.ts';
import { BRIDGED_AT_GENESIS } from './bridge.ts';
import type { TonChain } from './chain.ts';
import type { Layout } from './contracts.ts';
import { internalMessage, mintItem, mintJettons, transferItem } from './messages.ts';

type Gift = { ton?: bigint; usdt?: bigint; items?: bigint[] };

/** Resolves once the funds have arrived, with the index of the PASS if one was asked for. */
export type Faucet = (
  to: Address,
  wish: { ton?: bigint; usdt?: bigint; nft?: boolean },
) => Promise<bigint | undefined>;

const TREASURY: Gift = {
  ton: toNano(100_000),
  usdt: 100_000_000_000_000n,
  items: [0n, 1n, 2n, 3n, 4n],
};

// Enough for storage, however far the clock is advanced.
const RENT = toNano(100);
const GAS = toNano('0.5');

export async function installGenesis(chain: TonChain, layout: Layout): Promise<void> {
  const { issuer, layer, jettonProxy, nftProxy, settings, usdt, pass } = layout;
  const deployments = [layer, jettonProxy, nftProxy, settings, usdt, pass].map(
    ({ address, init }) => internalMessage({ from: issuer, to: address, value: RENT, init }),
  );
  await runOnce(chain, 'deployments', deployments);

  const locked = BRIDGED_AT_GENESIS.treasury + BRIDGED_AT_GENESIS.keeper;
  await Promise.all([
    give(chain, layout, 'treasury', Address.parse(tonAddresses().treasury), TREASURY),
    give(chain, layout, 'backing', jettonProxy.address, { usdt: locked }),
  ]);
}

export function createFaucet(chain: TonChain, layout: Layout): Faucet {
  const oneAtATime = pLimit(1);
  let nextItem = 0n;

  async function takeItem(): Promise<bigint> {
    while (chain.account(await itemAddress(chain, layout.pass.address, nextItem)).code) nextItem++;
    return nextItem++;
  }

  return async (to, { ton, usdt, nft }) => {
    const items = nft ? [await oneAtATime(takeItem)] : [];
    await give(chain, layout, randomUUID(), to, { ton, usdt, items });
    return items[0];
  };
}

async function give(
  chain: TonChain,
  layout: Layout,
  name: string,
  to: Address,
  gift: Gift,
): Promise<void> {
  const { issuer: from, pass } = layout;
  const { ton, usdt, items = [] } = gift;
  const order = (contract: Address, body: Cell): Cell =>
    internalMessage({ from, to: contract, value: GAS, body });

  await runOnce(chain, `minting for ${name}`, [
    ...(ton ? [internalMessage({ from, to, value: ton })] : []),
    ...(usdt ? [order(layout.usdt.address, mintJettons(to, usdt, from))] : []),
    // An item's first owner also gets the change in TON, so that owner is the issuer.
    ...items.map((item) => order(pass.address, mintItem(from, item))),
  ]);

  const minted = await Promise.all(items.map((item) => itemAddress(chain, pass.address, item)));
  const transfers = minted.map((item) => order(item, transferItem(to, from)));
  await runOnce(chain, `handing over to ${name}`, transfers);
}

/** After a restart, it only waits for what is left of the trace. */
async function runOnce(chain: TonChain, trace: string, messages: Cell[]): Promise<void> {
  if (messages.length > 0 && !chain.ledger.traces.has(trace)) chain.inject({ [trace]: messages });
  await chain.finished(trace);
}
