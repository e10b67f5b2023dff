import { z } from 'zod';
import { NATIVE_TON, TON_COIN } from '../../../shared/families/ton-address.ts';
import type { ChainAdapter } from '../adapter.ts';
import { watchTon } from './snapshot.ts';
import { balanceOn, decimalsOn, readLock, symbolOn } from './tokens.ts';

/** What a transfer across the bridge must have attached, in nanotons. */
const TON_PER_TRANSFER = 800_000_000n;

export const tonAdapter: ChainAdapter<'ton'> = {
  connect: watchTon,
  ping: (chain) => chain.node('getMasterchainInfo', {}, z.unknown()),
  missingFeatures: async () => [],
  blockBefore: null,

  async balances(chain, holder) {
    const jettons = Object.entries(chain.config.tokens).filter(
      ([, { address, kind }]) => address !== NATIVE_TON && kind !== 'nft',
    );
    const tokens = await Promise.all(
      jettons.map(async ([token, asset]) => ({
        token,
        decimals: asset.decimals,
        amount: await balanceOn(chain, { asset }, holder),
      })),
    );
    const native = await balanceOn(chain, { asset: { address: NATIVE_TON } }, holder);
    return { tokens, native, costPerTransfer: TON_PER_TRANSFER };
  },
  whyCannotSend: null,
  hasCode: null,

  decimals: (chain, tokens) =>
    Promise.all(
      tokens.map((token) => (token === NATIVE_TON ? TON_COIN.decimals : decimalsOn(chain, token))),
    ),
  symbol: symbolOn,
  // Many jettons keep their symbol behind a URL, which is never fetched.
  symbolMayBeOffChain: true,
  recipients: (chain, holders) =>
    Promise.all(
      holders.map(({ token, holder, isFreezable }) =>
        isFreezable ? readLock(chain, token, holder) : null,
      ),
    ),
  otherAddresses: null,

  // What is found there is final already.
  outcomesOf: null,
  // A transfer is only ever rebuilt from its wallet's own messages.
  wasPaidBy: null,

  loadOutbox: async () => (await import('./outbox/outbox.ts')).tonOutbox,
  loadAccountHistory: async () => (await import('./account-history.ts')).tonHistory,
  loadEvidence: async () => (await import('./evidence.ts')).tonEvidence,
};
