import { createRequire } from 'node:module';
import { Address } from '@ton/core';
import type { Hex } from 'viem';
import { parseTonHash, type TonAddress } from '../../../shared/families/ton-address.ts';
import { type Answer, json } from '../loopback.ts';
import { openAssets } from './assets.ts';
import type { Asset, PayoutProgress, Shard } from './bridge.ts';
import { startTonChain } from './chain.ts';
import { layOut } from './contracts.ts';
import { createFaucet, installGenesis } from './issuer.ts';
import { createPayouts, type Payouts } from './payouts.ts';
import { followShards } from './shards.ts';
import { createToncenter } from './toncenter.ts';

/** All that the rest of the network can ask of TON. */
export type TonService = {
  answerRpc(body: string): Promise<Answer>;
  /** As toncenter's index answers a search by hash, with only the fields that say where it is. */
  findTransaction(hash: string): Promise<Answer>;
  /** The shards that are new since it was last asked, and every payout. */
  news(): Promise<{ shards: Shard[]; payouts: Map<Hex, PayoutProgress>; time: number }>;
  payOut: Payouts['send'];
  identifyJetton(master: TonAddress, amount: bigint): Promise<Asset>;
  identifyItem(item: TonAddress): Promise<Asset>;
  setSecondsAhead(seconds: number): Promise<void>;
};

export type TonOptions = { path: string; secondsAhead: number };

export async function startTonService(
  options: TonOptions,
  onBlock: () => void,
): Promise<TonService> {
  let { secondsAhead } = options;

  const layout = layOut(createRequire(import.meta.url)('#out/artifacts/TonCode.json'));
  const now = (): number => Math.ceil(Date.now() / 1_000) + secondsAhead;
  const chain = await startTonChain(options.path, now);
  await installGenesis(chain, layout);
  chain.events.on('block', onBlock);

  const assets = openAssets(chain, layout);
  const newShards = followShards(chain, layout, assets);
  const payouts = createPayouts(chain, layout, assets);

  return {
    answerRpc: createToncenter(chain, createFaucet(chain, layout)),
    async findTransaction(hash) {
      const base64 = Buffer.from(parseTonHash(hash)?.slice(2) ?? '', 'hex').toString('base64');
      const entry = chain.ledger.entries.get(base64);
      const found = entry && {
        account: entry.account.toUpperCase(),
        hash: base64,
        lt: `${entry.lt}`,
      };
      return json(200, { transactions: found ? [found] : [] });
    },
    news: async () => ({
      shards: await newShards(),
      payouts: payouts.progress(),
      time: chain.time(),
    }),
    payOut: payouts.send,
    identifyJetton: (master, amount) => assets.ofMaster(Address.parse(master), amount),
    identifyItem: (item) => assets.ofItem(Address.parse(item)),
    async setSecondsAhead(seconds) {
      secondsAhead = seconds;
    },
  };
}
